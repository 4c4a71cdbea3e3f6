"""Prices from what households paid for a unit, corrected for the quality that they chose."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from equisam.errors import InputError
from equisam.estimate import sample
from equisam.estimate.sample import Columns


def cluster_prices(
    frame: pd.DataFrame,
    unit_values: Sequence[str],
    cluster: Columns,
    expenditure: str,
    *,
    characteristics: Columns = None,
    stratum: Columns = None,
    weights: str | None = None,
) -> pd.DataFrame:
    """Each household's prices: ln v = ln p꜀ + b ln x + d·z + u, after Deaton (1988).

    Neighbours face one price p꜀, so differences in unit values v within a cluster show how quality
    rises with spending x and the characteristics z. p꜀ is the cluster's mean unit value at the
    sample's mean x and z. A unit value is NaN, or zero, where none was bought; a cluster with no
    buyer gets the mean of its stratum or, failing that, of all. `attrs` has each b under
    "quality", and "notes".
    """
    if not sample.names_of(cluster):
        raise InputError("unit values give a price for each `cluster`. Name its column.")
    clusters = sample.codes(frame, [*sample.names_of(stratum), *sample.names_of(cluster)])
    levels = [clusters, sample.codes(frame, stratum), sample.codes(frame, None)]
    weight = sample.read_weights(frame, weights)
    causes = np.column_stack(
        [sample.logarithms(frame, expenditure), sample.read_traits(frame, characteristics)]
    )
    causes -= np.average(causes, axis=0, weights=weight)
    prices, quality, filled = {}, {}, []
    for name in sample.names_of(unit_values):
        given = sample.column(frame, name)
        bought = (given.notna() & (given != 0)).to_numpy() & (weight > 0)
        data = np.column_stack([sample.logarithms(frame[bought], name), causes[bought]])
        own, places = weight[bought], clusters[bought]
        if bought.sum() - len(np.unique(places)) <= causes.shape[1]:
            raise InputError(
                f'too few neighbours bought "{name}" to tell its price from its quality. Merge it '
                "with another good, or name larger clusters."
            )
        within = (data - _means(data, own, places, len(frame))[places]) * np.sqrt(own)[:, None]
        slopes = np.linalg.lstsq(within[:, 1:], within[:, 0], rcond=1e-9)[0]
        corrected = data[:, :1] - data[:, 1:] @ slopes[:, None]
        logs = np.full(len(frame), np.nan)
        for level in levels:
            means = _means(corrected, own, level[bought], len(frame))[level, 0]
            logs = np.where(np.isnan(logs), means, logs)
        prices[name], quality[name] = np.exp(logs), float(slopes[0])
        if (lacking := ~np.isin(clusters, places)).any():
            filled.append(f"{name} ({100 * lacking.mean():.2g}%)")
    wider = "its stratum, or of all" if sample.names_of(stratum) else "all"
    note = (
        f"Where nobody in a cluster has a unit value, the price is the mean of {wider}. The shares "
        f"of households priced so are: {', '.join(filled)}."
    )
    found = pd.DataFrame(prices, index=frame.index)
    found.attrs = {"quality": quality, "notes": [note] if filled else []}
    return found


def _means(values: np.ndarray, weights: np.ndarray, places: np.ndarray, count: int) -> np.ndarray:
    """Weighted means of each column by place; NaN for a place with no rows."""
    mass = np.bincount(places, weights, count)
    sums = [np.bincount(places, weights * column, count) for column in values.T]
    return np.column_stack(sums) / np.where(mass > 0, mass, np.nan)[:, None]
