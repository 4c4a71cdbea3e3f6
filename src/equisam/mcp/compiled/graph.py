"""A model's expressions as arrays: one node per operation, evaluated a group at a time.

Nodes are numbered variables first, then parameters, constants and operations. Operations are
sorted by stage, depth and kind, so each group is one slice and one NumPy call. An edge joins a
node to one of its arguments: the edges of node i are `starts[i]:starts[i + 1]` of `arguments`.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from equisam.mcp.compiled.operations import (
    CODES,
    DIVIDE,
    IF,
    MULTIPLY,
    NEGATE,
    OPERATIONS,
    SUBTRACT,
    SUM,
)

# Stages: nodes that hold no variable, nodes that equations need, and nodes that are only reported.
CONSTANT, VARYING, REPORTED = range(3)

# Stands for an infinite slope, such as that of a square root at zero.
STEEPEST = 1e12

_ADDITIVE = (SUBTRACT, NEGATE, CODES["abs"])
_LOGARITHMS = (CODES["log"], CODES["log10"])


class Group(NamedTuple):
    """Consecutive nodes that share an operation and do not depend on each other."""

    code: int
    nodes: slice
    edges: slice
    offsets: np.ndarray  # where each node's edges begin, within `edges`
    operands: tuple[np.ndarray, ...]  # one array per argument; for a sum, all terms in one


def spans(starts: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The ranges `starts[i]:starts[i] + counts[i]`, joined end to end."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


@dataclass(frozen=True, eq=False)
class Graph:
    constants: np.ndarray
    codes: np.ndarray
    starts: np.ndarray
    arguments: np.ndarray
    group_table: np.ndarray  # a row per group: first node, last node + 1, stage

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def stages(self) -> tuple[list[Group], ...]:
        stages: tuple[list[Group], ...] = ([], [], [])
        for first, stop, stage in self.group_table.tolist():
            code = int(self.codes[first])
            edges = slice(int(self.starts[first]), int(self.starts[stop]))
            flat = self.arguments[edges]
            operands = (flat,) if code == SUM else tuple(flat.reshape(stop - first, -1).T.copy())
            offsets = self.starts[first:stop] - edges.start
            stages[stage].append(Group(code, slice(first, stop), edges, offsets, operands))
        return stages

    @cached_property
    def owners(self) -> np.ndarray:
        """The node that each edge belongs to."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    @cached_property
    def slopes(self) -> "Slopes":
        """The slopes of all edges."""
        return Slopes(self, np.arange(len(self.arguments)))

    def values(self, variables: np.ndarray, parameters: np.ndarray, through: int) -> np.ndarray:
        """The value of every node, up to and including the stage `through`."""
        values = np.zeros(len(self))
        leaves = np.concatenate([variables, parameters, self.constants])
        values[: len(leaves)] = leaves
        for stage in range(through + 1):
            self.evaluate(values, stage)
        return values

    def evaluate(self, values: np.ndarray, stage: int) -> None:
        """Recompute one stage in place. Outside a function's domain the result is NaN."""
        take = values.take
        with np.errstate(all="ignore"):
            for code, nodes, _, offsets, operands in self.stages[stage]:
                if code == SUM:
                    values[nodes] = np.add.reduceat(take(operands[0]), offsets)
                else:
                    values[nodes] = OPERATIONS[code].function(*map(take, operands))

    def largest_terms(self, values: np.ndarray) -> np.ndarray:
        """For each node that equations need, the largest term that went into it.

        m(a + b) = max(m(a), m(b)), m(ab) = max(m(a)|b|, |a|m(b)), m(a / b) = m(a) / |b|, and
        m = |value| otherwise. A logarithm is a relative change already, so it counts as at least 1.
        """
        size = np.abs(values)
        term = size.copy()
        with np.errstate(all="ignore"):
            for code, nodes, _, offsets, operands in self.stages[CONSTANT] + self.stages[VARYING]:
                a, b = operands[0], operands[-1]
                if code == SUM:
                    term[nodes] = np.maximum.reduceat(term[a], offsets)
                elif code == MULTIPLY:
                    term[nodes] = np.maximum(term[a] * size[b], size[a] * term[b])
                elif code == DIVIDE:
                    term[nodes] = term[a] / size[b]
                elif code in _ADDITIVE:
                    term[nodes] = np.maximum(term[a], term[b])
                elif code == IF:
                    term[nodes] = np.where(values[a], term[operands[1]], term[b])
                elif code in _LOGARITHMS:
                    term[nodes] = np.maximum(size[nodes], 1.0)
        return term


class Slopes:
    """∂node/∂argument along chosen edges, computed with one NumPy call per kind of edge."""

    def __init__(self, graph: Graph, edges: np.ndarray) -> None:
        nodes = graph.owners[edges]
        first = graph.starts[nodes]
        codes = graph.codes[nodes].astype(np.int64)
        kinds = np.where(codes == SUM, -1, 3 * codes + edges - first)
        self._unit = (codes == SUM).astype(float)
        self._kinds = []
        for kind in np.flatnonzero(np.bincount(kinds[kinds >= 0])).tolist():
            derivatives = OPERATIONS[kind // 3].derivatives
            if (derivative := derivatives[kind % 3]) is not None:
                places = np.flatnonzero(kinds == kind)
                a = graph.arguments[first[places]]
                b = graph.arguments[first[places] + (len(derivatives) > 1)]
                self._kinds.append((derivative, places, a, b, nodes[places]))

    def at(self, values: np.ndarray) -> np.ndarray:
        """Always finite, so that the unused branch of a condition contributes exactly zero."""
        slopes = self._unit.copy()
        take = values.take
        with np.errstate(all="ignore"):
            for derivative, places, a, b, y in self._kinds:
                slopes[places] = derivative(take(a), take(b), take(y))
        if not np.isfinite(slopes).all():
            np.nan_to_num(slopes, copy=False, nan=0.0, posinf=STEEPEST, neginf=-STEEPEST)
        return slopes
