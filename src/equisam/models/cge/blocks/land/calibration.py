"""The land-water aggregate, its sub-factors, and agronomic limits on crop areas."""

from equisam.errors import InputError, listing, suggest
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.elasticities import Kinds
from equisam.models.cge.base.technology import Technology

ROUNDING = 1e-9  # relative slack when base use is compared with a supply or a limit
_RESOURCES = 'Give crops their land and water in a table "resource_use".'
CURES = {
    "land_productivity": f"{_RESOURCES} Or shock factor_productivity.",
    "resource_supply": f"{_RESOURCES} Or shock factor_supply.",
    "area": _RESOURCES,
}


def elasticities(base: BaseYear) -> Kinds:
    return {"land_water": ("activities", "zero or more")}


def calibrate(base: BaseYear, out: Calibration) -> None:
    crops = {a: t for a, t in base.technologies.items() if t.resources}
    if unpaid := [a for a, t in crops.items() if not t.rents]:
        raise InputError(
            f'The table "resource_use" lists {listing(unpaid)}, but the SAM has no rent from '
            "there to any resource. Name each kind of land as its account is named."
        )
    used: dict[str, float] = {}
    for t in crops.values():
        for resource, quantity in t.resources.items():
            used[resource] = used.get(resource, 0.0) + quantity * t.level
    out.sets["crops"], out.sets["resources"] = list(crops), list(used)

    # A crop's area is its use of the first resource that it pays for.
    area = {a: next(q for r, q in t.resources.items() if r in t.rents) for a, t in crops.items()}
    rent = {a: sum(t.rents.values()) for a, t in crops.items()}
    out.parameter("base_area", "activity", area, "area at level 1")
    out.parameter(
        "base_area_cost",
        "activity",
        {a: rent[a] / area[a] for a in crops},
        "rent of a unit of area",
    )
    shares = {a: rent[a] / t.value_added for a, t in crops.items()}
    out.parameter("land_water_share", "activity", shares, "base share in value added")
    ones = dict.fromkeys(crops, 1)
    out.variable(
        "area",
        "activity",
        {a: area[a] * t.level for a, t in crops.items()},
        "area sown",
        grows="area",
    )
    out.variable("land_water_price", "activity", ones, "cost of a unit of area", low=0)
    out.variable(
        "land_productivity",
        "activity",
        ones,
        "efficiency of land and water",
        low=0,
        above=0,
        fixed=True,
        grows="land_productivity",
    )
    out.variable(
        "area_rent", "activity", dict.fromkeys(crops, 0), "extra rent on a fixed area", fixed=True
    )

    pairs = "resource activity"
    need = {(r, a): q / area[a] for a, t in crops.items() for r, q in t.resources.items()}
    out.parameter("resource_requirement", pairs, need, "use per unit of area", low=0)
    # A resource that is free in the base has no price to be relative to. Its rent is 1 when it
    # earns as much as all land did.
    total_rent = sum(rent[a] * t.level for a, t in crops.items())
    paid = {r for t in crops.values() for r in t.rents}
    prices = {
        (r, a): t.rents.get(r, 0.0) / q if r in paid else total_rent / used[r]
        for a, t in crops.items()
        for r, q in t.resources.items()
    }
    out.parameter("base_resource_price", pairs, prices, "rent per unit, with its differential")
    owners = {(r, a): value / rent[a] for a, t in crops.items() for r, value in t.rents.items()}
    out.parameter("resource_cost_share", pairs, owners, "base share in land and water rent")
    rents = {r: float(r in paid) for r in used}
    out.variable("resource_rent", "resource", rents, "rent of land or water", low=0)
    supply = _supplies(base, used, paid)
    out.parameter(
        "resource_supply", "resource", supply, "land or water available", low=0, grows="supply"
    )
    out.parameter("base_resource_supply", "resource", supply, "before any shock or growth")

    _calibrate_substitution(base, crops, out)
    _calibrate_limits(base, crops, supply, total_rent, out)


