"""Calibrate the base year as a steady state in which every price is 1.

The service earns p F = r V, where V is the asset's value, and this comes out of the sector's
operating surplus, so that value added is unchanged.
"""

from __future__ import annotations

import math
from statistics import fmean

from equisam.errors import InputError
from equisam.models.entries import (
    ANY,
    INNER_SHARE,
    NOT_NEGATIVE,
    POSITIVE,
    POSITIVE_SHARE,
    Allowed,
    Entries,
)
from equisam.models.family import Calibration, StudyData
from equisam.models.natural_capital.settings import SERVICE, Settings
from equisam.models.renewable import steady_state

# Published columns add up only to their rounding.
ROUNDING = 1e-3
# The share of the error at the horizon that may reach the last year reported.
TRUNCATION = 1e-6

_ACCOUNT_ITEMS = {
    "output": POSITIVE,
    "intermediate_use": NOT_NEGATIVE,
    "compensation_of_employees": NOT_NEGATIVE,
    "operating_surplus": POSITIVE,
    "net_taxes_on_products": ANY,
    "net_taxes_on_production": ANY,
}
_ASSET_ITEMS = {"asset_value": POSITIVE, "service_value": NOT_NEGATIVE}
_PARAMETER_ITEMS = {
    "regeneration_rate": Allowed("from 0 to 2 (0.15 is 15% a year)", 0, 2),
    "interest_rate": Allowed("between 0 and 1 (0.04 is 4% a year)", 0, 1, excluded=(0, 1)),
    "substitution_elasticity": POSITIVE,
    "asset_share": POSITIVE_SHARE,
    "inattention": INNER_SHARE,
}


def calibrate(data: StudyData, settings: Settings) -> Calibration:
    accounts = Entries(data, "accounts", ["year"], _ACCOUNT_ITEMS)
    asset = Entries(data, "asset", ["year"], _ASSET_ITEMS)
    parameters = Entries(data, "parameters", [], _PARAMETER_ITEMS)
    for table in (accounts, asset):
        table.require_known("year", [label for label in table.labels("year") if label.isdecimal()])
    years = _years(asset)
    year = str(settings.base_year or max(years, default=""))
    implied = implied_interest_rates(asset, settings.averaging_years)
    interest = parameters.get("interest_rate") or implied.get(year)
    if not interest:
        asset("asset_value", year)
        raise InputError(
            f"{parameters.file}: add an interest_rate, or give {asset.file} a positive "
            f"service_value for the {settings.averaging_years} years to {year or 'the base year'}, "
            "from which one follows."
        )
    if interest >= 1:
        raise InputError(
            f"{asset.where('asset_value', year)} is no more than a year's service_value, which "
            f"implies an interest rate of {interest:.0%}. Give both in the same units."
        )
    flow = interest * asset("asset_value", year) * (parameters.get("asset_share") or 1.0)
    regeneration = parameters("regeneration_rate")
    steady = steady_state(flow, regeneration, interest, parameters.where("regeneration_rate"))
    costs = _costs(accounts, year, flow)
    shares = {name: cost / sum(costs.values()) for name, cost in costs.items()}
    elasticity = parameters("substitution_elasticity")

    periods = list(range(1, settings.horizon + 1))
    c = Calibration(
        sets={"periods": list(periods), "inputs": list(costs)},
        options={"years_reported": settings.years_reported},
    )
    c.parameter("base_cost", "input", costs, "Payments to each input in the base", low=0)
    c.parameter("base_output", "", accounts("output", year), "Output at basic prices", low=0)
    c.parameter("base_stock", "", steady.stock, "The stock with which year 1 opens", low=0)
    c.parameter("capacity", "", steady.capacity, "The stock that would stand unused", low=0)
    c.parameter("substitution_elasticity", "", elasticity, "Between any two inputs", low=0)
    c.parameter("implied_interest_rate", "year", implied, "Mean service value / asset value")
    for name, value, doc, high in (
        ("regeneration_rate", regeneration, "Growth of a small stock, as a share", 2),
        ("interest_rate", interest, "From this year to the next", 1),
        ("spending", 1, "Money spent on the sector's output, 1 in the base", None),
        ("productivity", 1, "Neutral productivity, 1 in the base", None),
        ("stock_loss", 0, "Share of the stock lost as the year opens", 1),
    ):
        c.parameter(
            name, "period", dict.fromkeys(periods, value), doc, low=0, high=high, rate=bool(high)
        )
    _add_expectations(c, parameters, settings)
    _add_variables(c, steady.stock)

    wanted = settings.years_reported + _years_to_forget(
        regeneration, interest, elasticity, shares[SERVICE]
    )
    if settings.horizon < wanted:
        c.notes.append(
            f"The stock adjusts slowly, so the horizon of {settings.horizon} years may bend the "
            f"years reported. A `horizon` of {wanted} or more avoids this."
        )
    return c


