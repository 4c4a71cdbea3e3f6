from pydantic import Field

from equisam.schema import Names, Strict


class Subsidies(Strict):
    """Subsidies on what households buy."""

    fixed_price: Names = Field(default_factory=list)
    """Goods with a fixed consumer price and a flexible subsidy rate."""
    new: Names = Field(default_factory=list)
    """Goods with no subsidy in the SAM that a scenario may start to subsidise."""
    programs: dict[str, Names] = Field(default_factory=dict)
    """Programmes with lines of their own in the budget, each with its commodities."""
    rationed: str | None = None
    """The programme that the rations paid to households belong to."""
    totals: dict[str, Names] = Field(default_factory=dict)
    """Sums of programmes to report, each under a name."""


class Settings(Strict):
    """The keys of consumer subsidies."""

    subsidies: Subsidies = Subsidies()
    """Which goods are subsidised, and how that is reported."""
