"""Continuation: reach a distant solution through a chain of near ones."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.newton import newton
from equisam.mcp.solvers.problem import Attempt, Problem

_SHORTEST_STRIDE = 2e-4
_MOST_STRIDES = 120
_ON_THE_WAY = 1e-6  # the tolerance before the last stride


class Progress(NamedTuple):
    """The last point of a chain, the share of the way that it has come, and dx/dshare there.

    `trail` holds the share and the solution of each step so far.
    """

    attempt: Attempt
    share: float
    slope: np.ndarray
    trail: Sequence[tuple[float, np.ndarray]] = ()


def between(start: State, target: State, share: float) -> State:
    """The point a share of the way along the straight line to `target`, in its closure."""
    state = target.copy()
    for ours, theirs in ((state.variables, start.variables), (state.parameters, start.parameters)):
        ours -= (1 - share) * difference(theirs, ours)
    return state


def difference(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """after - before; zero where either is infinite or unset, since no line joins those."""
    with np.errstate(invalid="ignore"):
        change = after - before
    return np.where(np.isfinite(change), change, 0.0)


def step_shock(problem: Problem, start: State, tolerance: float) -> Progress:
    """Apply the change from `start` a part at a time."""
    structure = problem.structure
    x = start.variables[structure.unknowns]
    return _follow(
        problem, lambda t: Problem(between(start, problem.target, t), structure), x, tolerance
    )


def step_residual(problem: Problem, x: np.ndarray, tolerance: float) -> Attempt:
    """Follow F(x) = (1 - t) F(x₀), which x₀ solves at t = 0, when no solved point is known."""
    initial = problem.evaluate(x)

    def relaxed(share: float) -> Problem:
        part = Problem(problem.target, problem.structure)
        part.offset = (1 - share) * initial
        return part

    if not np.isfinite(initial).all():
        return Attempt(x, np.inf, "some equations are undefined at the starting point")
    return _follow(problem, relaxed, x, tolerance).attempt


def _follow(
    problem: Problem, problem_at: Callable[[float], Problem], x: np.ndarray, tolerance: float
) -> Progress:
    done, stride, slope = 0.0, 0.25, np.zeros(len(x))
    failure, trail = "the steps became too short", [(0.0, x)]
    for _ in range(_MOST_STRIDES):
        share = min(done + stride, 1.0)
        part = problem_at(share)
        guess = part.move(part.inside(x), (share - done) * slope, 0.3)
        attempt = newton(part, guess, tolerance if share == 1 else max(tolerance, _ON_THE_WAY), 15)
        problem.iterations += part.iterations
        if attempt.failure:
            failure, stride = attempt.failure, (share - done) / 3
            if stride < _SHORTEST_STRIDE:
                break
        elif share == 1:
            return Progress(attempt, 1.0, slope)
        else:
            slope = (attempt.x - x) / (share - done)
            x, done = attempt.x, share
            trail.append((done, x))
            stride *= 2 if part.iterations <= 5 else 1
    return Progress(Attempt(x, problem.error_now(x), failure), done, slope, trail)
