"""Debt, borrowing and interest."""

from equisam.models.cge.results.labels import MONEY, PERCENT
from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View

REVENUE = {"financing_tax": "Tax that pays for new spending", "grants": "Grants for new spending"}
SPENDING = {"interest": "Interest beyond the usual"}
_ITEMS = {
    "public": "All public debt",
    "domestic": "Public debt at home",
    "foreign": "Public debt abroad",
    "private_foreign": "Private debt abroad",
}
LABELS = {
    "debt_to_gdp": {"label": "Debt", "items": _ITEMS, **PERCENT, "unit": "percent of GDP"},
    "debt": {"label": "Debt at the end of the year", "items": _ITEMS, "show": "level", **MONEY},
    "borrowing": {"label": "Net borrowing", "items": _ITEMS, "show": "level", **MONEY},
    "interest": {"label": "Interest", "items": _ITEMS, "show": "level", **MONEY},
}
TABLES = {"debt": ("Debt", list(LABELS))}


def indicators(view: View) -> Levels:
    """Deflated by the CPI."""
    cpi, abroad = view.scalar("cpi"), view.scalar("real_exchange_rate", 1.0)
    usual, new, opening = map(view.items, ("usual_borrowing", "new_borrowing", "debt"))
    worth = {d: 1.0 if d == "domestic" else abroad for d in opening}
    borrowed = {d: (usual[d] + new[d]) * worth[d] for d in opening}
    debt = {d: opening[d] * worth[d] + borrowed[d] for d in opening}
    levels = {
        "debt_to_gdp": {d: 100 * owed * cpi / view.scalar("gdp") for d, owed in debt.items()},
        "debt": debt,
        "borrowing": borrowed,
        "interest": {d: due / cpi for d, due in view.items("interest_due").items()},
    }
    return {
        name: {"public": parts["domestic"] + parts.get("foreign", 0.0), **parts}
        for name, parts in levels.items()
    }


def warnings(view: View) -> list[str]:
    shares, notes = view.items("financing_share"), []
    if (total := sum(shares.values())) > 1 + 1e-9:
        notes.append(
            f"The shares of financing add to {total:g}, so the excess repays debt at home."
        )
    borrowed = view.scalar("new_spending") * (1 - shares["taxes"] - shares.get("grants", 0))
    balances = {"government_savings", "government_savings_share"} & view.layout.blocks.keys()
    if any(view.fixed(name).all() for name in balances) and abs(borrowed) > 1e-9:
        notes.append(
            "The closure holds government savings, so what it adjusts pays for the new spending, "
            "and public debt does not rise. To borrow, choose `government: savings`."
        )
    return notes
