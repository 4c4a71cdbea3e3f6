"""Which inequalities of a model bind at a solution, and which did not in the base."""

from collections.abc import Sequence
from functools import cache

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
    return binding_table([(base, solution)]).drop(columns="pair")


def binding_table(pairs: Sequence[tuple[State, State]]) -> pd.DataFrame:
    """`binding_constraints` for several pairs of base and solution, numbered in a column `pair`."""
    system, off_bounds = pairs[0][1].system, cache(_off_bounds)
    parts = []
    for number, (base, solution) in enumerate(pairs):
        structure = structure_of(system, solution.fixed)
        equations = np.sort(structure.equations[structure.complementary])
        partners = system.partners[equations]
        binds, values = off_bounds(solution)[partners], solution.variables[partners]
        at_limit, before = ~binds & (np.abs(values) > _ZERO), base.variables[partners]
        pair = np.full(len(equations), number)
        parts.append((pair, equations, binds, off_bounds(base)[partners], at_limit, values, before))
    pair, equations, *numbers = map(np.concatenate, zip(*parts, strict=True))
    names, items = _entries(system.equations, equations)
    variables = _entries(system.variables, system.partners[equations])[0]
    frame = pd.DataFrame(dict(zip(COLUMNS, [names, items, variables, *numbers], strict=True)))
    return frame.astype(dict.fromkeys(COLUMNS[:3], str)).assign(pair=pair)


def _off_bounds(state: State) -> np.ndarray:
    lower, upper = state.bounds()
    inside = (lower < state.variables) & (state.variables < upper)
    inside[structure_of(state.system, state.fixed).unknowns] = regime_of(state) == 0
    return inside


def _entries(blocks: dict[str, Block], positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The block's name and the item at each position."""
    distinct, inverse = np.unique(positions, return_inverse=True)
    every = list(blocks.values())
    owners = np.searchsorted([block.slice.stop for block in every], distinct, side="right")
    labels = np.empty((2, len(distinct)), dtype=object)
    for column, (owner, at) in enumerate(zip(owners.tolist(), distinct.tolist(), strict=True)):
        block = every[owner]
        labels[:, column] = block.name, ", ".join(map(str, block.keys[at - block.slice.start]))
    return labels[0, inverse], labels[1, inverse]
