"""Arrange a figure's results into panels and series, before anything is drawn."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from equisam.errors import InputError
from equisam.report.keys import BASE, Absent, Key, choose
from equisam.report.results import WHOLE, Results
from equisam.report.spec import FigureSpec, Period, Selection, Show
from equisam.report.wording import period_noun, period_phrase

MOST_PANELS = 24
MOST_CATEGORIES = 40
_DIMENSIONS = ("indicator", "item", "scenario")
_ENTRY = ("indicator", "item")
_DRAWN_AS: dict[str, Literal["bars", "stacked", "lines"]] = {
    "bars": "bars",
    "stacked": "stacked",
    "contributions": "stacked",
    "lines": "lines",
    "sweep": "lines",
}


class Point(NamedTuple):
    key: Key
    value: float
    axis: str
    show: Show
    entry: str  # a label for this indicator and item together
    indicator: str
    item: str
    scenario: str
    period: str
    shock: str = ""


@dataclass(frozen=True)
class Series:
    label: str
    values: list[float]  # one for each of the panel's positions
    scenario: str = ""  # if it stands for one, whose colour it then takes
    keys: Sequence[Key | None] = ()  # the results that a click explains

    def key(self, place: int) -> Key | None:
        return self.keys[place] if self.keys and math.isfinite(self.values[place]) else None


@dataclass(frozen=True)
class Panel:
    title: str
    axis: str
    positions: list[Period]
    series: list[Series]
    is_change: bool
    scenario: str = ""  # if all of it is about one
    scenarios: Sequence[str] = ()  # if they are the positions
    result: Sequence[str] = ()  # an indicator and item, whose labels the report puts in the title


@dataclass(frozen=True)
class Chart:
    title: str
    subtitle: str
    across: str
    panels: list[Panel]
    notes: list[str]
    kind: Literal["bars", "stacked", "lines"] = "bars"
    x_label: str = ""
    total: bool = False  # whether the sum of each stack is marked
    share_axis: bool | None = None

    @property
    def axis(self) -> str | None:
        """The measure of all the panels, if they have the same one."""
        measures = {panel.axis for panel in self.panels}
        return measures.pop() if len(measures) == 1 else None


def build_chart(spec: FigureSpec, results: Results) -> Chart:
    points, period = _points(spec, results)
    if spec.kind != "sweep" and spec.scenarios is None:
        # A base of zeros, as in a measure of gains, would only add an empty panel.
        others = [point for point in points if point.key.scenario != BASE]
        if others and not any(p.value for p in points if p.key.scenario == BASE):
            points = others
    notes = [*spec.notes, *results.study.notices]
    if not any(math.isfinite(point.value) for point in points):
        raise Absent("none of these results has a value to draw. Try `show: level`.")
    one_each = len({p.key[2:] for p in points}) == len({p.key.indicator for p in points})
    across = _across(spec, points, one_each)
    by = _panel_dimensions(spec, points, across, one_each)
    if spec.across is None and spec.kind != "sweep" and list(by) == list(across) == ["scenario"]:
        # A lone result, such as the welfare of a SAM's only household, needs no panels.
        across, by = (_ENTRY, by) if len({p.key[2:] for p in points}) > 1 else (across, [])
    if set(by) & set(across):
        raise InputError(f"the {by[0]}s cannot be both panels and positions. Change `panels:`.")
    if spec.kind == "bars" or spec.largest:
        points = _largest(points, spec.largest or MOST_CATEGORIES, notes)
    groups = _grouped(points, by)
    if len(groups) > MOST_PANELS:
        notes.append(f"The first {MOST_PANELS} of {len(groups)} panels; `items:` chooses others.")
        groups = groups[:MOST_PANELS]
    if spec.kind == "contributions":
        groups = [parts for group in groups if (parts := _by_shock(group, spec, results))]
        if not groups:
            raise Absent("these results were not split among the shocks. Use `kind: bars`.")
    rest = [name for name in _DIMENSIONS if name not in (*by, *across)]
    series_by = [name for name in rest if any(_varies(group, name) for group in groups)]
    if spec.kind == "contributions":
        if series_by:
            raise InputError(
                f"a bar would mix several {series_by[0]}s. Add `panels: {series_by[0]}`."
            )
        series_by = ["shock"]
    # What no position or series tells apart belongs in the panel's title, or else the figure's.
    titled = [name for name in (*by, *rest) if name not in series_by and _varies(points, name)]
    panels = [_panel(spec, group, titled, across, series_by) for group in groups]
    facts = [period_phrase(period, spec.title)]
    if not _varies(points, "scenario") and points[0].show != "base" and "scenario" not in across:
        facts.insert(0, points[0].scenario)
    if not _varies(points, "item") and points[0].key.item != WHOLE and spec.title is None:
        facts.insert(0, points[0].item)
    title = spec.title or ", ".join(list(dict.fromkeys(p.indicator for p in points))[:3])
    kind, shared = _DRAWN_AS[spec.kind], spec.share_axis
    if shared is None and spec.panels == "scenario":
        shared = len({panel.axis for panel in panels}) == 1
    return Chart(
        title,
        ". ".join(filter(None, facts)),
        across[0],
        panels,
        notes,
        kind,
        spec.x_label or (period_noun(points[0].key.period) if across[0] == "period" else ""),
        spec.kind == "contributions" or (kind == "stacked" and spec.total),
        shared,
    )


def _points(spec: FigureSpec, results: Results) -> tuple[list[Point], Period | None]:
    """Every number in the figure, and its period if they share one."""
    chosen: list[tuple[Selection, dict[str, str]]] = []
    for selection in spec.selections():
        try:
            chosen.append((selection, results.items(selection.indicator, selection.items)))
        except Absent:
            if not selection.optional:
                raise
    indicators = [selection.indicator for selection, _ in chosen]
    known = results.periods(indicators, spec.periods)
    over_time = spec.kind == "lines" or spec.across == "period"
    if over_time and not known:
        raise Absent("these results have no periods to draw over. Use `kind: bars` or `sweep`.")
    period = None if over_time else results.period_in(spec, indicators)
    periods: Sequence[Period | None] = known if over_time else [period]
    shows = [spec.show or results.about(name).show or "change" for name in indicators]
    if spec.kind == "contributions":
        scenarios = list(results.shocks_in(spec))
        shows = [results.show_of_parts(name, spec.show) for name in indicators]
    elif spec.kind == "sweep":
        choose(spec.x, results.scenarios, "scenario")
        results.scenarios_in(spec)
        scenarios = sorted(spec.x, key=spec.x.__getitem__)
    else:
        scenarios = results.scenarios_in(spec, with_base=bool({"level", "growth"} & set(shows)))
        scenarios = scenarios[:1] if spec.show == "base" else scenarios

    start = known[0] if known else None
    points = []
    for (selection, items), show in zip(chosen, shows, strict=True):
        name = selection.indicator
        keys = [results.key(s, p, name, i) for i in items for s in scenarios for p in periods]
        if show == "change" and results.starts_from_zero(keys, spec.versus):
            show = "level"
        scale, axis = _scale_and_axis(spec, results, name, show)
        alone = len(items) == 1
        indicator = (None if alone else selection.label) or results.indicator_label(name)
        for item, pattern in items.items():
            own = selection.label if alone else None
            label = own or results.item_label(name, item, spec.labels, pattern)
            entry = own or (indicator if alone and item == WHOLE else f"{indicator}: {label}")
            for scenario in scenarios:
                case = results.scenario_label(scenario, spec.labels)
                for when in periods:
                    key = results.key(scenario, when, name, item)
                    value = scale * results.measure(key, show, spec.versus, start)
                    key = key._replace(period=when)
                    points.append(
                        Point(key, value, axis, show, entry, indicator, label, case, str(when))
                    )
    return points, period


def _by_shock(points: list[Point], spec: FigureSpec, results: Results) -> list[Point]:
    return [
        point._replace(
            value=part.shown(point.show) * (1.0 if point.show == "change" else spec.scale),
            shock=results.item_label("", shock, spec.labels),
        )
        for point in points
        if math.isfinite(point.value)
        for shock, part in results.contributions.get(point.key, {}).items()
    ]


def _scale_and_axis(
    spec: FigureSpec, results: Results, indicator: str, show: Show
) -> tuple[float, str]:
    measure = results.measure_label(show, spec.versus)
    if show in ("change", "growth"):
        return 1.0, spec.y_label or measure
    unit = spec.unit or results.unit(indicator, spec.scale)
    if unit:
        measure = unit if show == "level" else f"{measure}, {unit}"
    return spec.scale, spec.y_label or measure


def _across(spec: FigureSpec, points: Sequence[Point], one_each: bool) -> Sequence[str]:
    """What tells the positions along the axis apart."""
    if spec.kind in ("lines", "sweep"):
        return ["period" if spec.kind == "lines" else "scenario"]
    if spec.across is not None:
        return _ENTRY if spec.across in _ENTRY and one_each else [spec.across]
    if spec.kind == "stacked" or spec.panels == "item":
        return ["scenario"]
    if not one_each:
        return ["item"]
    mixed = len({point.axis for point in points}) > 1
    if _varies(points, "indicator") and spec.panels != "indicator" and not mixed:
        return _ENTRY
    return ["scenario"]


def _panel_dimensions(
    spec: FigureSpec, points: Sequence[Point], across: Sequence[str], one_each: bool
) -> Sequence[str]:
    if spec.panels is not None:
        if spec.panels == "item" and one_each:
            return _ENTRY
        return [] if spec.panels == "none" else [spec.panels]
    if "indicator" not in across and _varies(points, "indicator"):
        if spec.kind == "contributions" and "scenario" not in across:
            return ["indicator", "scenario"]
        parts_of_a_whole = spec.kind == "stacked" and one_each
        if not parts_of_a_whole:
            return ["indicator"]
    scenarios = len({point.key.scenario for point in points})
    if spec.kind == "contributions" and "scenario" not in across:
        return ["scenario"]
    if "scenario" in across or len({point.key[2:] for point in points}) == 1:
        return []
    if spec.kind == "lines":
        return ["item"] if scenarios > 1 else []
    return ["scenario"] if scenarios > (1 if spec.kind == "stacked" else 3) else []


def _varies(points: Iterable[Point], dimension: str) -> bool:
    return len({getattr(point.key, dimension) for point in points}) > 1


def _grouped(points: Iterable[Point], dimensions: Sequence[str]) -> list[list[Point]]:
    groups: dict[tuple[object, ...], list[Point]] = {}
    for point in points:
        groups.setdefault(_place(point, dimensions), []).append(point)
    return list(groups.values())


def _place(point: Point, dimensions: Sequence[str]) -> tuple[object, ...]:
    return tuple(getattr(point if name == "shock" else point.key, name) for name in dimensions)


def _label(point: Point, dimensions: Sequence[str]) -> str:
    if set(_ENTRY) <= set(dimensions):
        dimensions = ["entry", *(name for name in dimensions if name not in _ENTRY)]
    return ", ".join(getattr(point, name) for name in dimensions)


def _largest(points: list[Point], most: int, notes: list[str]) -> list[Point]:
    """Keep the items that move most, largest first, and say so."""
    sizes: dict[tuple[str, str], float] = {}
    for point in points:
        size = abs(point.value) if math.isfinite(point.value) else 0.0
        entry = (point.key.indicator, point.key.item)
        sizes[entry] = max(sizes.get(entry, 0.0), round(size, 9))
    if len(sizes) <= most:
        return points
    notes.append(f"The {most} largest of {len(sizes)} items, in absolute value.")
    rank = {entry: n for n, entry in enumerate(sorted(sizes, key=lambda e: -sizes[e])[:most])}
    kept = [point for point in points if (point.key.indicator, point.key.item) in rank]
    return sorted(kept, key=lambda point: rank[point.key.indicator, point.key.item])


def _panel(
    spec: FigureSpec,
    points: list[Point],
    titled: Sequence[str],
    across: Sequence[str],
    series_by: Sequence[str],
) -> Panel:
    firsts = [group[0] for group in _grouped(points, across)]
    positions: list[Period]
    if spec.kind == "sweep":
        positions = [spec.x[point.key.scenario] for point in firsts]
    elif spec.kind == "lines":
        positions = [point.key.period for point in firsts if point.key.period is not None]
    else:
        positions = [_label(point, across) for point in firsts]
    series = []
    for group in _grouped(points, series_by):
        found = {_place(point, across): point for point in group}
        line = [found.get(_place(point, across)) for point in firsts]
        values = [point.value if point else math.nan for point in line]
        keys = [p.key if p and p.show != "growth" and not spec.versus else None for p in line]
        scenario = group[0].key.scenario if list(series_by) == ["scenario"] else ""
        # Solver noise would otherwise be magnified to fill an axis.
        values = [value if not math.isfinite(value) else float(f"{value:.9g}") for value in values]
        values = [0.0 if abs(value) < 1e-7 else value for value in values]
        series.append(Series(_label(group[0], series_by), values, scenario, keys))
    axis = " / ".join(dict.fromkeys(point.axis for point in points))
    is_change = all(point.show in ("change", "difference") for point in points)
    return Panel(
        _label(points[0], titled),
        axis,
        positions,
        series,
        is_change,
        "" if _varies(points, "scenario") or points[0].show == "base" else points[0].key.scenario,
        [point.key.scenario for point in firsts] if list(across) == ["scenario"] else (),
    )
