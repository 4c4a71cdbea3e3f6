"""The story of a SAM cell, from its source rows to its balanced value, as plain data."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from equisam.io.tables.sources import statuses_shown
from equisam.report.inputs import SamRecord

Data = dict[str, Any]
_PLACE = ["row", "column"]


class CellExplainer:
    def __init__(self, sam: SamRecord, sources: Mapping[str, pd.DataFrame], units: str) -> None:
        self._sam, self._unit = sam, units
        self._factors, self._parts, self._lineage = (
            _by_cell(frame) for frame in (sam.factors, sam.parts, sam.lineage)
        )
        self._prior, self._balanced = sam.prior.to_dict("index"), sam.balanced.to_dict("index")
        self._units = {
            (name, line): unit
            for name, table in sources.items()
            if "unit" in table and "line" in table
            for line, unit in zip(table["line"], table["unit"], strict=True)
        }

    def explain(self, row: str, column: str) -> Data:
        """As docs/explain.md describes it; a number that does not exist is NaN."""
        cell = row, column
        prior, balanced = self._prior[row][column], self._balanced[row][column]
        sources = [
            source | {"unit": self._units.get((source["table"], source["line"]), "")}
            for source in self._lineage.get(cell, [])
        ]
        sources.sort(key=lambda source: -round(abs(source["elasticity"]), 9))
        weights = dict.fromkeys(statuses_shown(source["status"] for source in sources), 0.0)
        for source in sources:
            weights[source["status"]] += abs(source["elasticity"])
        total = sum(weights.values())
        factors = sorted(self._factors.get(cell, []), key=lambda line: -abs(line["change"]))
        return {
            "row": row,
            "column": column,
            "descriptions": {name: self._sam.descriptions.get(name, "") for name in cell},
            "unit": self._unit,
            "prior": prior,
            "balanced": balanced,
            "change_pct": 100 * (balanced - prior) / abs(prior) if prior else math.nan,
            "constraints": [{"dual": math.nan} | line for line in factors],
            "origin": self._sam.origin,
            "parts": self._parts.get(cell, []),
            "sources": sources,
            "shares": {status: w / total for status, w in weights.items()} if total else None,
        }


def sam_shares(sam: SamRecord) -> dict[str, float] | None:
    """Each status's share of a cell's absolute elasticities, averaged over the cells by size."""
    if sam.lineage is None or sam.lineage.empty:
        return None
    rows = sam.lineage.assign(weight=sam.lineage["elasticity"].abs())
    sizes = sam.balanced.abs().stack().reindex(pd.MultiIndex.from_frame(rows[_PLACE])).fillna(0.0)
    shares = rows["weight"] / rows.groupby(_PLACE)["weight"].transform("sum")
    totals = (shares * np.asarray(sizes)).groupby(rows["status"]).sum()
    shown = statuses_shown(totals.index)
    return {status: float(totals.get(status, 0.0) / totals.sum()) for status in shown}


def _by_cell(frame: pd.DataFrame | None) -> dict[tuple[str, str], list[Data]]:
    found: dict[tuple[str, str], list[Data]] = {}
    if frame is not None:
        names = [name for name in frame.columns if name not in _PLACE]
        for row, column, *rest in zip(*(frame[n].tolist() for n in _PLACE + names), strict=True):
            found.setdefault((row, column), []).append(dict(zip(names, rest, strict=True)))
    return found