def implied_interest_rates(asset: Entries, averaging_years: int) -> dict[str, float]:
    """r = mean(p F) / V: the rate at which the asset is a perpetuity of its recent flows."""
    rates = {}
    for year in _years(asset):
        recent = range(year - averaging_years + 1, year + 1)
        flows = [asset.get("service_value", str(earlier)) for earlier in recent]
        known = [flow for flow in flows if flow is not None]
        if len(known) == averaging_years:
            rates[str(year)] = fmean(known) / asset("asset_value", str(year))
    return rates


def _years(asset: Entries) -> list[int]:
    """The years that have an asset value."""
    return sorted(map(int, asset.labels("year", "asset_value")))


def _costs(accounts: Entries, year: str, service: float) -> dict[str, float]:
    """What producers pay each input. Net taxes on production are a fixed share of revenue."""
    labor, surplus, output = (
        accounts(item, year)
        for item in ("compensation_of_employees", "operating_surplus", "output")
    )
    on_products, on_production = (
        accounts.get(f"net_taxes_on_{base}", year) or 0.0 for base in ("products", "production")
    )
    intermediates = accounts("intermediate_use", year) + on_products
    total = labor + surplus + intermediates + on_production
    if round(abs(total / output - 1), 12) > ROUNDING:
        raise InputError(
            f"{accounts.where('output', year)} is {output:g}, but costs, surplus and net taxes add "
            f"to {total:g}. Look for a missing item, or a subsidy entered without its minus sign."
        )
    if intermediates < 0:
        raise InputError(
            f"{accounts.where('net_taxes_on_products', year)} is a subsidy larger than "
            "intermediate_use. Enter subsidies on output under net_taxes_on_production."
        )
    if math.isclose(service, surplus, rel_tol=1e-12):
        service = surplus
    if service > surplus:
        raise InputError(
            f"{accounts.where('operating_surplus', year)} is {surplus:g}, less than the "
            f"{service:g} that the asset earns (interest rate × asset_value × asset_share). Check "
            "that both tables use the same units, and give asset_share if the asset value covers "
            "a larger economy."
        )
    costs = {
        SERVICE: service,
        "capital": surplus - service,
        "labor": labor,
        "intermediates": intermediates,
    }
    return {name: cost for name, cost in costs.items() if cost}


def _add_expectations(c: Calibration, parameters: Entries, settings: Settings) -> None:
    lagging = settings.expectations == "lagging"
    inattention = parameters("inattention") if lagging else parameters.get("inattention") or 0
    doc = "1 if expectations lag, 0 for perfect foresight"
    c.parameter("lagging_expectations", "", float(lagging), doc, low=0, high=1)
    doc = "Share of owners who keep last year's forecast"
    c.parameter("inattention", "", inattention, doc, low=0, high=1)


def _add_variables(c: Calibration, stock: float) -> None:
    periods = c.sets["periods"]
    ones = dict.fromkeys(periods, 1.0)
    by_input = {(name, t): 1.0 for name in c.sets["inputs"] for t in periods}
    fixed = [key for key in by_input if key[0] != SERVICE]
    doc = "The stock as the year opens, in units of the service"
    c.variable("stock", "period", dict.fromkeys(periods, stock), doc, low=0)
    c.variable("output", "period", ones, "Real output, 1 in the base", low=0)
    c.variable("output_price", "period", ones, "Price of output", low=0)
    c.variable("input_use", "input period", by_input, "Use, 1 in the base", low=0, fixed=fixed)
    c.variable("input_price", "input period", by_input, "Price of an input", low=0)


def _years_to_forget(regeneration: float, interest: float, elasticity: float, share: float) -> int:
    """Years over which an error at the horizon shrinks to `TRUNCATION`, going back in time.

    Near the steady state, paths are sums of λ^t with λ² − (2 + r + k) λ + (1 + r) = 0. Here
    k = η (g² − r²) / 2(1 + r), and η is the elasticity of demand for the service. The error is
    what remains of the smaller root at the horizon. It reaches back furthest in the asset's value,
    where only discounting shrinks it.
    """
    demand = 1 / (share + (1 - share) / elasticity)
    middle = 2 + interest + demand * (regeneration**2 - interest**2) / (2 * (1 + interest))
    smaller_root = (middle - math.sqrt(middle**2 - 4 * (1 + interest))) / 2
    return math.ceil(math.log(TRUNCATION) / math.log(smaller_root / (1 + interest)))
