"""SIMPLE in levels. Numbers in brackets are the equations of Yang (2020) that these integrate.

Prices and quantities are relative to the base, so each CES is in calibrated share form.
"""

from typing import TypeAlias

import pyomo.environ as pyo

from equisam.models.declare import Term, declare, grouped
from equisam.models.family import Calibration
from equisam.models.forms import ces_demand, ces_price, cet_price, cet_supply
from equisam.models.simple.feasibility import price_elasticity as elasticity_at_income
from equisam.models.simple.names import BIOFUEL, CROPS, PRODUCTIVITIES

Model: TypeAlias = pyo.ConcreteModel


def build(calibration: Calibration) -> Model:
    m = declare(calibration)
    add_crop_production(m)
    add_land_market(m)
    if not calibration.options["fixed_nonland_price"]:
        add_nonland_market(m)
    add_food_demand(m, calibration.options["income_ceiling"])
    add_food_supply(m)
    add_world_market(m)
    return m


def driver(m: Model, name: str, region: str, *more: str) -> Term:
    """z (1 + g / 100)^t: a driver's own index z, after t years of growth at the rate g."""
    index = m.component(name)[(region, *more)]
    if name not in m.years:
        return index
    return index * (1 + m.growth_rate[name, region] / 100) ** m.years[name]


def shares_of(values: list[Term]) -> list[Term]:
    total = sum(values)
    return [value / total for value in values]


def add_crop_production(m: Model) -> None:
    """Q = AO · CES(AF_L L, AF_N N), at least cost and with no profit."""

    def input_demand(r: str, c: str, productivity: str, price: Term) -> Term:
        neutral, biased = driver(m, "crop_productivity", r, c), driver(m, productivity, r, c)
        per_unit = ces_demand(
            m.crop_price[c] * neutral, price / biased, m.land_substitution_elasticity[r]
        )
        return m.crop_output[r, c] * per_unit / (neutral * biased)

    @m.Constraint(m.farms, doc="Demand for land (Yang, 13, 19, 20)")
    def land_demand(m: Model, r: str, c: str) -> Term:
        return m.land_use[r, c] == input_demand(r, c, "land_productivity", m.land_rent[r, c])

    @m.Constraint(m.farms, doc="Demand for non-land inputs (Yang, 13, 19, 20)")
    def nonland_demand(m: Model, r: str, c: str) -> Term:
        return m.nonland_use[r, c] == input_demand(r, c, "nonland_productivity", m.nonland_price[r])

    @m.Constraint(m.farms, doc="Zero profit in crops (Yang, 17, 21, 22)")
    def crop_zero_profit(m: Model, r: str, c: str) -> Term:
        share = m.land_cost_share[r, c]
        effective_prices = [
            m.land_rent[r, c] / driver(m, "land_productivity", r, c),
            m.nonland_price[r] / driver(m, "nonland_productivity", r, c),
        ]
        cost = ces_price([share, 1 - share], effective_prices, m.land_substitution_elasticity[r])
        return m.crop_price[c] * driver(m, "crop_productivity", r, c) == cost


def add_land_market(m: Model) -> None:
    """Cropland rises with its rent, L = z R^ν, and owners spread it over crops by a CET."""
    crops_of = grouped(m.farms, by=0)

    def transformation(r: str) -> Term:
        return m.land_transformation_elasticity[r] if len(crops_of(r)) > 1 else 0

    @m.Constraint(m.producers, doc="Supply of cropland")
    def cropland_supply(m: Model, r: str) -> Term:
        response = m.cropland_rent[r] ** m.land_supply_elasticity[r]
        return m.cropland[r] == driver(m, "land_supply", r) * response

    @m.Constraint(m.farms, doc="Supply of land to each crop (Yang, 35)")
    def land_allocation(m: Model, r: str, c: str) -> Term:
        rent = m.cropland_rent[r] * m.land_requirement[r]
        per_unit = cet_supply(rent, m.land_rent[r, c], transformation(r))
        return m.land_use[r, c] == m.cropland[r] * per_unit / m.land_requirement[r]

    @m.Constraint(m.producers, doc="Zero profit in land (Yang, 36)")
    def land_zero_profit(m: Model, r: str) -> Term:
        crops = crops_of(r)
        shares = shares_of([m.land_cost_share[r, c] * m.base_output[r, c] for c in crops])
        revenue = cet_price(shares, [m.land_rent[r, c] for c in crops], transformation(r))
        return m.cropland_rent[r] * m.land_requirement[r] == revenue


