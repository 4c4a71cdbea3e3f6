"""Maximum likelihood for share equations whose errors are jointly normal.

Shares add up to one, so one equation is left out; the estimates do not depend on which (Barten
1969). With the errors' covariance Σ concentrated out, the likelihood falls with ln det Σ, which
Gauss-Newton steps bring down.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from equisam.errors import InputError, SolveError
from equisam.estimate.sample import Budgets
from equisam.estimate.systems import System

_STEPS = 300
_SETTLED = 1e-6  # the last step, in standard errors
_EXACT = 1e-22  # the variance left to shares that the model fits to the last digit
_RIDGE = 1e-14  # keeps rounding from making a covariance indefinite
_BATCH = 1_000_000  # derivatives held at once


@dataclass(frozen=True)
class Equations:
    """The shares to explain. `kept` marks the goods whose equations are fitted."""

    system: System
    at: Budgets
    shares: np.ndarray
    weights: np.ndarray  # with a mean of one
    precision: np.ndarray  # of each household's errors, relative to the others'
    kept: np.ndarray

    def errors(self, free: np.ndarray) -> np.ndarray:
        return (self.shares - self.system.shares(free, self.at))[:, self.kept]

    def covariance(self, errors: np.ndarray) -> np.ndarray:
        weighted = errors.T * (self.weights * self.precision)
        covariance = weighted @ errors / len(errors)
        return covariance + (_EXACT + _RIDGE * covariance.trace()) * np.eye(errors.shape[1])

    def log_likelihood(self, free: np.ndarray) -> float:
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            errors = self.errors(free)
            spread = np.linalg.slogdet(self.covariance(errors))[1]
        count, equations = errors.shape
        scaling = equations * self.weights @ np.log(self.precision)
        return float(scaling - count * (equations * (1 + np.log(2 * np.pi)) + spread)) / 2

    def linearised(
        self, free: np.ndarray, covariance: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each household's score, and the information matrix."""
        errors = self.errors(free)
        own = self.covariance(errors) if covariance is None else covariance
        whiten = np.linalg.inv(np.linalg.cholesky(own))
        scale = np.sqrt(self.weights * self.precision)
        errors = errors @ whiten.T * scale[:, None]
        scores, information = np.empty((len(errors), len(free))), np.zeros((len(free), len(free)))
        for rows, at in self._batches():
            slopes = whiten @ self.system.slopes(free, at)[:, self.kept] * scale[rows, None, None]
            scores[rows] = (errors[rows, None, :] @ slopes)[:, 0]
            flat = slopes.reshape(-1, len(free))
            information += flat.T @ flat
        return scores, information

    def _batches(self) -> Iterator[tuple[slice, Budgets]]:
        length, at = _BATCH // (self.system.size * len(self.kept)) + 1, self.at
        for start in range(0, len(self.shares), length):
            rows = slice(start, start + length)
            yield rows, Budgets(at.log_prices[rows], at.log_spending[rows], at.traits[rows])


def maximise(equations: Equations, start: np.ndarray, moving: int | None = None) -> np.ndarray:
    """The parameters of the highest likelihood; only the first `moving` leave their `start`."""
    free, best, damping = start.copy(), equations.log_likelihood(start), 0.0
    for _ in range(_STEPS):
        scores, information = equations.linearised(free)
        gradient, information = scores.sum(axis=0)[:moving], information[:moving, :moving]
        step = solve(information, gradient)
        unseen = np.abs(step) <= 1e-11 * np.abs(free[:moving]).max()
        if gradient @ step < _SETTLED**2 or unseen.all():
            return _checked(equations, free)
        while damping < 1e8:  # Levenberg and Marquardt's, for the rare step that goes too far
            trial = free.copy()
            trial[:moving] += solve(
                information + damping * np.diag(information.diagonal()), gradient
            )
            if (reached := equations.log_likelihood(trial)) >= best - 1e-12 * abs(best):
                free, best, damping = trial, reached, damping / 10 * (damping > 1e-11)
                break
            damping = max(10 * damping, 1e-10)
        else:
            break
    _checked(equations, free)
    # Rounding can stall the last steps, far inside the estimates' own error.
    if gradient @ step < 1e-4 or np.abs(equations.errors(free)).max() < 1e-9:
        return free
    raise SolveError(
        "the demand estimates did not settle, so the data say too little about some parameter. "
        "Try fewer goods or characteristics, a simpler system, or an `alpha0` just under the "
        "lowest log of spending."
    )


def _checked(equations: Equations, free: np.ndarray) -> np.ndarray:
    """Where some sum of the shares, but not every share, is fitted exactly, there is no maximum."""
    least, most = np.linalg.eigvalsh(equations.covariance(equations.errors(free)))[[0, -1]]
    if least < 1e-11 * most and most > 1e-12:
        raise InputError(
            "some shares follow exactly from the others, so the likelihood has no maximum. Either "
            "there are too few observations, or two goods are bought in fixed proportions: add "
            "households, or merge goods."
        )
    return free


def first_guess(equations: Equations) -> np.ndarray:
    """Least squares on the equations as they are with every free parameter at zero."""
    zero = np.zeros(equations.system.size)
    scores, information = equations.linearised(zero, np.eye(equations.kept.sum()))
    return solve(information, scores.sum(axis=0))


def solve(information: np.ndarray, right: np.ndarray, strict: bool = False) -> np.ndarray:
    """information⁻¹ right. What the data leave open stays at zero or, if `strict`, is refused."""
    scale = 1 / np.sqrt(np.maximum(information.diagonal(), np.finfo(float).tiny))
    values, vectors = np.linalg.eigh(information * scale * scale[:, None])
    seen = values > 1e-14 * values[-1]
    if strict and not seen.all():
        raise InputError(
            "the data cannot tell some parameters apart. Use fewer goods or characteristics, or a "
            "simpler system."
        )
    root = vectors[:, seen] * scale[:, None] / np.sqrt(values[seen])
    return root @ (root.T @ right)
