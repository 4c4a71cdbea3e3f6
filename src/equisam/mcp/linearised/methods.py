"""Johansen, Euler and Gragg solutions.

Along the straight line θ(t) from the start to the target, the solution obeys the differential
equation dx/dt = -G_x⁻¹ G_θ Δθ. Johansen takes one Euler step. The error of n Euler steps is a
series in 1/n, and that of n Gragg (modified midpoint) steps a series in 1/n², so Richardson
extrapolation of several solutions removes one term with each.
"""

from collections.abc import Sequence
from numbers import Integral

import numpy as np

from equisam.errors import InputError, SolveError, listing, suggest
from equisam.mcp.compiled.blocks import label
from equisam.mcp.compiled.check import check_solution
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.compiled.system import State
from equisam.mcp.linearised.sensitivity import Sensitivity, regime_of, shock
from equisam.mcp.solvers.solver import prepare, solve
from equisam.mcp.solvers.stepping import between

_METHODS = ("johansen", "euler", "gragg")
_EULER_STEPS = (2, 4, 8)
# Without `steps`, Gragg adds counts, and then halves the interval, until it is this accurate.
_GRAGG_STEPS = (2, 4, 6, 8, 12, 16)
_GRAGG_ACCURACY = 1e-9
_SHORTEST_INTERVAL = 1 / 64
# How far past a bound, scaled, counts as crossing it.
_CROSSING = 1e-9


def solve_linearised(
    target: State, start: State, method: str = "gragg", steps: int | Sequence[int] | None = None
) -> Solution:
    """Approximate the solution at `target` by linear steps from the solution `start`.

    Several counts in `steps` are extrapolated. The result's `accuracy` estimates the largest
    error in any variable relative to its scale, and its `residual` is that of the levels model.
    """
    counts = _step_counts(method, steps)
    prepare(target, start)
    initial = regime_of(between(start, target, 0.0))
    with np.errstate(all="ignore"):
        try:
            path = _Path(start, target, initial)
            state = path.follow(method, counts)
            crossing = path.out_of_bounds(state).any() or path.leaves_bounds(state)
            failure = None
        except SolveError as error:
            crossing, failure = True, error
        # Which bounds bind at the end is a discrete question, so the levels solver answers it.
        if crossing and prepare(target).structure.complementary.any():
            final = regime_of(solve(target, start))
            if (final != initial).any():
                try:
                    path = _Path(start, target, final)
                    state, failure = path.follow(method, counts), None
                except SolveError as error:
                    failure = error
        if failure:
            raise SolveError(f"The {method} solution failed. {failure} {_CURE}")
        if (outside := path.unknowns[path.out_of_bounds(state)]).size:
            names = listing(label(target.system.variables, position) for position in outside)
            raise SolveError(f"The {method} solution takes {names} past a bound. {_CURE}")
        state = path.on_bounds(state)
        accuracy = path.accuracy(state)
    return Solution(state, method, check_solution(state), path.solves, accuracy)


_CURE = "Take more steps, or solve in levels."


def _step_counts(method: str, steps: int | Sequence[int] | None) -> list[int]:
    if method not in _METHODS:
        raise InputError(f'There is no method "{method}". {suggest(method, _METHODS)}')
    given = [] if steps is None else list(steps) if isinstance(steps, Sequence) else [steps]
    if any(not isinstance(count, Integral) or count < 1 for count in given):
        raise InputError(f"Steps must be whole numbers from 1 up, not {steps}.")
    if len(set(given)) < len(given):
        raise InputError(f"The step counts {steps} must differ, to be extrapolated.")
    if method == "johansen" and given not in ([], [1]):
        raise InputError('Johansen\'s method takes one step. For more, use "euler" or "gragg".')
    if method == "gragg" and len({count % 2 for count in given}) > 1:
        raise InputError(
            f"Gragg's step counts must be all even or all odd to be extrapolated, not {steps}."
        )
    return sorted(given) or {"johansen": [1], "euler": list(_EULER_STEPS), "gragg": []}[method]


def _extrapolate(answers: list[np.ndarray], counts: Sequence[int], order: int) -> np.ndarray:
    """The value at h = 0 of the polynomial in h = n^-order through the answers."""
    sizes = [float(count) ** -order for count in counts[: len(answers)]]
    weights = [np.prod([h / (h - own) for h in sizes if h != own]) for own in sizes]
    return answers[-1] + np.dot(weights, np.array(answers) - answers[-1])


