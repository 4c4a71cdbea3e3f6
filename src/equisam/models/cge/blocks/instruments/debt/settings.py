from typing import Annotated

from pydantic import BeforeValidator, Field

from equisam.models.cge.blocks.switch import switch
from equisam.schema import Names, Strict


class Debt(Strict):
    """Debt and its interest, whose figures are in the table `debt`."""

    held_by: Names = Field(default_factory=lambda: ["households"])
    """The residents who earn the interest on public debt at home, and pay it on private debt."""


class Settings(Strict):
    """The keys of debt."""

    debt: Annotated[Debt | None, BeforeValidator(switch)] = None
    """`true`, or these keys, to follow debt and to let a scenario set `financing_share`."""
