"""Consumers have linear demand through a reference point (P°, Q°):

    Q_f = Q°_f (1 + Σ_g ε_fg (P_g / P°_g − 1))

The cross-price terms need not be symmetric. Where a food is not bought, its price is the one at
which demand just reaches zero, and that is the price that other foods respond to.
"""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.declare import Pair, Term, grouped


def add_consumers(m: pyo.ConcreteModel) -> None:
    pairs = dict.fromkeys(((f, c), g) for f, g, c, _, _ in m.cross_price_elasticity)
    related = grouped(pairs, by=0)

    @m.Expression(m.consumer_price.index_set(), doc="price over the reference price, less one")
    def price_change(m: pyo.ConcreteModel, f: str, c: str, y: int, s: str) -> Term:
        return m.consumer_price[f, c, y, s] / m.reference_price[f, c, y, s] - 1

    @m.Complementarity(m.consumer_price.index_set())
    def demand(m: pyo.ConcreteModel, f: str, c: str, y: int, s: str) -> Pair:
        """Consumers buy what their demand curve gives at this price, or nothing."""
        key = f, c, y, s
        response = m.own_price_elasticity[key] * m.price_change[key] + sum(
            m.cross_price_elasticity[f, g, c, y, s] * m.price_change[g, c, y, s]
            for g in related((f, c))
        )
        wanted = m.reference_consumption[key] * (1 + response)
        return complements(m.consumption[key] - wanted == 0, m.consumer_price[key])
