"""A drawing as PDF, by matplotlib, which embeds the font."""

import io

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon, Rectangle

from equisam.report.figures.drawing.shapes import PAPER, Area, Box, Dot, Drawing, Label

_POINTS = 72 / 96
_ALIGNED = {"start": "left", "middle": "center", "end": "right"}
# A label with two $ signs is not a formula.
_STYLE = {"text.parse_math": False, "pdf.fonttype": 42, "lines.scale_dashes": False}
_HALO = {"facecolor": PAPER, "alpha": 0.75, "linewidth": 0, "pad": 0.6}


def pdf_file(drawing: Drawing) -> bytes:
    file = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]):  # whatever the user's matplotlibrc says
        figure = Figure(figsize=(drawing.width / 96, drawing.height / 96))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, drawing.width), ylim=(drawing.height, 0))
        axes.set_axis_off()
        for order, shape in enumerate(drawing.shapes):
            style: dict = {"color": shape.color, "zorder": order}
            if isinstance(shape, Label):
                style |= {
                    "size": shape.size * _POINTS,
                    "weight": "bold" if shape.bold else "normal",
                }
                style |= {"rotation": shape.angle, "rotation_mode": "anchor"}
                style |= {"ha": _ALIGNED[shape.anchor], "bbox": _HALO if shape.halo else None}
                axes.text(shape.x, shape.y, shape.text, **style)
            elif isinstance(shape, Box):
                axes.add_artist(Rectangle(shape[:2], shape.width, shape.height, lw=0, **style))
            elif isinstance(shape, Dot):
                axes.add_artist(Circle(shape[:2], shape.radius, lw=0, **style))
            elif isinstance(shape, Area):
                axes.add_artist(Polygon(shape.points, alpha=shape.opacity, lw=0, **style))
            else:
                style["linestyle"] = (
                    (0, [d * _POINTS for d in shape.dashes]) if shape.dashes else "-"
                )
                x, y = zip(*shape.points, strict=True)
                axes.add_artist(Line2D(x, y, linewidth=shape.width * _POINTS, **style))
        undated = dict.fromkeys(("CreationDate", "Creator", "Producer"))
        figure.savefig(file, format="pdf", metadata=undated)
    return file.getvalue()
