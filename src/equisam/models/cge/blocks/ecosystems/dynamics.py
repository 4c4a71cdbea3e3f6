"""Natural stocks from one period to the next."""

from __future__ import annotations

from typing import TYPE_CHECKING

from equisam.errors import SolveError
from equisam.models.renewable import next_stock, require_regeneration

if TYPE_CHECKING:
    from equisam.mcp import Solution, State


def require(target: State) -> None:
    for service in target.system.metadata["sets"]["ecosystems"]:
        rates = (target.value(name, service) for name in ("regeneration_rate", "interest_rate"))
        require_regeneration(next(rates), next(rates), service)


def advance(unshocked: State, solution: Solution, years: int) -> None:
    """Natural stocks go on from where the solved period, with its shocks, left them."""
    for index, service in enumerate(solution.system.metadata["sets"]["ecosystems"]):
        stock, flow, capacity, rate = (
            solution.value(name, service)
            for name in ("natural_stock", "factor_supply", "natural_capacity", "regeneration_rate")
        )
        for _ in range(years):
            stock = next_stock(stock, flow, capacity, rate)
            if stock <= 0:
                raise SolveError(
                    f'the stock of "{service}" runs out between two periods. Use shorter ones.'
                )
        unshocked.array("natural_stock")[index] = stock
        unshocked.array("remembered_price")[index] = solution.value("real_factor_price", service)
