"""Follow the path of equilibria past the point where a larger share of the shock stops solving.

The share t becomes an unknown, and each step holds whichever coordinate moves fastest, so the path
may turn back. It is the curve F(x, t) = μ / (x - l) - μ / (u - x), for a μ so small that it only
rounds the corners where a bound starts or ceases to bind. A bounded unknown moves in the logarithm
of its distance from the bound, in which a price that vanishes or explodes is a straight line.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.problem import Problem
from equisam.mcp.solvers.stepping import between

_SMOOTHING = 1e-12
_SHARE_WEIGHT = 10.0  # a tenth of the shock is as long a step as a factor of e
_SHORTEST_STEP, _LONGEST_STEP = 1e-4, 4.0
_CORRECTIONS = 8
_CONVERGED = 1e-3  # the last correction, whose square is about the error that it leaves
_NUDGE = 1e-6
_PEAK_PRECISION = 5e-4


class Point(NamedTuple):
    """`corners` are the unknowns whose bounds are just starting or ceasing to bind."""

    share: float
    x: np.ndarray
    corners: np.ndarray


class _Linearised(NamedTuple):
    """Newton's step at a fixed share, and the path's direction; both end with the share's part."""

    step: np.ndarray
    direction: np.ndarray
    unit: np.ndarray
    sets_own_scale: np.ndarray
    corners: np.ndarray

    def advance(self, z: np.ndarray, step: np.ndarray) -> np.ndarray:
        """z + step, where a free unknown that sets its own scale moves by a factor instead."""
        change = step * self.unit
        by_factor = self.sets_own_scale & (np.abs(change) < 20 * np.abs(z))
        return np.where(by_factor, z * np.exp(change / z), z + change)


def trace(problem: Problem, origin: State, share: float, x: np.ndarray) -> Iterator[Point]:
    """Points on the path from x, which solves that share, until no step can be taken."""
    curve = _Curve(problem, origin, share, x)
    held, sense, length = problem.size, 1.0, 0.25
    found = curve.correct(curve.start, held)
    while found:
        z, here, corrections = found
        yield curve.point(z, here)
        # The coordinate that was held goes on the way it went.
        tangent = here.direction * sense * np.sign(here.direction[held])
        held = int(np.argmax(np.abs(tangent)))
        sense = np.sign(tangent[held])
        tangent /= abs(tangent[held])
        length = min(length * (2.0 if corrections <= 3 else 1.0), _LONGEST_STEP)
        if z[-1] + length * tangent[-1] / _SHARE_WEIGHT >= 1:
            last = here.advance(z, tangent * (1 - z[-1]) * _SHARE_WEIGHT / tangent[-1])
            if arrived := curve.correct(np.append(last[:-1], 1.0), problem.size):
                yield curve.point(*arrived[:2])
                return
        found = None
        while not found and length >= _SHORTEST_STEP:
            guess = here.advance(z, length * tangent)
            found = curve.correct(guess, held)
            if (
                found
                and (np.abs((found[0] - guess) / here.unit)[:-1] > length)[~curve.bounded].any()
            ):
                found = None  # it has jumped to another branch
            if found and _skips_a_turn(tangent, found[1].direction, held, length):
                found = None
            if not found:
                length /= 3


def _skips_a_turn(tangent: np.ndarray, direction: np.ndarray, held: int, length: float) -> bool:
    """Whether the share peaked within a step that is too long to say where."""
    before, after = tangent[-1], tangent[held] / direction[held]
    return before > 0 > after and length * before / _SHARE_WEIGHT > _PEAK_PRECISION


