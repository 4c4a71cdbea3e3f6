"""What a sweep found: the curve of each result, the best points, and both in words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from equisam.errors import InputError, suggest
from equisam.models.scenario.measures import Measure, indicator_rows, item_rows
from equisam.models.scenario.sweep import Result
from equisam.pipeline.steps.results import percent_change
from equisam.pipeline.sweep.grid import CLOSURE, Grid

if TYPE_CHECKING:
    from equisam.mcp import System
    from equisam.report.figures.charts import Chart
    from equisam.report.figures.files import Figure

_AXES = {
    "change": "Percent change from base",
    "level": "Level",
    "difference": "Difference from base",
}


@dataclass(frozen=True)
class Swept:
    """The outcome of a sweep. Each frame has the number of its `point`.

    `points` has a column for each axis, and the reason for any `failure`. `indicators` holds every
    result at every point. `curve` has the results that the sweep names, and `best` the best point
    for each choice of elasticities and closure.
    """

    points: pd.DataFrame
    indicators: pd.DataFrame
    curve: pd.DataFrame
    best: pd.DataFrame
    chart: Chart
    notes: list[str]
    warnings: list[str]

    @property
    def figure(self) -> Figure:
        from equisam.report.figures.files import chart_figure

        return chart_figure(self.chart, {})

    def _repr_svg_(self) -> str:
        return self.figure.svg()

    def __repr__(self) -> str:
        return "\n".join([f"A sweep of {self.points['on_grid'].sum()} points.", *self.notes])


def values_of(system: System, result: Result, indicators: pd.DataFrame) -> pd.DataFrame:
    """The base and the value of one result, indexed by point."""
    rows = indicator_rows(system, result.indicator, [indicators])
    periods = rows["period"].dropna().unique().tolist()
    if result.period is not None and result.period not in periods:
        cure = suggest("", periods) if periods else "It has no periods, so remove `period`."
        raise InputError(f'"{result.indicator}" has no period {result.period}. {cure}')
    if periods:
        period = periods[-1] if result.period is None else result.period
        rows = rows[(rows["period"] == period).fillna(False)]
    measure = Measure(None, result.indicator, result.items)
    items = item_rows(system, measure, rows.drop_duplicates("item"))["item"]
    return rows[rows["item"].isin(items)].groupby("point")[["base", "value"]].sum(min_count=1)


def summarise(
    grid: Grid,
    system: System,
    points: pd.DataFrame,
    indicators: pd.DataFrame,
    remarks: Mapping[str, int],
) -> Swept:
    """`remarks` are the family's warnings, each with the first point at which it arose."""
    sweep, curves = grid.sweep, []
    for result in sweep.drawn:
        rows = points.merge(values_of(system, result, indicators), how="left", on="point")
        rows.insert(len(grid.axes) + 1, "result", _name(result))
        change = percent_change(rows["base"].to_numpy(), rows["value"].to_numpy())
        curves.append(rows.assign(change_pct=change).drop(columns="failure"))
    best = _best(grid, curves[0]) if sweep.objective else curves[0].iloc[:0]
    notes = list(_findings(grid, best))
    failed = points[points["failure"] != ""].to_dict("records")
    warnings = [
        f"{len(failed)} of {points['on_grid'].sum()} points have no solution, and are left out. "
        f"The first is at {_at(point, grid.axes)}: {point['failure']}"
        for point in failed[:1]
    ]
    chart = _chart(grid, curves, [*notes[: 1 if len(grid.sizes) == 1 else 4], *warnings])
    for remark, number in list(remarks.items())[:5]:
        notes.append(f"First at {_at(points.iloc[number - 1], grid.axes)}: {remark}")
    curve = pd.concat(curves, ignore_index=True).drop_duplicates(["point", "result"])
    curve = curve[curve.pop("on_grid")].reset_index(drop=True)
    return Swept(points, indicators, curve, best.drop(columns="on_grid"), chart, notes, warnings)


