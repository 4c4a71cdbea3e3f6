"""Indicators for each household and for the study's groups of households."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from equisam.errors import listing
from equisam.models.cge.blocks.demand.welfare import aids_systems, equivalent_variation
from equisam.models.cge.results.labels import INDEX, MONEY
from equisam.models.cge.results.levels import Levels, by_item, group_totals, ratio
from equisam.models.cge.results.view import View
from equisam.models.demand_systems import is_concave


def _labels(options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "real_consumption": {"label": "Real consumption per head"}
        if options["per_head"]
        else {"label": "Real consumption", **MONEY},
        "equivalent_variation": {"label": "Equivalent variation", "show": "level", **MONEY},
        "equivalent_variation_pct": {
            "label": "Equivalent variation",
            "unit": "percent of base spending",
            "show": "level",
            "decimals": 2,
        },
        "household_income": {"label": "Income before tax", **MONEY},
        "household_spending": {"label": "Consumption spending", **MONEY},
        "consumer_price": {"label": "Consumer prices", **INDEX},
    }


LABELS = _labels


def _with_groups(view: View, values: np.ndarray) -> dict[str, float]:
    households = view.layout.sets["households"]
    return by_item(view.layout, values, households) | group_totals(view.layout, values, households)


def indicators(view: View) -> Levels:
    real = view.total("consumption", 1) + view.total("fixed_consumption", 1)
    consumption = _with_groups(view, real)
    if view.layout.options["per_head"]:
        people = _with_groups(view, view.vector("population"))
        consumption = {item: value / people[item] for item, value in consumption.items()}
    return {
        "real_consumption": consumption,
        "household_income": _with_groups(view, view.vector("income")),
        "household_spending": _with_groups(view, view.vector("spending")),
        "consumer_price": _consumer_prices(view),
    }


def _consumer_prices(view: View) -> dict[str, float]:
    """Households may face different prices, so each one's is weighted by its base purchase."""
    layout = view.layout
    prices = view.vector("activity_price") + view.vector("home_price")
    prices[layout.codes("market_price")] = view.array("market_price")
    goods, buyers = layout.codes("purchaser_price"), layout.codes("purchaser_price", 1)
    basket, extra = view.total("base_consumption", 0), np.zeros(len(prices))
    if len(goods):
        bought = view.matrix("base_consumption")[goods, buyers]
        np.add.at(extra, goods, bought * (view.array("purchaser_price") - prices[goods]))
    prices += ratio(extra, basket)
    items = layout.sets["commodities"] + layout.distinct("base_consumption")
    # Surveys know what is consumed at home by its activity.
    by_activity: dict[str, list[str]] = {}
    for good, (a, _) in layout.options["home_goods"].items():
        by_activity.setdefault(a, []).append(good)
    for a, at in ((a, layout.at(products)) for a, products in by_activity.items()):
        prices[layout.position[a]] = prices[at] @ basket[at] / basket[at].sum()
    return by_item(layout, prices, list(dict.fromkeys([*items, *by_activity])))


def compare(base: View, view: View) -> Levels:
    spending = base.vector("spending")
    # The base against itself is exactly zero, not rounding that a percent change would magnify.
    gains = _with_groups(view, 0 * spending if view is base else equivalent_variation(base, view))
    totals = _with_groups(base, spending)
    return {
        "equivalent_variation": gains,
        "equivalent_variation_pct": {item: 100 * gains[item] / totals[item] for item in gains},
    }


def warnings(view: View) -> list[str]:
    keys = view.layout.blocks["consumption"].keys
    notes = []
    if negative := [keys[i] for i in np.flatnonzero(view.array("consumption") < 0)]:
        pairs = listing(f"{good} for {h}" for good, h in negative)
        notes.append(f"The shock takes demand out of its range: negative shares of {pairs}.")
    households = view.layout.items("discretionary_spending")
    if short := [households[i] for i in np.flatnonzero(view.array("discretionary_spending") < 0)]:
        notes.append(f"Spending falls below the subsistence level of LES for {listing(short)}.")
    if irregular := [s.household for s in aids_systems(view) if not is_concave(s.slutsky)]:
        notes.append(
            f"AIDS demand is not concave at these prices for {listing(irregular)}, so their "
            "equivalent variation is approximate."
        )
    return notes
