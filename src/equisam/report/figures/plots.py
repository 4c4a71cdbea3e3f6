"""Draw a chart as bars, stacked bars or lines."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from equisam.report.digits import brief, typeset
from equisam.report.figures.canvas import LEADING, MARGIN, Canvas, grid_shape
from equisam.report.figures.charts import Chart, Panel
from equisam.report.figures.drawing.lettering import width_of, wrapped
from equisam.report.figures.drawing.shapes import (
    FAINT,
    INK,
    MUTED,
    Box,
    Dot,
    Drawing,
    Label,
    Line,
)
from equisam.report.figures.scales import Range, Scale, shown_decimals, ticks, value_ranges, widened
from equisam.report.figures.styles import Styles

_GAP = 14  # between panels
_SMALL = 10.5  # the type of figures
_MOST_NUMBERED = 3  # series whose bars have room for their figures
_MOST_MARKED = 12  # points on a line

Row = Sequence[tuple[Panel, Range]]


def draw_chart(chart: Chart, colors: Mapping[str, str], width: float) -> Drawing:
    """`colors` holds the colour of each scenario."""
    canvas = Canvas(width, chart.title, chart.subtitle, chart.axis or "")
    styles = Styles(chart, colors)
    canvas.key(styles.key())
    upright = chart.kind == "lines" or chart.across == "period"
    (_Upright if upright else _Sideways)(chart, canvas, styles).draw()
    return canvas.finish(styles.notes)


class _Plot:
    upright: bool

    def __init__(self, chart: Chart, canvas: Canvas, styles: Styles) -> None:
        self.chart, self.canvas, self.styles = chart, canvas, styles

    def rows(self, columns: int) -> Iterator[Row]:
        panels = list(zip(self.chart.panels, value_ranges(self.chart), strict=True))
        return (panels[first : first + columns] for first in range(0, len(panels), columns))

    def bars(self, panel: Panel, scale: Scale, start: float, step: float) -> None:
        """Each position takes `step` pixels from `start`. In a stack, gains and losses pile up
        apart, so the total needs its own mark."""
        stacked = self.chart.kind == "stacked"
        thick = min(0.78 * step / (1 if stacked else len(panel.series)), 48)
        inset = (step - thick * (1 if stacked else len(panel.series))) / 2
        piles = [[0.0, 0.0] for _ in panel.positions]
        for number, series in enumerate(panel.series):
            fills = self.styles.fills(panel, series)
            for place, value in enumerate(series.values):
                if not (math.isfinite(value) and value):
                    continue
                foot = piles[place][value < 0]
                piles[place][value < 0] += value * stacked
                near, far = sorted((scale.at(foot), scale.at(foot + value)))
                along = start + place * step + inset + thick * number * (not stacked)
                box = (near, along, far - near, thick)
                x, y, wide, high = (along, near, thick, far - near) if self.upright else box
                self.canvas.add(Box(x, y, wide, high, fills[place], series.key(place)))
        for place, pile in enumerate(piles if self.chart.total else ()):
            point = scale.at(sum(pile)), start + (place + 0.5) * step
            self.canvas.total_mark(*(point[::-1] if self.upright else point))


class _Sideways(_Plot):
    """Bars that run across the page, with their names on the left."""

    upright = False

    def draw(self) -> None:
        canvas, panels = self.canvas, self.chart.panels
        alike = all(panel.positions == panels[0].positions for panel in panels)
        longest = max(width_of(str(name)) for panel in panels for name in panel.positions)
        if alike:  # the names are written once in each row
            share = 0.42 if len(panels) == 1 or canvas.room < 450 else 0.27
            names = min(longest, share * canvas.room) + 8
            most = min(int((canvas.room - names) / 140), 4 if len(panels) == 4 else 3)
            columns = grid_shape(len(panels), most)[1]
            stride = (canvas.room - names + _GAP) / columns
        else:
            columns = 2 if canvas.room > 700 else 1
            stride = (canvas.room + _GAP) / columns
            names = min(longest, 0.42 * stride) + 8
        room = stride - _GAP - names * (not alike)
        for row in self.rows(columns):
            lefts = [MARGIN + names + n * stride for n in range(len(row))]
            back = names * (not alike or columns == 1)
            titled = [(panel, left - back) for (panel, _), left in zip(row, lefts, strict=True)]
            self.styles.heads(canvas, titled, room + back)
            heights = [
                self._panel(panel, ends, left, room, names, named=not (alike and n))
                for n, ((panel, ends), left) in enumerate(zip(row, lefts, strict=True))
            ]
            canvas.y += max(heights) + 28

    def _panel(
        self, panel: Panel, ends: Range, left: float, room: float, names: float, named: bool
    ) -> float:
        canvas, top = self.canvas, self.canvas.y
        labels = [
            wrapped(str(name), names - 8, 3 if names < 160 else 2) for name in panel.positions
        ]
        stacked = self.chart.kind == "stacked"
        bars = 24 if stacked else 6 + (12.5 if len(panel.series) <= 3 else 8) * len(panel.series)
        step = max(bars, 15 * max(map(len, labels)) + 2, 26 if len(labels) < 6 else 0)
        height = step * len(labels)
        numbered = not stacked and len(panel.series) <= _MOST_NUMBERED
        decimals = shown_decimals(self.chart.panels if self.chart.share_axis else [panel])
        before, after = (
            width_of(typeset(end, decimals), _SMALL) + 5 if numbered and end else 7 * bool(end)
            for end in ends
        )
        scale = Scale(*ends, left + before, left + room - (after or 4))
        digits = max(width_of(brief(end, 2), _SMALL) for end in ends)
        for value, text in ticks(*ends, (scale.end - scale.start) / max(digits + 12, 32)).items():
            x = scale.at(value)
            canvas.add(Box(x - 0.5, top, 1, height, FAINT))
            middle = min(x, canvas.width - width_of(text, _SMALL) / 2 - 1)
            canvas.add(Label(middle, top + height + 13, text, _SMALL, MUTED, "middle"))
        self.bars(panel, scale, top, step)
        canvas.add(Box(scale.at(0) - 0.5, top, 1, height, MUTED))
        for place, lines in enumerate(labels if named else ()):
            y = top + (place + 0.5) * step - 6 * LEADING * len(lines)
            canvas.write(left - 8, y, lines, anchor="end")
        thick = 0.78 * step / len(panel.series)
        for number, series in enumerate(panel.series if numbered else ()):
            for place, value in enumerate(series.values):
                x = scale.at(value if math.isfinite(value) else 0) + (-3 if value < 0 else 3)
                y = top + (place + 0.11) * step + (number + 0.5) * thick + 3.8
                text = typeset(value, decimals)
                label = Label(x, y, text, _SMALL, INK, "end" if value < 0 else "start")
                canvas.add(label._replace(key=series.key(place)))
        return height


class _Upright(_Plot):
    """Lines, or columns, over the periods or along a number."""

    upright = True

    def draw(self) -> None:
        canvas, count = self.canvas, len(self.chart.panels)
        most = min(int(canvas.room / 195), 2 if count == 4 else 3 if count <= 12 else 4)
        columns = grid_shape(count, most)[1]
        stride = (canvas.room + _GAP) / columns
        height = min(max(0.5 * stride, 135), 300)
        for row in self.rows(columns):
            lefts = [MARGIN + n * stride for n in range(len(row))]
            titled = [(panel, left) for (panel, _), left in zip(row, lefts, strict=True)]
            self.styles.heads(canvas, titled, stride - _GAP)
            for (panel, ends), left in zip(row, lefts, strict=True):
                self._panel(panel, ends, left, left + stride - _GAP, height)
            canvas.y += height + 30
        lines = wrapped(self.chart.x_label, canvas.room, 2, 11)
        canvas.y += canvas.write(canvas.width / 2, canvas.y - 8, lines, 11, MUTED, "middle")

    def _panel(self, panel: Panel, ends: Range, left: float, right: float, height: float) -> None:
        canvas, top, bottom = self.canvas, self.canvas.y, self.canvas.y + height
        scale = Scale(*ends, bottom - 7, top + 7)
        marks = ticks(*ends, height / 27)
        left += max((width_of(text, _SMALL) for text in marks.values()), default=0) + 6
        for value, text in marks.items():
            y = scale.at(value)
            canvas.add(Box(left, y - 0.5, right - left, 1, FAINT if value else MUTED))
            canvas.add(Label(left - 5, y + 3.7, text, _SMALL, MUTED, "end"))
        step = (right - left) / len(panel.positions)
        numbers = [float(p) for p in panel.positions if not isinstance(p, str)]
        if self.chart.kind == "lines" and len(numbers) == len(panel.positions):
            across = Scale(*widened(min(numbers), max(numbers)), left + 12, right - 14)
            places = list(map(across.at, numbers))
            names = {across.at(x): [text] for x, text in self._number_ticks(panel, across).items()}
        else:
            places = [left + (n + 0.5) * step for n in range(len(panel.positions))]
            every = math.ceil(46 / step)
            named = list(zip(places, panel.positions, strict=True))[::every]
            names = {x: wrapped(str(name), every * step - 4, 2, _SMALL) for x, name in named}
        canvas.add(Box(left, bottom, right - left, 1, FAINT))
        for x, lines in names.items():
            canvas.add(Box(x - 0.5, bottom, 1, 4, MUTED))
            canvas.write(x, bottom + 4, lines, _SMALL, MUTED, "middle")
        if self.chart.kind == "lines":
            self._lines(panel, scale, places)
        else:
            self.bars(panel, scale, left, step)

    def _number_ticks(self, panel: Panel, across: Scale) -> dict[float, str]:
        most = (across.end - across.start) / 46
        if self.chart.across == "scenario" and len(panel.positions) <= most + 2:
            return {float(x): brief(float(x)) for x in panel.positions}
        whole = all(isinstance(position, int) for position in panel.positions)
        return ticks(across.low, across.high, min(most, 8), whole)

    def _lines(self, panel: Panel, scale: Scale, places: Sequence[float]) -> None:
        styled = [(self.styles.swatch(panel, series), series) for series in panel.series]
        for swatch, series in sorted(styled, key=lambda pair: pair[0].width):
            points = zip(places, map(scale.at, series.values), strict=True)
            for solved, run in groupby(points, lambda point: math.isfinite(point[1])):
                if not solved:
                    continue
                part = list(run)
                self.canvas.add(Line(part, swatch.color, swatch.width, swatch.dashes))
                if len(part) == 1 or (len(places) <= _MOST_MARKED and len(styled) <= 4):
                    self.canvas.add(*(Dot(x, y, 2.7, swatch.color) for x, y in part))
