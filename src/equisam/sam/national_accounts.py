"""GDP at market prices, three ways."""

from collections.abc import Iterable, Mapping

import pandas as pd

from equisam.sam.matrix import Sam
from equisam.sam.proposal.roles import checked_roles
from equisam.sam.roles import FACTORS, MARGINS, TAXES

_MAKERS = ("activity", "sector")
_MARKETS = ("commodity", "export", *MARGINS)
_PRODUCERS = (*_MAKERS, *_MARKETS)
_FINAL_USERS = ("household", "enterprise", "government", "savings_investment", "stock_change")
_WORLD = ("rest_of_world",)
_SUBSIDIES = ("price_subsidy", "transfer_subsidy", *TAXES)
_CLAIMANTS = (*FACTORS, *_FINAL_USERS, *_SUBSIDIES)


def gdp(sam: pd.DataFrame | Sam, roles: Mapping[str, str] | pd.Series | None = None) -> pd.Series:
    """GDP by `production`, `income` and `expenditure`, which agree if the SAM balances.

        production  = output − intermediate inputs + net taxes on products
        income      = factor incomes + net taxes on production and products
        expenditure = consumption + investment + stock changes + exports − imports

    Without `roles`, the proposed ones are used.
    """
    sam = Sam(sam)
    role = checked_roles(sam, roles)
    values = sam.frame.to_numpy()

    def paid(by: Iterable[str], to: Iterable[str]) -> float:
        return float(values[role.isin(to).to_numpy()][:, role.isin(by).to_numpy()].sum())

    # Government buys from markets; what it pays straight to an activity is a subsidy.
    grants = paid(["government"], ["activity"])
    subsidies = paid(_SUBSIDIES, _PRODUCERS) + grants
    # Wages and product taxes that final users and foreigners pay directly are in every measure.
    direct = paid(_FINAL_USERS, (*FACTORS, "sales_tax", "import_tax", "activity_tax"))
    direct += paid(_WORLD, ["export_tax"])
    output = values[role.isin(_MAKERS).to_numpy()].sum()
    value_added = output - paid(_MAKERS, (*_PRODUCERS, *_WORLD))
    net_exports = paid(_WORLD, _PRODUCERS) - paid(_PRODUCERS, _WORLD)
    measures = {
        "production": value_added + paid(_MARKETS, _CLAIMANTS) - subsidies,
        "income": paid(_PRODUCERS, _CLAIMANTS) - subsidies,
        "expenditure": paid(_FINAL_USERS, _PRODUCERS) - grants + net_exports,
    }
    return pd.Series(measures, name="gdp") + direct
