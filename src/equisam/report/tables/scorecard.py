"""Computed results beside the published ones, and how close they come."""

import math
from dataclasses import dataclass

import pandas as pd

from equisam.errors import InputError, suggest
from equisam.report.inputs import Study
from equisam.report.keys import BASE, Absent, Key, choose, floats, keys_of
from equisam.report.results import Results
from equisam.report.spec import ReportSpec, Show, View
from equisam.report.tables.intervals import interval_of, intervals_by_key

COLUMNS = ["table", "indicator", "item", "scenario", "published", "computed"]
# A published change smaller than this is too near zero for its sign to be a test.
CLEAR_CHANGE = 0.5
_SHOWS: dict[str, Show] = {
    "level": "level",
    "percent": "change",
    "difference": "difference",
    "growth": "growth",
}


@dataclass(frozen=True)
class Comparison:
    table: str
    key: Key
    show: Show
    published: float
    computed: float
    decimals: int  # as the publication seems to print its figures
    interval: tuple[float, float] | None

    @property
    def gap(self) -> float:
        return self.computed - self.published

    @property
    def is_rate(self) -> bool:
        return self.show in ("change", "growth")

    @property
    def same_sign(self) -> bool | None:
        if not self.is_rate or abs(self.published) < CLEAR_CHANGE:
            return None
        return self.published * self.computed > 0

    @property
    def within_interval(self) -> bool | None:
        """Whether some number that rounds to the published figure lies in our interval."""
        if self.interval is None:
            return None
        rounding = 0.5 * 10**-self.decimals
        return self.interval[0] - rounding <= self.published <= self.interval[1] + rounding


@dataclass(frozen=True)
class Summary:
    """Gaps are in points for rates, and in percent of the published figure for levels."""

    cells: int
    mean_gap: float
    largest_gap: float
    signs: tuple[int, int]  # right, tested
    within: tuple[int, int]


def build_scorecard(study: Study) -> pd.DataFrame:
    """One row for each published figure: table, indicator, item, scenario, published, computed.

    `period` follows where the published table has periods, and `low`, `high` and
    `within_interval` where the study has uncertainty results.
    """
    comparisons = compare(Results(ReportSpec(), study))
    frame = pd.DataFrame(
        [
            (c.table, c.key.indicator, c.key.item, c.key.scenario, c.published, c.computed + 0.0)
            for c in comparisons
        ],
        columns=COLUMNS,
    )
    if any(c.key.period is not None for c in comparisons):
        frame["period"] = pd.Series([c.key.period for c in comparisons], dtype=object)
    if study.uncertainty is not None:
        ends = [c.interval or (math.nan, math.nan) for c in comparisons]
        frame["low"], frame["high"] = [end[0] for end in ends], [end[1] for end in ends]
        frame["within_interval"] = pd.array([c.within_interval for c in comparisons], "boolean")
    return frame


def compare(results: Results) -> list[Comparison]:
    published = results.study.published
    if published is None:
        return []
    file = published.attrs.get("file", "the table of published results")
    for name in ("table", "indicator", "item", "scenario", "value", "unit"):
        if name not in published:
            raise InputError(f'{file}: the column "{name}" is missing. Add it.')
    tables, units = (list(map(str, published[name])) for name in ("table", "unit"))
    values = floats(published["value"])
    decimals: dict[tuple[str, str], int] = {}
    for table, unit, value in zip(tables, units, values, strict=True):
        printed = next((d for d in range(6) if round(value, d) == value), 6)
        decimals[table, unit] = max(decimals.get((table, unit), 0), printed)
    intervals = intervals_by_key(results.study)
    lines = published["line"] if "line" in published else range(2, len(published) + 2)
    comparisons = []
    for line, table, unit, value, named in zip(
        lines, tables, units, values, keys_of(published), strict=True
    ):
        try:
            key, show, computed = _computed(results, named, unit)
        except Absent as error:
            raise InputError(f"{file}, line {line}: {error}") from None
        ends = interval_of(intervals.get(key), show)
        comparisons.append(
            Comparison(table, key, show, value, computed, decimals[table, unit], ends)
        )
    return comparisons


def _computed(results: Results, named: Key, unit: str) -> tuple[Key, Show, float]:
    show = _SHOWS.get(unit.strip().casefold())
    if show is None:
        raise Absent(f'the unit "{unit}" is not a way to measure a result. {suggest(unit, _SHOWS)}')
    choose([named.scenario], results.scenarios, "scenario")
    results.items(named.indicator, [named.item])
    period = results.period_in(View(period=named.period), [named.indicator])
    key = results.key(named.scenario, period, named.indicator, named.item)
    if key not in results.records:
        raise Absent(f'scenario "{key.scenario}" does not report "{key.item}". Remove the line.')
    start = next(iter(results.periods([key.indicator], None)), None)
    return key, show, results.measure(key, show, start=start)


def summarise(comparisons: list[Comparison]) -> Summary:
    """Sum up comparisons that are all rates or all levels."""
    gaps = [
        abs(c.gap) if c.is_rate else 100 * abs(c.gap / c.published)
        for c in comparisons
        if math.isfinite(c.gap) and (c.is_rate or c.published)
    ]
    signs = [c.same_sign for c in comparisons if c.same_sign is not None]
    within = [c.within_interval for c in comparisons if c.within_interval is not None]
    return Summary(
        len(comparisons),
        math.fsum(gaps) / len(gaps) if gaps else math.nan,
        max(gaps, default=math.nan),
        (sum(signs), len(signs)),
        (sum(within), len(within)),
    )


def kind_of(comparison: Comparison) -> str:
    """Base levels are mostly inputs, so they are never averaged with the simulation results."""
    if comparison.is_rate:
        return "Percent changes" if comparison.show == "change" else "Growth rates"
    return "Base levels" if comparison.key.scenario == BASE else "Levels"
