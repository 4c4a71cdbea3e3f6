"""A CES or CET tree in calibrated share form: its unit cost, and the demand for each leaf.

Prices and quantities are relative to the base, so base values are all that calibrates a tree.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from equisam.models.declare import Term
from equisam.models.forms import ces_demand, ces_price, cet_price, cet_supply


@dataclass(slots=True)
class Leaf:
    """An input or a product, with its base `value` and its `price` relative to the base."""

    key: Hashable
    value: Term
    price: Term

    def cost(self) -> Term:
        return self.value * self.price


class Nest:
    """Children that substitute with one elasticity, or stay in fixed proportions if it is None.

    With `transforms` they are products, and the cost is a revenue. `price` is a variable that
    stands for the nest's price, which keeps derivatives sparse; its equation is
    `price == price_index()`. `value` saves adding up the children's, where it is known.
    """

    def __init__(
        self,
        elasticity: Term | None,
        children: Sequence[Leaf | Nest],
        *,
        transforms: bool = False,
        price: Term | None = None,
        value: Term | None = None,
    ) -> None:
        self.elasticity = elasticity if len(children) > 1 else None
        self.children = children
        self.transforms = transforms
        self._price, self._value = price, value

    @property
    def value(self) -> Term:
        if self._value is None:
            self._value = sum(child.value for child in self.children)
        return self._value

    @property
    def price(self) -> Term:
        if self._price is None:
            self._price = self.price_index()
        return self._price

    def price_index(self) -> Term:
        """P = (Σ θ p^(1−σ))^(1/(1−σ)) over the children, with their base shares θ."""
        if len(self.children) == 1:
            return self.children[0].price
        if self.elasticity is None:
            return self.cost() / self.value
        shares = [child.value / self.value for child in self.children]
        index = cet_price if self.transforms else ces_price
        return index(shares, [child.price for child in self.children], self.elasticity)

    def cost(self) -> Term:
        """What the base quantity costs now. In fixed proportions, values may be 0 or negative."""
        if self.elasticity is None:
            return sum(child.cost() for child in self.children)
        return self.value * self.price

    def quantities(self, level: Term = 1) -> dict[Hashable, Term]:
        """Each leaf's quantity relative to the base: `level` × Π (P / p)^σ, from here down."""
        response = cet_supply if self.transforms else ces_demand
        found: dict[Hashable, Term] = {}
        for child in self.children:
            quantity = level
            if self.elasticity is not None:
                quantity = level * response(self.price, child.price, self.elasticity)
            if isinstance(child, Nest):
                found |= child.quantities(quantity)
            else:
                found[child.key] = quantity
        return found
