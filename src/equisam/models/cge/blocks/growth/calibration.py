"""Rates of growth and the capital stock, for a model that runs through time."""

from collections.abc import Sequence

from equisam.errors import InputError, suggest
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.family import place

# rate -> (its dimension, what it is); each becomes the parameter `<rate>_growth`
GROWTH = {
    "population": ("household", "people"),
    "supply": ("factor", "labour, land and water"),
    "area": ("activity", "a fixed crop area"),
    "productivity": ("activity", "total factor productivity"),
    "factor_productivity": ("factor", "the efficiency of one factor"),
    "land_productivity": ("activity", "the efficiency of land and water"),
    "wage": ("factor", "a wage floor or a fixed real wage"),
    "trend": ("", "fixed spending, transfers, foreign flows and export markets"),
}
CAPITAL = ("depreciation", "capital_return", "capital_mobility")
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
    rates = _read_rates(base, domains)
    for name, (dimension, doc) in GROWTH.items():
        values = {item: rates[name].get(item, 0.0) for item in domains.get(name, [()])}
        out.parameter(
            f"{name}_growth", dimension, values, f"yearly growth of {doc}", low=-0.99, rate=True
        )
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


def _read_rates(base: BaseYear, domains: dict[str, list[str]]) -> dict[str, dict]:
    table = base.data.keyed("growth", ["rate", "account"])
    rates: dict[str, dict] = {name: {} for name in (*GROWTH, *CAPITAL)}
    rows = table.to_dict("records")
    groups = base.accounts.groups
    # Rows for `all` first, then groups, then single accounts, so that the narrower one holds.
    ranks = {"": 0, "all": 0} | dict.fromkeys(groups, 1)
    ranks |= {row["account"]: 1 for row in rows if "*" in row["account"]}
    rows.sort(key=lambda row: ranks.get(row["account"], 2))
    set_by: dict[tuple[str, object, int], str] = {}
    for row in rows:
        where, name, value = place(table, "growth", row.get("line")), row["rate"], row["value"]
        if name not in rates:
            raise InputError(f'{where}: unknown rate "{name}". {suggest(name, rates)}')
        least = 0 if name in CAPITAL else -0.5
        if value < least or (value > 0.5 and name != "capital_mobility"):
            raise InputError(
                f"{where}: {name} cannot be {value:g}. Give a yearly fraction between {least:g} "
                "and 0.5, such as 0.02."
            )
        items: Sequence[object] = [()]
        if name in domains:
            items = base.accounts.members([row["account"] or "all"], domains[name], where)
        elif row["account"] not in ("", "all"):
            raise InputError(f"{where}: {name} holds for the whole economy. Put `all` as account.")
        for item in items:
            other = set_by.setdefault((name, item, ranks.get(row["account"], 2)), where)
            if other is not where and rates[name][item] != value:
                raise InputError(
                    f'{where}: this row and {other} both set the {name} rate of "{item or "all"}". '
                    "Remove one, or make the groups distinct."
                )
            rates[name][item] = value
    return rates
