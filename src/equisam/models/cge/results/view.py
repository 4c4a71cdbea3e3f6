"""A solution as vectors and matrices over the SAM's accounts."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache, wraps
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from equisam.errors import InputError, suggest
from equisam.models.cge.block import blocks_of, hooks
from equisam.models.cge.stored import with_ledger

if TYPE_CHECKING:
    from equisam.mcp import State, System

Result = TypeVar("Result")


class Layout:
    """Where the entries of each block fall among the accounts, idle techniques and resources."""

    def __init__(self, system: System) -> None:
        self.options: dict[str, Any] = system.metadata["options"]
        self.sets: dict[str, list[str]] = system.metadata["sets"]
        self.groups: dict[str, list[str]] = system.metadata["groups"]
        self.blocks = system.variables | system.parameters | system.expressions
        extra = [*self.sets["activities"], *self.sets["resources"], *self.sets["ecosystems"]]
        extra += [*self.options["home_goods"], *self.options["new_accounts"]]
        self.labels = list(dict.fromkeys([*self.options["accounts"], *extra]))
        self.position = {label: i for i, label in enumerate(self.labels)}
        self._system = system
        self._found: dict[tuple[Any, ...], Any] = {}

    @cached_property
    def built(self) -> View:
        """The model as it was calibrated."""
        return View(self._system.state())

    def _once(self, key: tuple[Any, ...], find: Callable[[], Result]) -> Result:
        if key not in self._found:
            self._found[key] = find()
        return self._found[key]

    def hooks(self, name: str) -> list[Any]:
        return self._once(("hooks", name), lambda: list(hooks(blocks_of(self.options), name)))

    def codes(self, name: str, axis: int = 0) -> np.ndarray:
        """The position of each entry's label along one axis."""
        if (name, axis) not in self._found:
            self._found[name, axis] = self.at([key[axis] for key in self.blocks[name].keys])
        return self._found[name, axis]

    def at(self, labels: Iterable[str]) -> np.ndarray:
        return np.fromiter(map(self.position.__getitem__, labels), dtype=np.intp)

    def role(self, *roles: str) -> list[str]:
        held = self.options["roles"].items()
        return self._once(("role", *roles), lambda: [a for a, role in held if role in roles])

    def items(self, name: str) -> list[str]:
        """The first label of each entry."""
        return self._once(("items", name), lambda: [key[0] for key in self.blocks[name].keys])

    def distinct(self, name: str) -> list[str]:
        return self._once(("distinct", name), lambda: list(dict.fromkeys(self.items(name))))

    def of_kind(self, kind: str) -> np.ndarray:
        """Where the payments of one kind stand among all."""
        keys = self.blocks["payment"].keys
        return self._once(("kind", kind), lambda: np.flatnonzero([key[2] == kind for key in keys]))


_layout = lru_cache(maxsize=8)(Layout)


class View:
    """Reads a block as a dense array, with zeros where the model has no entry."""

    def __init__(self, state: State) -> None:
        self._given = state.copy()
        self._state = with_ledger(self._given)
        self.layout = _layout(self._state.system)
        self._arrays: dict[str, np.ndarray] = {}
        self.derived: dict[object, Any] = {}

    @property
    def built(self) -> View:
        return self.layout.built

    def array(self, name: str) -> np.ndarray:
        if name not in self._arrays:
            self._arrays[name] = self._state.array(name)
        return self._arrays[name]

    def scalar(self, name: str, otherwise: float = 0.0) -> float:
        return float(self.array(name)[0]) if name in self.layout.blocks else otherwise

    def value(self, name: str, *key: Any) -> float:
        return self._state.value(name, *key)

    def items(self, name: str) -> dict[Any, float]:
        """By label, or by a tuple of labels."""
        values, keys = self.array(name).tolist(), self.layout.blocks[name].keys
        labels = self.layout.items(name) if keys and len(keys[0]) == 1 else keys
        return dict(zip(labels, values, strict=True))

    def fixed(self, name: str) -> np.ndarray:
        return self._state.fixed[self.layout.blocks[name].slice]

    def total(self, name: str, axis: int, weights: np.ndarray | float = 1.0) -> np.ndarray:
        """A block's entries, each times its weight, added up for each label of one axis."""
        values, size = self.array(name) * weights, len(self.layout.labels)
        return np.bincount(self.layout.codes(name, axis), values, size).astype(float)

    def payments(self, kind: str | None = None) -> np.ndarray:
        """The ledger as receivers by payers, at current prices; of one kind, or of all."""
        layout, size = self.layout, len(self.layout.labels)
        chosen = slice(None) if kind is None else layout.of_kind(kind)
        cells = layout.codes("payment")[chosen] * size + layout.codes("payment", 1)[chosen]
        return np.bincount(cells, self.array("payment")[chosen], size**2).reshape(size, size)

    def paid(self, kind: str, by: str | None = None, to: str | None = None) -> float:
        """The payments of one kind, at current prices; from one account, or to one, if named."""
        keys, chosen = self.layout.blocks["payment"].keys, self.layout.of_kind(kind)
        if not len(chosen):
            known = dict.fromkeys(key[2] for key in keys)
            raise InputError(f'no payment is of the kind "{kind}". {suggest(kind, known)}')
        for axis, account in ((0, to), (1, by)):
            if account is not None:
                chosen = chosen[
                    self.layout.codes("payment", axis)[chosen] == self.layout.position[account]
                ]
        return float(self.array("payment")[chosen].sum())

    def vector(self, name: str, otherwise: float = 0.0) -> np.ndarray:
        dense = np.full(len(self.layout.labels), otherwise)
        dense[self.layout.codes(name)] = self.array(name)
        return dense

    def matrix(self, name: str) -> np.ndarray:
        dense = np.zeros((len(self.layout.labels),) * 2)
        dense[self.layout.codes(name), self.layout.codes(name, 1)] = self.array(name)
        return dense

    def shows(self, state: State) -> bool:
        return all(
            np.array_equal(getattr(self._given, name), getattr(state, name))
            for name in ("variables", "parameters", "fixed")
        )


_views: WeakKeyDictionary[State, View] = WeakKeyDictionary()


def view_of(state: State) -> View:
    """The checks, the indicators and every comparison with the base share one view of a state."""
    if state not in _views or not _views[state].shows(state):
        _views[state] = View(state)
    return _views[state]


def derived(compute: Callable[[View], Result]) -> Callable[[View], Result]:
    """Work something out once for each view."""

    @wraps(compute)
    def cached(view: View) -> Result:
        if compute not in view.derived:
            view.derived[compute] = compute(view)
        return view.derived[compute]

    return cached
