"""A calibration or a solution as dense arrays, with one axis for each key."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from equisam.models.calibration import Calibration
from equisam.models.food_network.catalogue import SET_OF

if TYPE_CHECKING:
    from equisam.mcp import State, System

Mask = np.ndarray | np.bool_ | bool
Places = dict[str, tuple[list[int], tuple[np.ndarray, ...]]]  # each name's shape and positions

_PLACES: WeakKeyDictionary[System, Places] = WeakKeyDictionary()


class Arrays:
    """`arrays.area[food, zone, year, season]`; an entry that the model lacks is zero."""

    def __init__(self, source: Calibration | State) -> None:
        self._source = source
        self._places: Places = {}
        if isinstance(source, Calibration):
            self.sets, self.options = source.sets, source.options
        else:
            self.sets, self.options = (source.system.metadata[k] for k in ("sets", "options"))
            self._places = _PLACES.setdefault(source.system, {})

    def __getattr__(self, name: str) -> np.ndarray:
        if name.startswith("_"):
            raise AttributeError(name)
        self.__dict__[name] = dense = self.spread(name, self._read(name)[2])
        return dense

    def expression(self, name: str) -> np.ndarray:
        """The flat values of one of the model's named expressions."""
        if isinstance(self._source, Calibration):
            raise TypeError("a calibration has no expressions")
        return self._source.array(name)

    def exists(self, name: str) -> np.ndarray:
        return self.spread(name, True)

    def index(self, name: str) -> tuple[np.ndarray, ...]:
        """The position of each of the model's entries, along each axis."""
        return self._read(name)[1]

    def spread(self, name: str, values: Any) -> np.ndarray:
        """`values`, one for each entry of `name`, in their places."""
        shape, index, _ = self._read(name)
        dense = np.zeros(shape, dtype=np.asarray(values).dtype)
        dense[index] = values
        return dense

    def keys(self, name: str) -> Sequence[str]:
        source = self._source
        if isinstance(source, Calibration):
            return (source.parameters | source.variables)[name].dimensions
        return source.system.metadata["dimensions"][name]

    def entry(self, name: str, index: Sequence[int] | np.ndarray) -> str:
        pairs = zip(self.keys(name), index, strict=False)
        return ", ".join(f'{key} "{self.sets[SET_OF[key]][at]}"' for key, at in pairs)

    def _read(self, name: str) -> tuple[list[int], tuple[np.ndarray, ...], np.ndarray]:
        source = self._source
        if isinstance(source, Calibration):
            entries = (source.parameters | source.variables)[name].values
            keys = [key if isinstance(key, tuple) else (key,) for key in entries]
            values = np.array(list(entries.values()), dtype=float)
        else:
            block = source.system.parameters.get(name) or source.system.variables[name]
            keys, values = block.keys, source.array(name)
        if name not in self._places:
            sets = [self.sets[SET_OF[key]] for key in self.keys(name)]
            axes = [{item: at for at, item in enumerate(items)} for items in sets]
            index = tuple(
                np.array([positions[key[axis]] for key in keys], dtype=int)
                for axis, positions in enumerate(axes)
            )
            self._places[name] = list(map(len, sets)), index
        return *self._places[name], values


def lagged(values: np.ndarray, first: np.ndarray | float) -> np.ndarray:
    """The previous season's values, of an array that ends in year × season."""
    flat = values.reshape(*values.shape[:-2], -1)
    start = np.broadcast_to(first, flat.shape[:-1])[..., None]
    return np.concatenate([start, flat[..., :-1]], axis=-1).reshape(values.shape)


def elasticity_matrices(a: Arrays) -> np.ndarray:
    """ε[consumer, year, season, food, other]."""
    own = np.moveaxis(a.own_price_elasticity, 0, -1)
    cross = np.moveaxis(a.cross_price_elasticity, (0, 1), (-2, -1))
    return cross + own[..., None] * np.eye(own.shape[-1])


def discount_factors(a: Arrays) -> np.ndarray:
    return np.append(1.0, np.cumprod(1 / (1 + a.discount_rate[:-1])))
