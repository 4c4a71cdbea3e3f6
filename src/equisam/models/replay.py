"""Run a scenario again from slightly different numbers, with no new solve.

A solution satisfies G(x, θ) = 0, where G holds each bound that binds. For θ' near θ,

    x' = x − G_x⁻¹ (G(x, θ') − G(x, θ)),

so each of the scenario's solves costs one evaluation with a factorisation that is kept. The
family's own `run` links the solves, and so the derivatives pass through shocks, closure swaps,
growth between periods and rolling plans alike.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from equisam.errors import SolveError
from equisam.mcp import Solution, State
from equisam.mcp.compiled.graph import VARYING
from equisam.mcp.linearised.sensitivity import regime_of
from equisam.mcp.solvers.problem import Problem
from equisam.mcp.targets import Point
from equisam.models.experiment import Experiment, Outcome
from equisam.models.scenario import Scenario
from equisam.models.scenario.aims import Aims
from equisam.models.scenario.outcome import in_period

# The relative size of a nudge. Rounding near a Cobb-Douglas case grows as it shrinks, and the
# error of a one-sided difference as it grows; here both are about 1e-5.
NUDGE = 1e-5
# A scaled move beyond this is a jump from one tied choice to another, not a slope.
_JUMP = 1e4 * NUDGE
# Added to the diagonal, so that a solution with ties has factors too.
_SHIFT = 1e-10

Adjust = Callable[[State], State]


class Replay:
    """The solves of an experiment, of which `outcomes` are the ones already known."""

    def __init__(self, experiment: Experiment, outcomes: Sequence[Outcome]) -> None:
        self.experiment, self.outcomes = experiment, outcomes
        self.tangents: list[_Tangent] = []
        self._others: list[Replay] = []
        list(_Recorded(self, experiment.origin).sequence())

    def run(self, origin: State, adjust: Adjust | None = None) -> list[Outcome]:
        """The scenario from `origin`, to first order. Raises SolveError where there is no slope.

        `adjust` changes the numbers of each solve once more, after the shocks.
        """
        followed = _Followed(self, origin, adjust)
        return followed.linked(list(followed.sequence()))

    def of(self, scenario: Scenario) -> "Replay":
        """The replay of a scenario that a target refers to."""
        for other in self._others:
            if other.experiment.scenario == scenario:
                return other
        experiment = replace(self.experiment, scenario=scenario)
        self._others.append(Replay(experiment, self.experiment.other(scenario)))
        return self._others[-1]


class _Steered(Experiment):
    def __init__(self, replay: Replay, origin: State) -> None:
        of = replay.experiment
        super().__init__(of.family, origin, of.scenario, sources=of.sources)
        self._replay = replay


class _Recorded(_Steered):
    def solve(self, target: State, start: State | None = None) -> Solution:
        replay = self._replay
        known = (o.solution for o in replay.outcomes if _same_problem(o.solution, target))
        solution = next(known, None) or replay.experiment.solve(target, start)
        replay.tangents.append(_Tangent(solution))
        return solution

    def meet(self, aims: Aims, start: State | None) -> Point:
        known = in_period(self._replay.outcomes, aims.period)
        moves = np.array([met.move for met in known.targets])
        if len(moves) == len(aims.each) and _same_problem(known.solution, aims.shifted(moves)):
            point = Point(moves, known.solution, aims.read(known.solution))
        else:
            point = self._replay.experiment.meet(aims, start)
        self._replay.tangents.append(_AimedTangent(aims, point))
        return point

    def other(self, scenario: Scenario) -> list[Outcome]:
        return list(self._replay.of(scenario).outcomes)


class _Followed(_Steered):
    def __init__(self, replay: Replay, origin: State, adjust: Adjust | None) -> None:
        super().__init__(replay, origin)
        self._tangents: Iterator[_Tangent] = iter(replay.tangents)
        self._adjust = adjust or (lambda state: state)

    def _next(self, target: State) -> "_Tangent":
        tangent = next(self._tangents, None)
        if tangent is None or not np.array_equal(tangent.solution.fixed, target.fixed):
            raise SolveError("the scenario then takes other steps")
        return tangent

    def solve(self, target: State, start: State | None = None) -> Solution:
        return self._next(target).solve(self._adjust(target))

    def meet(self, aims: Aims, start: State | None) -> Point:
        tangent = self._next(aims.state)
        assert isinstance(tangent, _AimedTangent)
        return tangent.meet(aims, self._adjust)

    def other(self, scenario: Scenario) -> list[Outcome]:
        return self._replay.of(scenario).run(self.origin)


def _same_problem(solution: State, target: State) -> bool:
    return (
        np.array_equal(solution.fixed, target.fixed)
        and np.array_equal(solution.parameters, target.parameters, equal_nan=True)
        and np.array_equal(solution.variables[target.fixed], target.variables[target.fixed])
    )


class _Tangent:
    def __init__(self, solution: Solution) -> None:
        self.solution, system = solution, solution.system
        problem, regime = Problem(solution), regime_of(solution)
        self._unknowns, self._held = problem.structure.unknowns, regime != 0
        bounds = np.where(
            regime < 0, system.lower_nodes[self._unknowns], system.upper_nodes[self._unknowns]
        )
        self._nodes = np.where(self._held, bounds, problem.structure.roots)
        self._levels = self._evaluate(solution)
        problem.evaluate(solution.variables[self._unknowns])
        held = self._held[: problem.structure.pairs].astype(float)
        with np.errstate(all="ignore"):
            matrix = problem.newton_matrix(problem.rescale(), held, 1 - held)
        self._factors = problem.factorise(matrix, _SHIFT) if problem.size else None
        self._x_scale = problem.x_scale
        # G is x − bound on a bound, so a rise in the bound lowers it.
        self._row_scale = np.where(self._held, -problem.x_scale, problem.f_scale)

    def _evaluate(self, state: State) -> np.ndarray:
        return state.system.graph.values(state.variables, state.parameters, VARYING)[self._nodes]

    def solve(self, target: State) -> Solution:
        state, known = target.copy(), self.solution
        state.variables[self._unknowns] = known.variables[self._unknowns]
        gaps = (self._evaluate(state) - self._levels) / self._row_scale
        if gaps.any():
            step = self._factors(gaps) if self._factors else np.inf
            if not np.abs(step).max() < _JUMP:
                raise SolveError("the solution jumps, because it breaks a tie")
            state.variables[self._unknowns] -= step * self._x_scale
        return Solution(state, known.solver, known.residual, 0)


class _AimedTangent(_Tangent):
    """With targets the instruments move too, by δθ = −(∂z/∂θ)⁻¹ δ(z − goal) for those that bind."""

    def __init__(self, aims: Aims, point: Point) -> None:
        super().__init__(point.solution)
        self._aims, self._point = aims, point
        self._binding = np.flatnonzero([not aim.side for aim in aims.each] | (point.moves != 0))
        self._gaps = _gaps(aims, point.solution)

    @cached_property
    def _slopes(self) -> np.ndarray:
        columns = []
        for index in self._binding:
            moves = self._point.moves.copy()
            moves[index] += (step := NUDGE * max(abs(moves[index]), 1.0))
            moved = _gaps(self._aims, self.solve(self._aims.shifted(moves)))
            columns.append((moved - self._gaps)[self._binding] / step)
        return np.column_stack(columns)

    def meet(self, aims: Aims, adjust: Adjust) -> Point:
        moves = self._point.moves.copy()
        solution = self.solve(adjust(aims.shifted(moves)))
        if len(self._binding):
            drift = (_gaps(aims, solution) - self._gaps)[self._binding]
            try:
                moves[self._binding] -= np.linalg.solve(self._slopes, drift)
            except np.linalg.LinAlgError:
                raise SolveError("a target's result moves in steps") from None
            solution = self.solve(adjust(aims.shifted(moves)))
        return Point(moves, solution, aims.read(solution))


def _gaps(aims: Aims, solution: Solution) -> np.ndarray:
    return aims.read(solution) - [aim.goal for aim in aims.each]
