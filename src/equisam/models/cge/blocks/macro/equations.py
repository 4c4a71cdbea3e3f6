"""Public and investment demand, GDP, the external and savings balances, and the numeraire."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import FINAL_USES, Ledger
from equisam.models.cge.terms import scalar
from equisam.models.declare import Term


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    _add_final_demand(m, ledger)
    _add_national_product(m, ledger)
    if ledger.abroad:
        _add_external_balance(m, ledger)
    if ledger.savings:
        _add_savings_balance(m, ledger)
    _add_price_level(m, ledger)


def _add_final_demand(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    def demand(c: str, buyer: str, quantity: Term, key: str) -> Term:
        by_value = ledger.options["closure"][key] == "value_shares"
        return quantity * m.cpi / ledger.price(c, buyer) if by_value else quantity

    @m.Expression(m.government_consumption.index_set())
    def government_demand(m: pyo.ConcreteModel, c: str) -> Term:
        """The government buys a basket of fixed quantities, or of fixed shares of value."""
        quantity = m.government_scale * m.government_consumption[c]
        return demand(c, ledger.government, quantity, "government_demand")

    @m.Expression(m.investment.index_set())
    def investment_demand(m: pyo.ConcreteModel, c: str) -> Term:
        """Investment is a basket of fixed quantities, or of fixed shares of value."""
        return demand(c, ledger.savings, m.investment_scale * m.investment[c], "investment_demand")

    for quantities, buyer, kind in (
        (m.government_demand, ledger.government, "consumption"),
        (m.investment_demand, ledger.savings, "investment"),
        (m.stock_change, ledger.account("stock_change"), "stock_change"),
    ):
        for c, quantity in quantities.items():
            ledger.buy(c, buyer, quantity, kind)
    for name, use in (
        ("government_purchases", "government_consumption"),
        ("investment_purchases", "investment"),
        ("stock_purchases", "stock_change"),
    ):
        doc = f"The value of {use.replace('_', ' ')}, at current prices."
        m.add_component(name, pyo.Expression(expr=ledger.final_value(use), doc=doc))


def _add_national_product(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Expression()
    def absorption(m: pyo.ConcreteModel) -> Term:
        """All final spending at home."""
        return sum(m.spending.values()) + sum(map(ledger.final_value, FINAL_USES.values()))

    @m.Constraint()
    def national_product(m: pyo.ConcreteModel) -> Term:
        """GDP is absorption, plus exports, less imports."""
        if not ledger.abroad:
            return m.gdp == m.absorption
        exports = ledger.outlays(ledger.abroad, "exports")
        return m.gdp == m.absorption + exports - ledger.receipts(ledger.abroad, "imports")

    if not ledger.government:
        return

    @m.Constraint()
    def government_size(m: pyo.ConcreteModel) -> Term:
        """Government consumption is a share of GDP, which a closure may fix."""
        return m.government_purchases == m.government_share * m.gdp

    @m.Constraint()
    def government_absorption(m: pyo.ConcreteModel) -> Term:
        """Government consumption is a share of absorption, which a closure may fix."""
        return m.government_purchases == m.government_absorption_share * m.absorption

    @m.Constraint()
    def government_outlay(m: pyo.ConcreteModel) -> Term:
        """Government consumption is a sum of money, which a closure may fix."""
        return m.government_purchases == m.government_spending * m.numeraire


def _add_external_balance(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    if ledger.savings:
        inflow = m.foreign_savings * m.exchange_rate
        ledger.post(ledger.savings, ledger.abroad, inflow, "savings", residual=True)

    @m.Constraint()
    def external_balance(m: pyo.ConcreteModel) -> Term:
        """In foreign currency, payments abroad equal receipts from abroad and foreign savings."""
        paid, received = ledger.receipts(ledger.abroad), ledger.commitments(ledger.abroad)
        return paid / m.exchange_rate == received / m.exchange_rate + m.foreign_savings

    @m.Constraint()
    def exchange_rate_index(m: pyo.ConcreteModel) -> Term:
        """The real exchange rate is the nominal one over the CPI."""
        return m.exchange_rate == m.real_exchange_rate * m.cpi


def _add_savings_balance(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Constraint()
    def savings_balance(m: pyo.ConcreteModel) -> Term:
        """Investment and stock changes equal private, public and foreign savings."""
        return ledger.outlays(ledger.savings) == ledger.receipts(ledger.savings)

    @m.Constraint()
    def investment_size(m: pyo.ConcreteModel) -> Term:
        """Investment is a share of absorption, which a closure may fix."""
        return m.investment_purchases == m.investment_share * m.absorption


def _add_price_level(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Constraint()
    def producer_prices(m: pyo.ConcreteModel) -> Term:
        """The producer price index weighs the prices of home goods by their base sales at home."""
        weights = m.producer_price_weight
        if not len(weights):  # all output is exported or consumed by its makers
            return m.producer_price_index == m.cpi
        basket = sum(weights[c] * m.domestic_price[c] for c in weights)
        return m.producer_price_index * sum(weights.values()) == basket

    @m.Constraint()
    def price_level(m: pyo.ConcreteModel) -> Term:
        """One price is held, as only relative prices matter."""
        name = ledger.options["closure"]["numeraire"]
        price = m.factor_price[name] if name in m.factors else scalar(m, name)
        return price == m.numeraire * m.numeraire_scale
