"""Wages, rents, employment and factor incomes."""

import numpy as np

from equisam.errors import listing
from equisam.models.cge.results.labels import INDEX, MONEY, PERCENT
from equisam.models.cge.results.levels import Levels, by_item, ratio
from equisam.models.cge.results.view import View

LABELS = {
    "factor_price": {"label": "Wages and rents", **INDEX},
    "employment": {"label": "Quantity employed"},
    "unemployment": {"label": "Share left idle", **PERCENT},
    "factor_income": {"label": "Factor income", **MONEY},
}


def indicators(view: View) -> Levels:
    layout = view.layout
    items = layout.sets["factors"] + layout.sets["resources"]
    at_base_pay = view.total("factor_at_work", 0, view.array("base_factor_price"))
    revenue = view.vector("activity_price") * view.vector("activity_output")
    borne = view.total("operating_loss", 0, revenue[layout.codes("operating_loss", 1)])
    pay = ratio(view.total("factor_pay", 0) - borne, at_base_pay)
    employed = view.total("factor_at_work", 0) + view.vector("resource_use")
    supply = view.vector("factor_supply") + view.vector("resource_supply")
    # Full use leaves rounding dust, which a percent change would magnify.
    idle = np.round(100 * (1 - ratio(employed, supply, 1.0)), 7) + 0.0
    return {
        "factor_price": by_item(layout, pay + view.vector("resource_rent"), items),
        "employment": by_item(layout, employed, items),
        "unemployment": by_item(layout, idle, items),
        "factor_income": by_item(layout, view.vector("income"), layout.groups["factors"]),
    }


def warnings(view: View) -> list[str]:
    layout, notes = view.layout, []
    for name, sentence in (
        ("idle_capacity", "Rent falls to its floor, and capacity lies idle: {}."),
        ("operating_loss", "A fixed output or price makes a loss, as a share of revenue: {}."),
    ):
        shares = view.items(name).items()
        if found := [f"{f} in {a} ({share:.1%})" for (f, a), share in shares if share > 1e-8]:
            notes.append(sentence.format(listing(found)))
    moved = (view.array("wage_floor") != 1) & view.fixed("unemployment_rate")
    if "wage_growth" in layout.blocks:
        moved &= view.array("wage_growth") == 0
    if unfloored := [layout.sets["factors"][i] for i in np.flatnonzero(moved)]:
        notes.append(
            f"The wage floor of {listing(unfloored)} has no effect. Choose `wage_floor` for it "
            "under `model.closure.factors`."
        )
    return notes
