"""Each activity's tree of inputs: the standard one, or the one that the study declares."""

from collections.abc import Hashable

import pyomo.environ as pyo

from equisam.models.cge.blocks.production.trees import LAND_WATER, Tree
from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term, grouped
from equisam.models.nests import Leaf, Nest


class Costs:
    """`unit` is the cost of a unit of output, and `intensity` each input's use over the base's."""

    def __init__(self, m: pyo.ConcreteModel, ledger: Ledger) -> None:
        self._m, self._ledger = m, ledger
        self._trees: dict[str, Tree] = ledger.options["nests"]
        self._factors: dict[str, list[Leaf]] = {}
        self.nests: dict[tuple[str, str], Nest] = {}
        self.unit: dict[str, Term] = {}
        self.intensity: dict[str, dict[Hashable, Term]] = {}
        hired, bought = grouped(m.factor_use, by=1), grouped(m.input_coefficient, by=1)
        for a in m.activities:
            self._factors[a] = self._factor_leaves(a, hired(a))
            inputs = [Leaf(c, m.input_coefficient[c, a], ledger.price(c, a)) for c in bought(a)]
            (self._add_declared if a in self._trees else self._add_standard)(a, inputs)

    def land_intensity(self, a: str) -> Term:
        return self.intensity[a][LAND_WATER]

    def factor_price_index(self, a: str) -> Term:
        """The cost of value added before productivity, over all factors wherever they stand."""
        if a not in self._trees:
            return self.nests["value_added", a].price_index()
        if whole := _holding(self._trees[a], {leaf.key for leaf in self._factors[a]}):
            markup = self._ledger.markup("value_added", a)
            return self.nests[whole, a].price * self._m.productivity[a] / markup
        used = sum(leaf.value * self.intensity[a][leaf.key] for leaf in self._factors[a])
        return self._factor_bill(a) / used

    def value_added(self, a: str) -> Term:
        """What the factors in a unit of output cost."""
        m = self._m
        if a not in self._trees:
            return m.value_added_coefficient[a] * m.value_added_price[a]
        return m.value_added_coefficient[a] * self._factor_bill(a) / m.productivity[a]

    def _factor_bill(self, a: str) -> Term:
        return sum(leaf.cost() * self.intensity[a][leaf.key] for leaf in self._factors[a])

    def _factor_leaves(self, a: str, hired: list[str]) -> list[Leaf]:
        """Shares of value added, and prices for a unit of efficiency."""
        m, leaves = self._m, []
        for f in hired:
            pay = m.factor_price[f] * m.factor_premium[f, a] * self._ledger.markup("factor", (f, a))
            leaves.append(Leaf(f, m.factor_cost_share[f, a], pay / m.factor_productivity[f, a]))
        if a in m.crops:
            rent = m.land_water_price[a] / m.land_productivity[a]
            leaves.append(Leaf(LAND_WATER, m.land_water_share[a], rent))
        return leaves

    def _add_standard(self, a: str, inputs: list[Leaf]) -> None:
        """CES value added, and Leontief or CES intermediates, the two in fixed proportions."""
        m = self._m
        intermediate = Nest(None, inputs)
        if a in m.intermediate_price:
            intermediate = Nest(m.intermediate_elasticity[a], inputs, price=m.intermediate_price[a])
            self.nests["intermediate", a] = intermediate
        self.unit[a], self.intensity[a] = intermediate.cost(), intermediate.quantities()
        if a in m.value_added_price:
            price = m.value_added_price[a] * m.productivity[a]
            factors = Nest(m.value_added_elasticity[a], self._factors[a], price=price, value=1)
            self.nests["value_added", a] = factors
            self.unit[a] += self.value_added(a) * (1 + self._ledger.rate("value_added", a))
            self.intensity[a] |= factors.quantities()

    def _add_declared(self, a: str, inputs: list[Leaf]) -> None:
        m, ledger = self._m, self._ledger
        leaves = {leaf.key: leaf for leaf in inputs}
        for leaf in self._factors[a]:
            gross = m.value_added_coefficient[a] * (1 + ledger.base_rate("value_added", a))
            price = leaf.price * ledger.markup("value_added", a) / m.productivity[a]
            leaves[leaf.key] = Leaf(leaf.key, leaf.value * gross, price)

        def nest(tree: Tree) -> Nest:
            name = tree["name"]
            children = [nest(c) if isinstance(c, dict) else leaves[c] for c in tree["children"]]
            self.nests[name, a] = Nest(None, children)
            if tree["flexible"]:
                elasticity = m.component(f"{name}_elasticity")[a]
                self.nests[name, a] = Nest(elasticity, children, price=m.nest_price[name, a])
            return self.nests[name, a]

        top = nest(self._trees[a])
        self.unit[a], self.intensity[a] = top.cost(), top.quantities()


def _leaves(tree: Tree | str) -> set[Hashable]:
    return {tree} if isinstance(tree, str) else set().union(*map(_leaves, tree["children"]))


def _holding(tree: Tree, leaves: set[Hashable]) -> str | None:
    """The name of the nest that holds just these leaves, if there is one."""
    if _leaves(tree) == leaves:
        return tree["name"]
    below = (_holding(child, leaves) for child in tree["children"] if isinstance(child, dict))
    return next(filter(None, below), None)
