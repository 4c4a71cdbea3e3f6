"""The inputs that may move, and their values after a move of so many standard deviations.

An input whose stated error keeps its sign moves in proportion, x = x₀ exp(s u), and one whose
range reaches past zero moves by x = x₀ + s u. A range counts as a triangle, as it does in draws.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from equisam.errors import InputError
from equisam.io.tables.sources import key_columns
from equisam.models.family import place
from equisam.pipeline.fit.observed import rows_where
from equisam.pipeline.recalibration import Figures, Tables
from equisam.pipeline.study.fit import FitSpec
from equisam.pipeline.uncertainty.errors import table_errors
from equisam.sam.assembly import AssemblyPlan
from equisam.sam.assembly.spec import AssemblySpec

# The fit keeps the covariance of every pair, and takes the slope of each input in every round.
MOST_INPUTS = 3_000


class Prior:
    """`listing` has a row for each input that may move.

    Rows that `assembly` reads take its default errors, and its shares keep their sums.
    """

    def __init__(self, spec: FitSpec, tables: Tables, assembly: AssemblySpec | None) -> None:
        defaults = assembly.reliability.model_dump() if assembly else {}
        assembled = assembly.tables_used() if assembly else []
        otherwise: dict[str, float] = dict.fromkeys(spec.statuses, spec.reliability)
        self._tables, parts = tables, []
        for name, table in tables.items():
            if spec.inputs is not None and name not in spec.inputs:
                continue
            rows = _described(name, table, defaults if name in assembled else otherwise)
            if name in assembled:  # balancing must weigh a row as before, whatever its new status
                rows["reliability"] = rows["reliability"].fillna(rows["status"].map(defaults))
            movable = (rows["status"].isin(spec.statuses) & (rows["sd"] > 0)).to_numpy()
            if spec.inputs is not None:
                movable = movable & rows_where(table, spec.inputs[name], place(table, name))
                if not movable.any():
                    raise InputError(f"{place(table, name)}: {_nothing_moves(spec)}")
            parts.append(rows[movable])
        if not sum(map(len, parts)):
            raise InputError(_nothing_moves(spec))
        self.listing = rows = pd.concat([part for part in parts if len(part)], ignore_index=True)
        if len(rows) > MOST_INPUTS:
            raise InputError(
                f"{len(rows):,} inputs may move, and a fit takes up to {MOST_INPUTS:,}. Name "
                "fewer under `inputs:`."
            )
        self._values, self._sd = rows["before"].to_numpy(float), rows["sd"].to_numpy(float)
        self.keeps_sign = ~((self._values == 0) | (rows["low"] * rows["high"] < 0)).to_numpy()
        relative = self._sd / np.where(self.keeps_sign, np.abs(self._values), np.inf)
        self._spread = np.sqrt(np.log1p(relative**2))
        self._places = {
            name: (part.index.to_numpy(), part["row"].to_numpy())
            for name, part in rows.groupby("table", sort=False)
        }
        number = {key: at for at, key in enumerate(zip(rows["table"], rows["row"], strict=True))}
        sets = [*_declared_shares(spec, tables)]
        sets += AssemblyPlan(assembly, tables).shares if assembly else []
        self._shares = [found for one in sets if (found := [number[k] for k in one if k in number])]

    def values(self, moves: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            scaled = self._values * np.exp(self._spread * moves)
        values = np.where(self.keeps_sign, scaled, self._values + self._sd * moves)
        for one in self._shares:
            if moves[one].any():
                values[one] *= self._values[one].sum() / values[one].sum()
        return values

    def standardised(self, values: np.ndarray) -> np.ndarray:
        """How many standard deviations each value is above its prior."""
        with np.errstate(all="ignore"):
            scaled = np.sign(self._values) * np.log(values / self._values) / self._spread
        return np.where(self.keeps_sign, scaled, (values - self._values) / self._sd) + 0.0

    def loadings(self, values: np.ndarray, spread: np.ndarray) -> np.ndarray:
        """The same for values as `spread` is for moves: a square root of their covariance."""
        loadings = np.where(self.keeps_sign, values * self._spread, self._sd)[:, None] * spread
        for one in self._shares:
            loadings[one] -= np.outer(values[one] / values[one].sum(), loadings[one].sum(axis=0))
        return loadings

    def figures(self, moves: np.ndarray, unlike: np.ndarray) -> Figures:
        """The values after `moves`, of the tables that the moves `unlike` leave otherwise."""
        values, figures = self.values(moves), {}
        for name, (inputs, rows) in self._places.items():
            if (moves[inputs] != unlike[inputs]).any():
                figures[name] = self._tables[name]["value"].to_numpy(float, copy=True)
                figures[name][rows] = values[inputs]
        return figures


def _declared_shares(spec: FitSpec, tables: Tables) -> Iterator[list[tuple[str, int]]]:
    for shares in spec.shares:
        table = tables[shares.table]
        where = {column: ["*"] for column in shares.by} | shares.where
        sets: dict[tuple[str, ...], list[tuple[str, int]]] = {}
        for row in np.flatnonzero(rows_where(table, where, place(table, shares.table))).tolist():
            sets.setdefault(tuple(table[shares.by].iloc[row]), []).append((shares.table, row))
        yield from sets.values()


def _described(name: str, table: pd.DataFrame, unstated: Mapping[str, float]) -> pd.DataFrame:
    errors = table_errors(name, table, unstated).reset_index(drop=True)
    low, peak, high = errors["low"], errors["value"], errors["high"]
    triangle = np.sqrt(((high - low) ** 2 + (peak - low) ** 2 + (high - peak) ** 2) / 36)
    given = table.reindex(columns=["line", "source", "reliability"]).reset_index(drop=True)
    keys = table[key_columns(table)].astype(object).fillna("").to_numpy()
    return pd.DataFrame(
        {
            "table": name,
            "row": errors.index,
            "line": given["line"].astype("Int64"),
            "item": [", ".join(str(part) for part in key if part != "") for key in keys],
            "status": errors["status"],
            "before": peak,
            "sd": errors["sd"].mask(errors["distribution"] == "triangular", triangle),
            "low": low,
            "high": high,
            "reliability": given["reliability"].astype(float),
            "source": given["source"],
        }
    )


def _nothing_moves(spec: FitSpec) -> str:
    return (
        f"no input here can be fitted. One must have the status {' or '.join(spec.statuses)}, and "
        "an error: its own `reliability`, its `low` and `high`, or `reliability:` under `fit:`. "
        "Published and estimated figures never move."
    )
