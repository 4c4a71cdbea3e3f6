"""Growth and investment from one period to the next."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from equisam.models.cge.stored import FORMER_GROWTH

if TYPE_CHECKING:
    from equisam.mcp import Solution, State


def advance(unshocked: State, solution: Solution, years: int) -> None:
    _grow(unshocked, solution, years)
    _accumulate(unshocked, solution, years)
    if "growth_schedule" in solution.system.parameters:
        _set_next_rates(unshocked)


def _set_next_rates(unshocked: State) -> None:
    blocks, options = unshocked.system.parameters, unshocked.system.metadata["options"]
    period = options["periods"][0] + unshocked.value("years_passed")
    for (name, item, start), rate in zip(
        blocks["growth_schedule"].keys, unshocked.array("growth_schedule"), strict=True
    ):
        if start == period:
            keys = blocks[f"{name}_growth"].keys
            unshocked.array(f"{name}_growth")[keys.index((item,) if keys[0] else ())] = rate


def _grow(unshocked: State, solution: Solution, years: int) -> None:
    """Move whatever says that it grows. A variable moves only where the closure holds it fixed.

    Rates come from the solved period, so a scenario can shock them too.
    """
    system = solution.system
    blocks = system.variables | system.parameters
    for name, rate in system.metadata.get("growth", FORMER_GROWTH).items():
        if name not in blocks:
            continue
        keys = blocks[f"{rate}_growth"].keys
        rates = dict(zip(keys, solution.array(f"{rate}_growth"), strict=True))
        growth = np.array([rates.get(key[:1], rates.get((), 0.0)) for key in blocks[name].keys])
        exogenous = solution.fixed[blocks[name].slice] if name in system.variables else True
        unshocked.array(name)[:] *= np.where(exogenous, (1 + growth) ** years, 1.0)


def _accumulate(unshocked: State, solution: Solution, years: int) -> None:
    """K' = (1 − δ)^n K + s I Σ (1 + g)^t (1 − δ)^(n−1−t), for each activity's capital.

    Investment I follows the trend g in the years between two solves. The share s of new capital
    is in proportion to K r^m: the stock, weighted by its return r to the power of the mobility m.
    """
    system = solution.system
    depreciation = dict(
        zip(system.parameters["depreciation"].keys, solution.array("depreciation"), strict=True)
    )
    pairs = system.variables["factor_use"].keys
    capital = np.array([key[:1] in depreciation for key in pairs], dtype=bool)
    if not capital.any():
        return
    markets = system.variables["factor_supply"]
    owner = np.array([markets.position(key[0]) - markets.slice.start for key in pairs])[capital]
    survival = 1 - np.array([depreciation[key[:1]] for key in pairs if key[:1] in depreciation])
    stock_per_unit = solution.array("base_factor_price")[capital] * solution.value(
        "capital_per_rent"
    )
    returns = solution.array("factor_price")[owner] * solution.array("factor_premium")[capital]

    # A shock to capital stays a shock: what is carried forward is the unshocked stock. Mobile
    # capital is carried where it was last used.
    used = solution.array("factor_use")[capital]
    installed = solution.fixed[system.variables["factor_use"].slice][capital]
    pooled = solution.fixed[markets.slice][owner]
    employed = np.bincount(owner, used, len(markets.keys))[owner]
    units = np.where(pooled, used / employed * unshocked.array("factor_supply")[owner], used)
    units = np.where(installed, unshocked.array("factor_use")[capital], units)

    weights = units * stock_per_unit * returns ** solution.value("capital_mobility")
    trend = 1 + solution.value("trend_growth")
    years_invested = sum(trend**t * survival ** (years - 1 - t) for t in range(years))
    invested = solution.array("investment_demand").sum() * weights / weights.sum() * years_invested
    units = units * survival**years + invested / stock_per_unit

    unshocked.array("factor_use")[capital] = units
    unshocked.array("factor_supply")[owner] = np.bincount(owner, units, len(markets.keys))[owner]
