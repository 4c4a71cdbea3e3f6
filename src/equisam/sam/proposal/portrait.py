"""The economy that a SAM describes, given its roles, in figures that an economist would know."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from equisam.errors import listing
from equisam.sam.national_accounts import gdp
from equisam.sam.roles import FACTORS, MARGINS, TAXES

_MAKERS = ("activity", "sector")
_SELLERS = (*_MAKERS, "commodity", "export", *MARGINS)

# Assumed bounds, in percent, wide enough for nearly any national economy.
_PLAUSIBLE: dict[str, tuple[float, float]] = {
    "private consumption": (20, 130),
    "government consumption": (1, 45),
    "fixed investment": (2, 60),
    "stock changes": (-10, 15),
    "exports": (1, 200),
    "imports": (1, 200),
    "farming": (0, 65),
    "labor": (15, 90),
    "tariffs": (-1, 40),
    "export taxes": (-20, 30),
    "taxes on sales": (-10, 30),
    "taxes on production": (-10, 20),
    "direct taxes": (-5, 50),
    "a tax on one good": (-80, 500),
}


@dataclass(frozen=True)
class Portrait:
    """In percent. A figure is left out if the SAM has no account for it."""

    gdp: float
    spending: dict[str, float]  # of GDP
    factor_income: dict[str, float]  # of all factor income
    tax_rates: dict[str, float]
    odd_taxes: dict[str, float]  # rates on single goods that look like something other than a tax

    def implausible(self) -> list[str]:
        if not self.gdp > 0:
            return [f"GDP comes to {self.gdp:,.6g}"]
        found = []
        for figures, unit in (
            (self.spending, "% of GDP"),
            (self.factor_income, "% of factor income"),
            (self.tax_rates, "% on average"),
        ):
            for name, value in figures.items():
                low, high = _PLAUSIBLE[name]
                if not low <= value <= high:
                    found.append(f"{name} at {value:.1f}{unit}")
        if self.odd_taxes:
            low, high = min(self.odd_taxes.values()), max(self.odd_taxes.values())
            rates = f"{low:,.0f}%" if low == high else f"{low:,.0f}% to {high:,.0f}%"
            found.append(f"sales taxes of {rates} on {listing(self.odd_taxes, 3)}")
        return found


def portray(sam: pd.DataFrame, roles: Mapping[str, str], farms: Iterable[str] = ()) -> Portrait:
    role = pd.Series(dict(roles)).reindex(sam.index)
    values, present = sam.to_numpy(), set(role[sam.any(axis=1)])

    def paid(by: Iterable[str], to: Iterable[str]) -> float:
        return float(values[np.ix_(role.isin(to), role.isin(by))].sum())

    def percent(parts: Mapping[str, tuple[str, float, float]]) -> dict[str, float]:
        """Each part has the role that it needs, its amount and its base."""
        return {n: 100 * a / base for n, (r, a, base) in parts.items() if r in present and base > 0}

    total = float(gdp(sam, roles)["expenditure"])
    world, government = ["rest_of_world"], ["government"]
    exports, imports = paid(world, (*_SELLERS, "export_tax")), paid(_SELLERS, world)
    buyers = {
        "private consumption": "household",
        "government consumption": "government",
        "fixed investment": "savings_investment",
        "stock changes": "stock_change",
    }
    with_tax = (*_SELLERS, "sales_tax")
    spending = {name: (r, paid([r], with_tax), total) for name, r in buyers.items()}
    spending["exports"] = (world[0], exports, total)
    spending["imports"] = (world[0], imports, total)

    earned, farms = paid(_MAKERS, FACTORS), list(farms)
    income = {}
    if "capital" in present:  # a lone factor stands for all value added
        income["labor"] = ("labor", paid(_MAKERS, ["labor"]), earned)
    if farms:
        income["farming"] = (
            roles[farms[0]],
            sam.loc[role.isin(FACTORS), farms].sum().sum(),
            earned,
        )

    output = float(values[:, role.isin(_MAKERS)].sum()) - paid(["sector"], world)
    sales = paid([*buyers.values(), *_MAKERS], _SELLERS)
    on_sales = paid(buyers.values(), ["sales_tax"]) + paid(["sector"], ["sales_tax"])
    on_sales += paid(["commodity"], ["sales_tax", "activity_tax", *government])
    on_output = paid(["activity"], [*TAXES, *government])
    on_output += paid(["sector"], ["activity_tax", "value_added_tax", "factor_tax", *government])
    on_exports = paid([*_SELLERS, *world], ["export_tax"]) + paid(["export"], government)
    direct = ["direct_tax"] if "direct_tax" in present else government
    rates = {
        "tariffs": (paid(_SELLERS, ["import_tax"]), imports),
        "export taxes": (on_exports, exports),
        "taxes on sales": (on_sales, sales),
        "taxes on production": (on_output, output),
        "direct taxes": (paid(["household", "enterprise", *FACTORS], direct), earned),
    }
    levied = {name: ("government", *rate) for name, rate in rates.items() if rate[0]}
    return Portrait(
        total, percent(spending), percent(income), percent(levied), _odd_taxes(sam, role)
    )


def _odd_taxes(sam: pd.DataFrame, role: pd.Series) -> dict[str, float]:
    goods = sam.loc[:, role.isin(["commodity", "sector"])]
    tax = goods[role == "sales_tax"].sum()
    rates = (100 * tax / (goods.sum() - tax))[goods.sum() - tax > 0]
    return rates[~rates.between(*_PLAUSIBLE["a tax on one good"])].to_dict()