class _Curve:
    """Coordinates z are log (x - l), -log (u - x), their sum, or x if it is free; and then t."""

    def __init__(self, problem: Problem, origin: State, share: float, x: np.ndarray) -> None:
        self.problem, self.origin = problem, origin
        part = self._at(share)
        f = part.evaluate(x)
        part.rescale()
        self.pinned = ~(problem.floor < problem.ceiling)
        self.below = np.isfinite(problem.floor) & ~self.pinned
        self.above = np.isfinite(problem.ceiling) & ~self.pinned
        self.bounded = self.below | self.above
        self.paired = problem.structure.complementary & self.bounded
        self.scale = part.x_scale
        self.usual = np.asarray(problem.structure.least_scales)[: problem.size]
        self.mu = _SMOOTHING * self.paired * part.x_scale * part.f_scale
        push = np.where(self.paired, f / part.f_scale, 0.0)
        logs = []
        for room, pressed in ((x - part.floor, push), (part.ceiling - x, -push)):
            gap = room / self.scale - pressed.clip(0)
            root = np.sqrt(gap**2 + 4 * _SMOOTHING)
            smoothed = np.where(gap > 0, (gap + root) / 2, 2 * _SMOOTHING / (root - gap))
            logs.append(np.log(np.where(self.paired, smoothed * self.scale, room)))
        z = np.where(self.below, logs[0], 0.0) - np.where(self.above, logs[1], 0.0)
        self.start = np.append(np.where(self.bounded, z, x), share)

    def _at(self, share: float) -> Problem:
        return Problem(between(self.origin, self.problem.target, share), self.problem.structure)

    def _evaluate(self, z: np.ndarray) -> tuple[Problem, np.ndarray, np.ndarray, np.ndarray]:
        """The problem at z, with x, the curve's residual, and x's room below and above."""
        part, z = self._at(z[-1]), z[:-1]
        both, width = self.below & self.above, part.ceiling - part.floor
        below = np.where(both, width / (1 + np.exp(-z)), np.where(self.below, np.exp(z), np.inf))
        above = np.where(both, width / (1 + np.exp(z)), np.where(self.above, np.exp(-z), np.inf))
        x = np.where(below < above, part.floor + below, part.ceiling - above)
        x = np.where(self.bounded, x, np.where(self.pinned, part.floor, z))
        gaps = part.evaluate(x) - self.mu / below + self.mu / above
        return part, x, np.where(self.pinned, 0.0, gaps), np.array([below, above])

    def _linearise(self, z: np.ndarray) -> _Linearised | None:
        part, x, gaps, rooms = self._evaluate(z)
        if not np.isfinite(gaps).all():
            return None
        nudged = z.copy()
        nudged[-1] -= _NUDGE
        by_share = (gaps - self._evaluate(nudged)[2]) / _NUDGE / _SHARE_WEIGHT
        pattern, pairs = part.structure.jacobian, part.structure.pairs
        entries = part.scale_here(0.0)
        reach = np.where(self.bounded, 1 / (1 / rooms).sum(axis=0), part.x_scale)
        columns = np.ones(pattern.shape[1])
        columns[: part.size] = reach / part.x_scale * ~self.pinned
        barrier = (self.mu / rooms**2).sum(axis=0) * reach / part.f_scale + self.pinned
        matrix = part.newton_matrix(
            entries * columns[pattern.columns], barrier[:pairs], ~self.pinned[:pairs]
        )
        solver = self.problem.factorise(matrix)
        if solver is None:
            return None
        step, direction = -solver(np.column_stack([gaps, by_share]) / part.f_scale[:, None]).T
        # A free unknown that passes through zero must not seem to move infinitely fast.
        unit = np.where(self.bounded, 1.0, np.maximum(np.abs(x), self.usual))
        into_units = np.where(self.bounded, 1.0, part.x_scale / unit)
        room = rooms.min(axis=0) / self.scale
        corners = np.flatnonzero(self.paired & (room < 1e-3) & (1e-3 * room > _SMOOTHING))
        return _Linearised(
            np.append(step * into_units, 0.0),
            np.append(direction * into_units, 1.0),
            np.append(unit, 1 / _SHARE_WEIGHT),
            np.append(~self.bounded & (np.abs(x) > 0.3 * part.x_scale), False),
            corners,
        )

    def point(self, z: np.ndarray, near: _Linearised) -> Point:
        return Point(float(z[-1]), self._evaluate(z)[1], near.corners)

    def correct(self, z: np.ndarray, held: int) -> tuple[np.ndarray, _Linearised, int] | None:
        """Newton's method back to the curve, with one coordinate held."""
        last = np.inf
        for count in range(1, _CORRECTIONS + 1):
            here = self._linearise(z)
            if here is None:
                return None
            step = here.step - here.direction * here.step[held] / here.direction[held]
            size = np.abs(step).max()
            if not size < min(3.0, 2 * last):
                return None
            z, last = z + step * here.unit, size
            if size < _CONVERGED:
                return z, here, count
        return None
