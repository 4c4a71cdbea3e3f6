"""Fit any model to observations, by damped Gauss-Newton steps from a normal prior.

With u the inputs' moves in prior standard deviations, f the model's results, and y their
observations with standard errors σ, the fit minimises

    Σᵢ ((fᵢ(u) − yᵢ) / σᵢ)²  +  w Σₖ uₖ².

A model of hundreds of inputs responds in few directions, and a slope costs as much in one direction
as in another. So each round takes the slope of every input once, and its steps then renew only the
slopes along the strongest directions.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

RENEWED = 24  # directions whose slopes are taken again after each step
MOST_STEPS = 12  # in a round
MOST_REFUSALS = 6  # in a row, each of a step half as long
# The fit has settled when a step would lower the objective by less than this share of it.
SETTLED = 2e-3
AS_GOOD = 0.1  # errors on what was left out count as alike if they differ by less than this share


class Point(Protocol):
    """The model at some moves."""

    @property
    def results(self) -> np.ndarray: ...

    def slopes(self, directions: np.ndarray) -> np.ndarray:
        """∂results along each column of `directions`; NaN along one that cannot be taken."""


@dataclass(frozen=True)
class Fitted:
    """`spread` S gives the moves' covariance S Sᵀ = (I + JᵀJ)⁻¹, with J = ∂(f / σ) / ∂u.

    `stuck` marks the inputs that cannot move alone. `left_out` has a row for each weight tried: its
    mean error on groups left out, in σ, and the standard error of that mean.
    """

    moves: np.ndarray
    results: np.ndarray
    spread: np.ndarray
    stuck: np.ndarray
    weight: float
    left_out: np.ndarray
    settled: bool

    @property
    def informed(self) -> np.ndarray:
        """The share of each input's prior variance that the observations remove."""
        return (1 - (self.spread**2).sum(axis=1)).clip(0)


def fit(
    model: Callable[[np.ndarray], Point | None],
    start: Point,
    inputs: int,
    observed: np.ndarray,
    errors: np.ndarray,
    *,
    weights: Sequence[float] = (1.0,),
    groups: np.ndarray | None = None,
    rounds: int = 4,
) -> Fitted:
    """`model` gives None where it has no solution, and `start` is its point for no moves.

    Among several `weights` w, each round chooses by leaving out each of the observations' `groups`.
    """
    search = _Search(model, start, inputs, observed, errors)
    weight, left_out, settled = weights[0], np.empty((0, 2)), False
    for _ in range(rounds):
        search.take_every_slope()
        if len(weights) > 1:
            assert groups is not None
            aim = search.slopes @ search.moves - search.gaps(search.point)
            left_out = left_out_errors(search.slopes, aim, groups, weights)
            weight = heaviest_as_good(weights, left_out)
        steps, settled = search.descend(weight)
        if not steps or (settled and inputs <= RENEWED and len(weights) == 1):
            break
    _, sizes, directions = np.linalg.svd(search.slopes, full_matrices=False)
    spread = np.eye(inputs) - directions.T * (1 - (1 + sizes**2) ** -0.5) @ directions
    results = search.point.results
    return Fitted(search.moves, results, spread, search.stuck, weight, left_out, settled)


def left_out_errors(
    slopes: np.ndarray, aim: np.ndarray, groups: np.ndarray, weights: Sequence[float]
) -> np.ndarray:
    """As in `Fitted.left_out`, for the linear model `slopes` u = `aim`."""
    gram, errors = slopes @ slopes.T, []
    for group in np.unique(groups):
        out, kept = groups == group, groups != group
        sizes, vectors = np.linalg.eigh(gram[np.ix_(kept, kept)])
        duals = vectors @ ((vectors.T @ aim[kept])[:, None] / np.add.outer(sizes.clip(0), weights))
        errors.append(np.abs(gram[np.ix_(out, kept)] @ duals - aim[out, None]).mean(axis=0))
    table = np.array(errors)
    return np.column_stack([table.mean(axis=0), table.std(axis=0, ddof=1) / len(table) ** 0.5])


