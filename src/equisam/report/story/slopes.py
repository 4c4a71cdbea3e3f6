"""How far each assumed input can move a result, along a straight line.

An input x with the slope e (the move in the result when x rises by 1%) moves the result by
100 e (x′/x − 1) at an end x′ of its range.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd

from equisam.report.digits import MISSING, brief
from equisam.report.keys import Key, keys_of
from equisam.report.results import Results
from equisam.report.story.prose import Number

UNSTATED = 10.0  # percent either way, for an input that states no range
_Z = 1.645  # standard errors on each side of a 90% range
_LONGEST_NOTE = 60  # that is shown beside an input's name

Row = Mapping[str, Any]


class Input(NamedTuple):
    """An assumed figure, or several moved together; `ends` are in percent of its value."""

    name: str
    value: str
    span: str
    ends: tuple[float, float]


class Push(NamedTuple):
    """The most that an input lowers and raises a result, in the measure that it is shown in."""

    input: Input
    down: float
    up: float


class Slopes:
    def __init__(self, results: Results, keys: Sequence[Key]) -> None:
        self._results, given = results, results.study.explanations
        self._effects, self._shares = _rows(given.sensitivities, keys), _rows(given.shares, keys)
        figures = [] if given.figures is None else _records(given.figures)
        self._assumed = {n: row for n, row in enumerate(figures) if row["status"] == "assumed"}
        self._sources = {
            name: {row["line"]: row for row in _records(table) if row.get("status") == "assumed"}
            for name, table in results.study.sources.items()
            if "line" in table and any(row["table"] == name for row in self._assumed.values())
        }
        self._typical = _reach(row for table in self._sources.values() for row in table.values())
        self._inputs: dict[int, Input] = {}

    def pushes(self, number: Number) -> tuple[list[Push], float] | None:
        """The assumed inputs with the largest slopes, and the reach of all the other ones."""
        if (key := number.key) is None or key not in self._shares:
            return None
        shares = self._shares[key][0]
        base, _, change = self._results.record(key)
        # Slopes are of the percent change where there is one, and the figure may be a difference.
        as_amount = shares["measure"] == "change" and not math.isclose(number.value, change)
        scale = base / 100 if as_amount else 1.0
        slopes = {
            row["figure"]: scale * row["effect"]
            for row in self._effects.get(key, ())
            if row["figure"] in self._assumed
        }
        pushes = []
        for figure, slope in slopes.items():
            moves = [0.0, *(slope * end for end in self._input(figure).ends)]
            pushes.append(Push(self._input(figure), min(moves), max(moves)))
        whole = abs(scale) * shares["total"] * shares["assumed"] if shares["total"] else 0.0
        smaller = whole - sum(map(abs, slopes.values()))
        return pushes, smaller * self._typical if smaller > 1e-9 * whole else 0.0

    def _input(self, position: int) -> Input:
        if position not in self._inputs:
            self._inputs[position] = self._describe(self._assumed[position])
        return self._inputs[position]

    def _describe(self, figure: Row) -> Input:
        table, results = self._sources.get(figure["table"], {}), self._results
        words = [
            results.item_label("", part) if part in results.study.accounts else part
            for part in figure["name"].split(", ")
        ]
        name = ": ".join(filter(None, [figure["table"], ", ".join(words)]))
        if figure["count"] > 1:
            reach = _reach(table.values())
            together = f"{name} ({figure['count']:,} figures together)"
            return Input(together, MISSING, f"±{reach:.0f}%", (-reach, reach))
        row, value = table.get(figure["line"], {}), figure["value"]
        if isinstance(note := row.get("note"), str) and 0 < len(note) <= _LONGEST_NOTE:
            name = f"{name} ({note})"
        if ends := _range(row):
            low, high = (100 * (end / value - 1) for end in ends)
            return Input(name, brief(value, 4), " to ".join(brief(e, 3) for e in ends), (low, high))
        return Input(name, brief(value, 4), f"none stated: ±{UNSTATED:.0f}%", (-UNSTATED, UNSTATED))


def _range(row: Row) -> tuple[float, float] | None:
    """From a source row's `low` and `high`, or else its `reliability`."""
    value, low, high, reliability = map(row.get, ("value", "low", "high", "reliability"))
    if not value:
        return None
    reach = 0.0 if reliability is None or pd.isna(reliability) else _Z * reliability * abs(value)
    low = value - reach if low is None or pd.isna(low) else low
    high = value + reach if high is None or pd.isna(high) else high
    return (low, high) if low < high else None


def _reach(rows: Iterable[Row]) -> float:
    """Half the width of a typical range, in percent."""
    reaches = [
        50 * (ends[1] - ends[0]) / abs(row["value"]) if (ends := _range(row)) else UNSTATED
        for row in rows
    ]
    return fmean(reaches or [UNSTATED])


def _records(frame: pd.DataFrame) -> list[Row]:
    names = list(frame.columns)
    rows = zip(*(frame[name].tolist() for name in names), strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _rows(frame: pd.DataFrame | None, keys: Sequence[Key]) -> dict[Key, list[Row]]:
    found: dict[Key, list[Row]] = {}
    if frame is not None and len(frame):
        frame = frame[frame["indicator"].isin({key.indicator for key in keys})]
        frame = frame[frame["item"].isin({key.item for key in keys})]
        for key, row in zip(keys_of(frame), _records(frame), strict=True):
            found.setdefault(key, []).append(row)
    return found