def _name(result: Result) -> str:
    name = str(Measure(None, result.indicator, result.items))
    return name if result.period is None else f"{name} in {result.period}"


def _best(grid: Grid, curve: pd.DataFrame) -> pd.DataFrame:
    """The best sizes in each variant or, with no sizes, the best variant."""
    curve = curve.dropna(subset="value")
    score = curve["value"] if grid.sweep.maximise else -curve["value"]
    if not grid.sizes:  # over several periods, each variant has a base of its own
        score = score - (curve["base"] if grid.sweep.maximise else -curve["base"]).fillna(0)
    groups = [curve[axis] for axis in grid.others] if grid.sizes else []
    chosen = score.groupby(groups or np.zeros(len(curve)), sort=False).idxmax()
    return curve.loc[chosen].reset_index(drop=True)


def _findings(grid: Grid, best: pd.DataFrame) -> Iterator[str]:
    extreme = "highest" if grid.sweep.maximise else "lowest"
    if len(best) > 1 and len(grid.sizes) == 1:
        low, high = best[grid.sizes[0]].agg(["min", "max"])
        span = f"is {low:.4g}" if low == high else f"runs from {low:.4g} to {high:.4g}"
        yield (
            f"Over {len(best)} variants, the {grid.sizes[0]} that makes {best['result'][0]} "
            f"{extreme} {span}."
        )
    for point in best.to_dict("records"):
        ends = [
            point[n] in (s.grid[0], s.grid[-1])
            for n, s in zip(grid.sizes, grid.sweep.size, strict=True)
        ]
        edge = " That is an end of the range." * any(ends)
        at = _at(point, grid.axes)
        yield f"{point['result']} is {extreme}, at {point['value']:.6g}, with {at}.{edge}"


def _at(point: Any, axes: list[str]) -> str:
    words = (
        f"the closure {point[axis]}" if axis == CLOSURE else f"{axis} {point[axis]:.4g}"
        for axis in axes
    )
    return ", ".join(words)


def _chart(grid: Grid, curves: list[pd.DataFrame], notes: list[str]) -> Chart:
    """A panel for each result, the first axis across, and a line for each choice of the rest."""
    from equisam.report.figures.charts import Chart, Panel, Series
    from equisam.report.wording import in_words

    across, *rest = grid.axes
    panels = []
    for result, whole in zip(grid.sweep.drawn, curves, strict=True):
        curve = whole[whole["on_grid"]]
        show = result.show or ("change" if (curve["base"].dropna() > 0).all() else "difference")
        if result.show is None and (result.indicator == "instrument" or curve["base"].isna().all()):
            show = "level"
        shown = {
            "change": curve["change_pct"],
            "level": curve["value"],
            "difference": curve["value"] - curve["base"],
        }[show]
        positions = list(dict.fromkeys(curve[across]))
        positions = positions if across == CLOSURE else sorted(positions)
        lines: dict[str, dict[Any, float]] = {}
        for point, value in zip(curve.to_dict("records"), shown, strict=True):
            label = _at(point, rest).replace("the closure ", "closure ")
            lines.setdefault(label, {})[point[across]] = value
        series = [Series(label, [line[p] for p in positions]) for label, line in lines.items()]
        detail = _name(result).removeprefix(result.indicator)
        title = in_words(result.indicator) + detail.replace("[", ": ", 1).replace("]", "")
        items = result.items or ["all"]
        single = isinstance(items, list) and len(items) == 1 and result.period is None
        named = (result.indicator, *items) if single else ()
        panels.append(Panel(title, _AXES[show], positions, series, show != "level", result=named))
    title = grid.title or "Results over the sweep"
    if across == CLOSURE:
        return Chart(title, "", "closure", panels, notes, "bars")
    word, *more = across.split(" ")
    return Chart(title, "", "x", panels, notes, "lines", " ".join([in_words(word), *more]))
