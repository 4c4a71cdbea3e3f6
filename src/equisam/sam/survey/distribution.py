"""Weighted measures of how welfare is distributed."""

import numpy as np
from numpy.typing import ArrayLike

from equisam.errors import InputError
from equisam.sam.survey.stored import SINGLE, SUMMED


def fgt(welfare: ArrayLike, weights: ArrayLike, line: ArrayLike, alpha: float) -> float:
    """Σ w (1 − y/z)^α / Σ w over those with y < z (Foster, Greer and Thorbecke).

    α = 0 is the share who are poor, 1 the poverty gap and 2 its severity. Welfare below zero
    counts as zero, and welfare that only rounding keeps from the line is on it.
    """
    y, w = _checked(welfare, weights)
    z = np.asarray(line, dtype=float)
    if not (z > 0).all():
        raise InputError("the poverty line must be above zero.")
    gap = np.clip(1 - y / z, 0, 1)
    single = np.float32 in (np.asarray(welfare).dtype, np.asarray(line).dtype)
    return float(w @ np.where(gap > (SINGLE if single else SUMMED), gap**alpha, 0.0) / w.sum())


def gini(welfare: ArrayLike, weights: ArrayLike) -> float:
    """Σᵢ Σⱼ wᵢ wⱼ |yᵢ − yⱼ| / (2 Σ w · Σ w y), by sorting; NaN if the mean is not positive."""
    y, w = _checked(welfare, weights)
    if np.ptp(y) == 0:
        return 0.0
    total = w @ y
    return float((w * y) @ (2 * _ranks(y, w) - 1) / total) if total > 0 else np.nan


def quantile_of(
    welfare: ArrayLike, weights: ArrayLike, count: int, error: float = SUMMED
) -> np.ndarray:
    """Each household's quantile, from 1 for the poorest: that of the middle of its weight.

    Households with equal welfare stay together, so the order of the rows does not matter. Welfare,
    and a rank on a boundary, are compared to within the relative `error`.
    """
    y, w = _checked(welfare, weights)
    levels, at = np.unique(y, return_inverse=True)
    apart = np.diff(levels, prepend=-np.inf) > error * np.abs(levels)
    ranks = _ranks(apart.cumsum()[at], w)
    return np.minimum(np.floor((ranks + error) * count).astype(int) + 1, count)


def _ranks(y: np.ndarray, w: np.ndarray) -> np.ndarray:
    """The share of weight below each value, plus half the share at it."""
    _, level = np.unique(y, return_inverse=True)
    mass = np.bincount(level, weights=w)
    return ((mass.cumsum() - mass / 2) / mass.sum())[level]


def _checked(welfare: ArrayLike, weights: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    y, w = np.asarray(welfare, dtype=float), np.asarray(weights, dtype=float)
    if y.ndim != 1 or y.shape != w.shape or not (np.isfinite(y).all() and np.isfinite(w).all()):
        raise InputError("give one finite welfare and one finite weight for each household.")
    if (w < 0).any() or not w.any():
        raise InputError("weights must be zero or more, and not all zero.")
    return y, w
