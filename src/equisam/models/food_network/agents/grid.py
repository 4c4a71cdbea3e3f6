"""One operator meets each region's demand for power at least cost, with generation G and flows E:

min  Σ (cost G + ½ slope G²) + Σ line cost E

G + Σ (1 − loss) E in ≥ demand + Σ E out       (power price)
minimum ≤ G ≤ capacity,    0 ≤ E ≤ line capacity
"""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.declare import Pair, grouped
from equisam.models.food_network.agents.terms import entry


def add_grid(m: pyo.ConcreteModel) -> None:
    lines = list(dict.fromkeys(key[:2] for key in m.line_flow))
    destinations, origins = grouped(lines, by=0), grouped(lines, by=1)

    @m.Complementarity(m.generation.index_set())
    def dispatch(m: pyo.ConcreteModel, r: str, y: int, s: str) -> Pair:
        """A plant runs, within its limits, until its marginal cost meets the price."""
        key = r, y, s
        cost = m.generation_cost[key] + m.generation_cost_slope[key] * m.generation[key]
        limits = m.minimum_generation[key], m.generation[key], m.generation_capacity[key]
        return complements(cost - m.power_price[key], pyo.inequality(*limits))

    @m.Complementarity(m.line_flow.index_set())
    def transmission(m: pyo.ConcreteModel, a: str, b: str, y: int, s: str) -> Pair:
        """Power is sent, up to a line's capacity, while that pays after losses."""
        line = a, b, y, s
        cost = m.power_price[a, y, s] + m.line_cost[line]
        worth = (1 - m.line_loss[line]) * m.power_price[b, y, s]
        flow = pyo.inequality(0, m.line_flow[line], m.line_capacity[line])
        return complements(cost - worth, flow)

    @m.Complementarity(m.power_price.index_set())
    def power_market(m: pyo.ConcreteModel, r: str, y: int, s: str) -> Pair:
        """Power has a price only while none is spare."""
        key = r, y, s
        generated = entry(m.generation, key)
        arriving = sum((1 - m.line_loss[a, key]) * m.line_flow[a, key] for a in origins(r))
        leaving = sum(m.line_flow[r, b, y, s] for b in destinations(r))
        met = generated + arriving >= m.power_demand[key] + leaving
        return complements(met, m.power_price[key] >= 0)
