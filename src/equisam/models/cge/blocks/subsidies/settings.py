from pydantic import Field

from equisam.schema import Names, Strict


class Subsidies(Strict):
    fixed_price: Names = Field(default_factory=list)
    new: Names = Field(default_factory=list)  # unsubsidised in the base, open to a scenario
    programs: dict[str, Names] = Field(default_factory=dict)  # program -> its commodities
    rationed: str | None = None  # the program that transfers to households belong to
    totals: dict[str, Names] = Field(default_factory=dict)  # reported sums of programs


class Settings(Strict):
    subsidies: Subsidies = Subsidies()
