"""Land and water as sub-factors of one aggregate, and the limits that rotations put on areas."""

from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Pair, Term, grouped
from equisam.models.forms import ces_demand, ces_price


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    _add_aggregate(m, ledger.options)
    _add_markets(m, ledger.options)
    for (r, a), rent in m.resource_payment.items():
        ledger.post(r, a, rent, "factor_pay")


def _add_aggregate(m: pyo.ConcreteModel, options: Mapping[str, Any]) -> None:
    needs = grouped(m.resource_requirement, by=1)

    @m.Expression(m.land_water_elasticity.index_set())
    def resource_rent_index(m: pyo.ConcreteModel, a: str) -> Term:
        """The CES index of the rents of a crop's land and water."""
        shares = [m.resource_cost_share[r, a] for r in needs(a)]
        return ces_price(shares, [m.resource_rent[r] for r in needs(a)], m.land_water_elasticity[a])

    @m.Expression(m.resource_requirement.index_set())
    def resource_intensity(m: pyo.ConcreteModel, r: str, a: str) -> Term:
        """The use of land or water for a unit of area."""
        if a not in m.land_water_elasticity:
            return m.resource_requirement[r, a]
        elasticity = m.land_water_elasticity[a]
        substitution = ces_demand(m.resource_rent_index[a], m.resource_rent[r], elasticity)
        # In fixed proportions a rent may be zero, and the ratio of prices has no value.
        return m.resource_requirement[r, a] * pyo.Expr_if(elasticity <= 0, 1, substitution)

    @m.Expression(m.resource_requirement.index_set())
    def resource_cost(m: pyo.ConcreteModel, r: str, a: str) -> Term:
        """The rent of land or water for a unit of area."""
        return m.resource_intensity[r, a] * m.base_resource_price[r, a] * m.resource_rent[r]

    def penalties(a: str) -> Term:
        total = 0
        for name, limit in options["limits"].items():
            weight = _limit_weight(m, name, limit, a)
            if weight is not None:
                total += m.limit_penalty[name] * weight / m.base_resource_supply[limit["resource"]]
        for name, sides in options["rotations"].items():
            for sign, side in zip((1, -1), sides, strict=True):
                if a in side:
                    total += sign * m.rotation_penalty[name] / _base_area(m, side, options)
        return m.base_land_rent * total

    @m.Constraint(m.crops)
    def land_water_cost(m: pyo.ConcreteModel, a: str) -> Term:
        """A unit of area costs the rent of its land and water, and any limit's penalty."""
        cost = sum(m.resource_cost[r, a] for r in needs(a)) + penalties(a)
        return m.land_water_price[a] == cost / m.base_area_cost[a] + m.area_rent[a]

    @m.Expression(m.resource_cost_share.index_set())
    def resource_payment(m: pyo.ConcreteModel, r: str, a: str) -> Term:
        """What a crop pays to the owners of land or water."""
        # Penalties, and the rent of a resource that has no account, go to the owners of the rest.
        owned = sum(m.resource_cost[s, a] for s in needs(a) if (s, a) in m.resource_cost_share)
        unowned = m.land_water_price[a] * m.base_area_cost[a] - owned
        return m.area[a] * (m.resource_cost[r, a] + m.resource_cost_share[r, a] * unowned)


def _add_markets(m: pyo.ConcreteModel, options: Mapping[str, Any]) -> None:
    users = grouped(m.resource_requirement, by=0)

    @m.Expression(m.resources)
    def resource_use(m: pyo.ConcreteModel, r: str) -> Term:
        """The use of land or water by all crops."""
        return sum(m.resource_intensity[r, a] * m.area[a] for a in users(r))

    @m.Complementarity(m.resources)
    def resource_market(m: pyo.ConcreteModel, r: str) -> Pair:
        """Land and water earn a rent only while they are fully used."""
        return complements(m.resource_supply[r] >= m.resource_use[r], m.resource_rent[r] >= 0)

    @m.Complementarity(m.limits)
    def area_limit(m: pyo.ConcreteModel, name: str) -> Pair:
        """A limit on crop areas carries a penalty only while it binds."""
        limit = options["limits"][name]
        crops = dict.fromkeys(limit["activities"] + limit["excluding"])
        taken = sum(_limit_weight(m, name, limit, a) * m.area[a] for a in crops)
        allowed = m.limit_share[name] * m.resource_supply[limit["resource"]]
        return complements(allowed >= taken, m.limit_penalty[name] >= 0)

    @m.Constraint(m.rotations)
    def rotation(m: pyo.ConcreteModel, name: str) -> Term:
        """The areas of the two sides of a rotation move together."""
        first, second = (
            sum(m.area[a] for a in side) / _base_area(m, side, options)
            for side in options["rotations"][name]
        )
        return first == second


def _limit_weight(m: pyo.ConcreteModel, name: str, limit: Mapping[str, Any], a: str) -> Term:
    """How much of a limit a unit of area takes: use ≤ share × (supply − excluded use)."""
    if a in limit["activities"]:
        return m.resource_requirement[limit["resource"], a]
    if a in limit["excluding"]:
        return m.limit_share[name] * m.resource_requirement[limit["resource"], a]
    return None


def _base_area(m: pyo.ConcreteModel, crops: list[str], options: Mapping[str, Any]) -> Term:
    return sum(m.base_area[a] for a in crops if a not in options["techniques"])
