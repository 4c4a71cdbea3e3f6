"""A study's headline results, put into words from the numbers."""

import math
from typing import NamedTuple

from equisam.report.digits import level_decimals, typeset
from equisam.report.keys import Absent, Key, located
from equisam.report.results import Results
from equisam.report.spec import FindingSpec, Period, Show, View
from equisam.report.story.prose import Measure, Number, Sentence
from equisam.report.tables.table import PERCENT_DECIMALS, Cell, Table
from equisam.report.wording import period_phrase

MOST_HEADLINES = 4  # where a report names none


class Reading(NamedTuple):
    number: Number
    shown: float  # as rounded
    item: str
    scenario: str
    when: str


class Finding(NamedTuple):
    spec: FindingSpec
    show: Show
    label: str
    unit: str
    suffix: str  # what follows a figure that stands alone
    by_scenario: dict[str, list[Number]]
    cells: dict[Key, Cell]
    sentence: Sentence

    @property
    def measure(self) -> Measure:
        return Measure(self.label, self.unit, self.by_scenario)


def build_findings(results: Results, tables: list[Table]) -> list[Finding]:
    findings = []
    for number, selection in enumerate(results.spec.findings or _first_rows(tables), 1):
        try:
            with located(results.study, f"findings (entry {number})"):
                findings.append(_finding(results, selection))
        except Absent:
            if not selection.optional:
                raise
    return [finding for finding in findings if finding.sentence]


def _first_rows(tables: list[Table]) -> list[FindingSpec]:
    rows = (row for table in tables for row in table.rows if any(c.key for c in row.cells))
    first: dict[str, str] = {}
    for row in rows:
        first.setdefault(row.indicator, next(c.key.item for c in row.cells if c.key))
    chosen = [FindingSpec(indicator=name, items=[item]) for name, item in first.items()]
    return chosen[:MOST_HEADLINES]


def _finding(results: Results, spec: FindingSpec) -> Finding:
    indicator = spec.indicator
    items = results.items(indicator, spec.items)
    show: Show = spec.show or results.about(indicator).show or "change"
    scenarios = results.scenarios_in(View())
    periods = results.periods([indicator], None)
    period = results.period_in(View(period=spec.period), [indicator])
    keys = [results.key(s, period, indicator, item) for s in scenarios for item in items]
    if show == "change" and results.starts_from_zero(keys, None):
        show = "level"
    elif show == "change" and spec.show is None and results.has_negative_base(keys):
        show = "difference"  # "up 5%" would be a fall
    # A passing shock has died away by the last period, so a change is reported at its peak.
    at_peak = spec.period is None and len(periods) > 1 and show in ("change", "difference")
    if at_peak:
        keys = [_peak(results, key, periods, show) for key in keys]
        at_peak = any(key.period != period for key in keys)
    values = {key: results.measure(key, show, start=next(iter(periods), None)) for key in keys}
    decimals = PERCENT_DECIMALS
    if show not in ("change", "growth"):
        stated = results.about(indicator).decimals
        decimals = level_decimals(values.values()) if stated is None else stated

    def read(key: Key) -> Reading:
        text = typeset(values[key], decimals, signed=show in ("change", "difference"))
        text += "%" * (show in ("change", "growth"))
        lead = f"{results.measure_label(show)}: {text}." if show == "growth" else ""
        return Reading(
            Number(text, values[key], key, lead),
            round(values[key], decimals),
            results.item_label(indicator, key.item, {}, items[key.item]) if len(items) > 1 else "",
            results.scenario_label(key.scenario),
            period_phrase(key.period).lower() if at_peak and round(values[key], decimals) else "",
        )

    readings = [read(key) for key in keys if math.isfinite(values[key])]
    by_scenario = {
        name: [
            r.number._replace(aside=", ".join(filter(None, [r.item, r.when])))
            for r in _ends([r for r in readings if r.number.key and r.number.key.scenario == name])
        ]
        for name in scenarios
    }
    if len(items) == 1:
        label = spec.label or results.result_label(indicator, next(iter(items)))
    else:
        label = spec.label or results.indicator_label(indicator)
    when = "at its largest" if at_peak else period_phrase(period).lower()
    if show == "growth":
        when = f"{periods[0]} to {period}"
    measure = ", ".join(filter(None, [_measure(results, indicator, show), when]))
    words = _sentence(readings, len(scenarios), show)
    opening = label if measure == "change from base" else f"{label} ({measure})"
    suffix = "" if show in ("change", "growth") else f" {results.unit(indicator)}".rstrip()
    cells = {key: Cell(value, decimals, show, key) for key, value in values.items()}
    sentence: Sentence = [f"{opening}: ", *words] if words else []
    return Finding(spec, show, label, measure, suffix, by_scenario, cells, sentence)


def _peak(results: Results, key: Key, periods: list[Period], show: Show) -> Key:
    """The result in the period when it is furthest from the base; the latest, if several tie."""
    path = [results.key(key.scenario, p, key.indicator, key.item) for p in reversed(periods)]
    sizes = {step: round(abs(results.measure(step, show)), 6) for step in path}
    return max((s for s in path if math.isfinite(sizes[s])), key=sizes.__getitem__, default=key)


def _measure(results: Results, indicator: str, show: Show) -> str:
    measure, unit = results.measure_label(show).lower(), results.unit(indicator)
    if show == "change":
        return "change from base"  # each figure carries its own % sign
    if not unit or show == "growth":
        return measure
    return unit if show == "level" else f"{measure}, {unit}"


def _shown(reading: Reading) -> float:
    return reading.shown


def _ends(readings: list[Reading]) -> list[Reading]:
    """The lowest and highest reading; only one if they print alike."""
    if not readings:
        return []
    low, high = min(readings, key=_shown), max(readings, key=_shown)
    return [low._replace(item="")] if _shown(low) == _shown(high) else [low, high]


def _sentence(readings: list[Reading], scenarios: int, show: Show) -> Sentence:
    ends = _ends(readings)
    if not ends:
        return []
    if len(ends) == 1:
        where = "in every scenario" if len(readings) >= scenarios > 1 else _place(ends[0])
        return [ends[0].number, f" {where}."]
    low, high = ends
    moves = ""
    if show in ("change", "difference") and not low.item:
        moves = _directions([_shown(reading) for reading in readings])
    return [f"{moves}from ", low.number, f" {_place(low)} to ", high.number, f" {_place(high)}."]


def _directions(changes: list[float]) -> str:
    tally = {"up": sum(c > 0 for c in changes), "down": sum(c < 0 for c in changes)}
    (first, most), (second, fewer) = sorted(tally.items(), key=lambda pair: -pair[1])
    if most == len(changes):
        return f"{first} in every scenario, "
    rest = f" and {second} in {fewer}" if fewer else ""
    return f"{first} in {most} of {len(changes)} scenarios{rest}, "


def _place(reading: Reading) -> str:
    item = f"for {reading.item} " if reading.item else ""
    when = f"in {reading.when} " if reading.when else ""
    return f"{item}{when}under “{reading.scenario}”"
