"""The incomes of factors, enterprises and households, their uses, and the government's budget."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger
from equisam.models.cge.terms import entry
from equisam.models.declare import Term
from equisam.sam.roles import FACTORS


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    _add_incomes(m, ledger)
    _post_private_payments(m, ledger)
    _add_government(m, ledger)


def _add_incomes(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Constraint(m.earners)
    def income_sources(m: pyo.ConcreteModel, who: str) -> Term:
        """The income of a factor, an enterprise or a household is all that it receives."""
        return m.income[who] == ledger.receipts(who)

    @m.Expression(m.earners)
    def disposable_income(m: pyo.ConcreteModel, who: str) -> Term:
        """Income after direct tax and dues to the government."""
        return (1 - entry(m.dues_rate, who)) * m.income[who] - ledger.outlays(who, "income_tax")

    @m.Expression(m.savings_rate.index_set())
    def household_savings(m: pyo.ConcreteModel, h: str) -> Term:
        """Savings are a share of disposable income, which a closure may shift or scale."""
        return (m.savings_rate[h] * m.savings_scale + m.savings_shift) * m.disposable_income[h]

    @m.Expression(m.earners)
    def distributed_income(m: pyo.ConcreteModel, who: str) -> Term:
        """The income that is passed on in shares: all that a factor or an enterprise has left."""
        if who not in m.households:
            return m.income[who] - ledger.commitments(who)
        if ledger.options["incomes"]["transfers_from"] == "after_saving":
            return m.disposable_income[who] - entry(m.household_savings, who)
        return m.disposable_income[who]

    @m.Constraint(m.households)
    def household_budget(m: pyo.ConcreteModel, h: str) -> Term:
        """A household spends what its taxes, savings and transfers leave of its income.

        By Walras' law one equation of the model is redundant. A windfall to the first household
        takes it up, and must come out as zero.
        """
        windfall = m.walras * m.base_gdp if h == m.households.first() else 0
        return m.spending[h] + ledger.commitments(h) == m.income[h] + windfall


def _post_private_payments(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    roles = ledger.options["roles"]
    for (receiver, payer), share in m.distribution_share.items():
        kind = "factor_income" if roles[payer] in FACTORS else "transfers"
        amount = share * m.distributed_income[payer]
        kind = "savings" if receiver == ledger.savings else kind
        ledger.post(receiver, payer, amount, kind, residual=payer not in m.households)
    for who, saved in m.household_savings.items():
        ledger.post(ledger.savings, who, saved, "savings")
    for h, rate in m.dues_rate.items():
        ledger.post(ledger.government, h, rate * m.income[h], "transfers")
    indexed = ledger.options["incomes"]["foreign_transfers"] == "real"
    for (receiver, payer), sent in m.foreign_transfer.items():
        kind = "transfers_abroad" if receiver == ledger.abroad else "transfers"
        ledger.post(receiver, payer, sent * (m.cpi if indexed else m.exchange_rate), kind)


def _add_government(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    government, payments = ledger.government, {}
    by_gdp = ledger.options["closure"]["government_transfers"] == "gdp_share"
    index = m.gdp / m.base_gdp if by_gdp else m.cpi
    for who, transfer in m.government_transfer.items():
        payments[who] = transfer * index
        ledger.post(who, government, payments[who], "transfers")
    claims = sum(m.cash_transfer_weight.values())
    for h, claim in m.cash_transfer_weight.items():
        cash = claim / claims * m.cash_transfer * m.cpi
        payments[h] = payments[h] + cash
        ledger.post(h, government, cash, "cash_transfers")

    @m.Expression(m.government_transfer.index_set())
    def government_payment(m: pyo.ConcreteModel, who: str) -> Term:
        """The government's transfer to one account, with its share of any new cash transfer."""
        return payments[who]

    if government is None:
        return
    saved = m.government_savings * m.cpi
    if ledger.savings:
        ledger.post(ledger.savings, government, saved, "savings", residual=True)

    @m.Constraint()
    def government_income(m: pyo.ConcreteModel) -> Term:
        """The government's revenue is all that it receives."""
        return m.government_revenue == ledger.receipts(government)

    @m.Constraint()
    def government_budget(m: pyo.ConcreteModel) -> Term:
        """The government saves what its purchases, transfers and subsidies leave of its revenue."""
        return m.government_revenue == ledger.commitments(government) + saved

    if m.component("government_savings_share") is not None:

        @m.Constraint()
        def government_savings_rule(m: pyo.ConcreteModel) -> Term:
            """Government savings are a share of revenue, which a closure may fix."""
            return saved / m.government_revenue == m.government_savings_share
