"""The frame that all figures share: a title, a key, room for the panels, and notes."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from equisam.report.figures.drawing.lettering import width_of, wrapped
from equisam.report.figures.drawing.shapes import (
    INK,
    MUTED,
    PAPER,
    Anchor,
    Area,
    Box,
    Drawing,
    Label,
    Line,
    Shape,
)
from equisam.report.wording import capitalised

WIDTH = 864  # 9 inches; scaled to a journal's text width, the type stays above 6 points
MARGIN = 8
LEADING = 1.25


class Swatch(NamedTuple):
    """An entry of a key: a square, a line if it has a width, or the mark of a total."""

    label: str
    color: str
    width: float = 0.0
    dashes: tuple[float, ...] = ()
    is_total: bool = False


class Canvas:
    """Shapes laid down the page; `y` is the top of the room that is still free."""

    def __init__(self, width: float, title: str, *subtitles: str) -> None:
        self.width, self.room, self.y = width, width - 2 * MARGIN, float(MARGIN)
        self.shapes: list[Shape] = []
        self._description = ". ".join(filter(None, [title, *subtitles]))
        self.paragraph(title, 15 if width > 450 else 14, INK, bold=True, most=4)
        self.paragraph(". ".join(map(capitalised, filter(None, subtitles))), 12, most=5)
        self.y += 8

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes

    def write(
        self,
        x: float,
        top: float,
        lines: Sequence[str],
        size: float = 12,
        color: str = INK,
        anchor: Anchor = "start",
        bold: bool = False,
    ) -> float:
        """Lines of text, downwards from `top`; returns their height."""
        for number, line in enumerate(lines):
            self.add(
                Label(x, top + size * (0.97 + LEADING * number), line, size, color, anchor, bold)
            )
        return LEADING * size * len(lines)

    def paragraph(
        self, text: str, size: float, color: str = MUTED, bold: bool = False, most: int = 12
    ) -> None:
        lines = wrapped(text, self.room, most, size, bold)
        self.y += self.write(MARGIN, self.y, lines, size, color, bold=bold) + 2 * bool(lines)

    def key(self, swatches: Sequence[Swatch]) -> None:
        if swatches:
            self.y += self.key_at(MARGIN, self.y, self.room, swatches) + 8

    def key_at(self, left: float, top: float, room: float, swatches: Iterable[Swatch]) -> float:
        """A key that runs on like text; returns its height."""
        x, y, height = left, top, 0.0
        for swatch in swatches:
            mark = 24 if swatch.width else 11
            lines = wrapped(swatch.label, room - mark - 5, 2, 11)
            needed = mark + 5 + max((width_of(line, 11) for line in lines), default=0)
            if x > left and x + needed > left + room:
                x, y, height = left, y + height, 0.0
            if swatch.is_total:
                self.total_mark(x + 5.5, y + 7)
            elif swatch.width:
                ends = (x, y + 7), (x + mark, y + 7)
                self.add(Line(ends, swatch.color, swatch.width, swatch.dashes))
            else:
                self.add(Box(x, y + 1.5, 11, 11, swatch.color))
            height = max(height, self.write(x + mark + 5, y, lines, 11) + 3)
            x += needed + 14
        return y + height - top

    def total_mark(self, x: float, y: float) -> None:
        for r, color in ((6.2, PAPER), (4.7, INK)):
            self.add(Area([(x - r, y), (x, y - r), (x + r, y), (x, y + r)], color))

    def finish(self, notes: Iterable[str]) -> Drawing:
        for note in notes:
            self.paragraph(note, 10.5)
        return Drawing(self.width, math.ceil(self.y + 4), self.shapes, self._description)


def grid_shape(panels: int, most_columns: int) -> tuple[int, int]:
    """Rows and columns for the panels, in as few rows as fit and with few places empty."""
    rows = math.ceil(panels / max(most_columns, 1))
    return rows, math.ceil(panels / rows)
