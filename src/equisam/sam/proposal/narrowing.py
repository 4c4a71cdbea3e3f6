"""From an account's kind to its role. Flows rule roles out; only a label rules one in."""

from collections.abc import Sequence

import pandas as pd

from equisam.sam.proposal.economy import Economy
from equisam.sam.roles import FACTORS, MARGINS, TAXES

# The roles that an account may have, the likeliest first. With one, there is no doubt of it.
Choices = Sequence[str]

INDIRECT_TAXES = ("sales_tax", "activity_tax", "import_tax", "export_tax")
SUBSIDIES = ("price_subsidy", "transfer_subsidy")
_HIGHEST_RATE = {"import_tax": 5.0, "export_tax": 1.0}  # of the value of the trade
_STRAY = 0.05  # of a tax may come from payers that do not fit it


def narrow(economy: Economy, name: str) -> Choices:
    kind = economy.kinds[name]
    if kind in _RULES:
        return _RULES[kind](economy, name)
    return [{"supply": "commodity", "nonprofit": "household"}.get(kind, kind)]


def _factor(economy: Economy, name: str) -> Choices:
    if named := economy.named(name, *FACTORS):
        return named
    if economy.named(name, "depreciation"):
        return ["capital"]
    factors = economy.of("factor")
    retained = {f: 1 - economy.share_to(f, "household", "direct_tax") for f in factors}
    if max(retained.values()) > 0.3:  # profits, unlike wages, go to firms, government or abroad
        return ["capital", "labor", "land"] if retained[name] > 0.15 else FACTORS
    unnamed = [f for f in factors if not economy.named(f, *FACTORS)]
    has_labor = any(economy.named(f, "labor") for f in factors)
    largest = economy.payments[unnamed].sum().idxmax()
    return FACTORS if name == largest and not has_labor else ["capital", "labor", "land"]


def _margin(economy: Economy, name: str) -> Choices:
    if named := economy.named(name, *MARGINS):
        return named
    return ["margin"] if len(economy.of("margin")) == 1 else MARGINS


def _subsidy(economy: Economy, name: str) -> Choices:
    if len(named := economy.named(name, *SUBSIDIES)) == 1:
        return named
    return SUBSIDIES[::-1] if economy.share_to(name, "household") > 0.5 else SUBSIDIES


def _enterprise(economy: Economy, name: str) -> Choices:
    """An account that only hands income on may be a firm, or a mere step in the accounts."""
    if economy.named(name, "enterprise") or len(set(economy.kinds[economy.payees(name)])) > 1:
        return ["enterprise"]
    return [
        "enterprise",
        "savings_investment" if economy.share_to(name, "savings_investment") else "household",
    ]


def _basket(economy: Economy, name: str) -> Choices:
    """It has the role of those for whom it buys, or else of what it buys."""
    if economy.named(name, "stock_change"):
        return ["stock_change"]
    if economy.named(name, "investment", "savings_investment"):
        return ["savings_investment"]
    goods = "commodity" if economy.of("commodity") else "sector"
    buyer, *others = economy.payers(name) or [name]
    role = economy.kinds[buyer]
    one_of_many = len(economy.goods_bought(name)) == 1 < len(economy.of(goods))
    if one_of_many and len(economy.of("basket")) > len(economy.of(goods)) / 2 > 1:
        return [goods]  # most goods have such an account
    if role == "savings_investment" and not others:
        return [goods, "stock_change"] if one_of_many else ["stock_change", role]
    if role in ("household", "government", "rest_of_world") and not others:
        if economy.named(name, role):
            return [role]
        return [goods] if one_of_many else [role, goods]
    return [goods]


def _indirect_tax(economy: Economy, name: str) -> Choices:
    possible = _possible_taxes(economy, name)
    named = economy.named(name, *possible)
    on_trade = len(possible) > 1 and named and named[0] in _HIGHEST_RATE
    if on_trade and _without_trade(economy, name, named[0]) > _STRAY:
        return named[::-1] if len(named) > 1 else [*named, "sales_tax"]
    if len(named) == 1:
        return named
    others = [economy.named(tax, *INDIRECT_TAXES) for tax in economy.of("indirect_tax")]
    claimed = {roles[0] for roles in others if len(roles) == 1}
    if set(named) == {"sales_tax", "activity_tax"}:
        return [role for role in possible if role in named and role not in claimed] or named
    if len(named) == 2:
        return named
    likely = sorted(possible, key=lambda r: (r in ("import_tax", "export_tax"), r in claimed))
    if "import_tax" in set(possible) - claimed and _follows_imports(economy, name):
        likely = ["import_tax", *(role for role in likely if role != "import_tax")]
    if len(likely) > 1:
        return likely
    # With no label to go by, it may be a factor that the state owns.
    return [
        *likely,
        *(economy.named(name, *TAXES) or ["capital" if "activity_tax" in likely else "direct_tax"])[
            :1
        ],
    ]


def _possible_taxes(economy: Economy, name: str) -> list[str]:
    """The taxes that an account's payers could be paying."""
    if economy.share_from(name, "rest_of_world") > 1 - _STRAY:
        return ["export_tax"]
    if economy.share_from(name, "activity", "value_added") > 1 - _STRAY:
        return ["activity_tax"]
    paid = economy.flows.loc[name]
    made_at_home = economy.payments.loc[["activity", "factor", "supply", "value_added"]].any()
    imported = economy.kinds.isin(["commodity", "supply"]) & ~made_at_home
    if paid[imported].sum() > (1 - _STRAY) * paid.sum():
        return ["import_tax"]
    possible = ["sales_tax"]
    if economy.share_from(name, "sector") > _STRAY:
        possible.insert(int(economy.share_from(name, "sector") < 1 - 1e-4), "activity_tax")
    return possible + [role for role in _HIGHEST_RATE if _without_trade(economy, name, role) <= 0.5]


def _without_trade(economy: Economy, name: str, role: str) -> float:
    """The share of a tax that comes from payers with too little trade to bear it."""
    paid, trade = (
        economy.flows.loc[name],
        economy.payments if role == "import_tax" else economy.receipts,
    )
    base = trade.loc["rest_of_world"] * economy.kinds.isin(["commodity", "sector", "supply"])
    return float(paid[paid > _HIGHEST_RATE[role] * base].sum() / max(paid.sum(), 1e-300))


def _follows_imports(economy: Economy, name: str) -> bool:
    """Whether, of two or more taxes on goods, this one is spread most like imports."""
    taxes = [t for t in economy.of("indirect_tax") if economy.share_from(t, "commodity", "sector")]
    goods = economy.of("commodity", "sector")
    imports: pd.Series = economy.payments.loc["rest_of_world", goods]
    paid = economy.flows.loc[taxes, goods]
    gaps = (paid.div(paid.sum(axis=1), axis=0) - imports / max(imports.sum(), 1e-300)).abs()
    return len(taxes) > 1 and gaps.sum(axis=1).idxmin() == name


_RULES = {
    "factor": _factor,
    "margin": _margin,
    "subsidy": _subsidy,
    "enterprise": _enterprise,
    "basket": _basket,
    "indirect_tax": _indirect_tax,
    "value_added": lambda economy, name: [economy.kinds[economy.payers(name)[0]]],
    "depreciation": lambda economy, name: ["savings_investment"],
    "regional_household": lambda economy, name: [
        "household" if len(economy.of("household")) == 1 else "enterprise"
    ],
}
