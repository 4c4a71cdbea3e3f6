"""The tables and figures that every food network study gets, in the syntax of `report:`."""

import re
from glob import escape
from typing import Any

from equisam.models.family import Calibration

LABELS = {
    "price_index": "Food price index",
    "national_price": "National price",
    "price": "Retail price",
    "seasonal_price": "Retail price by season",
    "wholesale_price": "Wholesale price",
    "consumer_price": "Consumer price",
    "consumption": "Consumption",
    "local_consumption": "Consumption by place",
    "production": "Production",
    "local_production": "Production by zone",
    "area": "Area sown",
    "local_area": "Area sown by zone",
    "land_rent": "Land rent",
    "stock": "Stock at the end of the year",
    "local_stock": "Stock by region",
    "waste": "Food left unsold",
    "herd": "Cattle kept",
    "slaughter": "Cattle slaughtered",
    "cattle_price": "Price of cattle",
    "cattle_trade": "Cattle moved",
    "flow": "Food carried by road",
    "congestion_rent": "Congestion rent",
    "generation": "Power generated",
    "power_flow": "Power sent",
    "power_price": "Price of power",
    "welfare": "Gain",
    "present_value": "Present value of gains",
}
OFTEN_ZERO = ("stock", "local_stock", "waste", "flow", "congestion_rent", "cattle_trade")
POWER = ("generation", "power_price")
MOST_PRICE_FIGURES = 8


def default_report(calibration: Calibration) -> dict[str, Any]:
    indicators: dict[str, Any] = {name: {"label": label} for name, label in LABELS.items()}
    indicators["price_index"]["unit"] = "first year's reference prices = 100"
    for name in OFTEN_ZERO:
        indicators[name]["show"] = "level"
    for name in ("welfare", "present_value"):
        indicators[name] |= {"show": "difference", "items": {"all": "All agents"}}

    def by_year(title: str, *rows: str, total: bool = False) -> dict[str, Any]:
        listed = [
            {"indicator": row, "optional": True}
            | ({"item": "all", "label": LABELS[row]} if total else {})
            for row in rows
        ]
        return {"title": title, "columns": "periods", "rows": listed, "optional": True}

    figures: dict[str, Any] = {
        "gains": {
            "kind": "bars",
            "title": "Who gains and who loses, over all years",
            "indicator": "present_value",
            "panels": "scenario",
            "optional": True,
        },
        "price_index": {
            "kind": "lines",
            "title": "The price of food",
            "indicator": "price_index",
            "show": "level",
        },
    }
    for number, food in enumerate(calibration.sets["foods"][:MOST_PRICE_FIGURES], 1):
        name = food.lower()
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name) or f"prices_{name}" in figures:
            name = str(number)
        figures[f"prices_{name}"] = {
            "kind": "lines",
            "title": f"Retail price of {food.replace('_', ' ')}, by region",
            "indicator": "price",
            "items": f"*/{escape(food)}",
            "panels": "scenario",
            "show": "level",
        }
    for name, indicator in (("flows", "flow"), ("power_flows", "power_flow")):
        figures[name] = {
            "kind": "network",
            "title": LABELS[indicator],
            "indicator": indicator,
            "show": "level",
            "optional": True,
        }
    return {
        "indicators": indicators,
        "findings": [
            {"indicator": "present_value", "item": "all", "label": "Present value of all gains"}
        ],
        "main_figure": "gains",
        "tables": {
            "welfare": {"title": "Who gains, over all years", "rows": "present_value"},
            "prices": by_year("National prices", "national_price"),
            "consumption": by_year("Consumption", "consumption"),
            "production": by_year("Production", "production"),
            "stocks": by_year("Stocks at the end of the year", "stock"),
            "cattle": by_year("Cattle", "herd", "slaughter", total=True),
            "power": {
                "title": "Power in the last year",
                "period": calibration.sets["years"][-1],
                "rows": [{"indicator": name, "optional": True} for name in POWER],
                "optional": True,
            },
        },
        "figures": figures,
    }
