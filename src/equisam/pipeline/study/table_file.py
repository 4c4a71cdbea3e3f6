"""How a study names a source table. Apart from `spec`, so that reading needs no other schema."""

from typing import Literal, Self

from pydantic import model_validator

from equisam.schema import Strict


class ReadOptions(Strict):
    """Where the figures are in a file, for when that cannot be told."""

    sheet: str | None = None
    """The sheet of a workbook, by name or number."""
    range: str | None = None
    """The cells to read, such as B8:GN202."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    encoding: str | None = None
    """The encoding of a text file, such as cp1256."""


class TableFile(ReadOptions):
    """A source table, or a workbook whose sheet `index` lists its symbols as GDXXRW does."""

    file: str
    """The file, in the study's folder of raw_data."""
    index: str | None = None
    """The sheet that lists the workbook's ranges as GDXXRW does."""
    status: Literal["published", "derived", "estimated", "fitted", "assumed"] | None = None
    """With `index`, the status of all the workbook's figures."""
    source: str | None = None
    """With `index`, the source of all the workbook's figures."""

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
