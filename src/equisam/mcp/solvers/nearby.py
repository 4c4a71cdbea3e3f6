"""Solve many problems that each lie near one whose solution is known, at less cost than `solve`.

From a good guess there is no need to smooth, to search along a step or to choose scales again. So
this takes Newton's step on the bounds that seem to bind, and then Broyden's, which keep its factors
for as long as they gain fast. It gives up early, and its answer passes the same check as any other.
"""

from itertools import pairwise

import numpy as np

from equisam.mcp.compiled.check import check_solution
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.problem import Problem

_TOLERANCE = 1e-10
_AIM = 1e-12  # in the known solution's scales, which are not quite those of the check
_MOST_STEPS = 25
_MOST_FACTORS = 5
_SLOW = 0.3  # a step that leaves more of the residual than this gets new factors
_LONGEST_STEP = 2.0  # scaled


class Nearby:
    def __init__(self, known: Solution) -> None:
        self._known = problem = Problem(known)
        with np.errstate(all="ignore"):
            problem.evaluate(known.variables[problem.structure.unknowns])
            problem.rescale()

    def solve(self, target: State) -> Solution | None:
        """The solution from the guess that `target` holds, or None if that does not lead to one."""
        if not np.array_equal(target.fixed, self._known.target.fixed):
            return None
        problem = Problem(target, self._known.structure)
        problem.scale_as(self._known)
        with np.errstate(all="ignore"):
            x = _iterate(problem, target.variables[problem.structure.unknowns])
        if x is None:
            return None
        state = problem.state(x)
        if not (residual := check_solution(state)) <= _TOLERANCE:
            return None
        return Solution(state, "builtin", residual, problem.iterations)


def _iterate(problem: Problem, x: np.ndarray) -> np.ndarray | None:
    x = np.clip(x, problem.floor, problem.ceiling)
    steps: list[np.ndarray] = []
    solver, was_held, last = None, np.empty(0), np.inf
    for _ in range(_MOST_STEPS):
        f = problem.evaluate(x)
        at_lower, at_upper = problem.active(x, f)
        held, bound = at_lower | at_upper, np.where(at_lower, problem.lower, problem.upper)
        gaps = np.where(held, (x - bound) / problem.x_scale, f / problem.f_scale)
        error = np.abs(gaps).max(initial=0.0)
        if error <= _AIM:
            return np.where(held, bound, x)
        if solver is None or not error < _SLOW * last or (held != was_held).any():
            if problem.iterations == _MOST_FACTORS or not np.isfinite(error):
                return None
            by_x = held[: problem.structure.pairs].astype(float)
            solver = problem.factorise(problem.newton_matrix(problem.jacobian(), by_x, 1 - by_x))
            if solver is None:
                return None
            steps = []
        step = _broyden(-solver(gaps), steps)
        if not np.abs(step).max() < _LONGEST_STEP:
            return None
        x, was_held, last = problem.move(x, step * problem.x_scale, 0.1), held, error
        steps.append(step)
    return None


def _broyden(step: np.ndarray, earlier: list[np.ndarray]) -> np.ndarray:
    """The step of the first factors, corrected for what the `earlier` ones have taught."""
    for one, following in pairwise(earlier):
        step = step + following * (one @ step / (one @ one))
    return step / (1 - earlier[-1] @ step / (earlier[-1] @ earlier[-1])) if earlier else step
