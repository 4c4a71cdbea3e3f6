"""Equal sums for each person in a group."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term, grouped


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    members = grouped(m.transfer_heads, by=0)

    @m.Expression(m.transfer_total.index_set())
    def people_reached(m: pyo.ConcreteModel, p: str) -> Term:
        """The people whom a transfer reaches grow with their households."""
        return sum(m.transfer_heads[p, h] * m.household_size[h] for h in members(p))

    @m.Expression(m.transfer_heads.index_set())
    def programme_transfer(m: pyo.ConcreteModel, p: str, h: str) -> Term:
        """Each person reached gets the stated sum, and an equal share of the stated total."""
        each = m.transfer_per_head[p] + m.transfer_total[p] / m.people_reached[p]
        return each * m.transfer_heads[p, h] * m.household_size[h] * m.cpi

    for (p, h), cash in m.programme_transfer.items():
        ledger.post(h, ledger.government, cash, f"{p}_transfer")
