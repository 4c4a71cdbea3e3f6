"""The keys under `model:` for the SIMPLE family."""

from typing import Literal

from pydantic import Field

from equisam.schema import Names, Strict


class Settings(Strict):
    """The keys under `model:` for SIMPLE."""

    split_crops: bool = True
    """Whether the crops of the table `crops`, if there is one, compete for land."""
    nonland_inputs: Literal["rising_price", "fixed_price"] = "rising_price"
    """Whether more non-land inputs cost more, or any amount is on offer at one price."""
    income_ceiling: float | None = Field(None, gt=0)
    """The income per head at which price elasticities stop changing."""
    groups: dict[str, Names] = Field(default_factory=dict)
    """Named lists of regions, for shocks and subtotals."""
