"""The parts of a page that vouch for its results: listings, sources and the scorecard."""

from collections import Counter
from typing import Any, NamedTuple

import pandas as pd

from equisam.io.tables.sources import statuses_shown
from equisam.report.digits import brief
from equisam.report.inputs import Study
from equisam.report.keys import Key
from equisam.report.tables.scorecard import Comparison, Summary, kind_of, summarise
from equisam.report.wording import in_words

MOST_ROWS = 1500  # of one listing; a page is not the place for a survey's microdata


class Listing(NamedTuple):
    """A frame as text."""

    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    omitted: int


class Source(NamedTuple):
    name: str
    size: int
    statuses: dict[str, int]
    listing: Listing


class ScoreGrid(NamedTuple):
    """A published table's figures, as the publication lays them out: scenarios across."""

    table: str
    scenarios: list[str]
    rows: list[tuple[Key, list[Comparison | None]]]


def listing(frame: pd.DataFrame | None) -> Listing | None:
    if frame is None or frame.empty:
        return None
    if not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    shown = frame.head(MOST_ROWS)
    columns = [
        (str(name), column.dtype.kind in "iuf", [_as_text(v, name) for v in column.tolist()])
        for name, column in shown.items()
        if name != "loadings"  # a vector in each row, for random draws
    ]
    columns = [column for column in columns if any(column[2])]
    rows = [list(row) for row in zip(*(texts for _, _, texts in columns), strict=True)]
    names = [in_words(name) for name, _, _ in columns]
    return Listing(names, [numeric for _, numeric, _ in columns], rows, len(frame) - len(shown))


def _as_text(value: Any, column: object) -> str:
    if not isinstance(value, list | tuple) and pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.10g}" if column == "period" else brief(value, 7)
    return str(value)


def build_sources(study: Study) -> list[Source]:
    sources = []
    for name, frame in study.sources.items():
        first = ["line"] if "line" in frame else []
        rows = listing(frame[first + [column for column in frame if column != "line"]])
        counts = Counter(frame.get("status", ()))
        if rows is not None:
            sources.append(
                Source(name, len(frame), {s: counts[s] for s in statuses_shown(counts)}, rows)
            )
    return sources


def score_summaries(comparisons: list[Comparison]) -> list[tuple[str, str, bool, Summary]]:
    """Table, kind of figure, whether they are rates, and their summary; rates by indicator."""
    groups: dict[tuple[str, str, str], list[Comparison]] = {}
    for c in sorted(comparisons, key=lambda c: not c.is_rate):
        groups.setdefault((c.table, kind_of(c), c.key.indicator if c.is_rate else ""), []).append(c)
    order = list(dict.fromkeys(c.table for c in comparisons))
    return [
        (table, indicator or kind, group[0].is_rate, summarise(group))
        for (table, kind, indicator), group in sorted(
            groups.items(), key=lambda entry: order.index(entry[0][0])
        )
    ]


def score_grids(comparisons: list[Comparison], scenarios: list[str]) -> list[ScoreGrid]:
    tables: dict[str, dict[tuple[Key, int], dict[str, Comparison]]] = {}
    for c in comparisons:
        rows = tables.setdefault(c.table, {})
        line, repeat = c.key._replace(scenario=""), 0
        # A result published twice, as a level and as a change, takes two rows.
        while c.key.scenario in rows.setdefault((line, repeat), {}):
            repeat += 1
        rows[line, repeat][c.key.scenario] = c
    grids = []
    for table, rows in tables.items():
        used = [name for name in scenarios if any(name in row for row in rows.values())]
        cells = [(key, [row.get(name) for name in used]) for (key, _), row in rows.items()]
        grids.append(ScoreGrid(table, used, cells))
    return grids
