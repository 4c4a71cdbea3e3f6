"""What people read from a solution of SIMPLE, and the accounts that it must satisfy."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from equisam.models.simple.names import ALL, BIOFUEL, CROPS, WORLD

if TYPE_CHECKING:
    import pandas as pd

    from equisam.mcp import Solution, State

Figures = dict[tuple[str, ...], float]


def indicators(base: Solution, solution: Solution) -> pd.DataFrame:
    import pandas as pd

    before, after = _measures(base), _measures(solution)
    rows = [
        (indicator, "/".join(key), before[indicator][key], value)
        for indicator, figures in after.items()
        for key, value in figures.items()
    ]
    return pd.DataFrame(rows, columns=["indicator", "item", "base", "value"])


def checks(solution: Solution) -> dict[str, float]:
    """Gaps in the value accounts, which no single equation states, as shares of world sales."""
    prices = _read(solution, "crop_price")
    output = _times(_read(solution, "base_output"), _read(solution, "crop_output"))
    sales = {(r, c): value * prices[c,] for (r, c), value in output.items()}
    land_costs, nonland_costs = _base_costs(solution)
    rents = _times(land_costs, _read(solution, "land_use"), _read(solution, "land_rent"))
    nonland = _times(nonland_costs, _read(solution, "nonland_use"))
    nonland_prices = _read(solution, "nonland_price")
    profits = [sales[f] - rents[f] - nonland[f] * nonland_prices[f[:1]] for f in sales]
    earned = _times(
        _by_region(land_costs), _read(solution, "cropland"), _read(solution, "cropland_rent")
    )
    unpaid = [paid - earned[region] for region, paid in _by_region(rents).items()]
    spent = sum(use * prices[c,] for (_, _, c), use in _read(solution, "crop_use").items())
    world = sum(sales.values())
    return {
        "farm_profit": max(map(abs, profits)) / world,
        "land_income": max(map(abs, unpaid)) / world,
        "world_trade": abs(spent - world) / world,
    }


def _measures(state: State) -> dict[str, Figures]:
    totals = _Totals(state)
    base_output = _read(state, "base_output")
    output = _times(base_output, _read(state, "crop_output"))
    cropland = _times(_by_region(_read(state, "base_area")), _read(state, "cropland"))
    land_costs, nonland_costs = _base_costs(state)
    people, uses = _read(state, "people"), _read(state, "crop_use")
    by_use = _summed(((r, use), value) for (r, use, _), value in uses.items())
    balance = _summed(
        [*_by_region(output).items(), *((r, -v) for r, v in _by_region(uses).items())]
    )

    prices = {crop: 100 * price for crop, price in _read(state, "crop_price").items()}
    basket = sum(value * prices[c,] for (_, c), value in base_output.items())
    split = len(prices) > 1
    measures = {
        "crop_price": (prices if split else {}) | {(ALL,): basket / sum(base_output.values())},
        "crop_output": totals(_by_region(output)),
        "cropland": totals(cropland),
        "yield": _over(totals(_by_region(output)), totals(cropland)),
        "land_rent": totals.index(_read(state, "cropland_rent"), _by_region(land_costs)),
        "nonland_inputs": totals(_by_region(_times(nonland_costs, _read(state, "nonland_use")))),
        "crop_use": totals(by_use),
        "net_exports": {key: value for key, value in totals(balance).items() if key != (WORLD,)},
        "population": totals(people),
        "income": _over(totals(_times(people, _read(state, "income_per_head"))), totals(people)),
        **_food_measures(state, totals),
    }
    if split:
        measures["output_by_crop"] = totals(output)
        measures["area_by_crop"] = totals(_areas(state, cropland))
    return measures


def _food_measures(state: State, totals: _Totals) -> dict[str, Figures]:
    """Regions are weighted by what they spend on each good in the base."""
    cost_shares = _read(state, "crop_cost_share")
    spending = _summed(
        ((r, use), value if use == CROPS else value / cost_shares[r, use])
        for (r, use, _), value in _read(state, "base_use").items()
        if use != BIOFUEL
    )
    people, base_people = _read(state, "people"), _read(state, "base_population")
    growth = {food: people[food[:1]] / base_people[food[:1]] for food in spending}
    bought = totals(_times(spending, growth, _read(state, "consumption")))
    base_bought, more_people = totals(spending), _over(totals(people), totals(base_people))
    return {
        "food_price": totals.index(_read(state, "food_price"), spending),
        "consumption_per_head": {
            key: 100 * value / base_bought[key] / more_people[key[:1]]
            for key, value in bought.items()
        },
    }


def _areas(state: State, cropland: Figures) -> Figures:
    """A CET adds up rents, not hectares, so the crops' areas are scaled to fill the cropland."""
    areas = _times(_read(state, "base_area"), _read(state, "land_use"))
    scale = _over(cropland, _by_region(areas))
    return {farm: area * scale[farm[:1]] for farm, area in areas.items()}


class _Totals:
    """Adds a sum for each group of regions, and for the world, to figures keyed by region first."""

    def __init__(self, state: State) -> None:
        self._groups: Mapping[str, list[str]] = state.system.metadata["groups"]

    def __call__(self, figures: Figures) -> Figures:
        sums = dict(figures)
        for name, members in self._groups.items():
            inside = set(members)
            sums |= _summed(((name, *k[1:]), v) for k, v in figures.items() if k[0] in inside)
        return sums | _summed(((WORLD, *key[1:]), value) for key, value in figures.items())

    def index(self, relatives: Figures, weights: Figures) -> Figures:
        """A Laspeyres index, 100 in the base."""
        means = _over(self(_times(weights, relatives)), self(weights))
        return {key: 100 * mean for key, mean in means.items()}


def _base_costs(state: State) -> tuple[Figures, Figures]:
    output = _read(state, "base_output")
    land = _times(output, _read(state, "land_cost_share"))
    return land, {farm: output[farm] - land[farm] for farm in output}


def _read(state: State, name: str) -> Figures:
    system = state.system
    block = system.variables.get(name) or system.parameters.get(name) or system.expressions[name]
    return dict(zip(block.keys, state.array(name).tolist(), strict=True))


def _summed(pairs: Iterable[tuple[tuple[str, ...], float]]) -> Figures:
    sums: Figures = defaultdict(float)
    for key, value in pairs:
        sums[key] += value
    return dict(sums)


def _by_region(figures: Figures) -> Figures:
    return _summed((key[:1], value) for key, value in figures.items())


def _times(figures: Figures, *factors: Figures) -> Figures:
    for factor in factors:
        figures = {key: value * factor[key] for key, value in figures.items()}
    return figures


def _over(figures: Figures, divisors: Figures) -> Figures:
    return {key: value / divisors[key] for key, value in figures.items()}
