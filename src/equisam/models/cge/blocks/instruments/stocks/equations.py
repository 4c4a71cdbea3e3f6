"""The government as a buyer of last resort."""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.cge.ledger import Ledger
from equisam.models.cge.terms import entry
from equisam.models.declare import Pair, Term


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    goods, government = m.public_stock.index_set(), ledger.government

    @m.Complementarity(m.price_floor.index_set())
    def price_support(m: pyo.ConcreteModel, c: str) -> Pair:
        """The government buys to support a price only while that price is at its floor."""
        floor = m.price_floor[c] * m.cpi
        return complements(m.producer_price[c] >= floor, m.support_purchase[c] >= 0)

    @m.Expression(goods)
    def stock_intake(m: pyo.ConcreteModel, c: str) -> Term:
        """The government buys what it planned to, and what it takes to hold the floor."""
        return m.public_purchase[c] + entry(m.support_purchase, c) * m.base_supply[c]

    @m.Expression(goods)
    def closing_stock(m: pyo.ConcreteModel, c: str) -> Term:
        """The stock at the end of the year, before losses."""
        return m.public_stock[c] + m.stock_intake[c] - m.public_sale[c]

    for c in goods:
        ledger.buy(c, government, m.stock_intake[c], "public_purchases", use="stock_change")
        ledger.buy(c, government, -m.public_sale[c], "public_sales", use="stock_change")
    stored = sum(m.closing_stock[c] - m.base_public_stock[c] for c in goods)
    for c in (services := ledger.options["storage_services"]):
        ledger.buy(c, government, m.storage_cost * stored / len(services), "storage")
