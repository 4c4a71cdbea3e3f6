"""Draw a chart as bars, stacked bars or lines."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from equisam.report.digits import brief, typeset
from equisam.report.figures.canvas import (
    COLORS,
    GAIN,
    INK,
    LOSS,
    MUTED,
    WIDTH,
    Canvas,
    grid_shape,
    wrapped,
)
from equisam.report.figures.charts import Chart, Panel, Series
from equisam.report.keys import plain_period
from equisam.report.spec import FigureSpec
from equisam.report.wording import period_noun

MOST_NAMED_LINES = 16
TOTAL = "Total"
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)))
_MARKERS = "osD^vPX*"
_HATCHES = ("", "////", "....", "xxxx")
_LETTERS_PER_INCH = 12.5

Styles = dict[str, int]
Handles = dict[str, Any]


def draw_chart(spec: FigureSpec, chart: Chart) -> Canvas:
    if spec.kind == "contributions":
        spec = spec.model_copy(update={"kind": "stacked", "total": True})
    panels, notes = chart.panels, list(chart.notes)
    is_lines = spec.kind in ("lines", "sweep")
    upright = is_lines or chart.across == "period"
    labels = list(dict.fromkeys(s.label for panel in panels for s in panel.series if s.label))
    # Panels of different indicators may have nothing in common, and then each has its own key.
    own_keys = len(labels) > max(len(panel.series) for panel in panels)
    if is_lines and not own_keys and len(labels) > MOST_NAMED_LINES:
        notes.append(f"Of {len(labels)} lines, the {len(COLORS)} that move most are named.")
        labels = _most_moved(panels)
    has_total = spec.kind == "stacked" and spec.total
    legend = [] if own_keys else labels + [TOTAL] * has_total

    rows, columns = grid_shape(len(panels), _most_columns(spec, chart, upright, own_keys))
    letters = int(_LETTERS_PER_INCH * (WIDTH - (0.6 * columns if upright else 2.2)) / columns)
    titles = [wrapped(panel.title, letters - 2) for panel in panels]
    height = 0.17 * max(len(title.splitlines()) for title in titles)
    if upright:
        height += {1: 3.8, 2: 2.8}.get(columns, 2.1)
    else:
        height += 0.6 + max(
            _category_height(spec, panel) * len(panel.positions) for panel in panels
        )
    canvas = Canvas(chart.title, chart.subtitle, notes, rows * height, legend)
    all_axes = canvas.panels(len(panels), columns)

    draw: Callable[[Axes, Panel, Styles, FigureSpec, bool], Handles]
    draw = _lines if is_lines else _stack if spec.kind == "stacked" else _bars
    handles: Handles = {}
    for axes, panel, title in zip(all_axes, panels, titles, strict=True):
        named = [s.label for s in panel.series if s.label] if own_keys else labels
        in_grey = {s.label for s in panel.series if s.is_base}
        styles = {label: n for n, label in enumerate(x for x in named if x not in in_grey)}
        drawn = draw(axes, panel, styles, spec, upright)
        handles |= drawn
        axes.set_title(title)
        if own_keys and len(panel.series) > 1:
            keys = list(drawn)[: len(COLORS) + 2]
            axes.legend(
                [drawn[k] for k in keys], [wrapped(k, letters, 1) for k in keys], fontsize=8
            )
    if legend:
        canvas.add_legend([handles[label] for label in legend])
    _finish_axes(spec, chart, all_axes, columns, upright, letters)
    return canvas


def _most_columns(spec: FigureSpec, chart: Chart, upright: bool, own_keys: bool) -> int:
    if upright:
        return 2 if own_keys or len(chart.panels) == 4 else 3 if len(chart.panels) <= 12 else 4
    if not _same_positions(chart.panels):
        return 2
    return 3 if len(chart.panels) != 4 or spec.kind == "stacked" else 4


def _same_positions(panels: Sequence[Panel]) -> bool:
    return all(panel.positions == panels[0].positions for panel in panels)


def _category_height(spec: FigureSpec, panel: Panel) -> float:
    bars = 0.32 if spec.kind == "stacked" else 0.07 + 0.12 * len(panel.series)
    two_lines = any(len(str(position)) > 34 for position in panel.positions)
    return max(bars, 0.32 if two_lines or len(panel.positions) < 6 else 0.19)


def _most_moved(panels: Sequence[Panel]) -> list[str]:
    moves: dict[str, float] = {}
    for panel in panels:
        for series in panel.series:
            values = [v for v in series.values if math.isfinite(v)] + [0.0] * panel.is_change
            move = max(values, default=0) - min(values, default=0)
            moves[series.label] = max(moves.get(series.label, 0.0), move)
    return sorted(moves, key=lambda label: -moves[label])[: len(COLORS)]


def _fill(series: Series, styles: Styles) -> dict[str, Any]:
    if series.is_base:
        return {"color": "#8d97a3"}
    lap, place = divmod(styles.get(series.label, 0), len(COLORS))
    return {"color": COLORS[place], "hatch": _HATCHES[lap % len(_HATCHES)] or None}


def _bars(axes: Axes, panel: Panel, styles: Styles, spec: FigureSpec, upright: bool) -> Handles:
    draw = axes.bar if upright else axes.barh
    width = 0.78 / len(panel.series)
    handles = {}
    for number, series in enumerate(panel.series):
        places = np.arange(len(series.values)) + (number + 0.5) * width - 0.39
        fill = _fill(series, styles)
        if not series.label:
            fill = {"color": [LOSS if value < 0 else GAIN for value in series.values]}
        handles[series.label] = bars = draw(places, series.values, width, **fill)
        if len(panel.series) <= 3 and not upright:
            decimals = _decimals(panel)
            texts = [typeset(value, decimals) for value in series.values]
            for text in axes.bar_label(bars, texts, padding=2, fontsize=7.5, color=INK):
                text.set_in_layout(False)
    return handles


def _decimals(panel: Panel) -> int:
    largest = max((abs(v) for s in panel.series for v in s.values if math.isfinite(v)), default=0)
    return 0 if largest >= 200 else 1 if largest >= 10 else 3 if 0 < largest < 0.02 else 2


def _stack(axes: Axes, panel: Panel, styles: Styles, spec: FigureSpec, upright: bool) -> Handles:
    """Positive parts pile up from zero and negative parts down, so the total needs its own mark."""
    draw = axes.bar if upright else axes.barh
    places = np.arange(len(panel.positions))
    above, below = np.zeros(len(places)), np.zeros(len(places))
    handles: Handles = {}
    for series in panel.series:
        values = np.nan_to_num(series.values)
        start = np.where(values < 0, below, above)
        style: dict[str, Any] = _fill(series, styles) | {"edgecolor": "white", "linewidth": 0.4}
        handles[series.label] = draw(places, values, 0.72, start, **style)
        above, below = above + values.clip(min=0), below + values.clip(max=0)
    axes.use_sticky_edges = False
    if spec.total:
        x, y = (places, above + below) if upright else (above + below, places)
        (handles[TOTAL],) = axes.plot(x, y, "D", color=INK, markeredgecolor="white", markersize=6)
    return handles


def _lines(axes: Axes, panel: Panel, styles: Styles, spec: FigureSpec, upright: bool) -> Handles:
    numbered = not any(isinstance(position, str) for position in panel.positions)
    x: Any = panel.positions if numbered else range(len(panel.positions))
    handles = {}
    for series in panel.series:
        number = styles.get(series.label, 0)
        lap, place = divmod(number, len(COLORS))
        style: dict[str, Any] = {"color": COLORS[place], "linewidth": 1.6}
        if len(x) <= 12:
            style |= {"marker": _MARKERS[place], "markersize": 4}
        # Dashes tell lines apart in grey print, and where two coincide.
        style["linestyle"] = _DASHES[(lap if len(x) <= 12 else place + lap) % len(_DASHES)]
        if series.is_base:
            style = {"color": INK, "linewidth": 1.1, "zorder": 1.9}
        elif series.label and series.label not in styles:
            style = {"color": "#c5ccd4", "linewidth": 0.8, "zorder": 1.8}
        (handles[series.label],) = axes.plot(x, series.values, **style)
    if not numbered:
        _name_positions(axes, panel)
    elif spec.kind == "sweep" and len(x) <= 12:
        axes.set_xticks(x, [brief(position) for position in x])
    else:
        whole = all(isinstance(position, int) for position in x)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=whole, steps=[1, 2, 5, 10]))
    return handles


def _name_positions(axes: Axes, panel: Panel) -> None:
    places = range(0, len(panel.positions), math.ceil(len(panel.positions) / 7))
    axes.set_xticks(places, [wrapped(str(panel.positions[n]), 10, 2) for n in places])


def _finish_axes(
    spec: FigureSpec,
    chart: Chart,
    all_axes: Sequence[Axes],
    columns: int,
    upright: bool,
    letters: int,
) -> None:
    panels = chart.panels
    same_unit = all(panel.axis == panels[0].axis for panel in panels)
    shared = spec.share_axis
    if shared is None:
        shared = same_unit and (_alike_in_size(panels) or spec.panels == "scenario")
    for axes, panel in zip(all_axes, panels, strict=True):
        if panel.is_change or spec.kind in ("bars", "stacked"):
            (axes.axhline if upright else axes.axvline)(0, color=MUTED, linewidth=0.8, zorder=1.7)
    # Room at the ends of horizontal bars for their figures.
    room = (0.05 + 0.06 * columns) if spec.kind == "bars" and not upright else 0.05
    ranges = [_value_range(panel, spec.kind) for panel in panels]
    if shared:
        ranges = [(min(r[0] for r in ranges), max(r[1] for r in ranges))] * len(ranges)
    for number, (axes, panel, (low, high)) in enumerate(zip(all_axes, panels, ranges, strict=True)):
        first, last = number % columns == 0, number + columns >= len(panels)
        value_axis = axes.yaxis if upright else axes.xaxis
        pad = room * ((high - low) or abs(high) or 10.0)
        from_zero = low == 0 and high > 0 and spec.kind in ("bars", "stacked")
        (axes.set_ylim if upright else axes.set_xlim)(low - (0 if from_zero else pad), high + pad)
        value_axis.set_major_locator(MaxNLocator(6 if columns < 3 else 4, steps=[1, 2, 5, 10]))
        value_axis.set_major_formatter(FuncFormatter(lambda v, _: brief(round(v, 12), 9)))
        value_axis.grid(True)
        if not same_unit or (first if upright else last):
            value_axis.set_label_text(
                wrapped(panel.axis, 30 if upright and columns > 1 else letters)
            )
        if upright:
            if spec.kind in ("bars", "stacked"):
                _name_positions(axes, panel)
            if last:
                axes.set_xlabel(
                    spec.x_label or (_time_label(panel) if chart.across == "period" else "")
                )
            continue
        named = first or not _same_positions(panels)
        names = [wrapped(str(position), 34, 2) for position in panel.positions] if named else []
        axes.set_yticks(range(len(names)), names)
        axes.set_ylim(len(panel.positions) - 0.45, -0.55)
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)


def _time_label(panel: Panel) -> str:
    return period_noun(plain_period(panel.positions[0]))


def _value_range(panel: Panel, kind: str) -> tuple[float, float]:
    values = np.array([series.values for series in panel.series])
    if kind == "stacked":
        values = np.array([np.nansum(values.clip(min=0), 0), np.nansum(values.clip(max=0), 0)])
    values = values[np.isfinite(values)]
    if panel.is_change or kind in ("bars", "stacked") or not values.size:
        values = np.append(values, 0.0)
    return float(values.min()), float(values.max())


def _alike_in_size(panels: Sequence[Panel]) -> bool:
    """One scale helps comparison, unless it would flatten most of the panels."""
    ranges = [_value_range(panel, "lines") for panel in panels]
    whole = max(high for _, high in ranges) - min(low for low, _ in ranges)
    return bool(np.median([high - low for low, high in ranges]) >= whole / 6)
