"""The Almost Ideal Demand System from elasticities, with the restrictions of theory built in."""

from collections.abc import Mapping

import numpy as np

EIGENVALUE_TOLERANCE = 1e-10
FIT_TOLERANCE = 1e-13
FIT_ITERATIONS = 200
LEAST_RESPONSE = (
    1e-4  # compensated own-price elasticity left to a good whose target is not negative
)


def slutsky_matrix(
    shares: np.ndarray,
    income: np.ndarray,
    own_price: np.ndarray,
    cross_price: Mapping[tuple[int, int], float],
    frisch: float | None = None,
) -> np.ndarray:
    """S = φφ′/Σφ − diag φ + K, in share terms: S_ij = w_i × the compensated elasticity.

    K holds the stated cross-price elasticities, as substitution on top of the general kind, and φ
    is fitted so that the diagonal gives the uncompensated `own_price` elasticities. S is symmetric
    and its rows add to zero whatever the data; it is concave unless K has complements. Where
    `own_price` is NaN, φ is w e / |frisch| as under additive preferences or, with no `frisch`, in
    the same proportion to w e as for the other goods.
    """
    pairs = np.zeros((len(shares), len(shares)))
    for (i, j), elasticity in cross_price.items():
        stated = shares[i] * elasticity
        mirrored = shares[j] * cross_price[j, i] if (j, i) in cross_price else stated
        pairs[i, j] = pairs[j, i] = (stated + mirrored) / 2
    pairs -= np.diag(pairs.sum(axis=1))

    known = ~np.isnan(own_price)
    wanted = -shares * (np.nan_to_num(own_price) + shares * income) + np.diag(pairs)
    wanted = np.maximum(wanted, LEAST_RESPONSE * shares)
    additive = shares * np.maximum(income, LEAST_RESPONSE)
    weights = np.where(known, wanted, additive / abs(frisch or 1))
    unknown = ~known
    in_proportion = frisch is None and known.any() and unknown.any()
    proportions = additive[unknown] / additive[known].sum() if in_proportion else None
    for _ in range(FIT_ITERATIONS):
        if proportions is not None:
            weights[unknown] = proportions * weights[known].sum()
        # The floor stops one good from asking for more substitution than all others can give.
        room = np.maximum(1 - weights / weights.sum(), 0.05)
        fitted = np.where(known, wanted / room, weights)
        done = np.abs(fitted - weights).max() < FIT_TOLERANCE
        weights = fitted
        if done:
            break
    return np.outer(weights, weights) / weights.sum() - np.diag(weights) + pairs


def aids_coefficients(
    shares: np.ndarray, income: np.ndarray, slutsky: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """β = w (e − 1) and γ = S + diag w − ww′, at base prices and base spending."""
    return shares * (income - 1), slutsky + np.diag(shares) - np.outer(shares, shares)


def aids_slutsky(
    shares: np.ndarray, beta: np.ndarray, gamma: np.ndarray, log_real_spending: float
) -> np.ndarray:
    """S = γ + ββ′ ln(x/P) − diag w + ww′, at any point."""
    return (
        gamma
        + np.outer(beta, beta) * log_real_spending
        - np.diag(shares)
        + np.outer(shares, shares)
    )


def is_concave(slutsky: np.ndarray) -> bool:
    return bool(np.linalg.eigvalsh(slutsky).max() <= EIGENVALUE_TOLERANCE)
