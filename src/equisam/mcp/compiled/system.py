"""A compiled model: a system of equations over flat arrays, and the state of its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from equisam.errors import InputError, suggest
from equisam.mcp.compiled.blocks import Block
from equisam.mcp.compiled.graph import CONSTANT, REPORTED, VARYING, Graph
from equisam.mcp.compiled.storage import pack_header, unpack_header

if TYPE_CHECKING:
    import pandas as pd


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

    def state(self) -> "State":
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


class State:
    """A point of a system, solved or not. Its three flat arrays may be changed in place."""

    def __init__(
        self, system: System, variables: np.ndarray, parameters: np.ndarray, fixed: np.ndarray
    ) -> None:
        self.system = system
        self.variables = variables
        self.parameters = parameters
        self.fixed = fixed
        self._evaluated_at: tuple[bytes, bytes] | None = None
        self._expressions = np.empty(0)

    def copy(self) -> "State":
        return State(self.system, self.variables.copy(), self.parameters.copy(), self.fixed.copy())

    def array(self, name: str) -> np.ndarray:
        """A writable view of a variable or parameter, or the read-only values of an expression."""
        block, flat = self._find(name)
        return flat[block.slice]

    def value(self, name: str, *key: Any) -> float:
        """One item, as in `state.value("price", "wheat")`."""
        block, flat = self._find(name)
        return float(flat[block.position(key[0] if len(key) == 1 else key)])

    def series(self, name: str) -> "pd.Series":
        """A copy of `array(name)`, indexed by its keys."""
        import pandas as pd

        block, flat = self._find(name)
        if any(len(key) > 1 for key in block.keys):
            index = pd.MultiIndex.from_tuples(block.keys)
        else:
            index = pd.Index([key[0] if key else "" for key in block.keys])
        return pd.Series(flat[block.slice].copy(), index=index, name=name)

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The lower and upper bound of every variable, at these parameters."""
        values = self.system.graph.values(self.variables, self.parameters, CONSTANT)
        return values[self.system.lower_nodes], values[self.system.upper_nodes]

    def _find(self, name: str) -> tuple[Block, np.ndarray]:
        system = self.system
        if name in system.variables:
            return system.variables[name], self.variables
        if name in system.parameters:
            return system.parameters[name], self.parameters
        if name in system.expressions:
            return system.expressions[name], self._expression_values()
        hint = suggest(name, [*system.variables, *system.parameters, *system.expressions])
        raise InputError(f'The model has no variable, parameter or expression "{name}". {hint}')

    def _expression_values(self) -> np.ndarray:
        # Views can change the arrays unseen, so only a comparison shows that the cache is fresh.
        now = (self.variables.tobytes(), self.parameters.tobytes())
        if now != self._evaluated_at:
            values = self.system.graph.values(self.variables, self.parameters, REPORTED)
            self._expressions = values[self.system.expression_nodes]
            self._expressions.flags.writeable = False
            self._evaluated_at = now
        return self._expressions


_ARRAYS = tuple(part.name for part in fields(System) if part.type is np.ndarray)
_GRAPH_ARRAYS = tuple(part.name for part in fields(Graph))
