"""Budget shares as functions of free parameters, with the restrictions of theory built in.

Shares must accept complex budgets, through which elasticities are taken.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from typing import Protocol

import numpy as np

from equisam.estimate.sample import Budgets


class System(Protocol):
    size: int  # the number of free parameters

    def shares(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        """Households by goods."""

    def slopes(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        """The derivatives of the shares: households by goods by free parameters."""

    def coefficients(self, free: np.ndarray) -> dict[str, np.ndarray]:
        """Those of all goods, by name."""


def _contrasts(goods: int) -> np.ndarray:
    """Columns that add up to zero: the last good makes up for the others."""
    return np.vstack([np.eye(goods - 1), -np.ones(goods - 1)])


def _last(goods: int) -> np.ndarray:
    return np.eye(goods)[-1]


class AlmostIdeal:
    """wᵢ = αᵢ + δᵢ·z + Σⱼ γᵢⱼ ln pⱼ + βᵢ ln(x/a) + λᵢ ln²(x/a) / b.

    ln a = α₀ + Σ (αᵢ + δᵢ·z) ln pᵢ + ½ ΣΣ γᵢⱼ ln pᵢ ln pⱼ and b = Π pᵢ^βᵢ. AIDS (Deaton and
    Muellbauer 1980) has no λ, and QUAIDS (Banks, Blundell and Lewbel 1997) has. With no
    `restrictions`, there are no prices, and these are Working and Leser's Engel curves.
    """

    def __init__(
        self, goods: int, traits: int, quadratic: bool, restrictions: str | None, alpha0: float
    ) -> None:
        self.alpha0, self._quadratic = alpha0, quadratic
        self._sums = sums = _contrasts(goods)
        if restrictions == "symmetry":
            pairs = combinations_with_replacement(sums.T, 2)
            patterns = [np.outer(a, b) + np.outer(b, a) for a, b in pairs]
        else:
            across = (
                sums.T if restrictions == "homogeneity" else np.eye(goods if restrictions else 0)
            )
            patterns = [np.outer(a, b) for a, b in product(sums.T, across)]
        self._patterns = np.reshape(patterns, (-1, goods, goods))  # γ is a weighted sum of these
        self._ends = (goods - 1) * np.cumsum([traits, 1, quadratic])
        self.size = int(self._ends[-1]) + len(patterns)

    def coefficients(self, free: np.ndarray) -> dict[str, np.ndarray]:
        intercepts, beta, curvature, gamma = self._unpack(free)
        found = {"alpha": intercepts[:, 0], "beta": beta}
        found |= {"lambda": curvature} if self._quadratic else {}
        found |= {"gamma": gamma} if len(self._patterns) else {}
        return found | {"delta": intercepts[:, 1:]}

    def shares(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        _, beta, curvature, _ = self._unpack(free)
        level, real, deflator = self._indices(free, at)
        return level + real * beta + real**2 / deflator * curvature

    def slopes(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        _, beta, curvature, _ = self._unpack(free)
        _, real, deflator = self._indices(free, at)
        squared = (real**2 / deflator)[:, :, None]
        response = (beta + 2 * real / deflator * curvature)[:, :, None]  # ∂w/∂ln x
        relative = (at.log_prices @ self._sums)[:, None, :]
        intercepts = (self._sums - response * relative)[..., None] * at.traits[:, None, None, :]
        direct = np.einsum("qij,hj->hiq", self._patterns, at.log_prices, optimize=True)
        in_index = np.einsum("hi,hiq->hq", at.log_prices, direct)[:, None, :] / 2
        parts = [
            intercepts.reshape(*direct.shape[:2], -1),
            self._sums * real[:, :, None] - squared * curvature[:, None] * relative,
            *([self._sums * squared] if self._quadratic else []),
            direct - response * in_index,
        ]
        return np.concatenate(parts, axis=2)

    def _unpack(self, free: np.ndarray) -> tuple[np.ndarray, ...]:
        intercepts, beta, curvature, gamma = np.split(free, self._ends)
        goods = len(self._sums)
        intercepts = self._sums @ intercepts.reshape(goods - 1, -1)
        intercepts[:, 0] += _last(goods)
        curvature = self._sums @ curvature if self._quadratic else np.zeros(goods)
        return intercepts, self._sums @ beta, curvature, np.tensordot(gamma, self._patterns, 1)

    def _indices(self, free: np.ndarray, at: Budgets) -> tuple[np.ndarray, ...]:
        """The shares at zero real spending, ln(x/a) and b."""
        intercepts, beta, _, gamma = self._unpack(free)
        alpha, priced = at.traits @ intercepts.T, at.log_prices @ gamma.T
        index = self.alpha0 + ((alpha + priced / 2) * at.log_prices).sum(axis=1)
        real, deflator = at.log_spending - index, np.exp(at.log_prices @ beta)
        return alpha + priced, real[:, None], deflator[:, None]


@dataclass
class LinearExpenditure:
    """pᵢqᵢ = pᵢ(γᵢ + δᵢ·z) + βᵢ(x − Σ pⱼ(γⱼ + δⱼ·z)), Stone's linear expenditure system.

    At one set of prices only the straight Engel curves αᵢ + δᵢ·z + βᵢx can be seen. Then
    γ = α + βS fits as well whatever the cost of subsistence S, and so `subsistence` must give it.
    """

    goods: int
    traits: int
    priced: bool
    subsistence: float | None = None

    def __post_init__(self) -> None:
        self._sums = _contrasts(self.goods)
        self._needs = np.eye(self.goods) if self.priced else self._sums
        self.size = self.goods - 1 + self._needs.shape[1] * self.traits

    def coefficients(self, free: np.ndarray) -> dict[str, np.ndarray]:
        beta, needs = self._unpack(free)
        found = {} if self.priced else {"alpha": needs[:, 0] - beta * (self.subsistence or 0.0)}
        found["beta"] = beta
        if self.priced or self.subsistence is not None:
            found["gamma"] = needs[:, 0]
        return found | {"delta": needs[:, 1:]}

    def shares(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        committed = self.committed(free, at)
        return committed + (1 - committed.sum(axis=1, keepdims=True)) * self._unpack(free)[0]

    def slopes(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        beta, _ = self._unpack(free)
        prices = np.exp(at.log_prices - at.log_spending[:, None])
        spare = 1 - self.committed(free, at).sum(axis=1) if self.priced else np.ones(len(prices))
        by_need = ((np.eye(self.goods) - beta[:, None]) * prices[:, None, :]) @ self._needs
        needs = by_need[..., None] * at.traits[:, None, None, :]
        return np.concatenate(
            [self._sums * spare[:, None, None], needs.reshape(*prices.shape, -1)], axis=2
        )

    def committed(self, free: np.ndarray, at: Budgets) -> np.ndarray:
        """The share of the budget that goes on the subsistence quantity of each good."""
        needs = at.traits @ self._unpack(free)[1].T
        return np.exp(at.log_prices - at.log_spending[:, None]) * needs

    def _unpack(self, free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        beta = _last(self.goods) + self._sums @ free[: self.goods - 1]
        needs = self._needs @ free[self.goods - 1 :].reshape(-1, self.traits)
        needs[:, 0] += beta * (self.subsistence or 0.0)
        return beta, needs
