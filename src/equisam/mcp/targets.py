"""Move instruments until results of a solution meet their goals.

With z(θ) the results at the solution for the moves θ, an exact goal is zᵢ(θ) = gᵢ. A bound is
the pair  sᵢ (zᵢ(θ) − gᵢ) ≥ 0  ⊥  θᵢ ≠ 0: its instrument moves only to hold it, and only the way
that helps. The search runs around the solve, so it takes any solver and any result, and every point
that it looks at is a checked solution, of which the nearest can be reported when a goal is missed.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from equisam.errors import CheckError, SolveError
from equisam.mcp.compiled.check import check_solution
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.solvers.stepping import between

# Gaps relative to a result's size: what is aimed for, and what is still accepted.
_TIGHT, _LOOSE = 1e-11, 1e-8
# Changes in a gap that may be a solver's noise: at least, and at most.
_NO_EFFECT, _NOISE = 1e-11, 1e-7
_PROBE, _FARTHEST = 1e-2, 1e15
_MOST_TRIES = 80

Reason = Literal["no effect", "limit", "no solution", "turns back", "levels off", "jump", "clash"]


class Goal(NamedTuple):
    """`side` is 1 for at least, -1 for at most and 0 for exactly.

    The move stays between `low` and `high`. One of the size `reach` that does nothing is taken
    to show that none would.
    """

    value: float
    side: int = 0
    low: float = -np.inf
    high: float = np.inf
    reach: float = 1e3


class Point(NamedTuple):
    moves: np.ndarray
    solution: Solution
    values: np.ndarray


class MissedError(SolveError):
    """Goal number `index` cannot be met, and `nearest` came closest."""

    def __init__(self, index: int, reason: Reason, nearest: Point) -> None:
        super().__init__(f"Target {index + 1} cannot be met ({reason}).")
        self.index, self.reason, self.nearest = index, reason, nearest


class Search:
    """`solve` takes the moves and a solution near by, if there is one; `read` gives its results."""

    def __init__(
        self,
        solve: Callable[[np.ndarray, Solution | None], Solution],
        read: Callable[[Solution], np.ndarray],
        goals: Sequence[Goal],
    ) -> None:
        self._solve, self._read = solve, read
        self._goals, self._sides, self._low, self._high, self._reach = np.array(goals, float).T
        self._sizes = np.abs(self._goals)

    def run(self) -> Point:
        start = self._at(np.zeros(len(self._goals)))
        self._sizes = np.maximum(self._sizes, np.abs(start.values)).clip(1e-6)
        if len(self._goals) == 1:
            return self._one(start, 0)
        with suppress(SolveError, CheckError, np.linalg.LinAlgError):
            return self._together(start)
        return self._in_turn(start)

    def _at(self, moves: np.ndarray, near: Point | None = None) -> Point:
        solution = self._solve(moves, near.solution if near else None)
        values = self._read(solution)
        if not np.isfinite(values).all():
            raise SolveError("A result that a target names has no value at this solution.")
        return Point(moves, solution, values)

    def _moved(self, point: Point, index: int, move: float) -> Point:
        moves = point.moves.copy()
        moves[index] = move
        return point if move == point.moves[index] else self._at(moves, point)

    def _gaps(self, point: Point) -> np.ndarray:
        return (point.values - self._goals) / self._sizes

    def _broken(self, point: Point) -> np.ndarray:
        return (self._sides == 0) | (self._sides * self._gaps(point) < -_TIGHT)

    def _together(self, point: Point) -> Point:
        """Hold the broken goals exactly, and let go of a bound that is held the wrong way."""
        held = self._sides == 0
        for _ in range(2 * len(held) + 4):
            if point.moves[~held].any():
                point = self._at(point.moves * held, point)
            point, slopes = self._newton(point, np.flatnonzero(held))
            wrong = np.zeros(len(held), dtype=bool)
            if slopes is not None:
                own = np.diag(np.linalg.inv(slopes))
                wrong[held] = (self._sides * point.moves)[held] * own < 0
            if not (wrong | (self._broken(point) & ~held)).any():
                return point
            held = held & ~wrong if wrong.any() else held | self._broken(point)
        raise SolveError("The bounds that bind could not be found.")

    def _newton(self, point: Point, held: np.ndarray) -> tuple[Point, np.ndarray | None]:
        """Broyden's method, with the slopes measured afresh whenever it falters."""
        slopes, fresh = None, False
        for _ in range(_MOST_TRIES):
            gaps = self._gaps(point)[held]
            if np.abs(gaps).max(initial=0.0) <= _TIGHT:
                return self._regular(point, held, slopes)
            if slopes is None:
                slopes, fresh = self._slopes(point, held), True
            found = self._step(point, held, np.linalg.solve(slopes, -gaps), 8 if fresh else 1)
            if found is None and np.abs(gaps).max() <= _LOOSE:
                return self._regular(point, held, slopes)
            if found is None and fresh:
                break
            if found is None:
                slopes = None
                continue
            step, change = (found.moves - point.moves)[held], self._gaps(found)[held] - gaps
            weights = step * (slopes**2).sum(axis=0)  # instruments differ in their units
            slopes = slopes + np.outer(change - slopes @ step, weights) / (weights @ step)
            point, fresh = found, False
        raise SolveError("No step brought the targets nearer.")

    def _regular(
        self, point: Point, held: np.ndarray, slopes: np.ndarray | None
    ) -> tuple[Point, np.ndarray | None]:
        """Refuse a goal of zero that is only neared without end, or was passed on a plateau."""
        if slopes is not None and not self._goals[held].all():
            slopes = self._slopes(point, held)
            if not np.abs(slopes * np.abs(point.moves[held]).clip(1)).max(axis=1).min() > _LOOSE:
                raise SolveError("A result has stopped responding.")
        return point, slopes

    def _slopes(self, point: Point, held: np.ndarray) -> np.ndarray:
        columns = []
        for index in held:
            for size in 10.0 ** np.arange(-4, np.log10(self._reach[index]), 3):
                move = point.moves[index]
                step = size * max(1.0, abs(move))
                step = step if move + step <= self._high[index] else -step
                change = self._gaps(self._moved(point, index, move + step)) - self._gaps(point)
                if np.abs(change[held]).max() > _NOISE or move - step < self._low[index]:
                    break
            columns.append(np.where(np.abs(change) > _NO_EFFECT, change, 0.0)[held] / step)
        return np.column_stack(columns)

    def _step(self, point: Point, held: np.ndarray, step: np.ndarray, tries: int) -> Point | None:
        before = np.linalg.norm(self._gaps(point)[held])
        for length in 0.4 ** np.arange(tries):
            moves = point.moves.copy()
            moves[held] += length * step
            with suppress(SolveError, CheckError):
                found = self._at(moves.clip(self._low, self._high), point)
                if np.linalg.norm(self._gaps(found)[held]) < (1 - 0.05 * length) * before:
                    return found
        return None

    def _in_turn(self, point: Point) -> Point:
        """One goal at a time, which needs no slopes, and finds the goal that is out of reach."""
        worst = np.inf
        for _ in range(_MOST_TRIES):
            met = point.values.copy()
            for index in range(len(met)):
                point = self._one(point, index)
                met[index] = point.values[index]
            upset = np.abs(point.values - met) / self._sizes
            if upset.max() <= _LOOSE:
                return point
            if upset.max() > 0.95 * worst:
                break
            worst = upset.max()
        raise MissedError(int(upset.argmax()), "clash", point)

    def _one(self, point: Point, index: int) -> Point:
        """Meet one goal by its own instrument, with the others where they are."""
        if self._sides[index]:
            point = self._moved(point, index, 0.0)
            if not self._broken(point)[index]:
                return point
        return _Line(self, point, index).run()


