"""The built-in solver: a ladder of methods, cheapest first, and the check on their answer."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from equisam.errors import InputError, SolveError, listing
from equisam.mcp.compiled.blocks import label
from equisam.mcp.compiled.check import check_solution, describe_worst
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.diagnosis import at_guards, end_of_path, running_away
from equisam.mcp.solvers.endings import Ending, PathEndsError, follow_to_end
from equisam.mcp.solvers.interior import interior_point, on_bounds
from equisam.mcp.solvers.newton import newton
from equisam.mcp.solvers.problem import Attempt, Problem
from equisam.mcp.solvers.restarts import Doubts, other_starts, rebuilt_at, solved_origin
from equisam.mcp.solvers.stepping import step_residual, step_shock

# With this many pairs, and most unknowns paired, the interior-point method goes first.
_MANY_PAIRS = 500


def solve(target: State, start: State | None = None, *, tolerance: float = 1e-10) -> Solution:
    """Solve F(x, p) ⊥ l ≤ x ≤ u at the parameters, closure and fixed values of `target`.

    Free variables begin at their values in `start`, which should be a solved point, or else in
    `target`. Raises SolveError unless the answer passes `check_solution` at `tolerance`.
    """
    if not tolerance > 0:
        raise InputError(f"The tolerance must be above zero, not {tolerance}.")
    problem = prepare(target, start)
    search = _Search(problem, start, tolerance)
    with np.errstate(all="ignore"):
        x = search.run()
        if x is None:
            raise search.failure()
    state = problem.state(x)
    residual = search.residual if x is search.checked else check_solution(state)
    return Solution(state, "builtin", residual, problem.iterations)


def prepare(target: State, start: State | None = None) -> Problem:
    """The problem that `target` poses, once its numbers are known to be usable."""
    system = target.system
    if start is not None and (
        start.variables.shape != target.variables.shape
        or start.parameters.shape != target.parameters.shape
    ):
        raise InputError("The starting point belongs to another model.")
    problem = Problem(target)
    unknowns = problem.structure.unknowns
    values = np.where(target.fixed, target.variables, (start or target).variables)
    for complaint, blocks, positions in (
        ("have no finite value", system.variables, np.flatnonzero(~np.isfinite(values))),
        (
            "have a lower bound above their upper bound, or an undefined bound",
            system.variables,
            unknowns[~(problem.floor <= problem.ceiling)],
        ),
    ):
        if len(positions):
            names = listing(label(blocks, position) for position in positions)
            raise SolveError(f"These variables {complaint}: {names}. Correct them and solve again.")
    unset = np.flatnonzero(np.isnan(target.parameters))
    if len(unset) and not np.isfinite(problem.evaluate(problem.inside(values[unknowns]))).all():
        names = listing(label(system.parameters, position) for position in unset)
        raise SolveError(f"These parameters have no value: {names}. Set them and solve again.")
    return problem


class _Search:
    """The methods in turn, and what is learnt from those that fail."""

    def __init__(self, problem: Problem, start: State | None, tolerance: float) -> None:
        self.problem, self.start, self.tolerance = problem, start, tolerance
        structure = problem.structure
        self.given = np.clip(
            (start or problem.target).variables[structure.unknowns], problem.floor, problem.ceiling
        )
        self.few_pairs = structure.pairs < _MANY_PAIRS
        self.failed: list[Attempt] = []
        self.ending: Ending | None = None
        self.checked: np.ndarray | None = None
        self.residual = np.inf

    @cached_property
    def origin(self) -> State | None:
        return solved_origin(self.problem.target, self.start)

    def run(self) -> np.ndarray | None:
        x = self._first_solved(self.problem, self._from_start())
        if not self.few_pairs:
            return x
        doubts = Doubts(self.problem)
        if x is not None and (isinstance(self.start, Solution) or doubts.settle(x) is not None):
            return x
        if self.origin is not None:
            return x
        for other in other_starts(self.problem, self.given):
            fresh = rebuilt_at(self.problem, other)
            x = self._first_solved(fresh, self._from_afar(fresh, other))
            self.problem.iterations += fresh.iterations
            if x is not None and (x := doubts.settle(x)) is not None:
                return x
        for x in doubts.answers:
            reason = "the equations only seem to hold, where huge values cancel one another"
            self.failed.append(Attempt(x, 0.0, reason))
        return doubts.unchallenged()

    def _first_solved(self, scaled: Problem, attempts: Iterator[Attempt]) -> np.ndarray | None:
        problem = self.problem
        for attempt in attempts:
            if (
                not attempt.failure
                and self.few_pairs
                and (names := running_away(scaled, attempt.x))
            ):
                attempt = attempt._replace(
                    failure=f"the equations only hold as {names} grow forever"
                )
            if not attempt.failure:
                x = _settled(scaled, attempt.x, self.tolerance)
                self.checked, self.residual = x, check_solution(problem.state(x))
                if self.residual <= self.tolerance:
                    return x
                attempt = Attempt(x, self.residual, "the answer failed the independent check")
            if scaled is problem:
                self.failed.append(attempt)
        return None

    def _from_start(self) -> Iterator[Attempt]:
        problem, given, tolerance = self.problem, self.given, self.tolerance
        x = problem.inside(given)
        if not problem.size or (x != given).any():
            error = problem.error_now(given)
            if error <= tolerance:
                yield Attempt(given, error)

        pairs = int(problem.structure.complementary.sum())
        interior_first = pairs >= _MANY_PAIRS and 2 * problem.structure.pairs > problem.size
        if interior_first:
            error = problem.error_now(x)
            yield Attempt(x, error, "" if error <= tolerance else "no method made any progress")
            yield from self._interior(problem, x)
        yield newton(problem, x, tolerance, 30)

        origin = self.start or self.origin
        if origin is not None and _is_shocked(problem.target, origin):
            progress = step_shock(problem, origin, tolerance)
            if progress.attempt.failure:
                self.ending = Ending(progress)
            yield progress.attempt
            # The path may only have folded back, with a solution beyond the fold.
            yield newton(problem, problem.inside(progress.attempt.x), tolerance, 50, smoothing=0.3)
        if pairs and not interior_first:
            yield from self._interior(problem, x)
        if not interior_first:
            yield newton(problem, x, tolerance, 100, smoothing=1.0, patience=20)
            yield step_residual(problem, x, tolerance)
        if self.ending and self.origin is not None and pairs < _MANY_PAIRS:
            self.ending = follow_to_end(problem, self.origin, self.ending.progress, tolerance)
            yield self.ending.progress.attempt

    def _from_afar(self, problem: Problem, x: np.ndarray) -> Iterator[Attempt]:
        yield newton(problem, x, self.tolerance, 60, patience=10)
        if problem.structure.complementary.any():
            yield from self._interior(problem, x)
            yield newton(problem, x, self.tolerance, 100, smoothing=1.0, patience=20)

    def _interior(self, problem: Problem, x: np.ndarray) -> Iterator[Attempt]:
        attempt = interior_point(problem, x, self.tolerance)
        yield attempt
        yield newton(problem, attempt.x, self.tolerance, 20)

    def failure(self) -> SolveError:
        problem, ending = self.problem, self.ending
        closest = min(self.failed, key=lambda attempt: attempt.error)
        if ending and ending.kind:
            closest = ending.progress.attempt
        if ending:
            findings = end_of_path(problem, self.start or problem.system.state(), ending)
            cure = "Try a smaller shock or another closure."
        else:
            findings = at_guards(problem, closest.x)
            cure = "Check these equations, their parameters and the starting values."
        worst = describe_worst(problem.state(closest.x))
        message = " ".join([f"No solution was found: {closest.failure}.", *findings, worst, cure])
        if ending and ending.kind:
            return PathEndsError(message, ending.kind, ending.progress.share)
        return SolveError(message)


def _is_shocked(target: State, origin: State) -> bool:
    return not (
        np.array_equal(target.parameters, origin.parameters, equal_nan=True)
        and np.array_equal(target.variables[target.fixed], origin.variables[target.fixed])
    )


def _settled(problem: Problem, x: np.ndarray, tolerance: float) -> np.ndarray:
    """The solution with its unknowns exactly on their active bounds, where that is one too."""
    if not problem.structure.complementary.any():
        return x
    f = problem.evaluate(x)
    near = tolerance * np.maximum(problem.x_unit, np.abs(x))
    at_lower = (x - problem.lower <= near) & (f >= -tolerance * problem.f_size)
    at_upper = (problem.upper - x <= near) & (f <= tolerance * problem.f_size)
    if not ((at_lower & (x != problem.lower)) | (at_upper & (x != problem.upper))).any():
        return x
    attempt = on_bounds(problem, x, at_lower, at_upper, tolerance)
    return x if attempt.failure else attempt.x
