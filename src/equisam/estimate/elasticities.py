"""Elasticities of any share system for groups of households, and their derivatives."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from equisam.estimate.sample import Budgets
from equisam.estimate.systems import LinearExpenditure, System

_TINY = 1e-30  # an imaginary step, which gives a derivative with no rounding error
_BANDS = 40


@dataclass(frozen=True)
class Groups:
    """Households that stand for groups: `parts` has the part of each in each group's spending."""

    at: Budgets
    parts: np.ndarray


def mean_households(at: Budgets, weights: Collection[np.ndarray], levels: bool) -> Groups:
    """One for each set of weights, with the means of the logs or, for spending, of the `levels`."""
    parts = np.array([own / own.sum() for own in weights])
    spending = np.log(parts @ np.exp(at.log_spending)) if levels else parts @ at.log_spending
    return Groups(Budgets(parts @ at.log_prices, spending, parts @ at.traits), np.eye(len(parts)))


def whole_markets(at: Budgets, weights: Collection[np.ndarray]) -> Groups:
    """Each group's total demand, as that of its mean households in narrow bands of spending.

    No one household can stand for a group whose Engel curves bend.
    """
    columns = np.column_stack([at.log_spending, at.log_prices, at.traits])
    means, masses = [], []
    for own in weights:
        rows = columns[own > 0]
        spent = own[own > 0] * np.exp(rows[:, 0])
        bands = np.digitize(rows[:, 0], np.histogram_bin_edges(rows[:, 0], _BANDS)[1:-1])
        by_band = (bands == np.unique(bands)[:, None]) * spent
        masses.append(by_band.sum(axis=1) / spent.sum())
        means.append(by_band @ rows / by_band.sum(axis=1, keepdims=True))
    spending, prices, traits = np.hsplit(np.vstack(means), [1, 1 + at.log_prices.shape[1]])
    parts = np.eye(len(masses)).repeat(list(map(len, masses)), axis=1) * np.concatenate(masses)
    return Groups(Budgets(prices, spending[:, 0], traits), parts)


def elasticities(
    system: System, free: np.ndarray, groups: Groups, priced: bool
) -> dict[str, np.ndarray]:
    """eᵢ = 1 + ∂ln wᵢ/∂ln x, eᵢⱼ = ∂ln wᵢ/∂ln pⱼ − δᵢⱼ, and compensated, e*ᵢⱼ = eᵢⱼ + eᵢwⱼ.

    Each has a first axis for the groups. Over several households it is the mean by spending on i.
    """
    at = groups.at
    points, goods = at.log_prices.shape
    steps = np.tile(1j * _TINY * np.eye(goods + 1), (points, 1))
    moved = Budgets(
        at.log_prices.repeat(goods + 1, axis=0) + steps[:, 1:],
        at.log_spending.repeat(goods + 1) + steps[:, 0],
        at.traits.repeat(goods + 1, axis=0),
    )
    values = system.shares(free, moved).reshape(points, goods + 1, goods).transpose(0, 2, 1)
    own, responses = values[:, :, :1].real, values.imag / _TINY
    shares = groups.parts @ own[:, :, 0]

    def relative(changes: np.ndarray) -> np.ndarray:
        return (
            np.tensordot(groups.parts, changes, 1) / np.where(shares > 0, shares, np.nan)[..., None]
        )

    marginal = own + responses[:, :, :1]
    found = {"share": shares, "expenditure": relative(marginal)[:, :, 0]}
    if priced:
        found["uncompensated"] = relative(responses[:, :, 1:]) - np.eye(goods)
        found["compensated"] = found["uncompensated"] + relative(marginal * own.transpose(0, 2, 1))
        if isinstance(system, LinearExpenditure):
            found["frisch"] = -1 / (1 - groups.parts @ system.committed(free, at).sum(axis=1))
    return found


def wrong_way(shares: np.ndarray, compensated: np.ndarray) -> tuple[float, np.ndarray]:
    """The highest compensated own-price elasticity of any bundle, and each good's part in it.

    Demand is concave where that is not above zero.
    """
    root = np.sqrt(shares)
    slutsky = root[:, None] * compensated / root
    values, vectors = np.linalg.eigh((slutsky + slutsky.T) / 2)
    return float(values[-1]), vectors[:, -1] ** 2


def derivatives(
    function: Callable[[np.ndarray], np.ndarray], free: np.ndarray, errors: np.ndarray
) -> np.ndarray:
    """Results by parameters, from central differences over a small part of each one's error."""
    steps = np.maximum(1e-4 * errors, 1e-9 * np.abs(free) + 1e-12)
    changes = [function(free + step) - function(free - step) for step in np.diag(steps)]
    return np.column_stack(changes) / (2 * steps)
