"""Ecosystem services carved out of capital income, and carbon emissions."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.entries import INNER_SHARE, NOT_NEGATIVE, POSITIVE, SHARE, Entries
from equisam.models.renewable import steady_state

ITEMS = {
    "asset_value": POSITIVE,
    "income_share": INNER_SHARE,
    "regeneration_rate": POSITIVE,
    "interest_rate": INNER_SHARE,
    "expectation_lag": SHARE,
    "stock_effect": NOT_NEGATIVE,
}


def prepare(base: BaseYear, out: Calibration) -> None:
    """Make part of a factor's income the pay of a new factor, which leaves value added as it is."""
    services, technologies = base.settings.ecosystems, base.technologies
    out.sets["ecosystems"] = list(services)
    out.options["ecosystem_owners"] = {name: s.carved_from for name, s in services.items()}
    if not services:
        return
    if not base.settings.dynamics:
        raise InputError("model.ecosystems: a stock needs time to change. Add `dynamics`.")
    entries = Entries(base.data, "ecosystems", ["service"], ITEMS)
    entries.require_known("service", services)
    steady = {}
    for name, service in services.items():
        key, host = f"ecosystems.{name}", service.carved_from
        if name in base.accounts.labels or name in technologies:
            raise InputError(f'model.{key}: "{name}" already names an account. Rename it.')
        base.accounts.expand([host], f"{key}.carved_from", base.accounts.of("capital"))
        parents = base.accounts.expand(service.activities, key, base.accounts.activities)
        users = [t for t in technologies.values() if t.parent in parents]
        if unpaid := [t.parent for t in users if host not in t.factors]:
            raise InputError(f'model.{key}: {listing(unpaid)} pays nothing to "{host}". Remove it.')
        income = sum(t.factors[host] * t.level for t in users)
        flow = _base_flow(entries, name, income)
        for t in users:
            t.factors[name] = t.factors[host] * flow / income
            t.factors[host] -= t.factors[name]
        rates = entries("regeneration_rate", name), entries("interest_rate", name)
        steady[name] = steady_state(flow, *rates, entries.where("regeneration_rate", name))

    def stated(item: str) -> dict[str, float]:
        return {name: entries(item, name) for name in services}

    stock = {name: state.stock for name, state in steady.items()}
    for name, values, doc in (
        ("natural_stock", stock, "at the start of the period"),
        ("natural_capacity", {n: s.capacity for n, s in steady.items()}, "stock if none is drawn"),
        ("regeneration_rate", stated("regeneration_rate"), "yearly growth of a small stock"),
        ("interest_rate", stated("interest_rate"), "at which owners discount"),
        ("expectation_lag", stated("expectation_lag"), "weight of last period's price"),
        ("stock_effect", stated("stock_effect"), "expected fall in price for a rise in stock"),
        ("remembered_price", dict.fromkeys(services, 1), "last period's real price"),
    ):
        out.parameter(name, "service", values, doc, low=0, rate=name == "interest_rate")
    out.variable("next_natural_stock", "service", stock, "a year later", low=0)


def _base_flow(entries: Entries, name: str, income: float) -> float:
    value, share = entries.get("asset_value", name), entries.get("income_share", name)
    if share is not None and value is None:
        return share * income
    if value is None or share is not None:
        raise InputError(f'{entries.file}: give "{name}" an asset_value or an income_share.')
    flow = value * entries("interest_rate", name)
    if flow >= income:
        raise InputError(
            f"{entries.where('asset_value', name)} earns {flow:g} a year, and the capital income "
            f"that it is carved from is only {income:g}. Lower it."
        )
    return flow


def calibrate(base: BaseYear, out: Calibration) -> None:
    technologies = base.technologies
    stated = {a: value for _, a, value in base.rows("emissions", activity=base.accounts.activities)}
    coefficients = {a: stated[t.parent] for a, t in technologies.items() if t.parent in stated}
    out.parameter("emission_coefficient", "activity", coefficients, "per unit of output", low=0)
    table = base.data.tables.get("carbon_price")
    named = {"item": None} if table is not None and "item" in table else {}
    prices = [value for *_, value in base.rows("carbon_price", **named)]
    if len(prices) > 1:
        raise InputError('The table "carbon_price" takes one figure. Keep one row.')
    if coefficients and not prices:
        out.notes.append('With no table "carbon_price", green GDP charges nothing for emissions.')
    out.parameter("carbon_price", "", sum(prices), "damage from a unit of emissions", low=0)
