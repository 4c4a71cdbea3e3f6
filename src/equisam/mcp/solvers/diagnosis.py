"""Why a solve failed, in the model's own names."""

import numpy as np

from equisam.errors import listing
from equisam.mcp.compiled.blocks import label
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.endings import Ending
from equisam.mcp.solvers.problem import Problem

# An unknown this many times its size as built may be on its way to infinity.
_HUGE = 1e6
_MOST_NAMED = 3


def end_of_path(problem: Problem, origin: State, ending: Ending) -> list[str]:
    """Sentences on where a stepped shock stopped, and on what was giving way there."""
    progress = ending.progress
    unknowns, x = problem.structure.unknowns, progress.attempt.x
    sentences = [f"Applied in steps, the shock solves up to {progress.share:.1%} of its size."]
    sentences.append(ending.sentence or "The path of equilibria was lost there, and may go on.")
    before = origin.variables[unknowns]
    # Towards the end of the equilibria, what gives way has moved far and is moving ever faster.
    strain = np.abs(progress.slope / x * np.log(np.abs(x / before)))
    zero = np.minimum(np.abs(before), np.abs(x)) < 1e-11 * problem.x_unit
    strain[zero | ~np.isfinite(strain)] = 0.0
    worst = [i for i in np.argsort(-strain, kind="stable")[:_MOST_NAMED] if strain[i] > 0]
    if not worst:
        return sentences + at_guards(problem, x)
    changes = (
        f'"{label(problem.system.variables, unknowns[i])}" (from {before[i]:.3g} to {x[i]:.3g})'
        for i in worst
    )
    return [*sentences, f"What is changing fastest by then: {', '.join(changes)}."]


def far_out(problem: Problem, x: np.ndarray) -> np.ndarray:
    built = problem.system.built_variables[problem.structure.unknowns]
    return np.abs(x) > _HUGE * np.abs(built).clip(1.0)


def running_away(problem: Problem, x: np.ndarray) -> str:
    """The huge unknowns that Newton's method would still multiply, as x in 1 / x = 0."""
    unknowns, pairs = problem.structure.unknowns, problem.structure.pairs
    huge = far_out(problem, x)
    if not huge.any():
        return ""
    f = problem.evaluate(x)
    jacobian = problem.rescale()
    held = np.logical_or(*problem.active(x, f))
    solver = problem.factorise(problem.newton_matrix(jacobian, held[:pairs], ~held[:pairs]))
    if solver is None:
        return ""
    growth = -solver(np.where(held, 0.0, f / problem.f_scale)) * problem.x_scale / x
    running = unknowns[huge & (growth > 0.05)]
    return listing((label(problem.system.variables, position) for position in running), 3)


def at_guards(problem: Problem, x: np.ndarray) -> list[str]:
    """A sentence on the variables that have all but left their domain, if any have."""
    unknowns = problem.structure.unknowns
    built = problem.system.built_variables[unknowns]
    with np.errstate(all="ignore"):
        left = np.fmin(
            (x - problem.floor) / (built - problem.floor),
            (problem.ceiling - x) / (problem.ceiling - built),
        )
    pressed = np.flatnonzero((left < 1e-2) & ~problem.structure.complementary)
    if not len(pressed):
        return []
    pressed = unknowns[pressed[np.argsort(left[pressed], kind="stable")]]
    names = listing((label(problem.system.variables, position) for position in pressed), 5)
    return [f"These variables are driven to a bound that they may not reach: {names}."]
