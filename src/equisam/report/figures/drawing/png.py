"""A drawing as PNG."""

import io
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import cycle, pairwise

from PIL import Image, ImageDraw

from equisam.report.figures.drawing.lettering import font
from equisam.report.figures.drawing.shapes import PAPER, XY, Area, Box, Dot, Drawing, Label, Line

DPI = 150
_SCALE = DPI / 96
_FINE = 3  # Pillow leaves slopes jagged, so they are drawn this much larger and then reduced
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}


def png_file(drawing: Drawing) -> bytes:
    size = round(drawing.width * _SCALE), round(drawing.height * _SCALE)
    image = Image.new("RGB", size, PAPER)
    for shape in drawing.shapes:
        if isinstance(shape, Label):
            _write(image, shape)
        elif isinstance(shape, Box):
            left, top = round(shape.x * _SCALE), round(shape.y * _SCALE)
            right = max(round((shape.x + shape.width) * _SCALE), left + 1)
            bottom = max(round((shape.y + shape.height) * _SCALE), top + 1)
            image.paste(shape.color, (left, top, right, bottom))
        else:
            _smooth(image, shape)
    file = io.BytesIO()
    image.save(file, "PNG", dpi=(DPI, DPI), compress_level=2)
    return file.getvalue()


def _write(image: Image.Image, label: Label) -> None:
    for color, edge in [(PAPER, 2)] * label.halo + [(label.color, 0)]:
        mask, (x, y) = _letters(label.text, label.size, label.bold, label.anchor, label.angle, edge)
        image.paste(color, (round(label.x * _SCALE + x), round(label.y * _SCALE + y)), mask)


@lru_cache(maxsize=4096)
def _letters(
    text: str, size: float, bold: bool, anchor: str, angle: float, edge: int
) -> tuple[Image.Image, XY]:
    """The ink of a text, and its top left corner as seen from the anchor."""
    face = font(size * _SCALE, bold, shaped=any("\u0590" <= c < "\u2000" for c in text))
    left, top, right, bottom = face.getbbox(text, anchor=_ANCHORS[anchor], stroke_width=edge)
    if angle:  # a square about the anchor, so that it can turn in place
        right = bottom = math.ceil(math.hypot(max(-left, right), max(-top, bottom)))
        left = top = -right
    mask = Image.new("L", (int(right - left) + 1, int(bottom - top) + 1))
    ImageDraw.Draw(mask).text((-left, -top), text, 255, face, _ANCHORS[anchor], stroke_width=edge)
    return mask.rotate(angle, Image.Resampling.BILINEAR) if angle else mask, (left, top)


def _smooth(image: Image.Image, shape: Line | Area | Dot) -> None:
    points = [(shape.x, shape.y)] if isinstance(shape, Dot) else shape.points
    reach = (
        shape.radius if isinstance(shape, Dot) else shape.width if isinstance(shape, Line) else 0
    )
    xs, ys = zip(*points, strict=True)
    left, top = (math.floor((min(ends) - reach) * _SCALE) for ends in (xs, ys))
    right, bottom = (math.ceil((max(ends) + reach) * _SCALE) + 1 for ends in (xs, ys))
    mask = Image.new("L", ((right - left) * _FINE, (bottom - top) * _FINE))
    pen, zoom = ImageDraw.Draw(mask), _SCALE * _FINE

    def placed(some: Sequence[XY]) -> list[XY]:
        return [(x * zoom - left * _FINE, y * zoom - top * _FINE) for x, y in some]

    if isinstance(shape, Dot):
        pen.ellipse(placed([(xs[0] + r, ys[0] + r) for r in (-reach, reach)]), 255)
    elif isinstance(shape, Area):
        pen.polygon(placed(points), round(255 * shape.opacity))
    else:
        for stroke in _dashed(points, shape.dashes) if shape.dashes else [points]:
            pen.line(placed(stroke), 255, round(shape.width * zoom))
    image.paste(shape.color, (left, top), mask.reduce(_FINE))


def _dashed(points: Sequence[XY], dashes: Sequence[float]) -> Iterator[Sequence[XY]]:
    lengths = cycle(dashes)
    left, drawn = next(lengths), True
    for start, end in pairwise(points):
        while (gap := math.dist(start, end)) > left:
            share = left / gap
            stop = start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
            if drawn:
                yield start, stop
            start, left, drawn = stop, next(lengths), not drawn
        if drawn:
            yield start, end
        left -= gap
