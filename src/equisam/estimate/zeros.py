"""Goods that some households do not buy, by Shonkwiler and Yen's (1999) two steps."""

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from equisam.errors import SolveError
from equisam.estimate.likelihood import Equations, maximise, solve
from equisam.estimate.sample import Budgets
from equisam.estimate.systems import System

_LEAST_EACH = 5  # buyers, and others, for each coefficient of a probit


class Censored:
    """E wᵢ = Φ(τᵢ·v) fᵢ + ρᵢ φ(τᵢ·v), where f is the latent system and Φ the chance of buying.

    The free parameters are the latent system's, then ρ, then τ. v holds the characteristics,
    spending and relative prices. The good `residual` takes what the others leave of the budget.
    """

    def __init__(self, latent: System, goods: np.ndarray, residual: int, at: Budgets) -> None:
        self.latent, self.goods, self._residual = latent, goods, residual
        self._priced = bool(at.log_prices.any())
        self.second_step = latent.size + len(goods)
        self.size = self.second_step + len(goods) * self.regressors(at).shape[1]

    def regressors(self, at: Budgets) -> np.ndarray:
        unit = at.log_prices[:, -1:] * self._priced
        relative = [at.log_prices[:, :-1] - unit] if self._priced else []
        return np.hstack([at.traits, at.log_spending[:, None] - unit, *relative])

    def coefficients(self, free: np.ndarray) -> dict[str, np.ndarray]:
        found = self.latent.coefficients(free[: self.latent.size])
        selection = np.zeros(len(found["beta"]))
        selection[self.goods] = free[self.latent.size : self.second_step]
        return found | {"rho": selection}

    def shares(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        own, selection, index = self._unpack(free, at)
        shares = self.latent.shares(own, at)
        shares[:, self.goods] = ndtr(index) * shares[:, self.goods] + selection * _density(index)
        shares[:, self._residual] += 1 - shares.sum(axis=1)
        return shares

    def slopes(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        own, selection, index = self._unpack(free, at)
        latent, regressors = self.latent.slopes(own, at), self.regressors(at)
        latent[:, self.goods] *= ndtr(index)[:, :, None]
        by_index = _density(index) * (
            self.latent.shares(own, at)[:, self.goods] - selection * index
        )
        places = np.eye(latent.shape[1])[:, self.goods]
        probits = (places * by_index[:, None, :])[..., None] * regressors[:, None, None, :]
        parts = [
            latent,
            places * _density(index)[:, None, :],
            probits.reshape(*latent.shape[:2], -1),
        ]
        slopes = np.concatenate(parts, axis=2)
        slopes[:, self._residual] -= slopes.sum(axis=1)
        return slopes

    def _unpack(self, free: np.ndarray, at: Budgets) -> tuple[np.ndarray, ...]:
        own, selection, probits = np.split(free, [self.latent.size, self.second_step])
        return own, selection, self.regressors(at) @ probits.reshape(len(self.goods), -1).T


def censored_goods(equations: Equations) -> tuple[np.ndarray, int]:
    """The goods with enough of both buyers and others for a probit, and the one most bought."""
    at, buyers = equations.at, (equations.shares != 0).sum(axis=0)
    least = _LEAST_EACH * (at.traits.shape[1] + (len(buyers) if at.log_prices.any() else 1))
    enough = np.minimum(buyers, len(equations.shares) - buyers) >= least
    residual = int(np.lexsort([equations.shares.sum(axis=0), buyers])[-1])
    enough[residual] = False
    return np.flatnonzero(enough), residual


def two_steps(
    equations: Equations, latent: np.ndarray, goods: np.ndarray, residual: int
) -> tuple[Equations, np.ndarray, np.ndarray]:
    """The censored equations, their parameters, and each household's influence on those.

    The influence carries the probits' own error into the second step.
    """
    system = Censored(equations.system, goods, residual, equations.at)
    regressors, second = system.regressors(equations.at), system.second_step
    probits = [_probit(equations.shares[:, g] != 0, regressors, equations.weights) for g in goods]
    start = np.concatenate([latent, np.zeros(len(goods)), *(found for found, _ in probits)])
    kept = np.arange(len(equations.kept)) != residual
    equations = replace(equations, system=system, kept=kept)
    free = maximise(equations, start, second)
    scores, information = equations.linearised(free)
    first = np.hstack([influence for _, influence in probits])
    carried = scores[:, :second] - first @ information[second:, :second]
    influence = solve(information[:second, :second], carried.T, strict=True).T
    return equations, free, np.hstack([influence, first])


def _probit(
    bought: np.ndarray, regressors: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients, by Newton's method, and each household's influence on them."""
    signed = np.where(bought, 1.0, -1.0)[:, None] * regressors
    coefficients = np.zeros(regressors.shape[1])
    for _ in range(100):
        index = signed @ coefficients
        hazard = np.exp(-(index**2) / 2 - log_ndtr(index)) / np.sqrt(2 * np.pi)
        scores = (weights * hazard)[:, None] * signed
        information = signed.T * (weights * hazard * (hazard + index)) @ signed
        step = solve(information, scores.sum(axis=0))
        if scores.sum(axis=0) @ step < 1e-10:
            return coefficients, solve(information, scores.T).T
        coefficients += step
    raise SolveError("the chance of buying a good could not be estimated. Set `zeros` to keep.")


def _density(index: np.ndarray) -> np.ndarray:
    return np.exp(-(index**2) / 2) / np.sqrt(2 * np.pi)