def _supplies(base: BaseYear, used: dict[str, float], paid: set[str]) -> dict[str, float]:
    stated = {}
    for where, r, quantity in base.rows("resource_supply", resource=list(used)):
        if quantity < used[r] * (1 - ROUNDING):
            raise InputError(
                f'{where}: the supply of "{r}", {quantity:g}, is below its base use of '
                f"{used[r]:g}. Raise it."
            )
        if r in paid and quantity > used[r] * (1 + ROUNDING):
            raise InputError(
                f'{where}: "{r}" earns a rent in the SAM, so all of it ({used[r]:g}) is in use. '
                "Remove this row."
            )
        stated[r] = quantity
    if missing := [r for r in used if r not in paid and r not in stated]:
        raise InputError(
            f"{listing(missing)} earns nothing in the SAM. Give its supply in a table "
            '"resource_supply", with the columns "resource" and "value".'
        )
    return {r: used[r] if r in paid else stated[r] for r in used}


def _calibrate_substitution(base: BaseYear, crops: dict[str, Technology], out: Calibration) -> None:
    elasticities = {}
    for a, t in crops.items():
        elasticity = base.elasticities.get("land_water", t.parent)
        if elasticity is None:
            continue
        if free := [r for r in t.resources if r not in t.rents]:
            raise InputError(
                f'"{a}" has a land_water elasticity but pays nothing for {listing(free)}, and a '
                "CES cannot hold a free input. Remove the elasticity."
            )
        elasticities[a] = elasticity
    out.parameter(
        "land_water_elasticity", "activity", elasticities, "0 is fixed proportions", low=0
    )


def _calibrate_limits(
    base: BaseYear,
    crops: dict[str, Technology],
    supply: dict[str, float],
    total_rent: float,
    out: Calibration,
) -> None:
    def named(names: list[str], key: str) -> list[str]:
        parents = base.accounts.expand(names, key, [a for a, t in crops.items() if t.level])
        return [a for a, t in crops.items() if t.parent in parents]

    land = base.settings.land
    limits = {}
    for name, limit in land.limits.items():
        key, r = f"land.limits.{name}", limit.resource
        if r not in supply:
            raise InputError(f'model.{key}: unknown resource "{r}". {suggest(r, supply)}')
        limited, excluded = named(limit.activities, key), named(limit.excluding, key)
        if strangers := [a for a in limited + excluded if r not in crops[a].resources]:
            raise InputError(f'model.{key}: {listing(strangers)} does not use "{r}". Remove it.')
        taken, reserved = (
            sum(crops[a].resources[r] * crops[a].level for a in group)
            for group in (limited, excluded)
        )
        if taken > limit.share * (supply[r] - reserved) * (1 + ROUNDING):
            raise InputError(
                f"model.{key}: the share {limit.share:g} is below the base use of "
                f'{taken / max(supply[r] - reserved, taken):.4g} of "{r}". Raise it.'
            )
        limits[name] = {"resource": r, "activities": limited, "excluding": excluded}
    out.sets["limits"] = list(limits)
    shares = {name: limit.share for name, limit in land.limits.items()}
    out.parameter(
        "limit_share", "limit", shares, "largest share of a resource", low=0, high=1, rate=True
    )
    out.variable("limit_penalty", "limit", dict.fromkeys(limits, 0), "rent of a limit", low=0)
    out.parameter("base_land_rent", "", total_rent, "the unit of penalties")

    links = {}
    for name, pair in land.equal_areas.items():
        key = f"land.equal_areas.{name}"
        links[name] = [named([side], key) for side in pair]
        first, second = (sum(out.variables["area"][a] for a in side) for side in links[name])
        if abs(first / second - 1) > ROUNDING:
            out.notes.append(
                f'The areas of "{pair[0]}" ({first:g}) and "{pair[1]}" ({second:g}) differ in the '
                "base, so the model holds their ratio."
            )
    out.sets["rotations"] = list(links)
    out.variable("rotation_penalty", "rotation", dict.fromkeys(links, 0), "rent of a rotation")
    out.options |= {"limits": limits, "rotations": links}

    held = base.accounts.expand(land.fixed_area, "land.fixed_area", list(crops))
    out.variables["area"].fixed.update(held)
    out.variables["area_rent"].fixed.difference_update(held)
