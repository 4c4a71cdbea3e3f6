"""Many scenarios in little room: a strip of columns for each, under one row of names."""

import math
from collections.abc import Mapping, Sequence

from equisam.report.digits import typeset
from equisam.report.figures.canvas import MARGIN, Canvas
from equisam.report.figures.charts import Chart
from equisam.report.figures.drawing.lettering import width_of, wrapped
from equisam.report.figures.drawing.shapes import FAINT, INK, MUTED, Box, Drawing, Label
from equisam.report.figures.scales import shown_decimals

MOST_COLUMNS = 16
_TYPE, _SMALLEST = 10.5, 7.5
_HEIGHT = 400  # of all the strips, if they can be read at that
_SLANT = 40  # degrees


def suits_strips(chart: Chart) -> bool:
    panels = chart.panels
    return (
        chart.kind == "bars"
        and len(panels) > 1
        and chart.axis is not None
        and all(p.scenario and len(p.series) == 1 for p in panels)
        and all(p.positions == panels[0].positions for p in panels)
        and len(panels[0].positions) <= MOST_COLUMNS
    )


def draw_strips(chart: Chart, colors: Mapping[str, str], width: float) -> Drawing:
    canvas = Canvas(width, chart.title, chart.subtitle, chart.axis or "")
    names = [str(name) for name in chart.panels[0].positions]
    beside = width > 450  # on a phone, a scenario's name goes above its strip
    longest = max(width_of(panel.title, _TYPE) for panel in chart.panels)
    left = MARGIN + beside * min(longest + 22, 0.29 * width)
    step = _write_names(canvas, names, left)
    rows = [[v for v in panel.series[0].values if math.isfinite(v)] for panel in chart.panels]
    ends = [(min([0.0, *values]), max([0.0, *values])) for values in rows]
    tallest = max(high - low for low, high in ends) or 1.0
    spare = _HEIGHT - sum(6 + 12 * ((high > 0) + (low < 0)) for low, high in ends)
    fitting = spare / (sum(high - low for low, high in ends) or 1.0)
    pixels = min(max(fitting, 22 / tallest), 56 / tallest)  # for one unit, in every strip
    decimals = shown_decimals(chart.panels)
    size = min(10, (step - 3) / width_of(typeset(-tallest, decimals), 1))
    for panel, (low, high) in zip(chart.panels, ends, strict=True):
        color, (series,) = colors[panel.scenario], panel.series
        canvas.add(Box(MARGIN, canvas.y, canvas.room, 1, FAINT))
        canvas.add(Box(MARGIN, canvas.y + 6, 10, 10, color))
        title = wrapped(panel.title, left - MARGIN - 18 if beside else canvas.room - 14, 3, _TYPE)
        written = canvas.write(MARGIN + 14, canvas.y + 4, title, _TYPE) + 6
        above, below = high * pixels + 12 * (high > 0 or not low), 12 * (low < 0) - low * pixels
        zero = canvas.y + (3 if beside else written) + above
        canvas.add(Box(left, zero - 0.5, step * len(names), 1, MUTED))
        thick = min(0.7 * step, 44)
        for place, value in enumerate(series.values):
            x = left + (place + 0.5) * step
            key = series.key(place)
            if math.isfinite(value) and value:
                top = zero - max(value, 0) * pixels
                canvas.add(Box(x - thick / 2, top, thick, abs(value) * pixels, color, key))
            if size >= _SMALLEST or value == max(low, high, key=abs):  # one gives the scale
                y = zero - value * pixels if math.isfinite(value) else zero
                y, text = y + (10 if value < 0 else -3), typeset(value, decimals)
                canvas.add(
                    Label(
                        x,
                        y,
                        text,
                        round(size, 1) if size >= _SMALLEST else 9,
                        INK,
                        "middle",
                        key=key,
                    )
                )
        canvas.y = max(zero + below + 3, canvas.y + written)
    canvas.y += 4
    return canvas.finish(chart.notes)


def _write_names(canvas: Canvas, names: Sequence[str], left: float) -> float:
    """Level if their words fit a column, and else on a slant; returns the width of a column."""
    step = (canvas.width - MARGIN - left) / len(names)
    level = [wrapped(name, step - 5, 3, 10) for name in names]
    if all(" ".join(lines).split() == n.split() for lines, n in zip(level, names, strict=True)):
        canvas.y += 12.5 * max(map(len, level)) + 3
        for place, lines in enumerate(level):
            top = canvas.y - 3 - 12.5 * len(lines)
            canvas.write(left + (place + 0.5) * step, top, lines, 10, anchor="middle")
        return step
    texts = ["".join(wrapped(name, 150, 1, 10)) for name in names]
    run, rise = math.cos(math.radians(_SLANT)), math.sin(math.radians(_SLANT))
    room = canvas.width - left - 2
    step = min(step, *((room - run * width_of(t, 10)) / (n + 0.4) for n, t in enumerate(texts)))
    canvas.y += rise * max(width_of(text, 10) for text in texts) + 10
    for place, text in enumerate(texts):
        canvas.add(Label(left + (place + 0.4) * step, canvas.y - 4, text, 10, angle=_SLANT))
    return step
