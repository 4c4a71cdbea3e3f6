"""The markets for labour and capital, and what each activity pays them."""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Pair, Term, grouped


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    employers = grouped(m.factor_use, by=0)

    @m.Constraint(m.factors)
    def factor_market(m: pyo.ConcreteModel, f: str) -> Term:
        """The supply of a factor, less what is unemployed, is what activities employ."""
        employed = sum(m.factor_use[f, a] for a in employers(f))
        return m.factor_supply[f] * (1 - m.unemployment_rate[f]) == employed

    @m.Constraint(m.factors)
    def factor_price_index(m: pyo.ConcreteModel, f: str) -> Term:
        """A real wage or rent is the nominal one over the CPI."""
        return m.factor_price[f] == m.real_factor_price[f] * m.cpi

    @m.Complementarity(m.factors)
    def minimum_wage(m: pyo.ConcreteModel, f: str) -> Pair:
        """A factor is unemployed only while its real price is at the floor."""
        return complements(m.real_factor_price[f] >= m.wage_floor[f], m.unemployment_rate[f] >= 0)

    @m.Complementarity(m.rent_floor.index_set())
    def minimum_rent(m: pyo.ConcreteModel, f: str, a: str) -> Pair:
        """A specific factor lies idle, or bears a loss, only while its rent is at the floor."""
        relief = m.idle_capacity if (f, a) in m.idle_capacity else m.operating_loss
        return complements(m.factor_premium[f, a] >= m.rent_floor[f, a], relief[f, a] >= 0)

    @m.Expression(m.factor_use.index_set())
    def factor_pay(m: pyo.ConcreteModel, f: str, a: str) -> Term:
        """What a factor receives from one activity."""
        wage = m.factor_price[f] * m.base_factor_price[f, a] * m.factor_premium[f, a]
        return wage * m.factor_at_work[f, a]

    for (f, a), pay in m.factor_pay.items():
        # An ecosystem service is paid through the capital that owns it.
        ledger.post(ledger.options["ecosystem_owners"].get(f, f), a, pay, "factor_pay")
        ledger.collect("factor", (f, a), a, pay)
