"""Natural stocks, emissions, green GDP and genuine savings, at base prices."""

from equisam.models.cge.blocks.macro.results import aggregates
from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.results.levels import Levels, by_item, group_totals
from equisam.models.cge.results.view import View

LABELS = {
    "natural_stock": {"label": "Natural stock", **MONEY},
    "ecosystem_service": {"label": "Ecosystem service drawn", **MONEY},
    "emissions": {"label": "Carbon emissions"},
    "green_gdp": {"label": "Green GDP", **MONEY},
    "genuine_savings": {"label": "Genuine savings", **MONEY},
}


def indicators(view: View) -> Levels:
    """Green GDP = GDP + growth of natural stocks − damage from emissions.

    Genuine savings make the same two corrections to national savings net of depreciation.
    """
    layout = view.layout
    services, emitters = layout.sets["ecosystems"], layout.items("emission_coefficient")
    if not services and not emitters:
        return {}
    macro = aggregates(view)
    levels: Levels = {}
    emissions = view.vector("emission_coefficient") * view.vector("activity_output")
    if emitters:
        totals = group_totals(layout, emissions, layout.sets["activities"])
        emitting = {
            name: total
            for name, total in totals.items()
            if name == "all" or not set(layout.groups[name]).isdisjoint(emitters)
        }
        levels["emissions"] = by_item(layout, emissions, emitters) | emitting
    regrowth = 0.0
    if services:
        stock = view.vector("natural_stock")
        regrowth = (view.vector("next_natural_stock") - stock).sum()
        levels["natural_stock"] = by_item(layout, stock, services)
        levels["ecosystem_service"] = by_item(layout, view.vector("factor_supply"), services)

    correction = regrowth - view.scalar("carbon_price") * emissions.sum()
    levels["green_gdp"] = {"all": macro["gdp"] + correction}
    if "depreciation" in layout.blocks:
        rents = view.total("factor_use", 0, view.array("base_factor_price"))
        worn = view.scalar("capital_per_rent") * view.vector("depreciation") @ rents
        saved = macro["investment"] + macro["stock_change"] - view.scalar("foreign_savings")
        levels["genuine_savings"] = {"all": saved - worn + correction}
    return levels
