"""Foreign trade and the markets for commodities."""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.cge.blocks.trade.payments import margin_flows, post_trade
from equisam.models.cge.ledger import Ledger
from equisam.models.cge.terms import entry
from equisam.models.declare import Pair, Term, grouped
from equisam.models.nests import Leaf, Nest


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    _add_border_prices(m, ledger)
    _add_exports(m)
    _add_imports(m, ledger)
    _add_markets(m, ledger)
    post_trade(m, ledger)


def _margin_cost(m: pyo.ConcreteModel, rates: pyo.Param, c: str) -> Term:
    return sum(rates[t, c] * m.margin_price[t] for t in m.margins if (t, c) in rates)


def _add_border_prices(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Expression(m.imports.index_set())
    def import_price(m: pyo.ConcreteModel, c: str) -> Term:
        """What buyers pay for imports, with tariff and margin, relative to the base."""
        landed = m.world_import_price[c] * m.exchange_rate * (1 + ledger.rate("imports", c))
        return (landed + _margin_cost(m, m.import_margin, c)) / m.base_import_price[c]

    @m.Expression(m.domestic_sales.index_set())
    def home_good_price(m: pyo.ConcreteModel, c: str) -> Term:
        """What buyers pay for home goods, with their margin, relative to the base."""
        delivered = m.domestic_price[c] + _margin_cost(m, m.domestic_margin, c)
        return delivered / m.base_domestic_price[c]

    @m.Expression(m.exports.index_set())
    def border_price(m: pyo.ConcreteModel, c: str) -> Term:
        """The price of exports at the border, in foreign currency."""
        world = m.base_border_price[c] * m.world_export_price[c]
        return world * entry(m.relative_export_price, c, 1)

    @m.Expression(m.exports.index_set())
    def export_price(m: pyo.ConcreteModel, c: str) -> Term:
        """What producers receive for exports, after tax and margin."""
        received = m.border_price[c] * m.exchange_rate * (1 - ledger.rate("exports", c))
        return received - _margin_cost(m, m.export_margin, c)

    @m.Constraint(m.margins)
    def margin_cost(m: pyo.ConcreteModel, t: str) -> Term:
        """A margin costs the trade and transport services in it."""
        services = [c for c, margin in m.margin_mix if margin == t]
        return m.margin_price[t] == sum(m.margin_mix[c, t] * m.market_price[c] for c in services)


def _add_exports(m: pyo.ConcreteModel) -> None:
    transformed = m.transformation_elasticity

    @m.Expression(transformed.index_set())
    def export_reward(m: pyo.ConcreteModel, c: str) -> Term:
        """The export price, but not below zero: exports stop once the margin takes all of it."""
        stops = pyo.Expr_if(transformed[c] > 0, 0, m.export_price[c])
        return pyo.Expr_if(m.export_price[c] >= 0, m.export_price[c], stops)

    def outlets(c: str, share: Term, price: Term) -> Nest:
        leaves = [
            Leaf("abroad", share, m.export_reward[c]),
            Leaf("home", 1 - share, m.domestic_price[c]),
        ]
        return Nest(transformed[c], leaves, transforms=True, price=price, value=1)

    pooled = {
        c: outlets(c, m.base_exports[c] / m.base_marketed_output[c], m.producer_price[c])
        for c in transformed
    }
    # With exports by industry each maker has a CET of its own, which sets the price that it gets.
    makers, own = grouped(m.industry_export_share, by=1), {}
    for (a, c), share in m.industry_export_share.items():
        own[a, c] = outlets(c, share, m.seller_price[a, c])
        m.seller_price[a, c] = own[a, c].price_index()

    @m.Expression(m.industry_export_share.index_set())
    def industry_exports(m: pyo.ConcreteModel, a: str, c: str) -> Term:
        """What one activity exports of a commodity."""
        sales = m.industry_export_share[a, c] * m.product_sales[a, c]
        return own[a, c].quantities(sales)["abroad"]

    @m.Expression(m.industry_export_share.index_set())
    def industry_home_sales(m: pyo.ConcreteModel, a: str, c: str) -> Term:
        """What one activity sells of a commodity at home."""
        sales = (1 - m.industry_export_share[a, c]) * m.product_sales[a, c]
        return own[a, c].quantities(sales)["home"]

    @m.Constraint(m.marketed_output.index_set())
    def output_price(m: pyo.ConcreteModel, c: str) -> Term:
        """The producer price is the CET index of the prices at home and abroad."""
        if c in transformed:
            return m.producer_price[c] == pooled[c].price_index()
        price = m.domestic_price[c] if c in m.domestic_sales else m.export_price[c]
        return m.producer_price[c] == price

    def supplied(c: str, base: Term, outlet: str) -> Term:
        return pooled[c].quantities(base / m.base_marketed_output[c] * m.marketed_output[c])[outlet]

    @m.Constraint(m.marketed_output.index_set())
    def home_supply(m: pyo.ConcreteModel, c: str) -> Term:
        """Makers sell more at home as the home price rises against the export price."""
        if c not in transformed:
            return m.marketed_output[c] == entry(m.domestic_sales, c) + entry(m.exports, c)
        if makers(c):
            return m.domestic_sales[c] == sum(m.industry_home_sales[a, c] for a in makers(c))
        return m.domestic_sales[c] == supplied(c, m.base_domestic_sales[c], "home")

    @m.Constraint(transformed.index_set())
    def export_supply(m: pyo.ConcreteModel, c: str) -> Term:
        """Makers export more as the export price rises against the home price."""
        if makers(c):
            return m.exports[c] == sum(m.industry_exports[a, c] for a in makers(c))
        return m.exports[c] == supplied(c, m.base_exports[c], "abroad")

    @m.Complementarity(m.perfect_exports)
    def export_parity(m: pyo.ConcreteModel, c: str) -> Pair:
        """A perfect substitute is exported only while that pays as well as home sales."""
        return complements(m.domestic_price[c] >= m.export_price[c], m.exports[c] >= 0)

    @m.Constraint(m.export_demand.index_set())
    def foreign_demand(m: pyo.ConcreteModel, c: str) -> Term:
        """Foreigners buy less of an export as its price rises against the world's."""
        response = m.relative_export_price[c] ** -m.export_demand_elasticity[c]
        return m.exports[c] == m.base_exports[c] * m.export_demand[c] * response


def _add_imports(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    armington, origins = m.armington_elasticity, {}
    for c in armington:
        imported = Leaf("abroad", m.import_share[c], m.import_price[c])
        home_made = Leaf("home", 1 - m.import_share[c], m.home_good_price[c])
        origins[c] = Nest(armington[c], [imported, home_made], price=m.blend_price[c], value=1)

    @m.Constraint(m.commodities)
    def blend_cost(m: pyo.ConcreteModel, c: str) -> Term:
        """The mix of imports and home goods costs their Armington price index."""
        if c not in armington:
            price = m.home_good_price[c] if c in m.domestic_sales else m.import_price[c]
            return m.blend_price[c] == price
        return m.blend_price[c] == origins[c].price_index()

    def demanded(c: str, base: Term, origin: str) -> Term:
        return origins[c].quantities(base / m.base_supply[c] * m.supply[c])[origin]

    @m.Constraint(m.commodities)
    def home_demand(m: pyo.ConcreteModel, c: str) -> Term:
        """Buyers take more home goods as these get cheaper against imports."""
        if c in armington:
            return m.domestic_sales[c] == demanded(c, m.base_domestic_sales[c], "home")
        home = entry(m.base_domestic_price, c) * entry(m.domestic_sales, c)
        foreign = entry(m.base_import_price, c) * entry(m.imports, c)
        return m.blend_coefficient[c] * m.supply[c] == home + foreign

    @m.Constraint(armington.index_set())
    def import_demand(m: pyo.ConcreteModel, c: str) -> Term:
        """Buyers take more imports as these get cheaper against home goods."""
        return m.imports[c] == demanded(c, m.base_imports[c], "abroad")

    @m.Complementarity(m.perfect_imports)
    def import_parity(m: pyo.ConcreteModel, c: str) -> Pair:
        """A perfect substitute is imported only while it is as cheap as home goods."""
        return complements(m.import_price[c] >= m.home_good_price[c], m.imports[c] >= 0)

    @m.Expression(m.commodities)
    def untaxed_price(m: pyo.ConcreteModel, c: str) -> Term:
        """The price of a commodity before sales tax."""
        return m.blend_coefficient[c] * m.blend_price[c] + _margin_cost(m, m.purchase_margin, c)

    @m.Constraint(m.commodities)
    def purchase_price(m: pyo.ConcreteModel, c: str) -> Term:
        """The market price is the price before sales tax, with that tax."""
        return m.market_price[c] == (1 + ledger.rate("sales", c)) * m.untaxed_price[c]


def _add_markets(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Constraint(m.margins)
    def margin_market(m: pyo.ConcreteModel, t: str) -> Term:
        """The margins supplied are those that sales at home and abroad need."""
        used = (
            rates[u, c] * flow[c] for rates, flow in margin_flows(m) for u, c in rates if u == t
        )
        return m.margin_services[t] == sum(used)

    @m.Expression(m.commodities)
    def final_demand(m: pyo.ConcreteModel, c: str) -> Term:
        """What households, the government and investors buy, at base market prices."""
        return ledger.demand(c, "final")

    @m.Constraint(m.commodities)
    def commodity_market(m: pyo.ConcreteModel, c: str) -> Term:
        """Supply at home meets the demand for inputs and margins, and final demand."""
        return m.supply[c] == ledger.demand(c, "intermediate") + m.final_demand[c]

    @m.Constraint(m.real_price.index_set())
    def administered_price(m: pyo.ConcreteModel, c: str) -> Term:
        """An administered price is held against the CPI."""
        return m.market_price[c] == m.real_price[c] * m.cpi
