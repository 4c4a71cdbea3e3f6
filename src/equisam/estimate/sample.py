"""Households as checked arrays, and the sampling design that their standard errors respect."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest

Columns = str | Sequence[str] | None

_ROUNDED_SHARES = 0.02
_NO_VARIATION = 1e-6  # relative; below it lies the rounding of four-byte floats
_FEW_CLUSTERS = 30
_MOST_CATEGORIES = 100


@dataclass(frozen=True)
class Budgets:
    """What a demand system is a function of. A row is a household, or a group's mean."""

    log_prices: np.ndarray
    log_spending: np.ndarray
    traits: np.ndarray  # a column of ones, then the characteristics


@dataclass(frozen=True)
class Design:
    """Each household's cluster, and each cluster's stratum."""

    clusters: np.ndarray
    strata: np.ndarray

    def loadings(self, influence: np.ndarray) -> np.ndarray:
        """L, with L L′ = Σₕ nₕ/(nₕ − 1) Σ꜀ (uₕ꜀ − ūₕ)(uₕ꜀ − ūₕ)′.

        u is the sum of a cluster's `influence` on the estimates, and nₕ the clusters in stratum h.
        A stratum of one cluster is measured from the mean of all, which errs on the high side.
        """
        totals = pd.DataFrame(influence).groupby(self.clusters).sum()
        count = np.bincount(self.strata)[self.strata, None]
        centred = totals - totals.groupby(self.strata).transform("mean") * (count > 1)
        return (centred.to_numpy() * np.sqrt(count / np.maximum(count - 1, 1))).T


def names_of(columns: Columns) -> list[str]:
    return [] if columns is None else [columns] if isinstance(columns, str) else list(columns)


def column(frame: pd.DataFrame, name: str) -> pd.Series:
    if name not in frame:
        raise InputError(f'there is no column "{name}". {suggest(name, frame.columns)}')
    if isinstance(found := frame[name], pd.DataFrame):
        raise InputError(f'two columns are called "{name}". Rename one.')
    return found


def refuse(frame: pd.DataFrame, rows: np.ndarray, problem: str, cure: str) -> None:
    if rows.any():
        first = f"{frame.index.name or 'row'} {frame.index[rows.argmax()]}"
        raise InputError(
            f"{problem} for {rows.sum():,} of {len(rows):,} households (first at {first}). {cure}"
        )


def figures(frame: pd.DataFrame, name: str) -> np.ndarray:
    values = pd.to_numeric(column(frame, name), errors="coerce").to_numpy(float, na_value=np.nan)
    cure = "Fill it in, or leave those households out."
    refuse(frame, ~np.isfinite(values), f'"{name}" is missing, or not a number,', cure)
    return values


def logarithms(frame: pd.DataFrame, name: str) -> np.ndarray:
    values = figures(frame, name)
    cure = "Give levels, not logarithms, and leave out households that have none."
    refuse(frame, values <= 0, f'"{name}" is not above zero', cure)
    return np.log(values)


def codes(frame: pd.DataFrame, names: Columns) -> np.ndarray:
    """A number for each combination of the named columns."""
    numbers = np.zeros(len(frame), dtype=np.int64)
    for name in names_of(names):
        own, distinct = pd.factorize(column(frame, name))
        refuse(frame, own < 0, f'"{name}" is missing', "Fill it in, or leave those households out.")
        numbers = pd.factorize(numbers * len(distinct) + own)[0]
    return numbers


def read_weights(frame: pd.DataFrame, name: str | None) -> np.ndarray:
    weights = figures(frame, name) if name else np.ones(len(frame))
    refuse(frame, weights < 0, f'the weight "{name}" is negative', "Mend it.")
    return weights


def read_shares(frame: pd.DataFrame, names: list[str], notes: list[str]) -> np.ndarray:
    shares = np.column_stack([figures(frame, name) for name in names])
    for name, own in zip(names, shares.T, strict=True):
        if np.ptp(own) <= _NO_VARIATION * np.abs(own).max():
            raise InputError(
                f'the share "{name}" is {own[0]:g} for every household, so nothing can be learnt '
                "of it. Add it to another good."
            )
    total = shares.sum(axis=1)
    cure = "Give fractions of `expenditure`, with one more good for the rest of the budget."
    refuse(frame, np.abs(total - 1) > _ROUNDED_SHARES, "the shares do not add up to 1", cure)
    if (gap := np.abs(total - 1).max()) > _NO_VARIATION:
        notes.append(f"Shares that missed 1 by up to {gap:.2g} were scaled to add up to it.")
    if negative := [name for name, own in zip(names, shares.T, strict=True) if (own < 0).any()]:
        notes.append(f"Some shares of {listing(negative)} are negative: kept as they are.")
    return shares / total[:, None]


def read_traits(frame: pd.DataFrame, names: Columns) -> pd.DataFrame:
    """Figures as they are; text or categories as a 0 or 1 for each value but the commonest."""
    traits = {}
    for name in names_of(names):
        if (values := column(frame, name)).dtype.kind in "biuf":
            traits[name] = figures(frame, name)
            continue
        if codes(frame, name).max() >= _MOST_CATEGORIES:
            raise InputError(
                f'the characteristic "{name}" is text with over {_MOST_CATEGORIES} values. Give '
                "it as figures, or merge its categories."
            )
        texts = values.astype(str)
        for value in sorted(set(texts.unique()) - {texts.mode()[0]}):
            traits[f"{name}={value}"] = (texts == value).to_numpy(float)
    return pd.DataFrame(traits, index=frame.index)


def read_design(
    frame: pd.DataFrame, cluster: Columns, stratum: Columns, notes: list[str], doubts: list[str]
) -> Design:
    # Offices often number clusters anew in each stratum.
    nested = [*names_of(stratum), *names_of(cluster)]
    clusters = codes(frame, nested) if names_of(cluster) else np.arange(len(frame))
    strata = np.zeros(clusters.max() + 1, dtype=np.int64)
    strata[clusters] = codes(frame, stratum)
    sizes = np.bincount(strata)
    if sizes.max() < 2:
        raise InputError("standard errors need two or more clusters in a stratum. Check `cluster`.")
    if lonely := int((sizes == 1).sum()):
        notes.append(
            f"{lonely:,} of {len(sizes):,} strata have one cluster, which overstates errors."
        )
    if names_of(cluster) and len(strata) - (sizes > 1).sum() < _FEW_CLUSTERS - 1:
        doubts.append(
            f"With only {len(strata)} clusters, the standard errors are likely too small."
        )
    return Design(clusters, strata)


def first_dependent(columns: np.ndarray, sizes: np.ndarray) -> int | None:
    """The first column that is constant, or follows from those before it, to within its size."""
    left = np.abs(np.diag(np.linalg.qr(columns - columns.mean(axis=0), mode="r")))
    idle = left / np.sqrt(len(columns)) <= _NO_VARIATION * sizes
    return int(idle.argmax()) if idle.any() else None
