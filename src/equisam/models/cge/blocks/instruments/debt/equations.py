"""Who pays for new spending, what is borrowed, and the interest on it."""

import pyomo.environ as pyo

from equisam.models.cge.blocks.instruments.shared import programmes
from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    _post_interest(m, ledger)
    _finance(m, ledger)

    @m.Expression(m.debt.index_set())
    def new_borrowing(m: pyo.ConcreteModel, d: str) -> Term:
        """Borrowing beyond the usual. At home it is the fall in public savings that is left.

        Private borrowing abroad is the rise in foreign savings.
        """
        if d == "private_foreign":
            return m.foreign_savings - m.usual_foreign_savings
        if d == "foreign":
            return m.loans_from_abroad / m.exchange_rate
        return m.usual_government_savings - m.government_savings - m.loans_from_abroad / m.cpi


def _post_interest(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Expression(m.debt.index_set())
    def interest_due(m: pyo.ConcreteModel, d: str) -> Term:
        """A year's interest on a debt, at current prices."""
        index = m.cpi if d == "domestic" else m.exchange_rate
        return m.debt_interest_rate[d] * m.debt[d] * index

    claims = sum(m.debt_holding.values())
    for d, due in m.interest_due.items():
        extra = due - m.usual_interest[d] * (m.cpi if d == "domestic" else m.exchange_rate)
        if d == "foreign":
            ledger.post(ledger.abroad, ledger.government, extra, "interest")
            continue
        for who, claim in m.debt_holding.items():
            pair = (who, ledger.government) if d == "domestic" else (ledger.abroad, who)
            ledger.post(*pair, claim / claims * extra, "interest")


def _finance(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    government, spent = ledger.government, m.new_spending * m.base_gdp

    @m.Constraint()
    def programme_spending(m: pyo.ConcreteModel) -> Term:
        """New spending is what the study's programmes and its cash transfer cost."""
        kinds = ["cash_transfers", *programmes(ledger.options)]
        return m.new_spending == sum(ledger.outlays(government, k) for k in kinds) / m.base_gdp

    @m.Expression()
    def loans_from_abroad(m: pyo.ConcreteModel) -> Term:
        """New foreign loans to the government, at current prices."""
        if "foreign" not in m.debt:
            return 0
        return (
            m.financing_share["foreign_loans"] * spent + m.foreign_loan["foreign"] * m.exchange_rate
        )

    if "foreign" in m.debt:
        # A loan is no revenue. It adds to the savings from which the deficit is drawn.
        ledger.post(ledger.savings, ledger.abroad, m.loans_from_abroad, "loans")
    if ledger.abroad:
        ledger.post(government, ledger.abroad, m.financing_share["grants"] * spent, "grants")

    @m.Expression()
    def financing_tax_rate(m: pyo.ConcreteModel) -> Term:
        """The part that taxes pay for falls on households' incomes, at one rate."""
        return m.financing_share["taxes"] * spent / sum(m.income[h] for h in m.households)

    for h in m.households:
        ledger.post(government, h, m.financing_tax_rate * m.income[h], "financing_tax")
