"""All years as one system. Numbers in brackets are those of Allan, Comerford and McGregor (2018).

News of every shock arrives in year 1. The flow is never zero, since its price would be infinite,
so the supply rule holds with equality.
"""

from typing import TypeAlias

import pyomo.environ as pyo

from equisam.models.declare import Term, declare
from equisam.models.family import Calibration
from equisam.models.forms import ces_demand, ces_price
from equisam.models.natural_capital.settings import SERVICE
from equisam.models.renewable import next_stock, stock_kept

Model: TypeAlias = pyo.ConcreteModel


def build(calibration: Calibration) -> Model:
    m = declare(calibration)
    add_farm_sector(m)
    add_expectations(m)
    add_stock(m)
    return m


def add_farm_sector(m: Model) -> None:
    """One CES of the service and of fixed inputs, whose output sells for a given sum of money."""
    m.total_cost = pyo.Expression(expr=sum(m.base_cost.values()), doc="All costs in the base")

    @m.Expression(m.inputs, doc="Share of cost in the base")
    def cost_share(m: Model, i: str) -> Term:
        return m.base_cost[i] / m.total_cost

    @m.Constraint(
        m.periods, doc="Zero profit, the dual of the production function (Allan et al., 14)"
    )
    def zero_profit(m: Model, t: int) -> Term:
        shares = [m.cost_share[i] for i in m.inputs]
        prices = [m.input_price[i, t] for i in m.inputs]
        cost = ces_price(shares, prices, m.substitution_elasticity)
        return m.output_price[t] * m.productivity[t] == cost

    @m.Constraint(
        m.inputs, m.periods, doc="Each input earns its marginal product (Allan et al., 12, 13)"
    )
    def input_demand(m: Model, i: str, t: int) -> Term:
        revenue = m.output_price[t] * m.productivity[t]
        per_unit = ces_demand(revenue, m.input_price[i, t], m.substitution_elasticity)
        return m.input_use[i, t] == m.output[t] * per_unit / m.productivity[t]

    @m.Constraint(m.periods, doc="Demand for output")
    def output_market(m: Model, t: int) -> Term:
        return m.output_price[t] * m.output[t] == m.spending[t]


def add_expectations(m: Model) -> None:
    """E[p'] = (1 − w) p' + w, where w = λ^t of the owners have yet to hear of the shock.

    They still expect the base price of 1; the others foresee the price. Each year a share λ of
    owners keeps its old forecast. After the horizon the price is taken to stay as it is.
    """

    @m.Expression(m.periods, doc="What owners expect a unit left standing to fetch next year")
    def expected_price(m: Model, t: int) -> Term:
        if t == m.periods.last():
            return m.input_price[SERVICE, t]
        foreseen = m.input_price[SERVICE, t + 1] * (1 - m.stock_loss[t + 1])
        unaware = m.lagging_expectations * m.inattention**t
        return (1 - unaware) * foreseen + unaware


def add_stock(m: Model) -> None:
    """Owners keep the stock at which a unit left to grow earns the rate of interest."""

    @m.Expression(m.periods, doc="The service drawn, at base prices")
    def flow(m: Model, t: int) -> Term:
        return m.base_cost[SERVICE] * m.input_use[SERVICE, t]

    @m.Expression(m.periods, doc="The stock as the year closes (Allan et al., 7)")
    def closing_stock(m: Model, t: int) -> Term:
        return next_stock(m.stock[t], m.flow[t], m.capacity, m.regeneration_rate[t])

    @m.Constraint(m.periods, doc="Each year opens with what the last left, less any loss")
    def stock_carried(m: Model, t: int) -> Term:
        left = m.base_stock if t == m.periods.first() else m.closing_stock[t - 1]
        return (m.stock[t] - left * (1 - m.stock_loss[t])) / m.capacity == 0

    @m.Constraint(m.periods, doc="The owners' supply rule (Allan et al., 8)")
    def supply_rule(m: Model, t: int) -> Term:
        following = min(t + 1, m.periods.last())
        price_ratio = m.input_price[SERVICE, t] / m.expected_price[t]
        kept = stock_kept(
            m.capacity, m.regeneration_rate[following], m.interest_rate[t], price_ratio
        )
        surviving = 1 if t == following else 1 - m.stock_loss[following]
        return (m.closing_stock[t] * surviving - kept) / m.capacity == 0
