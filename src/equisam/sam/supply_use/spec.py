"""The `sam: national_accounts:` section of a study."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from equisam.io.accounts.spec import SectorSource, TableSource
from equisam.sam.roles import Role
from equisam.schema import Names, Strict


class SheetFile(Strict):
    file: str
    sheet: str | None = None
    range: str | None = None


class MacroSource(SheetFile):
    accounts: dict[Role, Names] = Field(default={})  # by default, the roles that are proposed
    scale: PositiveFloat = 1.0  # turns the figures into the units of the tables


class Concordances(Strict):
    products: SheetFile | None = None
    industries: SheetFile | None = None


class Reliability(Strict):
    """Relative standard errors of a figure, by where it comes from."""

    tables: NonNegativeFloat = 0.01
    institutions: NonNegativeFloat = 0.05  # the sector accounts or the macro SAM
    assumed: NonNegativeFloat = 0.25


class NationalAccounts(Strict):
    year: int | None = None
    tables: list[TableSource] = Field(min_length=1)
    tolerance: NonNegativeFloat = 0.01
    sector_accounts: SectorSource | None = None
    macro_sam: MacroSource | None = None
    concordance: Concordances = Concordances()
    reliability: Reliability = Reliability()

    @model_validator(mode="after")
    def _has_one_source_of_transfers(self) -> Self:
        if self.sector_accounts and self.macro_sam:
            raise ValueError("give `sector_accounts` or `macro_sam`, and not both")
        return self
