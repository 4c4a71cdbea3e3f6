"""GDP and its parts, the price level and the exchange rate."""

from equisam.models.cge.blocks.trade.results import trade_volumes
from equisam.models.cge.results.labels import INDEX, MONEY
from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View, derived

SPENDING_ITEMS = ("private_consumption", "government_consumption", "investment", "stock_change")
ITEMS = {
    "gdp": "GDP",
    "absorption": "Absorption",
    "private_consumption": "Private consumption",
    "government_consumption": "Government consumption",
    "investment": "Fixed investment",
    "stock_change": "Stock change",
    "exports": "Exports",
    "imports": "Imports",
}
LABELS = {
    "macro": {"label": "Real aggregates", "items": ITEMS, **MONEY},
    "nominal_gdp": {"label": "GDP at current prices", **MONEY},
    "cpi": {"label": "Consumer price index", **INDEX},
    "exchange_rate": {"label": "Exchange rate (a rise is a depreciation)", **INDEX},
    "foreign_savings": {"label": "Foreign savings", **MONEY},
}


@derived
def aggregates(view: View) -> dict[str, float]:
    """At base prices."""
    imports, exports = (float(volume.sum()) for volume in trade_volumes(view))
    volumes = view.items("final_volume")
    spending = {item: volumes[item] for item in SPENDING_ITEMS}
    absorption = sum(spending.values())
    real = {"gdp": absorption + exports - imports, "absorption": absorption, **spending}
    return real | {"exports": exports, "imports": imports}


def indicators(view: View) -> Levels:
    levels = {
        "macro": aggregates(view),
        "nominal_gdp": {"all": view.scalar("gdp")},
        "cpi": {"all": view.scalar("cpi")},
    }
    if view.layout.role("rest_of_world"):
        levels["exchange_rate"] = {"all": view.scalar("exchange_rate")}
        levels["foreign_savings"] = {"all": view.scalar("foreign_savings")}
    return levels


def warnings(view: View) -> list[str]:
    return [
        f"The closure needs a negative {name} ({view.scalar(name):.3g})."
        for name in ("investment_scale", "government_scale")
        if view.scalar(name) < 0
    ]
