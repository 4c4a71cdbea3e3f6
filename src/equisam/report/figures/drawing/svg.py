"""A drawing as SVG, for a file or for the inside of a page."""

from collections.abc import Callable, Iterable
from html import escape

from equisam.report.figures.drawing.shapes import INK, XY, Area, Box, Dot, Drawing, Label, Shape
from equisam.report.keys import Key

Register = Callable[[Key], int]


def svg_file(drawing: Drawing) -> bytes:
    paper = '<rect width="100%" height="100%" fill="#fff"/>'
    return f'<?xml version="1.0" encoding="utf-8"?>\n{svg_text(drawing, under=paper)}\n'.encode()


def svg_text(drawing: Drawing, register: Register | None = None, under: str = "") -> str:
    """`register` gives the number by which a page finds a result's explanation."""
    width, height = round(drawing.width), round(drawing.height)
    description = escape(" ".join(filter(str.isprintable, drawing.description.split())))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" aria-label="{description}" fill="{INK}" '
        f'font-family="DejaVu Sans, Verdana, Arial, sans-serif" font-size="12">{under}'
        + "".join(_element(shape, register) for shape in drawing.shapes)
        + "</svg>"
    )


def _element(shape: Shape, register: Register | None) -> str:
    if isinstance(shape, Label | Box):
        link = f' data-result="{register(shape.key)}"' if register and shape.key else ""
        if isinstance(shape, Label):
            return _text(shape, link)
        return (
            f'<rect x="{shape.x:.1f}" y="{shape.y:.1f}" width="{shape.width:.1f}" '
            f'height="{shape.height:.1f}" fill="{shape.color}"{link}/>'
        )
    if isinstance(shape, Dot):
        x, y, radius, color = shape
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}" fill="{color}"/>'
    if isinstance(shape, Area):
        opacity = f' opacity="{shape.opacity:g}"' if shape.opacity < 1 else ""
        return f'<path d="{_path(shape.points)}z" fill="{shape.color}"{opacity}/>'
    dashes = f' stroke-dasharray="{" ".join(map(str, shape.dashes))}"' if shape.dashes else ""
    return (
        f'<path d="{_path(shape.points)}" fill="none" stroke="{shape.color}" '
        f'stroke-width="{shape.width:.3g}" stroke-linejoin="round"{dashes}/>'
    )


def _path(points: Iterable[XY]) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _text(label: Label, link: str) -> str:
    style = link
    if label.size != 12:
        style += f' font-size="{label.size:g}"'
    if label.color != INK:
        style += f' fill="{label.color}"'
    if label.anchor != "start":
        style += f' text-anchor="{label.anchor}"'
    if label.bold:
        style += ' font-weight="bold"'
    if label.angle:
        style += f' transform="rotate({-label.angle:g} {label.x:.1f} {label.y:.1f})"'
    if label.halo:
        style += ' stroke="#fff" stroke-width="3" paint-order="stroke"'
    return f'<text x="{label.x:.1f}" y="{label.y:.1f}"{style}>{escape(label.text, False)}</text>'
