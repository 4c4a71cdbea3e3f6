"""Where a study's SAM comes from."""

from typing import Literal, Self

from pydantic import model_validator

from equisam.pipeline.study.table_file import ReadOptions
from equisam.sam.assembly.spec import AssemblySpec
from equisam.sam.spec import SamSteps
from equisam.sam.supply_use.spec import NationalAccounts

_ORIGINS = ("file", "assemble", "national_accounts")


class SamFile(ReadOptions):
    """A matrix in a file, or one assembled from source tables or from national accounts."""

    file: str | None = None
    """The file that holds the matrix."""
    symbol: str | None = None
    """The table or parameter to read from a GAMS or GDX file."""
    transpose: bool = False
    """Whether, in the file, the row pays the column."""
    labels: Literal["names", "numbers"] = "names"
    """Which to name the accounts by, where the file has both names and row numbers."""
    assemble: AssemblySpec | None = None
    """How source tables become the matrix, in place of a file."""
    national_accounts: NationalAccounts | None = None
    """The supply and use tables that become the matrix, in place of a file."""

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        origins = [key for key in _ORIGINS if getattr(self, key) is not None]
        if len(origins) != 1:
            raise ValueError(
                "a SAM needs either `file:` or `assemble:` or `national_accounts:`, and only one"
            )
        options = ("symbol", "transpose", *ReadOptions.model_fields)
        if self.file is None and (given := [name for name in options if getattr(self, name)]):
            raise ValueError(f"`{given[0]}` goes with `file:`, not with `{origins[0]}:`. Remove it")
        return self

    def assembly_tables(self) -> list[str]:
        return self.assemble.tables_used() if self.assemble else []


class SamSection(SamFile, SamSteps):
    """Where the SAM comes from, and what is done to it."""
