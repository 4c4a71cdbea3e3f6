"""The numbers of a compiled model: values, parameters and which variables are fixed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from equisam.errors import InputError, suggest
from equisam.mcp.compiled.graph import CONSTANT, REPORTED
from equisam.mcp.compiled.storage import pack_header, unpack_header

if TYPE_CHECKING:
    import pandas as pd

    from equisam.mcp.compiled.system import Block, System


class State:
    """A point of a system, solved or not. Its three flat arrays may be changed in place."""

    def __init__(
        self, system: "System", variables: np.ndarray, parameters: np.ndarray, fixed: np.ndarray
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

    def _find(self, name: str) -> tuple["Block", np.ndarray]:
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


class Solution(State):
    """A solved state. `accuracy` is the estimated error of a linearised solution, else None."""

    def __init__(
        self,
        state: State,
        solver: str,
        residual: float,
        iterations: int,
        accuracy: float | None = None,
    ) -> None:
        super().__init__(state.system, state.variables, state.parameters, state.fixed)
        self.solver = solver
        self.residual = residual
        self.iterations = iterations
        self.accuracy = accuracy

    def __repr__(self) -> str:
        return (
            f"<Solution by {self.solver}: residual {self.residual:.1e}, "
            f"{self.iterations} iterations>"
        )

    def to_arrays(self) -> dict[str, np.ndarray]:
        header = pack_header("solution", {name: getattr(self, name) for name in _FACTS})
        return {"header": header} | {name: getattr(self, name) for name in _ARRAYS}

    @classmethod
    def from_arrays(cls, system: "System", arrays: Mapping[str, np.ndarray]) -> "Solution":
        header = unpack_header("solution", arrays, _ARRAYS)
        state = State(system, *(np.array(arrays[name]) for name in _ARRAYS))
        if any(getattr(state, n).shape != getattr(system, f"built_{n}").shape for n in _ARRAYS):
            raise InputError("This solution belongs to another model. Solve the scenario again.")
        return cls(state, *(header[name] for name in _FACTS))


_ARRAYS = ("variables", "parameters", "fixed")
_FACTS = ("solver", "residual", "iterations", "accuracy")
