"""Activities: their products, the cost of their inputs, and zero profit."""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.cge.blocks.production.costs import Costs
from equisam.models.cge.ledger import Ledger
from equisam.models.cge.terms import entry
from equisam.models.declare import Pair, Term, grouped
from equisam.models.forms import ces_price
from equisam.models.nests import Leaf, Nest


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    _add_outputs(m, ledger)
    _add_revenue(m, ledger)
    costs = Costs(m, ledger)
    _add_unit_costs(m, costs)
    _add_input_demand(m, ledger, costs)
    _add_zero_profit(m, ledger, costs)


def _add_outputs(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    makers = grouped(m.output_yield, by=1)
    eaten = {good for good, _ in [*m.base_consumption, *m.fixed_consumption]}
    home_goods = {tuple(pair): good for good, pair in ledger.options["home_goods"].items()}

    @m.Expression(m.activities)
    def activity_output(m: pyo.ConcreteModel, a: str) -> Term:
        """An activity's output, at base prices."""
        return m.base_output[a] * m.activity_level[a]

    @m.Expression(m.activities)
    def activity_sales(m: pyo.ConcreteModel, a: str) -> Term:
        """Its output, less what households take from it unsorted."""
        at_home = a in eaten and a not in m.market_price  # a sector sells it as a commodity
        return m.activity_output[a] - (ledger.demand(a, "final") if at_home else 0)

    @m.Expression(m.output_yield.index_set())
    def product_sales(m: pyo.ConcreteModel, a: str, c: str) -> Term:
        """What an activity brings to market of one commodity."""
        made = m.output_yield[a, c] * m.activity_sales[a] * entry(m.product_mix, (a, c), 1)
        return made - (ledger.demand(home_goods[a, c], "final") if (a, c) in home_goods else 0)

    @m.Constraint(m.marketed_output.index_set())
    def commodity_output(m: pyo.ConcreteModel, c: str) -> Term:
        """A commodity's output is the sum of its makers' sales, or their CES aggregate."""
        if c not in m.output_aggregation_elasticity:
            return m.marketed_output[c] == sum(m.product_sales[a, c] for a in makers(c))
        base = m.base_marketed_output[c]
        # The CES quantity index has the form of the price index with elasticity 1/σ.
        return m.marketed_output[c] == base * ces_price(
            [m.base_sales[a, c] / base for a in makers(c)],
            [m.product_sales[a, c] / m.base_sales[a, c] for a in makers(c)],
            1 / m.output_aggregation_elasticity[c],
        )

    @m.Expression(m.output_yield.index_set())
    def seller_price(m: pyo.ConcreteModel, a: str, c: str) -> Term:
        """What one activity receives for a commodity."""
        if c not in m.output_aggregation_elasticity:
            return m.producer_price[c]
        base_share = m.base_sales[a, c] / m.base_marketed_output[c]
        scarcity = m.marketed_output[c] / m.product_sales[a, c] * base_share
        return m.producer_price[c] * scarcity ** (1 / m.output_aggregation_elasticity[c])

    for a, c in m.output_yield:
        if a != c:  # a sector does not pay itself for its output
            ledger.post(a, c, m.seller_price[a, c] * m.product_sales[a, c], "sales")


def _add_revenue(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    products, transformed = grouped(m.output_yield, by=0), m.product_transformation_elasticity
    outputs = {
        a: Nest(
            transformed[a] if a in transformed else None,  # noqa: SIM401 (no `get`)
            [Leaf(c, m.output_yield[a, c], m.seller_price[a, c]) for c in products(a)],
            transforms=True,
            price=m.activity_price[a],
        )
        for a in m.activities
    }
    mix = {a: outputs[a].quantities() for a in transformed}

    @m.Constraint(m.activities)
    def activity_revenue(m: pyo.ConcreteModel, a: str) -> Term:
        """An activity's price is the revenue from its products, in fixed proportions or by a CET.

        If it markets nothing, the demand of the households that consume it sets that price.
        """
        if not products(a):
            return m.activity_output[a] == ledger.demand(a, "final")
        if a in transformed:
            return m.activity_price[a] == outputs[a].value * outputs[a].price_index()
        return m.activity_price[a] == outputs[a].cost()

    @m.Constraint(m.product_mix.index_set())
    def product_supply(m: pyo.ConcreteModel, a: str, c: str) -> Term:
        """An activity makes more of the products whose prices rise against its average."""
        return m.product_mix[a, c] == mix[a][c]


def _add_unit_costs(m: pyo.ConcreteModel, costs: Costs) -> None:
    @m.Constraint(m.value_added_price.index_set())
    def value_added_cost(m: pyo.ConcreteModel, a: str) -> Term:
        """Value added costs the CES price index of its factors, over their productivity."""
        return m.value_added_price[a] * m.productivity[a] == costs.factor_price_index(a)

    @m.Constraint(m.intermediate_price.index_set())
    def intermediate_cost(m: pyo.ConcreteModel, a: str) -> Term:
        """Intermediate inputs that substitute cost their CES price index."""
        return m.intermediate_price[a] == costs.nests["intermediate", a].price_index()

    @m.Constraint(m.nest_price.index_set())
    def nest_cost(m: pyo.ConcreteModel, name: str, a: str) -> Term:
        """A declared nest costs the CES price index of what it holds."""
        return m.nest_price[name, a] == costs.nests[name, a].price_index()


def _add_input_demand(m: pyo.ConcreteModel, ledger: Ledger, costs: Costs) -> None:
    @m.Expression(m.factor_use.index_set())
    def factor_at_work(m: pyo.ConcreteModel, f: str, a: str) -> Term:
        """The quantity of a factor that is employed, less any idle capacity."""
        return m.factor_use[f, a] * (1 - entry(m.idle_capacity, (f, a)))

    @m.Constraint(m.factor_use.index_set())
    def factor_demand(m: pyo.ConcreteModel, f: str, a: str) -> Term:
        """An activity hires the quantity of each factor that makes its output at least cost."""
        need = m.base_factor_use[f, a] / (m.factor_productivity[f, a] * m.productivity[a])
        return m.factor_at_work[f, a] == need * m.activity_level[a] * costs.intensity[a][f]

    @m.Expression(m.crops)
    def area_intensity(m: pyo.ConcreteModel, a: str) -> Term:
        """The area that a unit of output takes, relative to the base."""
        return costs.land_intensity(a) / (m.land_productivity[a] * m.productivity[a])

    @m.Constraint(m.crops)
    def area_demand(m: pyo.ConcreteModel, a: str) -> Term:
        """A crop takes the area that makes its output at least cost."""
        return m.area[a] == m.base_area[a] * m.activity_level[a] * m.area_intensity[a]

    output = dict(m.activity_output.items())

    @m.Expression([pair for pair in m.input_coefficient if pair[1] in ledger.options["nests"]])
    def input_use(m: pyo.ConcreteModel, c: str, a: str) -> Term:
        """What an activity with declared nests takes of a commodity, at base prices."""
        return m.input_coefficient[c, a] * output[a] * costs.intensity[a][c]

    for (c, a), coefficient in m.input_coefficient.items():
        nested = a in ledger.options["nests"]
        use = m.input_use[c, a] if nested else coefficient * output[a] * costs.intensity[a][c]
        ledger.buy(c, a, use, "inputs")


def _add_zero_profit(m: pyo.ConcreteModel, ledger: Ledger, costs: Costs) -> None:
    losses = list(dict.fromkeys([*m.loss_share, *m.operating_loss]))
    losers = grouped(losses, by=1)

    @m.Expression(losses)
    def factor_loss(m: pyo.ConcreteModel, f: str, a: str) -> Term:
        """Negative factor income, as a share of revenue."""
        return entry(m.loss_share, (f, a)) - entry(m.operating_loss, (f, a))

    @m.Complementarity(m.activities)
    def zero_profit(m: pyo.ConcreteModel, a: str) -> Pair:
        """An activity runs only while its revenue, after tax, covers its cost."""
        kept = 1 - ledger.rate("output", a) - sum(m.factor_loss[f, a] for f in losers(a))
        return complements(costs.unit[a] >= kept * m.activity_price[a], m.activity_level[a] >= 0)

    for a in m.activities:
        revenue = m.activity_price[a] * m.activity_output[a]
        ledger.collect("output", a, a, revenue)
        for f in losers(a):
            ledger.post(
                ledger.options["ecosystem_owners"].get(f, f),
                a,
                m.factor_loss[f, a] * revenue,
                "factor_pay",
            )
        if a in m.value_added_price:
            ledger.collect("value_added", a, a, costs.value_added(a) * m.activity_output[a])
