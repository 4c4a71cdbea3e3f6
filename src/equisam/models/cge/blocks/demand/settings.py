from typing import Literal

from pydantic import Field

from equisam.schema import Names, Strict


class Demand(Strict):
    """What households buy."""

    system: Literal["cobb_douglas", "les", "aids"] = "les"
    """Cobb-Douglas, the linear expenditure system or the Almost Ideal Demand System."""
    top_level: Names = Field(default_factory=lambda: ["all"])
    """With AIDS, its own goods; the rest form one aggregate, which LES splits."""
    home_consumption: Literal["by_activity", "by_commodity"] = "by_activity"
    """Whether households take an activity's output as a whole, or each of its products."""


class Settings(Strict):
    """The keys of household demand."""

    demand: Demand = Demand()
    """The demand system."""
