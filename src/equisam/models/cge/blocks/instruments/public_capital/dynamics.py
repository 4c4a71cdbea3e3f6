"""Public investment becomes capital, and capital productivity, in the next period."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equisam.mcp import Solution, State


def advance(unshocked: State, solution: Solution, years: int) -> None:
    """A′ = (1 − δ) A + I in each year, and productivity is multiplied by (1 + A′ / K)^ε.

    A is the added stock, and K the one that there would be anyway.
    """
    added = unshocked.array("added_public_capital")
    for _ in range(years):
        added *= 1 - solution.array("public_depreciation")
        added += solution.array("public_investment")
    blocks = solution.system.parameters
    usual = solution.array("usual_public_capital") * (1 + solution.value("trend_growth")) ** years
    ratios = dict(zip(blocks["public_investment"].keys, 1 + added / usual, strict=True))
    productivity, effects = (unshocked.array(n) for n in ("productivity", "public_capital_effect"))
    activities = solution.system.variables["productivity"]
    for i, (k, a) in enumerate(blocks["public_capital_effect"].keys):
        effect = ratios[k,] ** solution.array("public_capital_elasticity")[i]
        productivity[activities.position(a) - activities.slice.start] *= effect / effects[i]
        effects[i] = effect