class _Line:
    """Walk one instrument until the gap changes sign, and then close in."""

    def __init__(self, search: Search, start: Point, index: int) -> None:
        self.search, self.index = search, index
        self.start = float(start.moves[index])
        self.reach = search._reach[index]
        self.points = {self.start: start}
        self.walls = {-1: float(search._low[index]), 1: float(search._high[index])}
        self.failed = {-1: False, 1: False}  # whether the wall is a move that had no solution

    def gap(self, move: float) -> float:
        if move not in self.points:
            near = self.points[min(self.points, key=lambda known: abs(known - move))]
            self.points[move] = self.search._moved(near, self.index, move)
        gap = float(self.search._gaps(self.points[move])[self.index])
        return gap if abs(gap) > _TIGHT else 0.0

    def run(self) -> Point:
        reason: Reason = "levels off"
        for _ in range(_MOST_TRIES):
            moves = sorted(self.points)
            gaps = np.array([self.gap(move) for move in moves])
            if not gaps.all():
                return self.first_to_reach(moves[np.abs(gaps).argmin()])
            if len(crossings := np.flatnonzero(gaps[1:] * gaps[:-1] < 0)):
                at = min(crossings, key=lambda at: abs(moves[at] - self.start))
                return self.close_in(moves[at], moves[at + 1])
            move, reason = self.next_move(moves, np.abs(gaps))
            if move is None and (move := self.farther(moves)) is None:
                break
            try:
                self.gap(move)
            except (SolveError, CheckError):
                if moves[0] < move < moves[-1]:
                    break
                side = 1 if move > moves[-1] else -1
                self.walls[side], self.failed[side] = move, True
        nearest = min(self.points, key=lambda move: abs(self.gap(move)))
        if reason == "no effect":
            nearest = self.start
        elif abs(self.gap(nearest)) <= _LOOSE and reason != "levels off":
            return self.points[nearest]
        raise MissedError(self.index, reason, self.points[nearest])

    def next_move(self, moves: list[float], gaps: np.ndarray) -> tuple[float | None, Reason]:
        """Where to look next; or nowhere, and why."""
        noise = np.clip(1e-3 * gaps.min(), _NO_EFFECT, _NOISE)
        level = gaps <= gaps.min() + noise
        if level.all():
            return None, "no effect"
        if level[0] or level[-1]:
            side, (edge, inner) = (-1, (0, 1)) if level[0] else (1, (-1, -2))
            width, gain = abs(moves[edge] - moves[inner]), gaps[inner] - gaps[edge]
            span = moves[-1] - moves[0]
            stride = min(gaps[edge] * width / gain, 30 * span) if gain > noise else 3 * span
            if (move := self.beyond(moves[edge], side, stride)) is not None:
                return move, "levels off"
            if self.failed[side]:
                return None, "no solution" if gain > _NOISE else "levels off"
            return None, "limit" if moves[edge] == self.walls[side] else "levels off"
        # The gap is least between two moves, as on a Laffer curve: narrow it by golden sections.
        best = int(gaps.argmin())
        far = max(moves[best - 1], moves[best + 1], key=lambda move: abs(move - moves[best]))
        if abs(far - moves[best]) < 1e-3 * max(abs(moves[best]), 0.1):
            return None, "turns back"
        return moves[best] + 0.382 * (far - moves[best]), "turns back"

    def farther(self, moves: list[float]) -> float | None:
        """Before giving up, look far on both sides: a result may rest at first, as at a limit."""
        ends = {1: moves[-1], -1: moves[0]}
        for side in sorted(ends, key=lambda side: abs(ends[side] - self.start)):
            stride = max(9 * abs(ends[side] - self.start), _PROBE * max(1, abs(self.start)))
            move = self.beyond(ends[side], side, stride)
            if move is not None and not self.failed[side] and stride < self.reach:
                return move
        return None

    def beyond(self, edge: float, side: int, stride: float) -> float | None:
        room = side * (self.walls[side] - edge)
        if room <= (1e-2 * max(abs(edge), _PROBE) if self.failed[side] else 0):
            return None
        if self.failed[side]:
            return edge + side * min(stride, room / 2)
        move = edge + side * stride if stride < room else self.walls[side]
        return move if abs(move) <= _FARTHEST and move != edge else None

    def first_to_reach(self, move: float) -> Point:
        """A result may come to rest on its goal, as imports do at zero, or only tend to it."""
        point = self.points[move]
        at_rest = not self.search._goals[self.index] or not self.distance(point)
        if move == self.start or not at_rest or self.gap(move + 1e-6 * (self.start - move)):
            return point
        short = self.start
        while abs(move - short) > _TIGHT * abs(move):
            middle = (short + move) / 2
            short, move = (middle, move) if self.gap(middle) else (short, middle)
        if abs(self.gap(move + 0.1 * (self.start - move))) < _LOOSE:
            raise MissedError(self.index, "levels off", self.points[move])
        return self.points[move]

    def close_in(self, low: float, high: float) -> Point:
        from scipy.optimize import brentq

        spread = max(abs(self.gap(low)), abs(self.gap(high)), 1.0)
        width = 1e-9 * max(abs(low), abs(high))
        move = brentq(self.gap, low, high, xtol=width, maxiter=200, disp=False)
        if abs(self.gap(move)) <= _LOOSE * spread:
            return self.points[move]
        across = [other for other in self.points if self.gap(other) * self.gap(move) < 0]
        return self.at_jump(move, min(across, key=lambda other: abs(other - move)))

    def at_jump(self, *moves: float) -> Point:
        """The result passes its goal at one move, as at a tie or in a count of households."""
        before, after = sorted(moves, key=lambda move: self.gap(move) * self.gap(self.start) < 0)
        one, other = self.points[before], self.points[after]
        share = self.gap(before) / (self.gap(before) - self.gap(after))
        # Between two tied solutions, such as routes that cost the same, every mixture is one too.
        state = between(one.solution, other.solution, share)
        if (residual := check_solution(state)) > _LOOSE:
            raise MissedError(self.index, "jump", min(one, other, key=self.distance))
        solution = Solution(state, other.solution.solver, residual, other.solution.iterations)
        mixed = Point(
            one.moves + share * (other.moves - one.moves), solution, self.search._read(solution)
        )
        return mixed if self.distance(mixed) <= _LOOSE else other

    def distance(self, point: Point) -> float:
        return abs(float(self.search._gaps(point)[self.index]))
