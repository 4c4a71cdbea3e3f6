"""Distributors buy and sell at each region's wholesale price P, and choose the road flows X:

    max  Σ (P[to] − P[from] − cost) X     subject to   Σ_f X ≤ capacity,   0 ≤ X ≤ food capacity

So no price gap exceeds the cost of transport plus the rent of a full road.
"""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.declare import Pair, grouped


def add_distributors(m: pyo.ConcreteModel) -> None:
    hauls = list(dict.fromkeys(key[:3] for key in m.road_flow))
    foods_on = grouped((((a, b), f) for f, a, b in hauls), by=0)
    destinations = grouped((((f, a), b) for f, a, b in hauls), by=0)
    origins = grouped((((f, b), a) for f, a, b in hauls), by=0)

    @m.Complementarity(m.road_flow.index_set())
    def road_arbitrage(m: pyo.ConcreteModel, f: str, a: str, b: str, y: int, s: str) -> Pair:
        """Food is carried only where the price gap covers the cost and the road's rent."""
        haul = f, a, b, y, s
        delivered = m.wholesale_price[f, a, y, s] + m.road_cost[haul] + m.road_rent[a, b, y, s]
        loss = delivered - m.wholesale_price[f, b, y, s]
        if haul in m.road_food_capacity:
            flow = pyo.inequality(0, m.road_flow[haul], m.road_food_capacity[haul])
            return complements(loss, flow)
        return complements(loss >= 0, m.road_flow[haul] >= 0)

    @m.Complementarity(m.road_rent.index_set())
    def road_limit(m: pyo.ConcreteModel, a: str, b: str, y: int, s: str) -> Pair:
        """A road earns a rent only while it is full."""
        load = sum(m.road_flow[f, a, b, y, s] for f in foods_on((a, b)))
        return complements(m.road_capacity[a, b, y, s] >= load, m.road_rent[a, b, y, s] >= 0)

    @m.Complementarity(m.wholesale_price.index_set())
    def wholesale_market(m: pyo.ConcreteModel, f: str, r: str, y: int, s: str) -> Pair:
        """Food is left unsold only where its price has fallen to zero."""
        key = f, r, y, s
        arriving = sum(m.road_flow[f, a, r, y, s] for a in origins((f, r)))
        leaving = sum(m.road_flow[f, r, b, y, s] for b in destinations((f, r)))
        cleared = m.supply[key] + arriving >= m.purchases[key] + leaving
        return complements(cleared, m.wholesale_price[key] >= 0)
