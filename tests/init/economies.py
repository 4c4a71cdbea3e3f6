"""Invented economies, in the layouts that publishers use."""

import pandas as pd


def matrix(payments):
    """A SAM from each account's payments, as in {"labor": "home 60, tax 5"}."""
    cells = {
        payer: {r: float(v) for r, v in (part.rsplit(maxsplit=1) for part in paid.split(", "))}
        for payer, paid in payments.items()
    }
    return pd.DataFrame(cells).reindex(index=list(payments)).fillna(0.0)


SECTORS = {
    "farm": "farm 12, mill 18, labor 35, capital 25, row 10",
    "mill": "farm 28, mill 52, labor 85, capital 75, row 60",
    "labor": "households 120",
    "capital": "households 100",
    "households": "farm 40, mill 110, gov 36, savings 34",
    "gov": "mill 30, savings 6",
    "savings": "farm 2, mill 48",
    "row": "farm 18, mill 42, savings 10",
}

MARKETS = {
    "a-crops": "c-crops 8, c-other 12, labor 40, capital 10, land 30",
    "a-other": "c-crops 20, c-other 100, labor 150, capital 130",
    "c-crops": "a-crops 100, stax 2, mtax 3, row 15",
    "c-other": "a-other 400, stax 20, mtax 9, row 85",
    "labor": "hh-rural 70, hh-urban 120",
    "capital": "hh-rural 20, hh-urban 120",
    "land": "hh-rural 30",
    "hh-rural": "c-crops 45, c-other 63, dtax 4, s-i 8",
    "hh-urban": "c-crops 35, c-other 143, dtax 22, s-i 40",
    "gov": "c-other 48, s-i 12",
    "stax": "gov 22",
    "mtax": "gov 12",
    "dtax": "gov 26",
    "s-i": "c-crops 2, c-other 78",
    "row": "c-crops 10, c-other 70, s-i 20",
}
MARKET_ROLES = [
    *("activity", "activity", "commodity", "commodity", "labor", "capital", "land"),
    *("household", "household", "government", "sales_tax", "import_tax", "direct_tax"),
    *("savings_investment", "rest_of_world"),
]


def in_stages(goods=("maiz", "acero", "ropa", "hotel")):
    """Value added, home sales, exports, imports and final sales each have an account by good."""

    def each(prefix, amount):
        return ", ".join(f"{prefix}{good} {amount}" for good in goods)

    n, payments = len(goods), {}
    for g in goods:
        payments |= {
            f"VA{g}": "trabajo 40, capital 30",
            f"AC{g}": f"VA{g} 70, {each('COM', 32 / n)}",
            f"DOM{g}": f"AC{g} 82",
            f"EXP{g}": f"AC{g} 20",
            f"IMP{g}": "resto del mundo 25, impuestos indirectos 3",
            f"COM{g}": f"DOM{g} 82, IMP{g} 28",
            f"FIN{g}": f"COM{g} 78, impuestos indirectos 6",
        }
    return payments | {
        "trabajo": f"hogares {40 * n}",
        "capital": f"hogares {30 * n}",
        "hogares": f"{each('FIN', 60)}, ahorro {10 * n}",
        "impuestos indirectos": f"gobierno {9 * n}",
        "gobierno": f"{each('FIN', 8)}, ahorro {n}",
        "ahorro": each("FIN", 16),
        "resto del mundo": f"{each('EXP', 20)}, ahorro {5 * n}",
    }
