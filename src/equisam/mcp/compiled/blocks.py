"""Names for the stretches of a flat array."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from equisam.errors import InputError, suggest

Key = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Block:
    """One indexed variable, parameter, expression or equation: a slice of a flat array."""

    name: str
    keys: list[Key] = field(repr=False)
    slice: slice
    doc: str = ""

    @cached_property
    def _positions(self) -> dict[Key, int]:
        return {key: position for position, key in enumerate(self.keys, self.slice.start)}

    def __contains__(self, key: Key) -> bool:
        return key in self._positions

    @cached_property
    def text_keys(self) -> list[tuple[str, ...]]:
        """The keys as a user would type them."""
        return [tuple(map(str, key)) for key in self.keys]

    def position(self, key: Any = ()) -> int:
        """The place of one item in the flat array. A key of one part need not be a tuple."""
        key = key if isinstance(key, tuple) else (key,)
        try:
            return self._positions[key]
        except KeyError:
            item = ",".join(map(str, key))
            hint = suggest(item, map(",".join, self.text_keys))
            raise InputError(f'"{self.name}" has no item "{item}". {hint}') from None

    def label(self, position: int) -> str:
        """The name of the item at a place in the flat array, such as `price[wheat]`."""
        key = self.keys[position - self.slice.start]
        return f"{self.name}[{','.join(map(str, key))}]" if key else self.name


def label(blocks: Mapping[str, Block], position: int | np.integer) -> str:
    """The name of the item at a place in the flat array that `blocks` divide up."""
    return next(b.label(int(position)) for b in blocks.values() if position < b.slice.stop)
