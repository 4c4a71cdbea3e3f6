"""Source figures, singly or in bundles, which are raised a little to find their effects."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from equisam.io.tables.sources import key_columns
from equisam.models.replay import NUDGE
from equisam.pipeline.recalibration import Figures, Tables

# The key column that says what kind of figure a row holds, such as "armington" or "road_cost".
_KIND_COLUMNS = ("parameter", "elasticity", "rate", "symbol", "item")


@dataclass(frozen=True)
class Bundle:
    """Rows of one table and one status that are moved together; `rows` are their positions."""

    table: str
    name: str
    status: str
    rows: list[int]

    def nudged(self, tables: Tables) -> Figures:
        values = tables[self.table]["value"].to_numpy(dtype=float, copy=True)
        values[self.rows] *= 1 + NUDGE
        return {self.table: values}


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
    """A bundle as it is listed; several figures have a source only if their table has one."""
    table = tables[bundle.table]
    row = table.iloc[bundle.rows[0]] if len(bundle.rows) == 1 else {}
    return {
        "table": bundle.table,
        "line": row.get("line"),
        "name": bundle.name,
        "count": len(bundle.rows),
        "value": row.get("value", np.nan),
        "unit": row.get("unit", ""),
        "status": bundle.status,
        "source": row.get("source", table.attrs.get("source", "")),
    }
