"""Herders choose the herd B, the slaughter S and the cattle T that they move between zones:

    max  Σ_t d_t { (milk revenue − cost) B + (meat and hide revenue) S − transport T }

    B_t ≤ (1 + births − deaths) B_{t−1} − S_{t−1} + T in − T out        (cattle price)
    cull B ≤ S ≤ B                                                     (cull and slaughter rents)
    B ≥ minimum herd

Cattle left when the plan ends are worth `terminal_cattle_price`.
"""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.declare import Pair, Term, grouped
from equisam.models.food_network.agents.timeline import Timeline


def add_herders(m: pyo.ConcreteModel, time: Timeline) -> None:
    herds = m.herd.index_set()
    routes = list(dict.fromkeys(key[:2] for key in m.cattle_trade))
    buyers, sellers = grouped(routes, by=0), grouped(routes, by=1)

    def growth(z: str, y: int, s: str) -> Term:
        return 1 + m.birth_rate[z, y, s] - m.death_rate[z, y, s]

    def revenue(yields: pyo.Param, z: str, y: int, s: str) -> Term:
        products = ((f, z, y, s) for f in m.foods)
        return sum(yields[key] * m.farm_price[key] for key in products if key in yields)

    @m.Expression(herds, doc="present worth of a head in the next season")
    def next_cattle_price(m: pyo.ConcreteModel, z: str, y: int, s: str) -> Term:
        later = time.next.get((y, s), (y, s))
        return time.ahead((y, s), m.cattle_price[z, later], m.terminal_cattle_price[z])

    @m.Complementarity(herds)
    def herd_choice(m: pyo.ConcreteModel, z: str, y: int, s: str) -> Pair:
        """Cattle are kept while what they yield and will be worth covers their price and keep."""
        key = z, y, s
        later = time.next.get((y, s), (y, s))
        offspring = time.ahead(
            (y, s),
            growth(z, *later) * m.cattle_price[z, later],
            growth(*key) * m.terminal_cattle_price[z],
        )
        cost = m.cattle_price[key] + m.herd_cost[key] + m.cull_rate[key] * m.cull_rent[key]
        gain = revenue(m.milk_yield, *key) + offspring + m.slaughter_rent[key]
        return complements(cost >= gain, m.herd[key] >= m.minimum_herd[key])

    @m.Complementarity(herds)
    def slaughter_choice(m: pyo.ConcreteModel, z: str, y: int, s: str) -> Pair:
        """Cattle are slaughtered while meat and hide are worth as much as a live animal."""
        key = z, y, s
        cost = m.next_cattle_price[key] + m.slaughter_rent[key]
        gain = revenue(m.meat_yield, *key) + m.hide_yield[key] * m.hide_price[key]
        return complements(cost >= gain + m.cull_rent[key], m.slaughter[key] >= 0)

    @m.Complementarity(herds)
    def culling(m: pyo.ConcreteModel, z: str, y: int, s: str) -> Pair:
        """At least the share that must be culled is slaughtered."""
        key = z, y, s
        due = m.cull_rate[key] * m.herd[key]
        return complements(m.slaughter[key] >= due, m.cull_rent[key] >= 0)

    @m.Complementarity(herds)
    def slaughter_limit(m: pyo.ConcreteModel, z: str, y: int, s: str) -> Pair:
        """No more cattle are slaughtered than there are."""
        key = z, y, s
        return complements(m.herd[key] >= m.slaughter[key], m.slaughter_rent[key] >= 0)

    @m.Complementarity(m.cattle_trade.index_set())
    def cattle_arbitrage(m: pyo.ConcreteModel, a: str, b: str, y: int, s: str) -> Pair:
        """Cattle move only where the price gap covers the cost of moving them."""
        delivered = m.cattle_price[a, y, s] + m.cattle_transport_cost[a, b, y, s]
        return complements(delivered >= m.cattle_price[b, y, s], m.cattle_trade[a, b, y, s] >= 0)

    @m.Complementarity(herds)
    def cattle_market(m: pyo.ConcreteModel, z: str, y: int, s: str) -> Pair:
        """Cattle have a price only while the herds take up all that there are."""
        if before := time.previous.get((y, s)):
            reared = growth(z, y, s) * m.herd[z, before] - m.slaughter[z, before]
        else:
            reared = growth(z, y, s) * m.initial_herd[z]
        bought = sum(m.cattle_trade[a, z, y, s] for a in sellers(z))
        sold = sum(m.cattle_trade[z, b, y, s] for b in buyers(z))
        return complements(reared + bought >= m.herd[z, y, s] + sold, m.cattle_price[z, y, s] >= 0)
