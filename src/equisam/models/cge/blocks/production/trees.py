"""The nests that a study declares, as one tree for each activity.

A tree is stored as {"name", "flexible", "children"}, where a child is a tree or an input's label.
"""

import re
from collections.abc import Mapping
from typing import Any

from equisam.errors import InputError, listing, suggest
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.technology import Technology

LAND_WATER = "(land and water)"  # a crop's resources are one input
REST = ("other_factors", "other_commodities")
# Names whose elasticity means something else
TAKEN = (
    *("armington", "transformation", "product_transformation", "output_aggregation"),
    *("export_demand", "land_water", "income", "own_price", "cross_price", "frisch", *REST),
)
Tree = dict[str, Any]


def nest_names(base: BaseYear) -> list[str]:
    trees = base.settings.production.nests.values()
    return list(dict.fromkeys(name for tree in trees for name in tree or ()))


def calibrate_trees(base: BaseYear, out: Calibration) -> dict[str, dict[str, float]]:
    """Store each tree, and return the elasticities by nest and activity."""
    elasticities: dict[str, dict[str, float]] = {name: {} for name in nest_names(base)}
    declared = {
        key: _Declared(base, key, nests, out.options["ecosystem_owners"])
        for key, nests in base.settings.production.nests.items()
        if nests is not None
    }
    chosen = _choose(base)
    out.options["nests"] = {}
    for a, technology in base.technologies.items():
        if (key := chosen.get(technology.parent)) in declared:
            rigid = a in out.options["fixed_output"]
            tree, found = declared[key].grow(technology, rigid)
            out.options["nests"][a] = tree
            for name, value in found.items():
                elasticities[name][a] = value
    prices = {(name, a): 1 for name, values in elasticities.items() for a in values}
    out.variable("nest_price", "nest activity", prices, "cost of a unit of one nest", low=0)
    return elasticities


def _choose(base: BaseYear) -> dict[str, str]:
    """An activity's own tree overrides its group's, which overrides that of `all`."""
    activities = base.accounts.activities
    chosen: dict[str, str] = {}
    ranks = {
        key: 2 if key in activities else int(key not in ("all", "activities"))
        for key in base.settings.production.nests
    }
    for key in sorted(ranks, key=lambda key: ranks[key]):
        for a in base.accounts.expand([key], "production.nests", activities):
            if ranks[key] and a in chosen and ranks[chosen[a]] == ranks[key]:
                raise InputError(
                    f'model.production.nests: "{a}" is in both "{chosen[a]}" and "{key}". Make the '
                    "groups distinct."
                )
            chosen[a] = key
    return chosen


