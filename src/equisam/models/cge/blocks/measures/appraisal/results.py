"""Costs and gains against the base. A ratio has no value where nothing is spent."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from equisam.models.cge.blocks.demand.welfare import equivalent_variation
from equisam.models.cge.blocks.instruments.shared import programmes
from equisam.models.cge.blocks.macro.results import aggregates
from equisam.models.cge.blocks.measures.jobs.results import workers
from equisam.models.cge.results.budget import budget_items
from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.results.levels import Levels, group_totals
from equisam.models.cge.results.view import View, derived

_STANDING = {"subsidies": "New consumer subsidies", "cash_transfers": "New cash transfers"}
# A variable that a closure may free -> the line of the budget that it moves, and that line's sign
_ADJUSTERS = {
    "direct_tax_shift": ("income_tax", 1),
    "direct_tax_scale": ("income_tax", 1),
    "sales_tax_shift": ("sales_tax", 1),
    "vat_standard_rate": ("vat", 1),
    "government_scale": ("consumption", -1),
}
_GAINS = {"welfare": "Households' welfare", "gdp": "Real GDP"}
_NO_COST = 1e-8  # of GDP


def _labels(options: Mapping[str, Any]) -> dict[str, Any]:
    costs = {"all": "All new spending", "net": "Net cost to the budget"}
    ratio = {"show": "level", "decimals": 2, "items": _GAINS}
    values = _GAINS | {"cost": "New spending", "net": "Real GDP less new spending"}
    return {
        "policy_cost": {
            "label": "Cost",
            "show": "level",
            "items": programmes(options) | _STANDING | costs,
            **MONEY,
        },
        "gain_per_cost": {"label": "Gain for each unit spent", **ratio},
        "poverty_per_cost": {
            "label": "People lifted out of poverty for each unit spent",
            "show": "level",
        },
        "present_value": {"label": "Present value", "show": "level", "items": values, **MONEY},
        "benefit_cost_ratio": {"label": "Benefit-cost ratio", **ratio},
    }


LABELS = _labels
TABLES = {
    "appraisal": (
        "Costs and gains",
        ["policy_cost", "gain_per_cost", "poverty_per_cost", "present_value", "benefit_cost_ratio"],
    )
}


@derived
def _real_budget(view: View) -> dict[str, float]:
    return {line: value / view.scalar("cpi") for line, value in budget_items(view).items()}


@derived
def _spending(view: View) -> dict[str, float]:
    kinds = [*programmes(view.layout.options), "cash_transfers"]
    return {kind: _real_budget(view)[kind] for kind in kinds} | {"subsidies": _subsidies(view)}


def _subsidies(view: View) -> float:
    """Rations, and what changed rates and fixed prices cost. A dearer old subsidy is no policy."""
    at = view.layout.codes("subsidy_rate")
    value = view.vector("market_price")[at] * view.array("subsidised_quantity") / view.scalar("cpi")
    base_rate = view.array("base_subsidy_rate")
    on_rates = (view.array("subsidy_rate") - base_rate) * value
    on_prices = (1 - view.array("real_consumer_price")) * (1 - base_rate)
    on_prices = on_prices * view.array("subsidised_quantity")
    changed = np.where(view.fixed("subsidy_rate"), on_rates, on_prices)
    return float(changed.sum() + view.array("ration_subsidy").sum())


def discounted(view: View, years: int = 1) -> dict[str, float]:
    """Each stream's sum from the base year on, with this solution standing for `years` more.

    Welfare is valued at the prices of the SAM, so that two paths can be subtracted.
    """
    flows = {
        "gdp": aggregates(view)["gdp"],
        "welfare": float(equivalent_variation(view.built, view).sum()),
        "cost": sum(_spending(view).values()),
    }
    passed, factor = view.scalar("years_passed"), 1 + view.scalar("discount_rate")
    weight = sum(factor ** -(passed + year) for year in range(years))
    return {name: total + weight * flows[name] for name, total in view.items("discounted").items()}


def _net_cost(base: View, view: View) -> float:
    """The fall in the budget's balance, had nothing been raised or cut to pay for the policy."""
    paying = dict(
        line
        for name, line in _ADJUSTERS.items()
        if name in view.layout.blocks and _is_free(view, name)
    )
    before, after = _real_budget(base), _real_budget(view)
    paying |= {line: 1 for line in ("financing_tax", "grants") if line in after}
    raised = sum(sign * (after[line] - before[line]) for line, sign in paying.items())
    return base.scalar("government_savings") - view.scalar("government_savings") + raised


def _is_free(view: View, name: str) -> bool:
    return not view.fixed(name).all()


def compare(base: View, view: View) -> Levels:
    layout, least = view.layout, _NO_COST * view.scalar("base_gdp")

    def per(cost: float, gains: dict[str, float]) -> dict[str, float]:
        return {name: gain / cost if abs(cost) > least else np.nan for name, gain in gains.items()}

    before = _spending(base)
    costs = {kind: spent - before[kind] for kind, spent in _spending(view).items()}
    cost = sum(costs.values())
    cost *= abs(cost) > least
    levels = {"policy_cost": costs | {"all": cost, "net": _net_cost(base, view)}}
    if "discounted" not in layout.blocks:
        return levels | {"gain_per_cost": per(cost, _gains(base, view))}
    without = discounted(base)
    values = {name: total - without[name] for name, total in discounted(view).items()}
    return levels | {
        "present_value": values | {"net": values["gdp"] - values["cost"]},
        "benefit_cost_ratio": per(values["cost"], {name: values[name] for name in _GAINS}),
    }


def _gains(base: View, view: View) -> dict[str, float]:
    layout = view.layout
    groups = group_totals(layout, equivalent_variation(base, view), layout.sets["households"])
    gains = {"welfare": groups.pop("all"), "gdp": aggregates(view)["gdp"] - aggregates(base)["gdp"]}
    if "jobs" in layout.options:
        gains["jobs"] = float(workers(view).sum() - workers(base).sum())
    return gains | {f"welfare/{group}": gain for group, gain in groups.items()}


def warnings(view: View) -> list[str]:
    if view.scalar("discount_rate") == view.built.scalar("discount_rate"):
        return []
    return [
        "The base is discounted at another rate, so these present values mean nothing. Set "
        "`model.appraisal.discount_rate` instead."
    ]
