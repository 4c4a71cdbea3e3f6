"""A state that a solver has found, and its stored form."""

from collections.abc import Mapping

import numpy as np

from equisam.errors import InputError
from equisam.mcp.compiled.storage import pack_header, unpack_header
from equisam.mcp.compiled.system import State, System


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
    def from_arrays(cls, system: System, arrays: Mapping[str, np.ndarray]) -> "Solution":
        header = unpack_header("solution", arrays, _ARRAYS)
        state = State(system, *(np.array(arrays[name]) for name in _ARRAYS))
        if any(getattr(state, n).shape != getattr(system, f"built_{n}").shape for n in _ARRAYS):
            raise InputError("This solution belongs to another model. Solve the scenario again.")
        return cls(state, *(header[name] for name in _FACTS))


_ARRAYS = ("variables", "parameters", "fixed")
_FACTS = ("solver", "residual", "iterations", "accuracy")
