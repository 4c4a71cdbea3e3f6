"""Stores buy from distributors, sell to the region's consumers and carry a stock W:

    max  Σ_t d_t { bid × sales − wholesale price × purchases − cost W − ½ slope W² }

    W_t + sales ≤ W_{t−1} + purchases       (retail price)
    0 ≤ W ≤ capacity,    sales ≥ minimum sales

A store does not sell back to distributors, so its price may lie below the wholesale price. Where
it must sell more than consumers want at that price, it takes their lower bid and bears the loss.
"""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.declare import Pair
from equisam.models.food_network.agents.terms import entry
from equisam.models.food_network.agents.timeline import Timeline


def add_stores(m: pyo.ConcreteModel, time: Timeline) -> None:
    stores = m.sales.index_set()

    @m.Complementarity(stores)
    def purchase_choice(m: pyo.ConcreteModel, f: str, r: str, y: int, s: str) -> Pair:
        """A store buys only while its own price is as high as the wholesale price."""
        key = f, r, y, s
        return complements(m.wholesale_price[key] >= m.retail_price[key], m.purchases[key] >= 0)

    @m.Complementarity(stores)
    def sales_choice(m: pyo.ConcreteModel, f: str, r: str, y: int, s: str) -> Pair:
        """A store sells more than it must only while consumers bid its price."""
        key = f, r, y, s
        least = entry(m.minimum_sales, key)
        return complements(m.retail_price[key] >= m.consumer_bid[key], m.sales[key] >= least)

    @m.Complementarity(m.stock.index_set())
    def stock_choice(m: pyo.ConcreteModel, f: str, r: str, y: int, s: str) -> Pair:
        """A store carries food forward while its later worth covers the cost of keeping it."""
        key = f, r, y, s
        later = time.next.get((y, s), (y, s))
        worth = time.ahead((y, s), m.retail_price[f, r, later], m.terminal_stock_price[f, r])
        keeping = m.storage_cost[key] + m.storage_cost_slope[key] * m.stock[key]
        stock = pyo.inequality(0, m.stock[key], m.store_capacity[key])
        return complements(m.retail_price[key] + keeping - worth, stock)

    @m.Complementarity(stores)
    def store_balance(m: pyo.ConcreteModel, f: str, r: str, y: int, s: str) -> Pair:
        """Food in a store has a price only while none is left over."""
        key = f, r, y, s
        if before := time.previous.get((y, s)):
            opening = entry(m.stock, (f, r, *before))
        else:
            opening = m.initial_stock[f, r]
        closing = entry(m.stock, key)
        balanced = opening + m.purchases[key] >= m.sales[key] + closing
        return complements(balanced, m.retail_price[key] >= 0)
