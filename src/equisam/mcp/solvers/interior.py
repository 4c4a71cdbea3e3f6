"""A primal-dual interior-point method, with Mehrotra's predictor and corrector.

    F(x) = v - w,    (x - l) v = μ,    (u - x) w = μ,    μ → 0

It needs few factorisations however many bounds change status, so it leads on large problems
that resemble linear programmes. Near the end it guesses the active bounds and solves for the
other unknowns exactly.
"""

import numpy as np

from equisam.mcp.solvers.factorise import LinearSolver
from equisam.mcp.solvers.paired import PairedSystem
from equisam.mcp.solvers.problem import Attempt, Problem

_MOST_ITERATIONS = 150
_REGULARISATION = 1e-9
_TO_BOUNDARY = 0.995
# Iterations without a new best point before giving up.
_PATIENCE = 15


def interior_point(problem: Problem, x: np.ndarray, tolerance: float) -> Attempt:
    if not np.isfinite(problem.evaluate(x)).all():
        x = problem.move(x, problem.x_unit * np.where(x < problem.ceiling, 0.1, -0.1), 0.5)
        if not np.isfinite(problem.evaluate(x)).all():
            return Attempt(x, np.inf, "some equations are undefined at the starting point")
    path = _CentralPath(problem, x)
    best = Attempt(x, np.inf, "the interior-point method made no more progress")
    lowest, stalled, next_finish = np.inf, 0, 1e-5
    for _ in range(_MOST_ITERATIONS):
        if not path.advance():
            break
        problem.measure()
        error = problem.error(path.x, path.f)
        if error < best.error:
            best = best._replace(x=path.x, error=error)
        distance = path.distance()
        stalled = 0 if distance < 0.9 * lowest else stalled + 1
        lowest = min(lowest, distance)
        if error <= max(tolerance, 1e-3) and (distance < next_finish or error <= tolerance):
            finished = on_bounds(problem, path.x, *path.active(), tolerance, path.system)
            if not finished.failure:
                return finished
            if error <= tolerance * 1e-3:
                break
            next_finish = distance / 30
            problem.evaluate(path.x)
        if stalled >= _PATIENCE or (stalled and best.error <= tolerance):
            break
    return best._replace(failure="") if best.error <= tolerance else best


def on_bounds(
    problem: Problem,
    x: np.ndarray,
    at_lower: np.ndarray,
    at_upper: np.ndarray,
    tolerance: float,
    system: PairedSystem | None = None,
) -> Attempt:
    """Put the given unknowns exactly on their bounds, and solve for the rest by Newton steps."""
    last = np.inf
    for rounds_left in range(4, -1, -1):
        x = np.where(at_lower, problem.lower, np.where(at_upper, problem.upper, x))
        f = problem.evaluate(x)
        problem.measure()
        error = problem.error(x, f)
        if error <= tolerance:
            return Attempt(x, error)
        if not (rounds_left and error < (last if rounds_left < 3 else np.inf)):
            break
        if rounds_left < 4:
            slack = tolerance * problem.f_size
            at_lower = (x <= problem.lower) & (f >= -slack)
            at_upper = (x >= problem.upper) & (f <= slack)
        system = system or PairedSystem(problem)
        solve = system.solver(problem.jacobian(), np.zeros(len(x)), at_lower | at_upper, 1e-6)
        step = solve(-f / problem.f_scale)
        if not np.isfinite(step).all():
            break
        x, last = problem.move(x, step * problem.x_scale, 0.1), error
    return Attempt(x, error, "the active bounds were not found")