def heaviest_as_good(weights: Sequence[float], left_out: np.ndarray) -> float:
    """The weight that moves the inputs least, of those that predict about as well as any."""
    error = left_out[:, 0]
    return float(np.max(np.asarray(weights)[error <= (1 + AS_GOOD) * error.min()]))


class _Search:
    def __init__(
        self,
        model: Callable[[np.ndarray], Point | None],
        start: Point,
        inputs: int,
        observed: np.ndarray,
        errors: np.ndarray,
    ) -> None:
        self._model, self._observed, self._errors = model, observed, errors
        self.point, self.moves = start, np.zeros(inputs)
        self.slopes = np.zeros((len(observed), inputs))
        self.stuck = np.zeros(inputs, dtype=bool)
        self._felt = np.ones(inputs, dtype=bool)

    def gaps(self, point: Point) -> np.ndarray:
        return (point.results - self._observed) / self._errors

    def take_every_slope(self) -> None:
        slopes = self.point.slopes(np.eye(len(self.moves))) / self._errors[:, None]
        self.stuck[:] = np.isnan(slopes).any(axis=0)
        self.slopes = np.where(self.stuck, 0.0, slopes)
        self._felt[:] = self.slopes.any(axis=0)

    def descend(self, weight: float) -> tuple[int, bool]:
        """The number of steps taken, and whether they came to rest."""

        def cost(gaps: np.ndarray, moves: np.ndarray) -> float:
            return float(gaps @ gaps + weight * moves @ moves)

        radius = np.inf
        for steps in range(MOST_STEPS):
            gaps = self.gaps(self.point)
            now, damped = cost(gaps, self.moves), self._steps(gaps, weight)
            whole = damped(np.inf)
            if now - cost(gaps + self.slopes @ whole, self.moves + whole) <= SETTLED * now + 1e-9:
                return steps, True
            for _ in range(MOST_REFUSALS):
                step = damped(radius)
                hoped = now - cost(gaps + self.slopes @ step, self.moves + step)
                point = self._model(self.moves + step)
                gain = now - cost(self.gaps(point), self.moves + step) if point else -np.inf
                share = 2.0 if gain > 0.7 * hoped else 1.0 if gain > 0.25 * hoped else 0.5
                radius = share * float(np.linalg.norm(step))
                if point and gain > 0:
                    break
            else:
                return steps, False
            self.point, self.moves = point, self.moves + step
            self._renew(step)
        return MOST_STEPS, False

    def _steps(self, gaps: np.ndarray, weight: float) -> Callable[[float], np.ndarray]:
        """The best step of the linear model that is no longer than a radius."""
        _, sizes, directions = np.linalg.svd(self.slopes, full_matrices=False)
        gradient = self.slopes.T @ gaps + weight * self.moves * ~self.stuck
        along = directions @ gradient
        across = gradient - directions.T @ along

        def within(radius: float) -> np.ndarray:
            damping = weight
            while True:
                step = -directions.T @ (along / (sizes**2 + damping)) - across / damping
                if np.linalg.norm(step) <= radius:
                    return step * (self._felt | (self.moves != 0)) * ~self.stuck
                damping *= 1.2

        return within

    def _renew(self, step: np.ndarray) -> None:
        """Take the slopes again along the last step and the strongest directions."""
        if len(step) <= RENEWED:
            return self.take_every_slope()
        strongest = np.linalg.svd(self.slopes, full_matrices=False)[2][: RENEWED - 1]
        chosen = np.column_stack([step / np.linalg.norm(step), strongest.T]) * self._felt[:, None]
        vectors, sizes, _ = np.linalg.svd(chosen, full_matrices=False)
        directions = vectors[:, sizes > 1e-6] * self._felt[:, None]
        change = self.point.slopes(directions) / self._errors[:, None] - self.slopes @ directions
        self.slopes = self.slopes + np.nan_to_num(change) @ directions.T
        return None
