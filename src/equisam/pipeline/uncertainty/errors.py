"""The error of each uncertain figure, and figures drawn from those errors.

lognormal   mean `value` and standard deviation `sd`, cut off at `low` and `high` if there are any
triangular  from `low` to `high`, most likely at `value`
normal      mean `value` and standard deviation `sd`
joint       value + L z, with L the rows' `loadings` and z independent standard normals; or
            value exp(L z / value) for a row whose `low` or `high` is zero
"""

import zlib
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from equisam.io.tables.sources import key_columns

COLUMNS = ["input", "status", "distribution", "value", "sd", "low", "high"]


def table_errors(name: str, table: pd.DataFrame, unstated: Mapping[str, float]) -> pd.DataFrame:
    """The errors of a source table's rows; `unstated` gives reliabilities by status."""
    stated = table.reindex(columns=["value", "reliability", "low", "high"]).astype(float)
    value, low, high = stated["value"], stated["low"], stated["high"]
    has_range = low.notna() | high.notna()
    ranged = has_range & stated["reliability"].isna()
    reliability = stated["reliability"].fillna(table["status"].map(unstated).astype(float))
    keys = table[key_columns(table)].astype(object).fillna("").to_numpy()
    items = [", ".join(str(part) for part in key if part != "") for key in keys]
    errors = pd.DataFrame(
        {
            "input": [f"{name}: {item}" if item else name for item in items],
            "status": table["status"],
            "distribution": np.where(ranged, "triangular", "lognormal"),
            "value": value,
            "sd": (reliability * value.abs()).mask(ranged),
            "low": low.fillna(value.where(ranged)),
            "high": high.fillna(value.where(ranged)),
        }
    )
    if "loadings" in table and (joint := table["loadings"].notna()).any():
        errors.loc[joint, "distribution"] = "joint"
        errors.loc[joint, "sd"] = table["loadings"][joint].map(np.linalg.norm)
        errors["loadings"] = table["loadings"]
    return errors


class Sampler:
    """Draws one group of figures, such as a table.

    Each draw of each group has a random stream of its own. So a draw does not depend on those made
    before it, and revising one table leaves the figures drawn for the others as they were.
    """

    def __init__(self, group: str, errors: pd.DataFrame, seed: int, scale: float) -> None:
        loadings, errors = errors.get("loadings"), errors.reindex(columns=COLUMNS)
        value, sd, low, high = errors[["value", "sd", "low", "high"]].to_numpy(float).T
        kind = errors["distribution"].to_numpy()
        is_range = kind == "triangular"
        sd = sd * scale
        low, high = (np.where(is_range, value + scale * (x - value), x) for x in (low, high))
        moves = (is_range | (sd > 0)) & (low != high)

        self.inputs = errors.assign(sd=sd, low=low, high=high)[moves]
        self.moves = moves
        self._seed, self._stream = seed, zlib.crc32(group.encode())
        self._figures = value, sd, low, high
        self._kinds = [(moves & (kind == name), at) for name, at in _QUANTILES.items()]
        self._joint = moves & (kind == "joint")
        if self._joint.any():
            self._loadings = scale * np.stack(list(loadings[self._joint]))
            self._keeps_sign = ((low == 0) | (high == 0))[self._joint]
            # One fit moves the figures of many tables, which must all be drawn from the same z.
            is_fitted = (errors["status"][self._joint] == "fitted").any()
            self._joint_stream = zlib.crc32(b"joint " + (b"" if is_fitted else group.encode()))

    def draw(self, number: int) -> np.ndarray:
        """Every figure of the group in draw `number`; those with no error keep their values."""
        drawn = self._figures[0].copy()
        chance = self._random(number, self._stream).random(len(drawn)).clip(1e-16)
        for rows, quantile in self._kinds:
            if rows.any():
                drawn[rows] = quantile(chance[rows], *(part[rows] for part in self._figures))
        if self._joint.any():
            z = self._random(number, self._joint_stream).standard_normal(self._loadings.shape[1])
            value, error = drawn[self._joint], self._loadings @ z
            factor = np.exp(error / np.where(self._keeps_sign, value, np.inf))
            drawn[self._joint] = np.where(self._keeps_sign, value * factor, value + error)
        return drawn

    def _random(self, number: int, stream: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=(number, stream)))


def _lognormal(
    chance: np.ndarray, value: np.ndarray, sd: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    spread = np.sqrt(np.log1p((sd / value) ** 2))
    ratios = np.where(value > 0, [low, high], [high, low]) / value
    ratios = np.where(np.isnan(ratios), [[0.0], [np.inf]], ratios.clip(0))
    with np.errstate(divide="ignore"):
        least, most = ndtr(np.log(ratios) / spread + spread / 2)
    return value * np.exp(spread * (ndtri(least + chance * (most - least)) - spread / 2))


def _triangular(
    chance: np.ndarray, value: np.ndarray, sd: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    width = high - low
    return np.where(
        chance * width < value - low,
        low + np.sqrt(chance * width * (value - low)),
        high - np.sqrt((1 - chance) * width * (high - value)),
    )


def _normal(
    chance: np.ndarray, value: np.ndarray, sd: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    return value + sd * ndtri(chance)


_QUANTILES = {"lognormal": _lognormal, "triangular": _triangular, "normal": _normal}