class _CentralPath:
    """The iterate. Each finite bound has a scaled distance `room` and a multiplier `price`."""

    def __init__(self, problem: Problem, x: np.ndarray) -> None:
        self.problem = problem
        self.system = PairedSystem(problem)
        self.held = problem.lower == problem.upper
        below = np.flatnonzero(np.isfinite(problem.lower) & ~self.held)
        above = np.flatnonzero(np.isfinite(problem.upper) & ~self.held)
        self.owner = np.concatenate([below, above])
        self.side = np.concatenate([np.ones(len(below)), -np.ones(len(above))])
        self.bound = np.concatenate([problem.lower[below], problem.upper[above]])
        self._equilibrate()
        self._start(x)
        self._first_gap = self._gap()

    def _equilibrate(self) -> None:
        """Ruiz scaling D J D: the same factor on a row and its column keeps J monotone."""
        problem, pattern = self.problem, self.system.pattern
        problem.rescale()
        if 2 * problem.structure.pairs < problem.size:
            return
        sizes = np.nan_to_num(np.abs(pattern.entries(problem.values)), posinf=0.0)
        # A slope that is infinite at a bound says nothing about units.
        sizes[sizes > 1e11] = 0.0
        # The ±1 entries of a programme say nothing about the size of quantities against prices.
        factors = np.ones(pattern.shape[0])
        factors[: problem.size] = np.sqrt(problem.x_scale / problem.f_scale)
        for _ in range(8):
            scaled = sizes * factors[pattern.rows] * factors[pattern.columns]
            largest = np.zeros(len(factors))
            np.maximum.at(largest, pattern.rows, scaled)
            np.maximum.at(largest, pattern.columns, scaled)
            factors /= np.sqrt(np.where(largest > 0, largest, 1.0))
        problem.set_scales(1 / factors, factors)

    def _start(self, x: np.ndarray) -> None:
        """Mehrotra's start: far enough inside to match the size of one regularised step."""
        problem = self.problem
        f = problem.evaluate(x) / problem.f_scale
        # Slack at a bound is no error, however large: the bound's multiplier takes it up.
        f = np.clip(f, (x - problem.upper) / problem.x_scale, (x - problem.lower) / problem.x_scale)
        bounded = np.bincount(self.owner, minlength=len(x)).clip(max=1).astype(float)
        step = self.system.solver(problem.jacobian(), bounded, self.held, 1e-6)(-f)
        depth = max(float(np.abs(np.nan_to_num(step)).max()), 1e-2)
        for depth in depth * 0.1 ** np.arange(8):  # noqa: B020
            margin = np.minimum(depth * problem.x_scale, (problem.upper - problem.lower) / 2)
            self.x = np.clip(x, problem.lower + margin, problem.upper - margin)
            self.f = problem.evaluate(self.x)
            if np.isfinite(self.f).all():
                break
        self.room = self.side * (self.x[self.owner] - self.bound) / problem.x_scale[self.owner]
        slack = self.side * (self.f / problem.f_scale)[self.owner]
        self.price = np.maximum(depth * np.maximum(depth / self.room, 1e-3), slack)

    def _spread(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.owner, values, self.problem.size)

    def _gap(self) -> float:
        return float(self.room @ self.price) / max(len(self.room), 1)

    def _infeasibility(self, f: np.ndarray, price: np.ndarray) -> float:
        left = f / self.problem.f_scale - self._spread(self.side * price)
        return float(np.linalg.norm(left[~self.held]))

    def distance(self) -> float:
        """The complementarity gap as a share of the first one."""
        return self._gap() / self._first_gap if self._first_gap else 0.0

    def active(self) -> tuple[np.ndarray, np.ndarray]:
        """Bounds whose room is falling faster than their price (Tapia's indicator)."""
        lower = self._spread(self._closing & (self.side > 0)) > 0
        return lower | self.held, (self._spread(self._closing & (self.side < 0)) > 0) & ~lower

    def _direction(
        self, solve: LinearSolver, aim: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        """The step towards room × price = aim, and its longest length within bounds."""
        step = solve(self._spread(self.side * aim / self.room) - self.f / self.problem.f_scale)
        room = self.side * step[self.owner]
        price = (aim - self.price * room) / self.room - self.price
        fastest = max((-room / self.room).max(initial=0.0), (-price / self.price).max(initial=0.0))
        return step, room, price, 1 / max(fastest, 1e-9)

    def advance(self) -> bool:
        problem, gap = self.problem, self._gap()
        diagonal = self._spread(self.price / self.room)
        solve = self.system.solver(problem.jacobian(), diagonal, self.held, _REGULARISATION)
        step, room, price, longest = self._direction(solve, np.zeros(len(self.room)))
        self._closing = room / self.room < price / self.price
        if len(room):
            length = min(longest, 1.0)
            reached = np.mean((self.room + length * room) * (self.price + length * price))
            centre = gap * float(np.clip((reached / gap) ** 3, 1e-6, 0.8))
            aim = centre - room * price * (length if length < 0.1 else 1.0)
            step, room, price, longest = self._direction(solve, aim)
            for _ in range(2):
                # Gondzio's correctors lengthen the step by pulling stray products to the centre.
                if longest >= 0.9:
                    break
                length = min(1.5 * longest + 0.1, 1.0)
                products = (self.room + length * room) * (self.price + length * price)
                pull = np.clip(products, centre / 10, centre * 10) - products
                aim = aim + np.maximum(pull, -10 * centre)
                corrected = self._direction(solve, aim)
                if not corrected[3] > 1.05 * longest:
                    break
                step, room, price, longest = corrected
        return bool(np.isfinite(step).all()) and self._take(step, room, price, longest)

    def _take(self, step: np.ndarray, room: np.ndarray, price: np.ndarray, longest: float) -> bool:
        """Move, backtracking where the equations' curvature spoils the step."""
        problem = self.problem
        length = min(_TO_BOUNDARY * longest, 1.0)
        rounding = 1e-11 * np.linalg.norm(problem.f_size / problem.f_scale)
        allowed = max(self._infeasibility(self.f, self.price), np.sqrt(self._gap()), rounding)
        while length > 1e-8:
            x = problem.move(self.x, length * step * problem.x_scale, 0.1)
            f = problem.evaluate(x)
            if self._infeasibility(f, self.price + length * price) <= 2 * allowed:
                self.x, self.f = x, f
                self.room, self.price = self.room + length * room, self.price + length * price
                return True
            length /= 2
        return False
