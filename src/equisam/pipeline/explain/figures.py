"""Source figures, singly or in bundles, and the model as calibrated when they are a little more."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from equisam.errors import InputError
from equisam.io.tables.sources import key_columns
from equisam.mcp import State, System
from equisam.models.family import Family, StudyData
from equisam.models.replay import NUDGE

Tables = Mapping[str, pd.DataFrame]

# The key column that says what kind of figure a row holds, such as "armington" or "road_cost".
_KIND_COLUMNS = ("parameter", "elasticity", "rate", "symbol", "item")


@dataclass(frozen=True)
class Bundle:
    """Rows of one table and one status that are moved together; `rows` are their positions."""

    table: str
    name: str
    status: str
    rows: list[int]


def bundles(tables: Tables, detail: str) -> list[Bundle]:
    """One bundle for each of the `figures`, or for each of their `kinds`, or of their `tables`."""
    found = []
    for name, table in tables.items():
        keys = key_columns(table)
        kind = [column for column in _KIND_COLUMNS if column in keys][:1]
        chosen = {"figures": keys, "kinds": kind, "tables": []}[detail]
        members: dict[tuple[str, ...], list[int]] = {}
        labels = table[["status", *keys]].fillna("").astype(str).to_dict("list")
        for row in np.flatnonzero(table["value"].to_numpy() != 0).tolist():  # 1% of 0 is nothing
            members.setdefault(tuple(labels[c][row] for c in ("status", *chosen)), []).append(row)
        for (status, *parts), rows in members.items():
            if len(rows) == 1:
                parts = [labels[key][rows[0]] for key in keys]
            found.append(Bundle(name, ", ".join(filter(None, parts)), status, rows))
    return found


def describe(bundle: Bundle, tables: Tables) -> dict[str, Any]:
    """A bundle as it is listed; only a single figure has a line, a value and a source."""
    row = tables[bundle.table].iloc[bundle.rows[0]] if len(bundle.rows) == 1 else {}
    return {
        "table": bundle.table,
        "line": row.get("line"),
        "name": bundle.name,
        "count": len(bundle.rows),
        "value": row.get("value", np.nan),
        "unit": row.get("unit", ""),
        "status": bundle.status,
        "source": row.get("source", ""),
    }


@dataclass(frozen=True)
class Rebalancer:
    """`balance` makes the balanced SAM from source tables, of which it reads `tables`."""

    balance: Callable[[Tables], pd.DataFrame]
    tables: list[str]


class Calibrator:
    """Calibrates again into the compiled system; `settings` are the family's, already checked.

    With `sam`, figures act through the SAM too; without, it is held as it is.
    """

    def __init__(
        self,
        family: Family,
        settings: Any,
        data: StudyData,
        system: System,
        sam: Rebalancer | None = None,
    ) -> None:
        self._family, self._settings, self._system = family, settings, system
        self._sam = sam
        self._data = StudyData(data.tables, sam.balance(data.tables)) if sam else data
        watched = _Watched(data.tables)
        calibration = family.calibrate(StudyData(watched, self._data.sam), settings)
        self._options = calibration.options
        self.origin = calibration.state(system)
        used = watched.read.union(sam.tables if sam else ())
        self.tables = {name: table for name, table in data.tables.items() if name in used}

    def nudged(self, bundle: Bundle) -> State:
        table = self._data.tables[bundle.table]
        values = table["value"].to_numpy(dtype=float, copy=True)
        values[bundle.rows] *= 1 + NUDGE
        tables = {**self._data.tables, bundle.table: table.assign(value=values)}
        sam = self._data.sam
        if self._sam and bundle.table in self._sam.tables:
            sam = self._sam.balance(tables)
        calibration = self._family.calibrate(StudyData(tables, sam), self._settings)
        if calibration.options != self._options:
            raise InputError("it is part of the model's structure")
        return calibration.state(self._system)


class _Watched(Mapping[str, pd.DataFrame]):
    """Tables that remember which of them were read."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> pd.DataFrame:
        self.read.add(name)
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)
