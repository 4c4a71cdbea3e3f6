"""What a picture is made of. Lengths are CSS pixels, 96 to the inch, from the top left."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from equisam.report.keys import Key

INK, MUTED, FAINT, PAPER = "#1d2733", "#566270", "#e3e7ec", "#ffffff"
XY = tuple[float, float]
Anchor = Literal["start", "middle", "end"]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    color: str
    key: Key | None = None  # the result that a click explains


class Line(NamedTuple):
    points: Sequence[XY]
    color: str
    width: float = 1.0
    dashes: tuple[float, ...] = ()  # lengths drawn and skipped in turn


class Area(NamedTuple):
    points: Sequence[XY]
    color: str
    opacity: float = 1.0


class Dot(NamedTuple):
    x: float
    y: float
    radius: float
    color: str


class Label(NamedTuple):
    """One line of text; `y` is its baseline, and `angle` turns it anticlockwise about (x, y)."""

    x: float
    y: float
    text: str
    size: float = 12
    color: str = INK
    anchor: Anchor = "start"
    bold: bool = False
    angle: float = 0
    halo: bool = False  # a white edge, for text over lines
    key: Key | None = None


Shape = Box | Line | Area | Dot | Label


class Drawing(NamedTuple):
    width: float
    height: float
    shapes: Sequence[Shape]
    description: str
