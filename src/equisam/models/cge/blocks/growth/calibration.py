"""Rates of growth and the capital stock, for a model that runs through time."""

from equisam.errors import InputError
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.growth.rates import GROWTH, read_rates

DEFAULT_MOBILITY = 1.0


def wanted(base: BaseYear) -> bool:
    return base.settings.dynamics is not None


def calibrate(base: BaseYear, out: Calibration) -> None:
    accounts, dynamics = base.accounts, base.settings.dynamics
    capital = [f for f in accounts.of("capital") if f in out.sets["factors"] and accounts.savings]
    domains = {
        "population": accounts.households,
        "supply": [f for f in out.sets["factors"] + out.sets["resources"] if f not in capital],
        "area": out.sets["crops"],
        "productivity": list(out.variables["productivity"].values),
        "factor_productivity": out.sets["factors"],
        "land_productivity": out.sets["crops"],
        "wage": out.sets["factors"],
        "depreciation": capital,
    }
    rates, schedule = read_rates(base, domains)
    for name, (dimension, doc) in GROWTH.items():
        values = {item: rates[name].get(item, 0.0) for item in domains.get(name, [()])}
        out.parameter(
            f"{name}_growth", dimension, values, f"yearly growth of {doc}", low=-0.99, rate=True
        )
    if schedule:
        doc = "a rate of growth in the step that starts in a period"
        out.parameter("growth_schedule", "rate account from", schedule, doc, low=-0.99, rate=True)
    out.options["periods"] = dynamics.periods
    out.parameter("years_passed", "", 0, "since the base year, for growth rates")

    if missing := [f for f in capital if f not in rates["depreciation"]]:
        raise InputError(f'The table "growth" needs a depreciation rate for "{missing[0]}".')
    depreciation = {f: rates["depreciation"][f] for f in capital}
    out.parameter("depreciation", "factor", depreciation, "yearly rate", low=0, high=1, rate=True)
    out.parameter(
        "capital_mobility",
        "",
        rates["capital_mobility"].get((), DEFAULT_MOBILITY),
        "elasticity of an activity's share of new capital to its relative return",
        low=0,
    )
    out.parameter(
        "capital_per_rent", "", _capital_per_rent(out, depreciation, rates), "stock per base rent"
    )


def _capital_per_rent(out: Calibration, depreciation: dict[str, float], rates: dict) -> float:
    """K/rK: from a stated net return, or else the stock that base investment keeps on trend."""
    use, price = out.variables["factor_use"].values, out.parameters["base_factor_price"]
    rents = [(f, use[f, a] * price[f, a]) for f, a in use if f in depreciation]
    if not rents:
        return 0.0
    if () in rates["capital_return"]:
        flow, rate = sum(rent for _, rent in rents), rates["capital_return"][()]
    else:
        flow = sum(out.parameters["investment"].values.values())
        rate = out.parameters["trend_growth"][()]
    yearly = sum(rent * (rate + depreciation[f]) for f, rent in rents)
    if not yearly > 0:
        raise InputError(
            'The table "growth" gives no capital stock. Raise depreciation or capital_return.'
        )
    return flow / yearly