class _Path:
    """G(x, θ(t)) = (1 - t) G(x₀, θ₀), where G holds the regime of the end throughout.

    If the regime changes, G(x₀, θ₀) is not zero: a variable that ends on its bound is shocked
    to it, and a slack that ends at zero likewise. The path is smooth and has the same end.
    """

    def __init__(self, start: State, target: State, regime: np.ndarray) -> None:
        self.start, self.target, self.regime = start, target, regime
        self.end = prepare(target, start)
        self.unknowns = self.end.structure.unknowns
        self.change = shock(start, target)[:, None]
        self.origin = start.variables[self.unknowns]
        first = Sensitivity(self.state(0.0, self.origin), regime)
        self.scale = first.problem.x_scale
        self.gaps = first.gaps[:, None]
        self.first_slope = first.response(self.change, self.gaps)[:, 0]
        self.solves = 1

    def state(self, t: float, x: np.ndarray) -> State:
        state = between(self.start, self.target, t)
        state.variables[self.unknowns] = x
        return state

    def slope(self, t: float, x: np.ndarray) -> np.ndarray:
        if t == 0:
            return self.first_slope
        self.solves += 1
        return Sensitivity(self.state(t, x), self.regime).response(self.change, self.gaps)[:, 0]

    def follow(self, method: str, counts: list[int]) -> State:
        if not counts:
            x = self.adaptive_gragg(self.origin, 0.0, 1.0)
        elif method == "gragg":
            x = _extrapolate([self.gragg(self.origin, 0.0, 1.0, n) for n in counts], counts, 2)
        else:
            x = _extrapolate([self.euler(n) for n in counts], counts, 1)
        return self.state(1.0, x)

    def euler(self, steps: int) -> np.ndarray:
        x = self.origin
        for step in range(steps):
            x = x + self.slope(step / steps, x) / steps
        return x

    def gragg(self, x: np.ndarray, begin: float, end: float, steps: int) -> np.ndarray:
        h = (end - begin) / steps
        before, now = x, x + h * self.slope(begin, x)
        for step in range(1, steps):
            before, now = now, before + 2 * h * self.slope(begin + step * h, now)
        return (before + now + h * self.slope(end, now)) / 2

    def adaptive_gragg(self, x: np.ndarray, begin: float, end: float) -> np.ndarray:
        shortest = end - begin <= _SHORTEST_INTERVAL
        answers: list[np.ndarray] = []
        estimate = np.full(len(x), np.inf)
        try:
            for steps in _GRAGG_STEPS:
                answers.append(self.gragg(x, begin, end, steps))
                previous, estimate = estimate, _extrapolate(answers, _GRAGG_STEPS, 2)
                scale = np.maximum(self.scale, np.abs(estimate))
                if (np.abs(estimate - previous) <= _GRAGG_ACCURACY * scale).all():
                    return estimate
        except SolveError:
            if shortest:
                raise
        if shortest:
            return estimate
        middle = (begin + end) / 2
        return self.adaptive_gragg(self.adaptive_gragg(x, begin, middle), middle, end)

    def out_of_bounds(self, state: State) -> np.ndarray:
        x, slack = state.variables[self.unknowns], _CROSSING * self.scale
        inside = (x >= self.end.floor - slack) & (x <= self.end.ceiling + slack)
        return ~inside & (self.regime == 0)

    def leaves_bounds(self, state: State) -> bool:
        """Whether any unknown that is held on a bound would rather be off it."""
        f = self.end.evaluate(state.variables[self.unknowns])
        self.end.measure()
        return bool((self.regime * f > _CROSSING * self.end.f_size).any())

    def on_bounds(self, state: State) -> State:
        x = np.clip(state.variables[self.unknowns], self.end.floor, self.end.ceiling)
        return self.state(1.0, np.choose(self.regime + 1, [self.end.lower, x, self.end.upper]))

    def accuracy(self, state: State) -> float:
        """The size of the Newton step that the levels equations still call for."""
        try:
            final = Sensitivity(state, self.regime)
            step = final.step(final.gaps[:, None])[:, 0]
        except SolveError:
            return np.inf
        x = state.variables[self.unknowns]
        size = np.maximum(np.abs(x), np.abs(self.origin))
        # A variable that starts at zero, such as a slack, would always be 100% wrong by itself.
        size = np.where(np.abs(self.origin) > 1e-6 * self.scale, size, np.maximum(size, self.scale))
        return float((np.abs(step) / size).max(initial=0.0))