class _Declared:
    """One entry under `production.nests`, checked, with its groups spelt out."""

    def __init__(
        self, base: BaseYear, key: str, nests: Mapping[str, list[str]], owners: Mapping[str, str]
    ) -> None:
        self._base, self._nests, self._owners = base, nests, owners
        self._where = f"model.production.nests.{key}"
        self._home: dict[str, str] = {}  # an input, a nest or one of REST -> the nest that holds it
        resources = [r for t in base.technologies.values() for r in t.resources]
        accounts = base.accounts
        inputs = list(
            dict.fromkeys([*accounts.factors, *resources, *owners, *accounts.commodities])
        )
        for name, children in nests.items():
            if name in TAKEN or not re.fullmatch(r"[A-Za-z]\w*", name):
                raise InputError(
                    f'{self._where}: a nest cannot be called "{name}". Use letters, digits and '
                    "`_`, and a word that is not the name of another elasticity."
                )
            for child in children:
                for member in self._members(name, child, inputs):
                    if member in self._home:
                        raise InputError(
                            f'{self._where}: "{member.removeprefix(_NEST)}" is repeated, in '
                            f'"{self._home[member]}" and in "{name}". Keep one; {listing(REST)} '
                            "stand for the inputs that no nest names."
                        )
                    self._home[member] = name
        self._root = self._find_root()

    def _members(self, nest: str, child: str, inputs: list[str]) -> list[str]:
        if child in self._nests and child != nest:  # `labor: labor` is a nest of that group
            return [_NEST + child]
        accounts = self._base.accounts
        if child in REST:
            return [child]
        if accounts.groups.get(child) == []:
            return []
        if child not in (*inputs, *accounts.labels, *accounts.groups, "all") and "*" not in child:
            known = [*inputs, *self._nests, *accounts.groups, *REST]
            raise InputError(f'{self._where}.{nest}: "{child}" is unknown. {suggest(child, known)}')
        return accounts.members([child], inputs, f"{self._where}.{nest}")

    def _find_root(self) -> str:
        roots = [name for name in self._nests if _NEST + name not in self._home]
        if len(roots) > 1:
            raise InputError(
                f"{self._where}: no nest holds {listing(roots)}, and a tree has one top. Put them "
                "in another nest."
            )
        reached = list(roots)
        for name in reached:
            reached += [n for n in self._nests if self._home.get(_NEST + n) == name]
        if not roots or len(reached) < len(self._nests):
            circle = listing(name for name in self._nests if name not in reached)
            raise InputError(f"{self._where}: give a tree with one top, not the circle [{circle}].")
        return roots[0]

    def grow(self, technology: Technology, rigid: bool) -> tuple[Tree, dict[str, float]]:
        """The tree of the inputs that one activity has, and the elasticities of its nests."""
        values = {f: technology.factor_cost(f) for f in technology.factors}
        if technology.rents:
            values[LAND_WATER] = sum(technology.rents.values())
        values |= technology.inputs
        homes = {item: self._home_of(item, technology) for item in values}
        if omitted := [item for item, home in homes.items() if home is None]:
            raise InputError(
                f'{self._where}: "{technology.parent}" also uses {listing(omitted)}. Put each in a '
                f"nest, by name or as one of {listing(REST)}."
            )
        elasticities: dict[str, float] = {}

        def branch(name: str) -> tuple[Tree, float]:
            parts = [(item, values[item]) for item, home in homes.items() if home == name]
            below = (branch(n) for n in self._nests if self._home.get(_NEST + n) == name)
            children = [*parts, *(part for part in below if part[0]["children"])]
            elasticity = self._elasticity(name, technology.parent, children)
            if elasticity is not None:
                elasticities[name] = 0.0 if rigid else elasticity
            tree = {"name": name, "flexible": name in elasticities}
            return tree | {"children": [c for c, _ in children]}, sum(v for _, v in children)

        return branch(self._root)[0], elasticities

    def _home_of(self, item: str, technology: Technology) -> str | None:
        rest = self._home.get("other_commodities" if item in technology.inputs else "other_factors")
        if item != LAND_WATER:
            return self._home.get(item) or self._home.get(self._owners.get(item, "")) or rest
        named = {self._home[r] for r in technology.resources if r in self._home}
        if len(named) > 1:
            raise InputError(
                f"{self._where}: {listing(technology.resources)} form one input of "
                f'"{technology.parent}", by the table "resource_use". Put them in one nest.'
            )
        return named.pop() if named else rest

    def _elasticity(self, name: str, a: str, children: list[tuple[Any, float]]) -> float | None:
        """None for fixed proportions, which the top and `intermediate` have unless a row says."""
        if len(children) < 2 or not any(value for _, value in children):
            return None
        table = self._base.elasticities
        optional = name in (self._root, "intermediate")
        elasticity = table.get(name, a) if optional else table.require(name, a)
        # A nest of nothing but new inputs has no base price to be relative to.
        unfit = [
            child["name"] if isinstance(child, dict) else child
            for child, value in children
            if value < 0 or (value == 0 and isinstance(child, dict) and len(child["children"]) > 1)
        ]
        if elasticity and unfit:
            raise InputError(
                f'{self._where}.{name}: {listing(unfit)} has no positive value in "{a}", which a '
                "CES cannot hold. Move it to a nest with fixed proportions."
            )
        return None if unfit else elasticity


_NEST = "nest "  # keeps a nest apart from an account of the same name
