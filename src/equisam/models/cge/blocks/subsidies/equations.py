"""Subsidies on what households buy, and rations and leakage as transfers."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term


def wedges(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    payer = ledger.account("price_subsidy")
    for pair, rate in m.subsidy_rate.items():
        ledger.subsidy(
            "purchase", pair, rate, "subsidies", by=payer, base=m.base_subsidy_rate[pair]
        )


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Expression(m.subsidy_rate.index_set())
    def subsidised_price(m: pyo.ConcreteModel, c: str, h: str) -> Term:
        """What a household pays for a subsidised good, relative to the base."""
        return ledger.price(c, h)

    @m.Constraint(m.subsidy_rate.index_set())
    def subsidy_rule(m: pyo.ConcreteModel, c: str, h: str) -> Term:
        """A closure fixes either a household's subsidy rate or the real price that it pays."""
        return m.subsidised_price[c, h] == m.real_consumer_price[c, h] * m.cpi

    @m.Expression(m.subsidy_rate.index_set())
    def subsidised_quantity(m: pyo.ConcreteModel, c: str, h: str) -> Term:
        """What a household buys of a subsidised good, at base market prices."""
        return m.consumption[c, h] / (1 + ledger.base_rate("purchase", (c, h)))

    @m.Expression(m.subsidy_rate.index_set())
    def price_subsidy(m: pyo.ConcreteModel, c: str, h: str) -> Term:
        """The cost of subsidising what one household buys of a good."""
        return m.subsidy_rate[c, h] * m.market_price[c] * m.subsidised_quantity[c, h]

    payer = ledger.account("transfer_subsidy")
    for h, ration in m.ration_subsidy.items():
        ledger.post(h, payer, ration * m.cpi, "subsidies")
    for (_, receiver), leaked in m.leakage.items():
        ledger.post(receiver, payer, leaked * m.cpi, "subsidies")
