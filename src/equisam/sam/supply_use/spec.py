"""The `sam: national_accounts:` section of a study."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from equisam.io.accounts.spec import TOLERANCE, SectorSource, TableSource
from equisam.sam.roles import Role
from equisam.schema import Names, Strict


class SheetFile(Strict):
    """A table in a file."""

    file: str
    """The file that holds the table."""
    sheet: str | None = None
    """Its sheet, if that is ambiguous."""
    range: str | None = None
    """Its range, if that is ambiguous."""


class MacroSource(SheetFile):
    """A small SAM of the whole economy, which gives the flows between institutions."""

    accounts: dict[Role, Names] = Field(default={})
    """The accounts that have each role; by default, the roles are proposed."""
    scale: PositiveFloat = 1.0
    """What turns the figures into the units of the tables."""


class Concordances(Strict):
    """Tables with the columns `source` and `target`, which merge products or industries."""

    products: SheetFile | None = None
    """The commodity that each product goes into."""
    industries: SheetFile | None = None
    """The activity that each industry goes into."""


class Reliability(Strict):
    """Relative standard errors of a figure, by where it comes from."""

    tables: NonNegativeFloat = 0.01
    """Of the supply and use tables."""
    institutions: NonNegativeFloat = 0.05
    """Of the sector accounts or the macro SAM."""
    assumed: NonNegativeFloat = 0.25
    """Of the flows between institutions that no source gives."""


class NationalAccounts(Strict):
    """A statistics office's own files, from which the SAM is built."""

    year: int | None = None
    """The year to read, where a file holds several."""
    tables: list[TableSource] = Field(min_length=1)
    """The sheets of the tables with their ranges, or only their files to have the ranges found."""
    tolerance: NonNegativeFloat = TOLERANCE
    """The share by which a product or industry may fail to balance, beyond rounding."""
    sector_accounts: SectorSource | None = None
    """The sector accounts, which give the flows between institutions."""
    macro_sam: MacroSource | None = None
    """A macro SAM, in place of the sector accounts."""
    concordance: Concordances = Concordances()
    """How products and industries are merged into your own sectors."""
    reliability: Reliability = Reliability()
    """How far each source may move when they disagree."""

    @model_validator(mode="after")
    def _has_one_source_of_transfers(self) -> Self:
        if self.sector_accounts and self.macro_sam:
            raise ValueError("give `sector_accounts` or `macro_sam`, and not both")
        return self
