"""Where a study's SAM comes from."""

from typing import Self

from pydantic import model_validator

from equisam.pipeline.study.table_file import ReadOptions
from equisam.sam.assembly.spec import AssemblySpec
from equisam.sam.spec import SamSteps


class SamFile(ReadOptions):
    """A matrix in a file, or one assembled from source tables."""

    file: str | None = None
    symbol: str | None = None
    transpose: bool = False  # for a file in which the row pays the column
    assemble: AssemblySpec | None = None

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if (self.file is None) == (self.assemble is None):
            raise ValueError("a SAM needs either `file:` or `assemble:`, and not both")
        options = ("symbol", "transpose", *ReadOptions.model_fields)
        if self.assemble and (given := [name for name in options if getattr(self, name)]):
            raise ValueError(f"`{given[0]}` goes with `file:`, not with `assemble:`. Remove it")
        return self

    def assembly_tables(self) -> list[str]:
        return self.assemble.tables_used() if self.assemble else []


class SamSection(SamFile, SamSteps):
    """Where the SAM comes from, and what is done to it."""
