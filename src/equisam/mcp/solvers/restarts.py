"""What to do about a poor starting point, in a model that has no known solution to step from.

Scales come from the point at which a model was built. If that is far out, they mislead every
method, and they can make a wrong answer pass for rounding error.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from equisam.mcp.compiled.check import check_solution
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.diagnosis import far_out
from equisam.mcp.solvers.problem import Problem

_RANDOM_STARTS = 10
_SMALL_MODEL = 500  # a larger one gets no random starts, which would take long and seldom help
_PLAINLY_SOLVED = 1e-7


def solved_origin(target: State, start: State | None) -> State | None:
    """The solution that `target` is a shock to, if any. A calibrated model is built at one."""
    if isinstance(start, Solution):
        return start
    origin = start or target.system.state()
    return origin if check_solution(origin) < 1e-6 else None


def rebuilt_at(problem: Problem, x: np.ndarray) -> Problem:
    """The same problem, scaled as if the model had been built at x."""
    state = problem.state(x)
    system = replace(
        problem.system,
        built_variables=state.variables,
        built_parameters=state.parameters,
        built_fixed=state.fixed,
    )
    return Problem(system.state())


def other_starts(problem: Problem, given: np.ndarray) -> Iterator[np.ndarray]:
    """Points of ordinary size: first those that keep something of `given`, then seeded ones."""
    tried = [given]
    for x in _candidates(problem, given):
        x = problem.inside(x)
        if not any(np.allclose(x, earlier) for earlier in tried):
            tried.append(x)
            yield x


def _candidates(problem: Problem, given: np.ndarray) -> Iterator[np.ndarray]:
    # Sizes are measured from the point of the box that is nearest to zero.
    anchor = np.clip(0.0, problem.floor, problem.ceiling)
    offset, widest = given - anchor, (problem.ceiling - problem.floor) / 2
    inwards = np.where(anchor < problem.ceiling, 1.0, -1.0)
    sides = np.where(offset == 0, inwards, np.sign(offset))
    typical = np.median(np.abs(offset[offset != 0])) if offset.any() else 1.0
    yield problem.system.built_variables[problem.structure.unknowns]
    yield anchor + sides * np.minimum(np.abs(offset) / typical, widest)
    yield anchor + sides * np.minimum(1.0, widest)
    if problem.size <= _SMALL_MODEL:
        random = np.random.default_rng(0)
        either_side = (problem.floor < anchor) & (anchor < problem.ceiling)
        for turn in range(_RANDOM_STARTS):
            sides = np.where(either_side, random.choice([-1.0, 1.0], problem.size), inwards)
            sizes = (1.0, 0.3, 3.0)[turn % 3] * random.lognormal(0.0, 0.5, problem.size)
            yield anchor + sides * np.minimum(sizes, widest * random.uniform(0, 2, problem.size))


class Doubts:
    """Answers that pass the scaled check, but leave residuals that are large in the model's units.

    That is rounding error if the units are large. It is no answer at all if unknowns have run off
    and cancel one another, and then a second start does not find values of the same size.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.answers: list[np.ndarray] = []

    def settle(self, x: np.ndarray) -> np.ndarray | None:
        """The answer to give, now that x has been found too; None while there is doubt."""
        problem = self.problem
        gaps = np.clip(problem.evaluate(x), x - problem.upper, x - problem.lower)
        if np.abs(gaps).max(initial=0.0) <= _PLAINLY_SOLVED:
            return x
        for earlier in self.answers:
            if 0.5 < np.abs(x).max() / np.abs(earlier).max() < 2:
                return earlier
        self.answers.append(x)
        return None

    def unchallenged(self) -> np.ndarray | None:
        """Failing a second opinion, an answer that has not run far beyond the model as built."""
        return next((x for x in self.answers if not far_out(self.problem, x).any()), None)
