from pydantic import Field

from equisam.schema import Names, Strict


class PublicCapital(Strict):
    """One kind of public capital, whose figures are in the table `public_capital`."""

    raises: Names = Field(min_length=1)
    """The activities whose productivity it raises."""
    built_from: Names = Field(default_factory=list)
    """The commodities that it takes, in equal parts; by default the SAM's investment goods."""


class Settings(Strict):
    """The keys of public capital."""

    public_capital: dict[str, PublicCapital] = Field(default_factory=dict)
    """Kinds of public capital by name, to which a scenario adds with `public_investment`."""
