"""A compiled model: named blocks over flat arrays, and the graph of its expressions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from equisam.errors import InputError, suggest
from equisam.mcp.compiled.graph import VARYING, Graph
from equisam.mcp.compiled.state import State
from equisam.mcp.compiled.storage import pack_header, unpack_header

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


@dataclass(frozen=True, eq=False, repr=False)
class System:
    """F(x, p) ⊥ l(p) ≤ x ≤ u(p), ready to evaluate without Pyomo.

    The four dictionaries of blocks and `metadata` are for users; the rest is for the solvers.
    """

    KINDS: ClassVar = ("variables", "parameters", "expressions", "equations")

    variables: dict[str, Block]
    parameters: dict[str, Block]
    expressions: dict[str, Block]
    equations: dict[str, Block]
    metadata: dict[str, Any]
    graph: Graph
    roots: np.ndarray  # each equation's node
    partners: np.ndarray  # each equation's variable, or -1
    complementary: np.ndarray  # whether the equation may be slack at its partner's bounds
    lower_nodes: np.ndarray
    upper_nodes: np.ndarray
    expression_nodes: np.ndarray
    built_variables: np.ndarray
    built_parameters: np.ndarray
    built_fixed: np.ndarray
    # What has been worked out for each recent closure, by its mask of fixed variables.
    structures: dict[bytes, Any] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return (
            f"<System: {len(self.built_variables)} variables, {len(self.roots)} equations, "
            f"{len(self.built_parameters)} parameters>"
        )

    def state(self) -> State:
        """A fresh copy of the values, parameters and closure that the model was built with."""
        return State(self, self.built_variables, self.built_parameters, self.built_fixed).copy()

    @cached_property
    def built_terms(self) -> np.ndarray:
        """The largest term of each equation, as built."""
        values = self.graph.values(self.built_variables, self.built_parameters, VARYING)
        return np.nan_to_num(self.graph.largest_terms(values)[self.roots], posinf=0.0)

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Plain numeric arrays from which `from_arrays` rebuilds the system."""
        header: dict[str, Any] = {"metadata": self.metadata}
        for kind in self.KINDS:
            header[kind] = [[b.name, b.doc, b.keys] for b in getattr(self, kind).values()]
        try:
            arrays = {"header": pack_header("system", header)}
        except TypeError as error:
            raise InputError(f"The model's index sets cannot be stored: {error}.") from None
        arrays |= {name: getattr(self, name) for name in _ARRAYS}
        return arrays | {name: getattr(self.graph, name) for name in _GRAPH_ARRAYS}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "System":
        header = unpack_header("system", arrays, _ARRAYS + _GRAPH_ARRAYS)
        parts: dict[str, Any] = {name: np.asarray(arrays[name]) for name in _ARRAYS}
        for kind in cls.KINDS:
            parts[kind], start = {}, 0
            for name, doc, keys in header[kind]:
                place = slice(start, start + len(keys))
                parts[kind][name] = Block(name, list(map(tuple, keys)), place, doc)
                start = place.stop
        graph = Graph(**{name: np.asarray(arrays[name]) for name in _GRAPH_ARRAYS})
        return cls(**parts, metadata=header["metadata"], graph=graph)


_ARRAYS = tuple(part.name for part in fields(System) if part.type is np.ndarray)
_GRAPH_ARRAYS = tuple(part.name for part in fields(Graph))
