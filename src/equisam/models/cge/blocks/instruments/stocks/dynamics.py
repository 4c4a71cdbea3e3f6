"""Public stocks from one period to the next."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equisam.mcp import Solution, State


def advance(unshocked: State, solution: Solution, years: int) -> None:
    """S′ = (S + purchases − sales)(1 − loss), for each year up to the next solve.

    The stock of the base year is kept up by purchases that the SAM holds, so it does not spoil.
    """
    added = solution.array("stock_intake") - solution.array("public_sale")
    stock, kept = unshocked.array("public_stock"), solution.array("base_public_stock")
    for _ in range(years):
        stock += added
        stock -= solution.value("stock_loss") * (stock - kept).clip(min=0)
