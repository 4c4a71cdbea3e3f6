"""The implicit function theorem at one point.

Within one regime a solution satisfies G(x, θ) = 0, where Gᵢ = xᵢ - bound for an unknown on a
bound and Gᵢ = Fᵢ otherwise. So dx = -G_x⁻¹ G_θ dθ. The inputs θ are the fixed variables and the
parameters, which are the first nodes of the graph, in the order of `inputs`.
"""

from functools import cached_property

import numpy as np

from equisam.errors import SolveError
from equisam.mcp.compiled.graph import REPORTED, VARYING
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.problem import Problem
from equisam.mcp.solvers.stepping import difference

# A scaled response this many times its cause comes from a singular matrix, not from the model.
_LARGEST_RESPONSE = 1e10


def inputs(state: State) -> np.ndarray:
    """Variables and then parameters, in one array."""
    return np.concatenate([state.variables, state.parameters])


def shock(start: State, target: State) -> np.ndarray:
    """The change in `inputs` from `start` to `target`, where the free variables count as zero."""
    change = difference(inputs(start), inputs(target))
    change[: len(target.fixed)][~target.fixed] = 0.0
    return change


def regime_of(state: State) -> np.ndarray:
    """For each unknown of a solution: -1 on its lower bound, 1 on its upper bound, else 0."""
    problem = Problem(state)
    x = state.variables[problem.structure.unknowns]
    with np.errstate(all="ignore"):
        f = problem.evaluate(x)
        problem.measure()
        aim = x - np.maximum(problem.x_unit, np.abs(x)) * f / problem.f_size
    at_lower = (aim <= problem.lower) | (x == problem.lower)
    return np.where(at_lower, -1, (aim >= problem.upper) | (x == problem.upper))


class Sensitivity:
    """Derivatives of every node by every input. `reported` includes named expressions."""

    def __init__(self, state: State, regime: np.ndarray, reported: bool = False) -> None:
        self.problem = problem = Problem(state)
        structure, system = problem.structure, state.system
        self.graph, self.unknowns = system.graph, structure.unknowns
        self._groups = [
            g for s in self.graph.stages[: 1 + (REPORTED if reported else VARYING)] for g in s
        ]
        self._on_bound = regime != 0
        self._bounds = np.where(
            regime < 0, system.lower_nodes[self.unknowns], system.upper_nodes[self.unknowns]
        )
        x = state.variables[self.unknowns]
        f = problem.evaluate(x)
        self.values = problem.values
        if reported:
            self.graph.evaluate(self.values, REPORTED)
        self.gaps = np.where(self._on_bound, x - self.values[self._bounds], f)
        if not np.isfinite(self.gaps).all():
            raise SolveError("Some equations are undefined on the way.")
        held = self._on_bound[: structure.pairs].astype(float)
        with np.errstate(all="ignore"):
            self._matrix = problem.newton_matrix(problem.rescale(), held, 1 - held)
        self._row_scale = np.where(self._on_bound, problem.x_scale, problem.f_scale)[:, None]
        self._factors = problem.factorise(self._matrix) if problem.size else None

    @cached_property
    def _slopes(self) -> np.ndarray:
        return self.graph.slopes.at(self.values)[:, None]

    def step(self, gaps: np.ndarray) -> np.ndarray:
        """-G_x⁻¹ gaps, for a matrix with a column per case."""
        return -self.problem.x_scale[:, None] * self._solve(gaps / self._row_scale, False)

    def response(self, changes: np.ndarray, gaps: np.ndarray | float = 0.0) -> np.ndarray:
        """The change in the unknowns for each column of input `changes`, closing `gaps` too."""
        moved = self._sweep(changes)
        roots = self.problem.structure.roots
        return self.step(
            np.where(self._on_bound[:, None], -moved[self._bounds], moved[roots]) + gaps
        )

    def forward(self, changes: np.ndarray) -> np.ndarray:
        """The total change in every node, for each column of input `changes`."""
        total = changes.copy()
        total[self.unknowns] = self.response(changes)
        return self._sweep(total)

    def backward(self, results: np.ndarray) -> np.ndarray:
        """The total derivative of the nodes `results` (columns) by every input (rows)."""
        seeds = np.zeros((len(self.graph), len(results)))
        seeds[results, np.arange(len(results))] = 1.0
        direct = self._sweep_back(seeds.copy())[self.unknowns]
        weights = self._solve(direct * self.problem.x_scale[:, None], True) / self._row_scale
        held = self._on_bound
        np.add.at(seeds, self._bounds[held], weights[held])
        np.add.at(seeds, self.problem.structure.roots[~held], -weights[~held])
        return self._sweep_back(seeds)

    def _solve(self, right: np.ndarray, transposed: bool) -> np.ndarray:
        if not right.any():
            return np.zeros_like(right)
        if self._factors is not None:
            answer = self._factors(right, transposed)
            if np.abs(answer).max() <= _LARGEST_RESPONSE * np.abs(right).max():
                return answer
        raise SolveError(
            "The Jacobian is singular here, so the solution has no derivative: it is not unique, "
            "as with tied routes or techniques, or with no numeraire."
        )

    def _sweep(self, changes: np.ndarray) -> np.ndarray:
        moved = np.zeros((len(self.graph), changes.shape[1]))
        moved[: len(changes)] = changes
        for group in self._groups:
            terms = self._slopes[group.edges] * moved[self.graph.arguments[group.edges]]
            moved[group.nodes] = np.add.reduceat(terms, group.offsets)
        return moved

    def _sweep_back(self, weights: np.ndarray) -> np.ndarray:
        for group in reversed(self._groups):
            terms = self._slopes[group.edges] * weights[self.graph.owners[group.edges]]
            np.add.at(weights, self.graph.arguments[group.edges], terms)
        return weights
