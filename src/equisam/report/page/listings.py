"""The parts of a page that vouch for its results: checks, sources and the scorecard."""

from collections import Counter
from typing import Any, NamedTuple

import pandas as pd

from equisam.io.tables.sources import STATUSES
from equisam.report.digits import brief, count, typeset
from equisam.report.inputs import SamRecord, Study
from equisam.report.keys import Key
from equisam.report.tables.scorecard import CLEAR_CHANGE, Comparison, Summary, kind_of, summarise
from equisam.report.wording import in_words

MOST_ROWS = 1500  # of one listing; a page is not the place for a survey's microdata
_UNMOVED = 1e-12  # of the largest cell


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


class Verdict(NamedTuple):
    """One line on how far the results can be trusted; `good` is None where it is no test."""

    section: str
    good: bool | None
    text: str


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


def checks_with_outcome(study: Study) -> pd.DataFrame | None:
    checks = study.checks
    if checks is None or checks.empty or "passed" in checks:
        return checks
    return checks.assign(passed=checks["value"].abs() <= checks["limit"])


def build_sources(study: Study) -> list[Source]:
    sources = []
    for name, frame in study.sources.items():
        first = ["line"] if "line" in frame else []
        rows = listing(frame[first + [column for column in frame if column != "line"]])
        counts = Counter(frame.get("status", ()))
        if rows is not None:
            sources.append(Source(name, len(frame), {s: counts[s] for s in STATUSES}, rows))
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


def build_verdicts(
    study: Study, published: str | None, sources: list[Source], comparisons: list[Comparison]
) -> list[Verdict]:
    verdicts = []
    if study.solves is not None and len(study.solves):
        solved, residual = study.solves["status"] == "solved", study.solves["residual"].max()
        text = f"{solved.sum():,} of {count(len(solved), 'solve')} succeeded"
        text += f"; the largest residual is {brief(float(residual), 2)}."
        verdicts.append(Verdict("checks", bool(solved.all()), text))
    checks = checks_with_outcome(study)
    if checks is not None and len(checks):
        text = f"{checks['passed'].sum():,} of {count(len(checks), 'check')} passed."
        verdicts.append(Verdict("checks", bool(checks["passed"].all()), text))
    if study.sam is not None:
        verdicts.append(Verdict("sam", None, _largest_move(study.sam)))
    changes = [c for c in comparisons if c.is_rate]
    if changes:
        summary = summarise(changes)
        text = (
            f"Against {count(summary.cells, 'published change')}, the mean absolute gap"
            f" is {typeset(summary.mean_gap, 2)} points"
        )
        if summary.signs[1]:
            text += "; {} of the {} that reach {} have our sign".format(
                *summary.signs, CLEAR_CHANGE
            )
        if summary.within[1]:
            text += "; {} of {} lie within our interval".format(*summary.within)
        verdicts.append(Verdict("scorecard", None, text + "."))
    inputs = [s for s in sources if s.name != published]
    counts = {status: sum(s.statuses[status] for s in inputs) for status in STATUSES}
    if sum(counts.values()):
        parts = ", ".join(f"{number:,} {status}" for status, number in counts.items())
        text = f"The source tables hold {count(sum(counts.values()), 'figure')}: {parts}."
        verdicts.append(Verdict("sources", None, text))
    if study.uncertainty is not None:
        draws, failed = study.uncertainty.draws, study.uncertainty.failed
        text = f"Intervals come from {count(draws, 'random draw')} of the inputs"
        text += f", of which {failed:,} failed." if failed else "; none failed."
        verdicts.append(Verdict("uncertainty", failed == 0, text))
    return verdicts


def _largest_move(sam: SamRecord) -> str:
    prior, after = sam.prior.reindex_like(sam.balanced).fillna(0.0), sam.balanced
    moves = (after - prior).abs().stack()
    row, column = moves.idxmax()
    if moves.max() <= _UNMOVED * after.abs().max(axis=None):
        return "Balancing moved no cell of the SAM."
    old, new = float(prior.at[row, column]), float(after.at[row, column])
    share = f" ({typeset(100 * (new - old) / abs(old), 2, signed=True)}%)" if old else ""
    return (
        f"The largest move in balancing the SAM took what “{column}” pays “{row}” from "
        f"{brief(old, 6)} to {brief(new, 6)}{share}."
    )
