"""Calibrations and compiled systems from before the model had blocks, brought up to date."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from equisam.models.calibration import Calibration, Values

if TYPE_CHECKING:
    from equisam.mcp import State, System

_TRENDING = (
    *("government_scale", "government_savings", "government_transfer", "cash_transfer"),
    *("ration_subsidy", "leakage", "investment_scale", "stock_change", "fixed_consumption"),
    *("foreign_savings", "foreign_transfer", "export_demand", "re_exports", "offsetting_flow"),
)
# They did not say how each number grows.
FORMER_GROWTH = {
    **{name: name for name in ("population", "area", "productivity")},
    **{name: name for name in ("factor_productivity", "land_productivity")},
    **dict.fromkeys(("factor_supply", "factor_use", "resource_supply"), "supply"),
    **dict.fromkeys(("wage_floor", "real_factor_price"), "wage"),
    **dict.fromkeys(_TRENDING, "trend"),
}
_FORMER_BLOCKS = (
    *("production", "factors", "land", "ecosystems", "trade", "demand", "institutions"),
    *("subsidies", "taxes", "macro"),
)
_LATER_TAXES = ("value_added_tax", "factor_tax", "purchase_tax")
_LATER_PARAMETERS = (
    *("product_transformation_elasticity", "industry_export_share", "export_origin"),
    *("dues_rate", "cpi_weight", *(f"{tax}_rate" for tax in _LATER_TAXES)),
)


def current_options(options: Mapping[str, Any]) -> Mapping[str, Any]:
    if "blocks" in options:
        return options
    return {
        **options,
        "blocks": [*_FORMER_BLOCKS, *["growth"] * ("periods" in options)],
        **{name: {} for name in ("extensions", "nests", "home_goods", "export_accounts")},
        "new_accounts": [],
        "heads_known": options["per_head"],
        "closure": options["closure"] | {"enterprises_adjust": False},
        "taxes": {"on_top": [], "on_factor_income": [], "absent": list(_LATER_TAXES)},
        "incomes": {"transfers_from": "after_tax", "foreign_transfers": "foreign_currency"},
    }


def completed(calibration: Calibration) -> Calibration:
    """`calibration` itself, or a copy with the entries that it lacks."""
    if "blocks" in calibration.options:
        return calibration
    out = deepcopy(calibration)
    out.options = dict(current_options(out.options))
    for name in _LATER_PARAMETERS:
        out.parameter(name, "item", {})
    for name in ("nest_price", "product_mix", "home_price"):
        out.variable(name, "item", {})
    out.parameter(
        "producer_price_weight", "commodity", out.parameters["base_domestic_sales"].values
    )
    out.variable("producer_price_index", "", 1, low=0)
    out.variable("numeraire_scale", "", 1, fixed=True)
    if "government_scale" in out.variables:
        uses = (
            "government_consumption",
            "base_spending",
            "fixed_consumption",
            "investment",
            "stock_change",
        )
        spent, *others = (sum(out.parameters[name].values.values()) for name in uses)
        absorption = spent + sum(others)
        out.variable("government_spending", "", spent)
        out.variable("government_absorption_share", "", spent / absorption)
    for name, entry in (out.parameters | out.variables).items():
        entry.grows = FORMER_GROWTH.get(name)
    return out


def with_ledger(state: State) -> State:
    """`state` itself, or its numbers in a system that has the ledger's payments."""
    if "payment" in state.system.expressions:
        return state
    new = _rebuilt(state.system).state()
    for name in (*state.system.parameters, *state.system.variables):
        new.array(name)[:] = state.array(name)
    for name, block in state.system.variables.items():
        new.fixed[new.system.variables[name].slice] = state.fixed[block.slice]
    return new


@lru_cache(maxsize=4)
def _rebuilt(system: System) -> System:
    from equisam.mcp import compile_model
    from equisam.models.cge.equations import build

    about, built = system.metadata, system.state()
    old = Calibration(sets=about["sets"], groups=about["groups"], options=about["options"])
    for blocks, entries in ((system.parameters, old.parameters), (system.variables, old.variables)):
        for name, block in blocks.items():
            keys = [key[0] if len(key) == 1 else key for key in block.keys]
            values = dict(zip(keys, built.array(name).tolist(), strict=True))
            entries[name] = Values(
                tuple(about["dimensions"][name]), values, block.doc, *about["ranges"][name]
            )
            if blocks is system.variables:
                held = zip(keys, built.fixed[block.slice], strict=True)
                entries[name].fixed = {key for key, fixed in held if fixed}
    return compile_model(build(completed(old)))
