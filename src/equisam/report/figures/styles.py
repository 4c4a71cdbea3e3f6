"""The colour and dashes of each series in a chart, and the key that names them."""

import math
from collections.abc import Mapping, Sequence

from equisam.report.figures.canvas import LEADING, Canvas, Swatch
from equisam.report.figures.charts import Chart, Panel, Series
from equisam.report.figures.colors import OTHERS, PLAIN, UNNAMED, nth
from equisam.report.figures.drawing.lettering import wrapped
from equisam.report.figures.drawing.shapes import INK, MUTED, Box

MOST_NAMED_LINES = 16
# Dashes tell lines apart in grey print, and where two coincide.
_DASHES = ((), (8, 3), (2, 2.5), (8, 3, 2, 3))


class Styles:
    def __init__(self, chart: Chart, colors: Mapping[str, str]) -> None:
        self._chart, self._colors, self.notes = chart, colors, list(chart.notes)
        labels = _labels(chart.panels)
        # Panels of different indicators may have nothing in common, and then each has its own key.
        self._own_keys = len(labels) > max(len(panel.series) for panel in chart.panels)
        if chart.kind == "lines" and not self._own_keys and len(labels) > MOST_NAMED_LINES:
            self.notes.append(
                f"Of {len(labels)} lines, the {len(OTHERS)} that move most are named."
            )
            labels = _most_moved(chart.panels)
        self._labels = labels

    def swatch(self, panel: Panel, series: Series) -> Swatch:
        named = _labels([panel]) if self._own_keys else self._labels
        if series.label and series.label not in named:
            return Swatch("", UNNAMED, 1.0)
        number = named.index(series.label) if series.label else 0
        if series.scenario in self._colors:
            color = self._colors[series.scenario]
        else:
            color = nth(OTHERS, number) if series.label else self._colors.get(panel.scenario, PLAIN)
        if self._chart.kind != "lines":
            return Swatch(series.label, color)
        return Swatch(series.label, color, 2.0, _DASHES[number % len(_DASHES)])

    def fills(self, panel: Panel, series: Series) -> list[str]:
        """The colour of each of a series' bars."""
        if panel.scenarios and not series.label:
            return [self._colors.get(name, PLAIN) for name in panel.scenarios]
        return [self.swatch(panel, series).color] * len(panel.positions)

    def key(self) -> list[Swatch]:
        """The key that all panels share."""
        total = [Swatch("Total", INK, is_total=True)] * self._chart.total
        return total if self._own_keys else self._swatches(self._chart.panels) + total

    def _swatches(self, panels: Sequence[Panel]) -> list[Swatch]:
        found = (self.swatch(panel, series) for panel in panels for series in panel.series)
        return list({swatch.label: swatch for swatch in found if swatch.label}.values())

    def heads(self, canvas: Canvas, row: Sequence[tuple[Panel, float]], room: float) -> None:
        """The titles of a row of panels, each at its left edge, with any unit and key."""
        tallest = 0.0
        for panel, left in row:
            chip = 14 * (panel.scenario in self._colors)
            lines = wrapped(panel.title, room - chip, 4, 11.5, bold=True)
            if lines and chip:
                canvas.add(Box(left, canvas.y + 2.5, 10, 10, self._colors[panel.scenario]))
            height = canvas.write(left + chip, canvas.y, lines, 11.5, bold=True)
            if self._chart.axis is None:
                unit = wrapped(panel.axis, room, 3, 11)
                height += canvas.write(left, canvas.y + height, unit, 11, MUTED)
            if self._own_keys and len(panel.series) > 1:
                keys = self._swatches([panel])[:MOST_NAMED_LINES]
                height += canvas.key_at(left, canvas.y + height + 2, room, keys)
            tallest = max(tallest, height)
        canvas.y += tallest + 4 * LEADING * bool(tallest)


def _labels(panels: Sequence[Panel]) -> list[str]:
    return list(dict.fromkeys(s.label for panel in panels for s in panel.series if s.label))


def _most_moved(panels: Sequence[Panel]) -> list[str]:
    moves: dict[str, float] = {}
    for panel in panels:
        for series in panel.series:
            values = [v for v in series.values if math.isfinite(v)] + [0.0] * panel.is_change
            move = max(values, default=0) - min(values, default=0)
            moves[series.label] = max(moves.get(series.label, 0.0), move)
    return sorted(moves, key=lambda label: -moves[label])[: len(OTHERS)]
