"""The contributions of groups of shocks (Harrison, Horridge and Pearson 2000).

Along the straight line θ(t) = θ₀ + t Σ Δθ_g, the change in a result z is the sum over groups of

    c_g = ∫₀¹ (dz/dθ)(θ(t)) · Δθ_g dt,

which does not depend on any order of the groups. The line is cut where a bound changes status,
and each smooth piece is integrated by Gauss-Legendre quadrature on levels solutions.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from equisam.errors import InputError, SolveError
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.compiled.system import State
from equisam.mcp.linearised.elasticity import Item, select
from equisam.mcp.linearised.sensitivity import Sensitivity, inputs, regime_of, shock
from equisam.mcp.solvers.solver import prepare, solve
from equisam.mcp.solvers.stepping import between

if TYPE_CHECKING:
    import pandas as pd

Measure = Callable[[State], np.ndarray]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
# A piece is accepted when its contributions give each variable's scaled change this closely.
_ACCURACY = 1e-8
_SHORTEST_PIECE = 1e-9
# A kink is located this closely. A larger scaled change across it is a jump.
_SLIVER, _LARGEST_KINK = 1e-9, 1e-5
_MOST_PIECES = 400
# The central difference of a measure, as a scaled move along the tangent.
_NUDGE = 1e-5


@dataclass(frozen=True, eq=False)
class Decomposition:
    """`contributions[g, k]` is group g's part in the change of result k of the measure.

    Without a measure the results are the variables. Each column adds up to the change exactly,
    because the quadrature error, `remainder`, is shared out in proportion to the parts' sizes.
    """

    start: State
    solution: Solution
    groups: list[str]
    contributions: np.ndarray
    remainder: np.ndarray
    _nodes: np.ndarray  # the variables, parameters and named expressions, in order
    _by_node: np.ndarray

    def of(self, item: Item) -> "pd.DataFrame":
        """Contributions to a variable or named expression: a row per item, a column per group."""
        import pandas as pd

        nodes, labels = select(self.solution.system, item)
        table = self._by_node[:, np.searchsorted(self._nodes, nodes)].T
        return pd.DataFrame(table, index=labels, columns=self.groups)


def decompose(
    start: State, shocks: Mapping[str, State], measure: Measure | None = None
) -> Decomposition:
    """Split the effect of all the `shocks` together among them.

    Each value of `shocks` is a copy of the solution `start` with one group's changes, and all
    have the same closure. Their changes add. `measure` maps a state to an array of results.
    """
    if not shocks:
        raise InputError("There is nothing to decompose. Give at least one group of shocks.")
    target = next(iter(shocks.values())).copy()
    for name, state in shocks.items():
        prepare(state, start)
        if not np.array_equal(state.fixed, target.fixed):
            raise InputError(f'The group "{name}" has its own closure. Give all groups the same.')
        for array, before, after in (
            (target.variables, start.variables, state.variables),
            (target.parameters, start.parameters, state.parameters),
        ):
            if (np.isinf(before) != np.isinf(after)).any():
                raise InputError(
                    f'The group "{name}" changes a number to or from infinity, which no straight '
                    "line does. Use a large finite number."
                )
            array[:] = before
    changes = np.column_stack([shock(start, state) for state in shocks.values()])
    target = _moved(target, changes.sum(axis=1))
    with np.errstate(all="ignore"):
        return _Integral(start, target, changes, measure).result(list(shocks))


def _moved(state: State, change: np.ndarray) -> State:
    variables, parameters = np.split(inputs(state) + change, [len(state.variables)])
    return State(state.system, variables, parameters, state.fixed.copy())


def _jump(share: float) -> SolveError:
    return SolveError(
        f"The solution jumps at {share:.1%} of the shock, and a jump belongs to no one group. "
        "Decompose a smaller shock."
    )


def _shared_out(parts: np.ndarray, total: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    remainder = total - parts.sum(axis=0)
    sizes = np.where(parts.any(axis=0), np.abs(parts), 1.0)
    return parts + remainder * sizes / sizes.sum(axis=0), remainder


class _Integral:
    def __init__(
        self, start: State, target: State, changes: np.ndarray, measure: Measure | None
    ) -> None:
        self.start, self.target, self.changes, self.measure = start, target, changes, measure
        self.nodes = np.union1d(np.arange(len(changes)), target.system.expression_nodes)
        self.solutions = {0.0: solve(between(start, target, 0.0), start)}
        self.unknowns = prepare(target).structure.unknowns
        self.by_node = np.zeros((changes.shape[1], len(self.nodes)))
        self.by_measure: np.ndarray | float = 0.0
        self.pieces = 0

    def at(self, t: float) -> Solution:
        if t not in self.solutions:
            nearest = self.solutions[min(self.solutions, key=lambda known: abs(known - t))]
            self.solutions[t] = solve(between(self.start, self.target, t), nearest)
        return self.solutions[t]

    def result(self, groups: list[str]) -> Decomposition:
        first, last = self.at(0.0), self.at(1.0)
        self.integrate(0.0, 1.0)
        graph = last.system.graph
        before, after = (
            graph.values(s.variables, s.parameters, len(graph.stages) - 1)[self.nodes]
            for s in (first, last)
        )
        by_node, remainder = _shared_out(self.by_node, np.where(after == before, 0, after - before))
        if self.measure is None:
            variables = len(last.variables)
            parts, remainder = by_node[:, :variables], remainder[:variables]
        else:
            total = self.measured(last) - self.measured(first)
            parts, remainder = _shared_out(np.asarray(self.by_measure), total)
        return Decomposition(first, last, groups, parts, remainder, self.nodes, by_node)

    def measured(self, state: State) -> np.ndarray:
        assert self.measure is not None
        return np.asarray(self.measure(state), dtype=float).ravel()

    def integrate(self, begin: float, end: float) -> None:
        self.pieces += 1
        if self.pieces > _MOST_PIECES:
            raise SolveError(
                f"The solution is not smooth near {begin:.1%} of the shock, so its change cannot "
                "be split among the groups. Decompose a smaller shock."
            )
        times = (begin + (end - begin) * (1 + _NODES) / 2).tolist()
        regimes = [regime_of(self.at(t)) for t in times]
        for i in range(1, len(times)):
            if (regimes[i] != regimes[0]).any() and end - begin > _SHORTEST_PIECE:
                self.split(begin, *self.switch(times[i - 1], times[i]), end)
                return
        points = [
            Sensitivity(self.at(t), regime, reported=True)
            for t, regime in zip(times, regimes, strict=True)
        ]
        slopes = [point.forward(self.changes)[self.nodes].T for point in points]
        weights = _WEIGHTS * (end - begin) / 2
        parts = np.tensordot(weights, slopes, 1)
        actual = (self.at(end).variables - self.at(begin).variables)[self.unknowns]
        missed = np.abs(parts.sum(axis=0)[self.unknowns] - actual) / points[0].problem.x_scale
        # The total can be right while the parts are wrong, so test the parts' smoothness too.
        highest = np.polynomial.legendre.legval(_NODES, [0] * (len(_NODES) - 1) + [1])
        rough = np.abs(np.tensordot(weights * highest, slopes, 1)[:, self.unknowns])
        if np.maximum(missed, (rough / points[0].problem.x_scale) ** 2).max(initial=0) > _ACCURACY:
            if end - begin <= _SHORTEST_PIECE:
                raise _jump(begin)
            self.split(begin, *self.cut(begin, end, times, regimes[0]), end)
            return
        self.by_node += parts
        if self.measure is not None:
            for weight, point, slope in zip(weights, points, slopes, strict=True):
                self.by_measure += weight * np.array([self.along(point, row) for row in slope])

    def split(self, begin: float, low: float, high: float, end: float) -> None:
        """Integrate either side of a kink; the sliver that holds it is left to the remainder."""
        self.integrate(begin, low)
        self.integrate(high, end)

    def cut(
        self, begin: float, end: float, times: list[float], regime: np.ndarray
    ) -> tuple[float, float]:
        """Where to split a piece: at a change of regime outside its nodes, or else in half."""
        margin = min(_SLIVER, (end - begin) / 100)
        for edge, node in ((begin + margin, times[0]), (end - margin, times[-1])):
            if (regime_of(self.at(edge)) != regime).any():
                return self.switch(min(edge, node), max(edge, node))
        return (begin + end) / 2, (begin + end) / 2

    def switch(self, low: float, high: float) -> tuple[float, float]:
        """Bisect for two close points, either side of where the regime at `low` ends."""
        regime = regime_of(self.at(low))
        while high - low > _SLIVER:
            middle = (low + high) / 2
            if np.array_equal(regime_of(self.at(middle)), regime):
                low = middle
            else:
                high = middle
        across = (self.at(high).variables - self.at(low).variables)[self.unknowns]
        scale = Sensitivity(self.at(low), regime).problem.x_scale
        if (np.abs(across) > _LARGEST_KINK * scale).any():
            raise _jump(low)
        return low, high

    def along(self, point: Sensitivity, slope: np.ndarray) -> np.ndarray:
        """The derivative of the measure along one group's tangent."""
        state, direction = point.problem.target, slope[: len(self.changes)]
        speed = (np.abs(direction[self.unknowns]) / point.problem.x_scale).max(initial=1.0)
        h = _NUDGE / speed
        ahead, behind = (self.measured(_moved(state, sign * h * direction)) for sign in (1, -1))
        return (ahead - behind) / (2 * h)
