"""Add each year to the discounted sums."""

from __future__ import annotations

from typing import TYPE_CHECKING

from equisam.models.cge.blocks.measures.appraisal.results import discounted
from equisam.models.cge.results.view import view_of

if TYPE_CHECKING:
    from equisam.mcp import Solution, State


def advance(unshocked: State, solution: Solution, years: int) -> None:
    """A solved period stands for the years up to the next."""
    if "discounted" in solution.system.parameters:
        unshocked.array("discounted")[:] = list(discounted(view_of(solution), years).values())
