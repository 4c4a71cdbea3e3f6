"""Debts, their interest, and the borrowing that the base year holds.

A SAM shows neither loans nor interest by name: they lie within savings and transfers, which follow
the trend. So the model keeps these usual amounts, and pays and borrows only what goes beyond them.
"""

import math

from equisam.errors import InputError
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import figures, receivers, require_account
from equisam.models.family import place

DEBTS = ("domestic", "foreign", "private_foreign")
_ANY = -math.inf, math.inf
_ITEMS = {"stock": _ANY, "interest_rate": (-0.5, 0.5), "borrowing": _ANY}


def wanted(base: BaseYear) -> bool:
    return base.settings.debt is not None


def calibrate(base: BaseYear, out: Calibration) -> None:
    for role in ("government", "savings_investment"):
        require_account(base, role, "debt")
    accounts = base.accounts
    stated = figures(base, "debt", "debt", DEBTS, _ITEMS, ["stock", "interest_rate"])
    where = place(base.data.tables["debt"], "debt")
    if "domestic" not in stated:
        raise InputError(f'{where}: add the stock and the interest_rate of "domestic", even if 0.')
    if len(stated) > 1 and not accounts.abroad:
        raise InputError(f"{where}: the SAM has no rest of the world. Remove the foreign debt.")

    trend = out.parameters["trend_growth"][()] if "trend_growth" in out.parameters else 0.0
    stocks, rates = ({d: stated[d][item] for d in stated} for item in ("stock", "interest_rate"))
    borrowing = {d: stated[d].get("borrowing", trend * stocks[d]) for d in stated}
    if trend and any("borrowing" not in given for given in stated.values()):
        out.notes.append(
            f"{where}: a debt with no `borrowing` is taken to grow with the trend in the base year."
        )
    doc = "at the start of the year; at base prices, or in foreign currency if owed abroad"
    out.parameter("debt", "debt", stocks, doc)
    out.parameter("debt_interest_rate", "debt", rates, "real, yearly", above=-1, rate=True)
    interest = {d: rates[d] * stocks[d] for d in stated}
    out.parameter("usual_interest", "debt", interest, "within the SAM's transfers", grows="trend")
    out.parameter("usual_borrowing", "debt", borrowing, "net, in the base year", grows="trend")
    for name in ("government_savings", "foreign_savings"):
        if name in out.variables:
            doc = "as in the SAM, and on trend"
            out.parameter(f"usual_{name}", "", out.variables[name][()], doc, grows="trend")

    residents = accounts.households + accounts.of("enterprise")
    holders = receivers(base, base.settings.debt.held_by, residents, "debt.held_by")
    out.parameter("debt_holding", "account", holders, "claim on interest", low=0)
    sources = [
        "taxes",
        *["grants"] * bool(accounts.abroad),
        *["foreign_loans"] * ("foreign" in stated),
    ]
    doc = "share of new spending that a source pays for; borrowing at home pays the rest"
    out.parameter("financing_share", "source", dict.fromkeys(sources, 0), doc, low=0, high=1)
    doc = "further public borrowing abroad in a year, in foreign currency"
    out.parameter("foreign_loan", "debt", {d: 0 for d in stated if d == "foreign"}, doc)
    out.variable("new_spending", "", 0, "on all programmes, as a share of base GDP")


CURES = dict.fromkeys(
    ("financing_share", "foreign_loan"), 'Loans need "foreign" in the table `debt`.'
)
