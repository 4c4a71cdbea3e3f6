"""The tables and figures that any CGE study gets, in the syntax of a study's `report:`."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from equisam.models.calibration import Calibration
from equisam.models.cge.block import blocks_of, declared
from equisam.models.cge.extensions import Extension
from equisam.models.cge.results.budget import BudgetLines
from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.stored import current_options

# table -> (its title, the indicators that make its rows)
TABLES = {
    "macro": (
        "Macro aggregates",
        ["macro", "nominal_gdp", "cpi", "exchange_rate", "foreign_savings"],
    ),
    "households": (
        "Households",
        [
            "real_consumption",
            "equivalent_variation_pct",
            "equivalent_variation",
            "household_income",
        ],
    ),
    "output": ("Output", ["output", "value_added"]),
    "factors": ("Factor markets", ["factor_price", "employment", "unemployment", "factor_income"]),
    "prices": ("Prices", ["consumer_price", "producer_price"]),
    "trade": ("Foreign trade", ["trade", "imports", "exports"]),
    "budget": ("Government budget, deflated by the CPI", ["budget"]),
    "environment": (
        "Natural capital and emissions",
        ["green_gdp", "genuine_savings", "natural_stock", "ecosystem_service", "emissions"],
    ),
    "land": ("Land and water", ["crop_area", "crop_yield", "resource_income_share"]),
}
# Most studies lack some items of these.
OFTEN_ZERO = ("budget", "unemployment", "trade", "policy_cost", "jobs_by_skill", "vat_revenue")


def default_report(calibration: Calibration) -> dict[str, Any]:
    options = current_options(calibration.options)
    budget = BudgetLines(options, _unlabelled_payments(calibration))
    tables: dict[str, Any] = {
        name: {
            "title": title,
            "optional": True,
            "rows": [
                {"indicator": indicator, "optional": True, "hide_zeros": indicator in OFTEN_ZERO}
                for indicator in rows
            ],
        }
        for name, (title, rows) in _tables(options).items()
    }
    tables["budget"]["rows"] = _budget_rows(options, budget)
    figures: dict[str, Any] = {
        "welfare": {
            "kind": "bars",
            "title": "Gains and losses by household",
            "indicator": "equivalent_variation_pct",
            "items": calibration.sets["households"],
            "panels": "scenario",
            "optional": True,
        },
        "output": {
            "kind": "bars",
            "title": "The largest changes in output",
            "indicator": "output",
            "largest": 12,
            "panels": "scenario",
            "optional": True,
        },
    }
    if periods := calibration.options.get("periods"):
        tables["growth"] = {
            "title": f"Average growth, {periods[0]} to {periods[-1]}",
            "show": "growth",
            "rows": [{"indicator": "macro"}, {"indicator": "value_added"}],
        }
    return {
        "indicators": _labels(options, budget),
        "findings": [
            {"indicator": "macro", "item": "gdp", "label": "Real GDP"},
            {"indicator": "real_consumption", "items": calibration.sets["households"]},
        ],
        "tables": tables,
        "figures": figures,
    }


def _budget_rows(options: Mapping[str, Any], budget: BudgetLines) -> list[dict[str, Any]]:
    programs = [
        f"{name}_subsidies" for key in ("totals", "programs") for name in options["subsidies"][key]
    ]
    row = {"indicator": "budget", "optional": True, "hide_zeros": True, "indent": 1}
    return [
        {"heading": "Revenue"},
        row | {"items": [*budget.revenue, "revenue"]},
        {"heading": "Spending"},
        row | {"items": [item for item in budget.spending if item != "subsidies"] + ["subsidies"]},
        *([row | {"items": programs, "indent": 2}] if programs else []),
        {"heading": "Revenue less spending"},
        row | {"items": "savings", "hide_zeros": False},
    ]


def _unlabelled_payments(calibration: Calibration) -> list[tuple[str, str, str]]:
    """An extension need not list its kinds of payment, so only its equations can tell them."""
    if not calibration.options.get("extensions"):
        return []
    from equisam.models.cge.equations import build

    return list(build(calibration).payment)


def _tables(options: Mapping[str, Any]) -> dict[str, tuple[str, list[str]]]:
    """A block may add rows to a table. An extension with no tables gets one of what it labels."""
    tables = dict(TABLES)
    for block in blocks_of(options):
        added = _given(block.hook("TABLES"), options)
        if not added and isinstance(block, Extension) and block.hook("LABELS"):
            name = PurePath(block.name).stem
            rows = list(_given(block.hook("LABELS"), options))
            added = {name: (name.replace("_", " ").capitalize(), rows)}
        for name, (title, rows) in added.items():
            title, held = tables.get(name, (title, []))
            tables[name] = title, [*held, *rows]
    return tables


def _given(hook: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    return hook(options) if callable(hook) else hook or {}


def _labels(options: Mapping[str, Any], budget: BudgetLines) -> dict[str, Any]:
    lines = {"revenue": "Total revenue", **budget.revenue, **budget.spending}
    lines["savings"] = "Government savings"
    return {
        name: {"label": keys} if isinstance(keys, str) else keys
        for name, keys in declared(options, "LABELS").items()
    } | {"budget": {"label": "Budget, deflated by the CPI", "items": lines, **MONEY}}
