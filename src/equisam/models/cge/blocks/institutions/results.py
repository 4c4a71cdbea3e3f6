"""The government's budget, with one line for each kind of payment in the ledger."""

from equisam.models.cge.results.budget import OTHER_REVENUE, budget_items
from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View

REVENUE = {OTHER_REVENUE: "Transfers and factor income received"}
SPENDING = {
    "consumption": "Government consumption",
    "transfers": "Transfers",
    "cash_transfers": "New cash transfers",
    "transfers_abroad": "Transfers abroad",
}


def indicators(view: View) -> Levels:
    """Deflated by the CPI."""
    if not view.layout.role("government"):
        return {}
    cpi = view.scalar("cpi")
    items = {"revenue": view.scalar("government_revenue"), **budget_items(view)}
    real = {item: value / cpi for item, value in items.items()}
    return {"budget": real | {"savings": view.scalar("government_savings")}}


def warnings(view: View) -> list[str]:
    shared = view.array("cash_transfer_weight").sum() > 1
    if view.scalar("cash_transfer") and shared and not view.layout.options["heads_known"]:
        return [
            'With no table "population", the cash transfer is shared equally among the household '
            "accounts, however many people each holds."
        ]
    return []
