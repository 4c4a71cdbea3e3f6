"""The supply of ecosystem services by owners who look one year ahead."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term
from equisam.models.renewable import next_stock, stock_kept


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Constraint(m.ecosystems)
    def stock_law(m: pyo.ConcreteModel, s: str) -> Term:
        """A natural stock regrows by the logistic law, less the service drawn from it."""
        return m.next_natural_stock[s] == next_stock(
            m.natural_stock[s], m.factor_supply[s], m.natural_capacity[s], m.regeneration_rate[s]
        )

    @m.Constraint(m.ecosystems)
    def supply_rule(m: pyo.ConcreteModel, s: str) -> Term:
        """Owners keep the stock at which a unit left to grow earns as much as a unit sold.

        They expect the real price p^(1−w) p_last^w (S′/S)^(−c): between this period's and the
        last, and lower if the stock is recovering. With c = 0 they would mend any loss in a year.
        """
        surprise = (m.real_factor_price[s] / m.remembered_price[s]) ** m.expectation_lag[s]
        recovery = (m.next_natural_stock[s] / m.natural_stock[s]) ** m.stock_effect[s]
        return m.next_natural_stock[s] == stock_kept(
            m.natural_capacity[s], m.regeneration_rate[s], m.interest_rate[s], surprise * recovery
        )
