"""Which inequalities of a model bind at a solution, and which did not in the base."""

import numpy as np
import pandas as pd

from equisam.mcp import Block, State
from equisam.mcp.compiled.structure import structure_of
from equisam.mcp.linearised.sensitivity import regime_of

COLUMNS = ["constraint", "item", "variable", "binds", "base_binds", "at_limit", "value", "base"]
_ZERO = 1e-9


def binding_constraints(base: State, solution: State) -> pd.DataFrame:
    """One row for each inequality whose paired variable is free in `solution`.

    An inequality `binds` if its variable is off its bound: a resource then earns a rent, and an
    activity that breaks even runs. The variable is `at_limit` on a bound other than zero, such as a
    capacity. `value` and `base` are its levels.
    """
    system = solution.system
    structure = structure_of(system, solution.fixed)
    equations = np.sort(structure.equations[structure.complementary])
    partners = system.partners[equations]
    constraints = _entries(system.equations, equations)
    binds = _off_bounds(solution)[partners]
    columns = [
        [name for name, _ in constraints],
        [item for _, item in constraints],
        [name for name, _ in _entries(system.variables, partners)],
        binds,
        _off_bounds(base)[partners],
        ~binds & (np.abs(solution.variables[partners]) > _ZERO),
        solution.variables[partners],
        base.variables[partners],
    ]
    frame = pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
    return frame.astype(dict.fromkeys(COLUMNS[:3], str))


def _off_bounds(state: State) -> np.ndarray:
    lower, upper = state.bounds()
    inside = (lower < state.variables) & (state.variables < upper)
    inside[structure_of(state.system, state.fixed).unknowns] = regime_of(state) == 0
    return inside


def _entries(blocks: dict[str, Block], positions: np.ndarray) -> list[tuple[str, str]]:
    every = [(block.name, key) for block in blocks.values() for key in block.keys]
    return [(every[at][0], ", ".join(map(str, every[at][1]))) for at in positions]
