"""The built-in solver: a ladder of methods, cheapest first, and the check on their answer."""

from collections.abc import Iterator

import numpy as np

from equisam.errors import InputError, SolveError, listing
from equisam.mcp.compiled.blocks import label
from equisam.mcp.compiled.check import check_solution, describe_worst
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.diagnosis import at_guards, end_of_path, running_away
from equisam.mcp.solvers.interior import interior_point, on_bounds
from equisam.mcp.solvers.newton import newton
from equisam.mcp.solvers.problem import Attempt, Problem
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
    findings: list[str] = []
    failed = []
    few_pairs = problem.structure.pairs < _MANY_PAIRS
    with np.errstate(all="ignore"):
        for attempt in _attempts(problem, start, tolerance, findings):
            if not attempt.failure and few_pairs and (names := running_away(problem, attempt.x)):
                attempt = attempt._replace(
                    failure=f"the equations only hold as {names} grow forever"
                )
            if not attempt.failure:
                state = problem.state(_settled(problem, attempt.x, tolerance))
                residual = check_solution(state)
                if residual <= tolerance:
                    return Solution(state, "builtin", residual, problem.iterations)
                attempt = Attempt(attempt.x, residual, "the answer failed the independent check")
            failed.append(attempt)
    closest = min(failed, key=lambda attempt: attempt.error)
    sentences = [
        f"No solution was found: {closest.failure}.",
        *(findings or at_guards(problem, closest.x)),
        describe_worst(problem.state(closest.x)),
        "Try a smaller shock or another closure."
        if findings
        else "Check these equations, their parameters and the starting values.",
    ]
    raise SolveError(" ".join(sentences))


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


def _attempts(
    problem: Problem, start: State | None, tolerance: float, findings: list[str]
) -> Iterator[Attempt]:
    """Each method's result in turn; `findings` gains what is learnt about a failure."""
    structure = problem.structure
    given = np.clip(
        (start or problem.target).variables[structure.unknowns], problem.floor, problem.ceiling
    )
    x = problem.inside(given)
    if not problem.size or (x != given).any():
        error = problem.error_now(given)
        if error <= tolerance:
            yield Attempt(given, error)

    pairs = int(structure.complementary.sum())
    interior_first = pairs >= _MANY_PAIRS and 2 * structure.pairs > problem.size
    if interior_first:
        error = problem.error_now(x)
        yield Attempt(x, error, "" if error <= tolerance else "no method made any progress")
        attempt = interior_point(problem, x, tolerance)
        yield attempt
        yield newton(problem, attempt.x, tolerance, 20)
    yield newton(problem, x, tolerance, 30)

    origin = start or _solved_as_built(problem.target)
    if origin is not None and _is_shocked(problem.target, origin):
        progress = step_shock(problem, origin, tolerance)
        attempt = progress.attempt
        if attempt.failure:
            findings += end_of_path(problem, origin, progress)
        yield attempt
        # The path may only have folded back, with a solution beyond the fold.
        yield newton(problem, problem.inside(attempt.x), tolerance, 50, smoothing=0.3)
    if pairs and not interior_first:
        attempt = interior_point(problem, x, tolerance)
        yield attempt
        yield newton(problem, attempt.x, tolerance, 20)
    if not interior_first:
        yield newton(problem, x, tolerance, 100, smoothing=1.0, patience=20)
        yield step_residual(problem, x, tolerance)


def _is_shocked(target: State, origin: State) -> bool:
    return not (
        np.array_equal(target.parameters, origin.parameters, equal_nan=True)
        and np.array_equal(target.variables[target.fixed], origin.variables[target.fixed])
    )


def _solved_as_built(target: State) -> State | None:
    """A calibrated model is built at a solution, from which a shock can be stepped."""
    built = target.system.state()
    return built if check_solution(built) < 1e-6 else None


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
