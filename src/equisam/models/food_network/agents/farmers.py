"""Crop farmers choose areas A, and take prices P and yields Y as given:

    max  Σ_y d_y Σ_s { Σ_f [(P Y − cost) A − ½ change (A − A₋₁)²] − expansion (Σ_f A − Σ_f A₋₁)⁺ }

subject to the land of each year, and to fallow and rotation over each run of years. A₋₁ is the area
in the same season of the year before.
"""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.declare import Pair, Term, grouped
from equisam.models.food_network.agents.terms import entry
from equisam.models.food_network.agents.timeline import Timeline

# (P / P°)^e has no slope at P = 0 and no value below it, where a solver's trial points may fall.
# So it is taken of ½ (x + √(x² + δ²)), which differs from x = P / P° by δ² / 4x.
PRICE_SMOOTHING = 1e-5


def add_farmers(m: pyo.ConcreteModel, time: Timeline) -> None:
    _add_yields(m)
    _add_land(m)
    _add_fallow(m)
    _add_rotation(m)
    _add_area_choice(m, time)


def _add_yields(m: pyo.ConcreteModel) -> None:
    @m.Expression(m.area.index_set(), doc="yield, given the climate and the price")
    def realised_yield(m: pyo.ConcreteModel, f: str, z: str, y: int, s: str) -> Term:
        plot = f, z, y, s
        normal = m.crop_yield[plot] * m.climate_factor[plot]
        if (f, z) not in m.yield_elasticity:
            return normal
        price = m.farm_price[plot] / m.yield_reference_price[plot]
        positive = (price + pyo.sqrt(price**2 + PRICE_SMOOTHING**2)) / 2
        return normal * positive ** m.yield_elasticity[f, z]

    @m.Expression(m.area.index_set(), doc="change in area since the year before")
    def area_change(m: pyo.ConcreteModel, f: str, z: str, y: int, s: str) -> Term:
        before = m.area[f, z, y - 1, s] if y - 1 in m.years else m.initial_area[f, z, s]
        return m.area[f, z, y, s] - before


def _add_land(m: pyo.ConcreteModel) -> None:
    plots_of = grouped(((z, (f, s)) for f, z, s in m.initial_area), by=0)

    @m.Expression(m.land.index_set(), doc="land under crops, over the seasons of a year")
    def land_used(m: pyo.ConcreteModel, z: str, y: int) -> Term:
        return sum(m.area[f, z, y, s] for f, s in plots_of(z))

    @m.Complementarity(m.land_rent.index_set())
    def land_market(m: pyo.ConcreteModel, z: str, y: int) -> Pair:
        """Land earns a rent only while all of it is sown."""
        return complements(m.land[z, y] >= m.land_used[z, y], m.land_rent[z, y] >= 0)

    @m.Complementarity(m.expansion_rent.index_set())
    def expansion(m: pyo.ConcreteModel, z: str, y: int, s: str) -> Pair:
        """The margin costs nothing while cropland shrinks, and the full cost while it grows."""
        growth = sum(m.area_change[f, z, y, s] for f, season in plots_of(z) if season == s)
        rent = pyo.inequality(0, m.expansion_rent[z, y, s], m.expansion_cost[z, y, s])
        return complements(-growth, rent)


def _add_fallow(m: pyo.ConcreteModel) -> None:
    length = m.metadata["options"]["fallow_years"]

    @m.Complementarity(m.fallow_rent.index_set())
    def fallow(m: pyo.ConcreteModel, z: str, end: int) -> Pair:
        """Over a cycle, `fallow_share` of the land rests for one year."""
        cycle = range(end - length + 1, end + 1)
        allowed = (1 - m.fallow_share[z] / length) * sum(m.land[z, y] for y in cycle)
        used = sum(m.land_used[z, y] for y in cycle)
        return complements(allowed >= used, m.fallow_rent[z, end] >= 0)


def _add_rotation(m: pyo.ConcreteModel) -> None:
    length = m.metadata["options"]["rotation_years"]

    def sown(f: str, z: str, end: int) -> Term:
        plots = ((f, z, y, s) for y in range(end - length + 1, end + 1) for s in m.seasons)
        return sum(m.area[plot] for plot in plots if plot in m.area)

    @m.Complementarity(m.rotation_rent.index_set())
    def rotation(m: pyo.ConcreteModel, f: str, other: str, z: str, end: int) -> Pair:
        """Over a cycle, each crop is matched by its share of the break crop."""
        due = m.rotation_share[f, other, z] * sown(f, z, end)
        return complements(sown(other, z, end) >= due, m.rotation_rent[f, other, z, end] >= 0)


def _add_area_choice(m: pyo.ConcreteModel, time: Timeline) -> None:
    options = m.metadata["options"]

    def adjustment(f: str, z: str, y: int, s: str) -> Term:
        """The marginal cost in year y of having more area than in the year before."""
        expanding = entry(m.expansion_rent, (z, y, s))
        return m.area_change_cost[f, z, y, s] * m.area_change[f, z, y, s] + expanding

    def cycle_rents(f: str, z: str, y: int) -> Term:
        """The rents of every cycle that year y falls in, discounted from the cycle's end."""
        total = 0
        for end in range(y, y + options["fallow_years"]):
            if (z, end) in m.fallow_rent:
                total += time.discount(y, end) * m.fallow_rent[z, end]
        for end in range(y, y + options["rotation_years"]):
            for g in m.foods:
                if (f, g, z, end) in m.rotation_rent:
                    due = m.rotation_share[f, g, z]
                    total += time.discount(y, end) * due * m.rotation_rent[f, g, z, end]
                if (g, f, z, end) in m.rotation_rent:
                    total -= time.discount(y, end) * m.rotation_rent[g, f, z, end]
        return total

    @m.Complementarity(m.area.index_set())
    def area_choice(m: pyo.ConcreteModel, f: str, z: str, y: int, s: str) -> Pair:
        """A crop is sown only while its revenue covers its costs and rents."""
        plot = f, z, y, s
        saved = m.carry[y] * adjustment(f, z, y + 1, s) if y + 1 in m.years else 0
        rents = m.land_rent[z, y] + cycle_rents(f, z, y)
        cost = m.crop_cost[plot] + adjustment(*plot) - saved + rents
        return complements(cost >= m.farm_price[plot] * m.realised_yield[plot], m.area[plot] >= 0)
