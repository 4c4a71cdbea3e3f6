"""Debt from one period to the next."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equisam.mcp import Solution, State


def advance(unshocked: State, solution: Solution, years: int) -> None:
    """Each year adds the usual borrowing, which follows the trend, and the solved period's new."""
    trend = 1 + solution.value("trend_growth")
    usual = solution.array("usual_borrowing") * sum(trend**t for t in range(years))
    unshocked.array("debt")[:] += usual + years * solution.array("new_borrowing")
