"""The tables and figures that every natural capital study gets."""

from typing import Any

from equisam.models.family import Calibration

INDEX = "base = 100"

_LABELS = {
    "stock": "Natural capital stock",
    "service_flow": "Ecosystem service",
    "output": "Farm output",
    "output_price": "Price of output",
    "service_price": "Price of the service",
    "expected_service_price": "Price expected for next year",
    "service_value": "Value of the service",
    "asset_value": "Value of the asset",
    "input_price": "Price of a fixed input",
    "first_decade": "Mean of the first ten years",
    "long_run": "Long run",
    "base_cost": "Payments to inputs",
    "implied_interest_rate": "Implied interest rate",
}
_REAL = ("stock", "service_flow", "output")
_YEARS = (1, 2, 5, 10, 20, 40)


def default_report(calibration: Calibration) -> dict[str, Any]:
    last = calibration.options["years_reported"]
    indicators: dict[str, dict[str, Any]] = {
        name: {"label": label, "decimals": 2} | ({"unit": INDEX} if name.endswith("price") else {})
        for name, label in _LABELS.items()
    }
    indicators["implied_interest_rate"] |= {"unit": "percent", "decimals": 3}
    for summary in ("first_decade", "long_run"):
        indicators[summary]["items"] = {name: _LABELS[name] for name in _REAL}
    rates = (
        ["implied_interest_rate"] if calibration.parameters["implied_interest_rate"].values else []
    )
    return {
        "indicators": indicators,
        "main_figure": "paths",
        "findings": [
            {
                "indicator": "first_decade",
                "item": name,
                "label": f"{_LABELS[name]}, first ten years",
            }
            for name in _REAL
        ],
        "tables": {
            "calibration": {
                "title": "The base year",
                "show": "base",
                "rows": ["base_cost", "long_run", *rates],
            },
            "paths": {
                "title": "Adjustment to a shock in year 1",
                "columns": "periods",
                "periods": [*(year for year in _YEARS if year < last), last],
                "rows": [*_REAL, "output_price", "service_price", "asset_value"],
                "decimals": 3,
            },
            "effects": {
                "title": "Early and lasting effects",
                "rows": ["first_decade", {"indicator": "long_run", "items": list(_REAL)}],
                "decimals": 3,
            },
        },
        "figures": {
            "paths": {
                "title": "Stock, service and output",
                "kind": "lines",
                "indicator": list(_REAL),
                "panels": "scenario",
                "share_axis": False,
                "x_label": "Year (the shock comes in year 1)",
            }
        },
    }