def add_nonland_market(m: Model) -> None:
    """A region's crops share one supply of non-land inputs, N = z W^ν."""
    crops_of = grouped(m.farms, by=0)

    @m.Constraint(m.producers, doc="Market for non-land inputs")
    def nonland_market(m: Model, r: str) -> Term:
        crops = crops_of(r)
        shares = shares_of([(1 - m.land_cost_share[r, c]) * m.base_output[r, c] for c in crops])
        used = sum(share * m.nonland_use[r, c] for share, c in zip(shares, crops, strict=True))
        response = m.nonland_price[r] ** m.nonland_supply_elasticity[r]
        return used == driver(m, "nonland_supply", r) * response


def add_food_demand(m: Model, income_ceiling: float | None) -> None:
    """ln q = ∫ (a + b ln y) d ln y + ε(y) ln p, from the base income to y."""

    @m.Expression(m.regions, doc="People")
    def people(m: Model, r: str) -> Term:
        return m.base_population[r] * driver(m, "population", r)

    @m.Expression(m.regions, doc="Income per head")
    def income_per_head(m: Model, r: str) -> Term:
        return m.base_income[r] * driver(m, "income", r)

    @m.Expression(m.foods, doc="Own-price elasticity of demand at the current income")
    def price_elasticity(m: Model, r: str, g: str) -> Term:
        intercept, slope = m.price_intercept[r, g], m.price_slope[r, g]
        return elasticity_at_income(intercept, slope, m.income_per_head[r], income_ceiling, pyo.log)

    @m.Constraint(m.foods, doc="Demand for food per head")
    def food_demand(m: Model, r: str, g: str) -> Term:
        rise = pyo.log(driver(m, "income", r))
        midway = pyo.log(m.base_income[r]) + rise / 2
        income_effect = (m.income_intercept[r, g] + m.income_slope[r, g] * midway) * rise
        price_effect = m.price_elasticity[r, g] * pyo.log(m.food_price[r, g])
        return m.consumption[r, g] == pyo.exp(income_effect + price_effect)


def add_food_supply(m: Model) -> None:
    """Livestock and processed food are a CES of a mix of crops and of inputs at a fixed price."""
    crops_in = grouped((((r, use), c) for r, use, c in m.uses), by=0)

    def substitution(r: str, g: str) -> Term:
        return m.crop_substitution_elasticity[r, g] if len(crops_in((r, g))) > 1 else 0

    @m.Expression(m.foods, doc="Price of the mix of crops that goes into a good")
    def mix_price(m: Model, r: str, g: str) -> Term:
        crops = crops_in((r, g))
        shares = shares_of([m.base_use[r, g, c] for c in crops])
        return ces_price(shares, [m.crop_price[c] for c in crops], substitution(r, g))

    @m.Constraint(m.foods, doc="Zero profit in food")
    def food_zero_profit(m: Model, r: str, g: str) -> Term:
        if g == CROPS:
            return m.food_price[r, g] == m.mix_price[r, g]
        share = m.crop_cost_share[r, g]
        effective_price = m.mix_price[r, g] / driver(m, "crop_input_productivity", r, g)
        elasticity = m.input_substitution_elasticity[r, g]
        cost = ces_price([share, 1 - share], [effective_price, 1.0], elasticity)
        return m.food_price[r, g] * driver(m, PRODUCTIVITIES[g], r) == cost

    @m.Expression(m.foods, doc="The mix of crops that goes into a good")
    def mix_use(m: Model, r: str, g: str) -> Term:
        bought = driver(m, "population", r) * m.consumption[r, g]
        if g == CROPS:
            return bought
        neutral = driver(m, PRODUCTIVITIES[g], r)
        biased = driver(m, "crop_input_productivity", r, g)
        elasticity = m.input_substitution_elasticity[r, g]
        per_unit = ces_demand(m.food_price[r, g] * neutral, m.mix_price[r, g] / biased, elasticity)
        return bought * per_unit / (neutral * biased)

    @m.Expression(m.uses, doc="Crops used, at base prices")
    def crop_use(m: Model, r: str, use: str, c: str) -> Term:
        if use == BIOFUEL:
            return m.base_use[r, use, c] * driver(m, "biofuel", r, c)
        per_unit = ces_demand(m.mix_price[r, use], m.crop_price[c], substitution(r, use))
        return m.base_use[r, use, c] * m.mix_use[r, use] * per_unit


def add_world_market(m: Model) -> None:
    """Each crop has one world price, at which output equals use."""
    growers_of = grouped(m.farms, by=1)
    uses_of = grouped((((r, use), c) for r, use, c in m.uses), by=1)

    @m.Constraint(m.crops, doc="World market for a crop")
    def world_market(m: Model, c: str) -> Term:
        base = sum(m.base_output[r, c] for r in growers_of(c))
        supply = sum(m.base_output[r, c] * m.crop_output[r, c] for r in growers_of(c))
        demand = sum(m.crop_use[r, use, c] for r, use in uses_of(c))
        return (supply - demand) / base == 0
