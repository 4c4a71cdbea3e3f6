"""How a study names a source table. Apart from `spec`, so that reading needs no other schema."""

from typing import Literal, Self

from pydantic import model_validator

from equisam.schema import Strict


class ReadOptions(Strict):
    sheet: str | None = None
    range: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


class TableFile(ReadOptions):
    """A source table, or a workbook whose sheet `index` lists its symbols as GDXXRW does."""

    file: str
    index: str | None = None
    status: Literal["published", "derived", "estimated", "fitted", "assumed"] | None = None
    source: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: object) -> object:
        return {"file": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        if self.index is None:
            if self.status or self.source:
                raise ValueError("`status` and `source` are columns of the table. Move them there")
        elif not (self.status and self.source):
            raise ValueError("a workbook with an `index` needs `status` and `source`. Add them")
        elif any(getattr(self, option) for option in ReadOptions.model_fields):
            raise ValueError("the `index` says where the figures are. Remove the other options")
        return self
