"""Which variables each closure fixes and frees, for a study and for a scenario that names one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from equisam.errors import InputError, suggest
from equisam.models.shocks import select

if TYPE_CHECKING:
    from equisam.mcp import State

# key -> choice -> (the variable that it frees, the variable that it fixes in exchange)
SWAPS: dict[str, dict[str, tuple[str, str] | None]] = {
    "government": {
        "savings": None,
        "direct_tax": ("direct_tax_shift", "government_savings"),
        "direct_tax_scale": ("direct_tax_scale", "government_savings"),
        "sales_tax": ("sales_tax_shift", "government_savings"),
        "consumption": ("government_scale", "government_savings"),
        "savings_share": ("government_scale", "government_savings_share"),
    },
    "investment": {
        "savings_driven": None,
        "fixed": ("savings_shift", "investment_scale"),
        "fixed_savings_scale": ("savings_scale", "investment_scale"),
        "absorption_share": ("savings_shift", "investment_share"),
        "absorption_share_scale": ("savings_scale", "investment_share"),
    },
    "external": {
        "exchange_rate": None,
        "foreign_savings": ("foreign_savings", "real_exchange_rate"),
    },
    "government_consumption": {
        "real": None,
        "gdp_share": ("government_scale", "government_share"),
        "absorption_share": ("government_scale", "government_absorption_share"),
        "nominal": ("government_scale", "government_spending"),
    },
}
# closure -> what it fixes, of the variables that FACTOR_VARIABLES lists
FACTOR_CLOSURES = {
    "mobile": ("factor_supply", "factor_premium", "unemployment_rate", "idle_capacity"),
    "specific": ("real_factor_price", "factor_use", "unemployment_rate"),
    "fixed_wage": ("real_factor_price", "factor_premium", "unemployment_rate", "idle_capacity"),
    "wage_floor": ("factor_supply", "factor_premium", "idle_capacity"),
}
FACTOR_VARIABLES = tuple(dict.fromkeys(name for held in FACTOR_CLOSURES.values() for name in held))
PRICE_INDICES = ("cpi", "producer_price_index", "exchange_rate")
STRUCTURAL = (
    "government_demand",
    "investment_demand",
    "government_transfers",
    "enterprises_adjust",
)


def unavailable(key: str, choice: str, freed: str) -> InputError:
    return InputError(
        f'{key}: "{choice}" needs "{freed}" to adjust, but the SAM has no such account or another '
        "closure already uses it. Choose another."
    )


def close(state: State, choices: Mapping[str, Any]) -> None:
    """Change a state that has the study's own closure to the choices of `model.closure` given."""
    own = state.system.metadata["options"]["closure"]
    for key, choice in choices.items():
        if key not in (keys := (*SWAPS, "factors", "numeraire", *STRUCTURAL)):
            raise InputError(f'unknown key "{key}". {suggest(key, [*keys, "fix", "free"])}')
        if key in STRUCTURAL and choice != own.get(key):
            raise InputError(
                f"`{key}` changes the equations, so a scenario cannot set it. Set it under "
                "`model.closure`, in a study that `extends` this one."
            )
        if key in SWAPS and not (isinstance(choice, str) and choice in SWAPS[key]):
            raise InputError(f'{key}: "{choice}" is not a choice. {suggest(choice, SWAPS[key])}')
    changed = [key for key in SWAPS if choices.get(key, own[key]) != own[key]]
    for key in changed:
        if swap := SWAPS[key][own[key]]:
            _hold(state, swap[0], True)
            _hold(state, swap[1], False)
    variables = state.system.variables
    for key in changed:
        if swap := SWAPS[key][choices[key]]:
            if not (set(swap) <= variables.keys() and state.fixed[variables[swap[0]].slice].all()):
                raise unavailable(key, choices[key], swap[0])
            _hold(state, swap[0], False)
            _hold(state, swap[1], True)
    if "factors" in choices:
        _close_factors(state, choices["factors"])
    if choices.get("numeraire", own["numeraire"]) != own["numeraire"]:
        _change_numeraire(state, choices["numeraire"])


def _hold(state: State, name: str, fixed: bool, factor: str | None = None) -> None:
    block = state.system.variables[name]
    offsets = [i for i, key in enumerate(block.keys) if factor is None or key[0] == factor]
    state.fixed[block.slice][offsets] = fixed


def _close_factors(state: State, rules: Any) -> None:
    if not isinstance(rules, Mapping):
        raise InputError("factors: give a closure for each, such as {labor: fixed_wage}.")
    system = state.system
    markets, roles = system.variables["factor_supply"], system.metadata["options"]["roles"]
    obliged = {f for f, _ in system.variables["operating_loss"].keys}
    for name, rule in rules.items():
        if not (isinstance(rule, str) and rule in FACTOR_CLOSURES):
            raise InputError(f'factors: "{rule}" is not a choice. {suggest(rule, FACTOR_CLOSURES)}')
        for f in (markets.keys[offset][0] for offset in select(system, markets, [str(name)])):
            if f in obliged and rule != "specific":
                raise InputError(
                    f'factors: "{f}" must stay specific, to hold a fixed output or price.'
                )
            if f in roles and f not in obliged:
                for variable in FACTOR_VARIABLES:
                    _hold(state, variable, variable in FACTOR_CLOSURES[rule], f)


def _change_numeraire(state: State, name: Any) -> None:
    factors = state.system.metadata["sets"]["factors"]
    prices = [*(index for index in PRICE_INDICES if index in state.system.variables), *factors]
    if name not in prices:
        raise InputError(f'numeraire: "{name}" is no price. {suggest(name, prices)}')
    _hold(state, "numeraire_scale", False)
    if name in factors:
        _hold(state, "factor_price", True, name)
    else:
        _hold(state, name, True)
