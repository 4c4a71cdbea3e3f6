"""Whether the path of equilibria reaches the whole shock and, if not, how it ends."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from equisam.errors import SolveError, listing
from equisam.mcp.compiled.blocks import label
from equisam.mcp.compiled.check import check_solution
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.newton import newton
from equisam.mcp.solvers.problem import Attempt, Problem
from equisam.mcp.solvers.stepping import Progress, between
from equisam.mcp.solvers.tracing import Point, trace

_MOST_POINTS = 300
_HEAD_START = 0.02  # the last steps of a stalled shock are too inexact to start from
_TURNED = 1e-5  # a smaller fall in the share could come from rounding the corners
_ON_THE_PATH = 1e-4
_MOST_NAMED = 3


class PathEndsError(SolveError):
    """The equilibria that are joined to the starting point end before the whole shock is applied.

    `share` is the most of the shock that they reach. `ending` is "turning point" or "bound"; a
    variable that grows without limit counts as a bound that cannot be met.
    """

    def __init__(self, message: str, ending: str = "", share: float = np.nan) -> None:
        super().__init__(message)
        self.ending, self.share = ending, share


class Ending(NamedTuple):
    """`kind` is empty where the path was lost before it could be seen to end."""

    progress: Progress
    kind: str = ""
    sentence: str = ""


def follow_to_end(problem: Problem, origin: State, stalled: Progress, tolerance: float) -> Ending:
    """Go on from where the shock in steps stalled. The attempt is a solution if one is met."""
    earlier = [step for step in stalled.trail if step[0] <= stalled.share - _HEAD_START]
    for share, x in (*(earlier or stalled.trail[:1])[-1:], stalled.trail[-1]):
        ending = _follow(problem, origin, share, x, tolerance)
        if ending and (ending.kind or not ending.progress.attempt.failure):
            return ending
    return Ending(stalled)


def _follow(
    problem: Problem, origin: State, share: float, x: np.ndarray, tolerance: float
) -> Ending | None:
    points: list[Point] = []
    for point in islice(trace(problem, origin, share, x), _MOST_POINTS):
        points.append(point)
        if point.share >= 1:
            attempt = newton(problem, point.x, tolerance, 20)
            return Ending(Progress(attempt, 1.0, np.zeros(problem.size)))
        # A price can all but vanish at a corner, as an activity shuts down, and the path go on.
        factor = 1e15 if len(point.corners) else 1e6
        if point.share < 0 or _limits(problem, origin, points, 1e-9, factor):
            break
    if len(points) < 2:
        return None
    top = max(range(1, len(points)), key=lambda i: points[i].share)
    peak, before = points[top], points[top - 1]
    turned = min(point.share for point in points[top:]) < peak.share - _TURNED
    if turned and _two_solutions(problem, origin, points, top):
        kind, sentence = "turning point", _turn(problem, peak)
    elif (
        not turned
        and len(points) < _MOST_POINTS
        and (sentence := _limits(problem, origin, points, 1e-4, 1e2))
    ):
        # The far end is beyond the precision of the equations, so the values quoted are nearer.
        top = next(i for i in range(1, top + 1) if points[i].share > peak.share - _TURNED)
        kind, peak, before = "bound", points[top], points[top - 1]
    else:
        return None
    if not check_solution(_at(problem, origin, peak.share).state(peak.x)) < _ON_THE_PATH:
        return None
    attempt = Attempt(peak.x, problem.error_now(peak.x), "the path of equilibria ends")
    return Ending(Progress(attempt, peak.share, peak.x - before.x), kind, sentence)


def _at(problem: Problem, origin: State, share: float) -> Problem:
    return Problem(between(origin, problem.target, share), problem.structure)


def _two_solutions(problem: Problem, origin: State, points: list[Point], top: int) -> bool:
    """Whether a share short of the peak has a solution on each branch, as at any real turn."""
    back = [p for p in points[top:] if points[0].share <= p.share < points[top].share - _TURNED]
    # Newton's method does best away from corners, and from the extreme values near the peak.
    smooth = [point for point in back if not len(point.corners)]
    for returning in smooth[:6] + back[:: -max(len(back) // 8, 1)]:
        part = _at(problem, origin, returning.share)
        outward = min(points[: top + 1], key=lambda point: abs(point.share - returning.share))
        one, other = (newton(part, point.x, 1e-9, 15) for point in (outward, returning))
        problem.iterations += part.iterations
        apart = np.abs(one.x - other.x) > 1e-4 * np.maximum(problem.x_unit, np.abs(one.x))
        if not (one.failure or other.failure) and apart.any():
            return True
    return False


def _turn(problem: Problem, peak: Point) -> str:
    corner = f", where {_names(problem, peak.corners)} meets its bound" * (len(peak.corners) == 1)
    return f"The path of equilibria has a turning point there{corner}, and leads back."


def _limits(
    problem: Problem, origin: State, points: list[Point], spread: float, factor: float
) -> str:
    """A sentence on what vanishes or explodes by `factor` while the share stays within `spread`."""
    last, first = points[-1], points[-1]
    for point in reversed(points):
        if abs(point.share - last.share) > spread:
            break
        first = point
    if first is last:
        return ""
    part = _at(problem, origin, last.share)
    start = origin.variables[problem.structure.unknowns]
    rooms = [np.minimum(x - part.floor, part.ceiling - x) for x in (start, first.x, last.x)]
    # A bound in a complementarity condition may be met, so only the others end the path.
    vanishing = ~problem.structure.complementary & (rooms[2] < rooms[0] / factor / 10)
    shrunk = np.where(vanishing, rooms[1] / rooms[2], 0.0)
    size = np.maximum(np.abs(start), problem.x_unit)
    grown = np.abs(last.x) / np.maximum(np.abs(first.x), size)
    parts = []
    for factors, one, many in (
        (shrunk, "reaches a bound that it may not", "reach bounds that they may not"),
        (grown, "grows without limit", "grow without limit"),
    ):
        moved = np.flatnonzero(factors > factor)
        if len(moved):
            names = _names(
                problem, moved[np.argsort(-np.round(np.log(factors[moved])), kind="stable")]
            )
            verb = one if len(moved) == 1 else many
            parts.append(f"{names} {verb}{' cross' * (factors is shrunk)}")
    return f"The path of equilibria ends there, as {', and '.join(parts)}." if parts else ""


def _names(problem: Problem, unknowns: np.ndarray) -> str:
    positions = problem.structure.unknowns[unknowns]
    return listing((label(problem.system.variables, i) for i in positions), _MOST_NAMED)
