"""Payments as ribbons, from the payers on the left to the receivers on the right."""

from collections.abc import Mapping, Sequence

from equisam.report.digits import brief
from equisam.report.figures.canvas import MARGIN, Canvas
from equisam.report.figures.colors import OTHERS, nth
from equisam.report.figures.drawing.lettering import wrapped
from equisam.report.figures.drawing.shapes import MUTED, XY, Area, Box, Drawing, Label
from equisam.report.figures.files import Figure

_HEIGHT = 330  # of all the ribbons together
_POST, _GAP, _STEPS = 8, 8, 20

Flows = Mapping[tuple[str, str], float]


def ribbon_figure(
    title: str, unit: str, names: Sequence[str], flows: Flows, notes: Sequence[str]
) -> Figure:
    """`flows` holds positive payments by payer and receiver."""

    def draw(width: float) -> Drawing:
        canvas = Canvas(width, title, unit)
        _draw(canvas, names, flows)
        return canvas.finish(notes)

    rows = [(*pair, value, unit) for pair, value in flows.items()]
    return Figure(title, draw, lambda: [("payer", "receiver", "value", "measure"), *rows])


def _draw(canvas: Canvas, names: Sequence[str], flows: Flows) -> None:
    room, size = (170, 12.0) if canvas.width > 600 else (82, 10.5)
    left, right = MARGIN + room, canvas.width - MARGIN - room
    canvas.write(left, canvas.y, ["Pays"], 12, MUTED, "end", bold=True)
    canvas.y += canvas.write(right, canvas.y, ["Receives"], 12, MUTED, bold=True) + 4
    pixels = _HEIGHT / (sum(flows.values()) or 1.0)
    colors = {name: nth(OTHERS, number) for number, name in enumerate(names)}
    tops: list[dict[str, float]] = [{}, {}]
    for name in names:
        totals = [sum(v for pair, v in flows.items() if pair[side] == name) for side in (0, 1)]
        texts = [wrapped(f"{name}, {brief(total, 3)}", room - 6, 4, size) for total in totals]
        height = max(pixels * max(totals), 1.25 * size * max(map(len, texts)))
        for side, (total, lines) in enumerate(zip(totals, texts, strict=True)):
            tops[side][name] = top = canvas.y + (height - pixels * total) / 2
            canvas.add(
                Box(right - _POST if side else left, top, _POST, pixels * total, colors[name])
            )
            x, y = (
                right + 5 if side else left - 5,
                canvas.y + (height - 1.25 * size * len(lines)) / 2,
            )
            canvas.write(x, y, lines, size, anchor="start" if side else "end")
        canvas.y += height + _GAP
    figures = []
    for (payer, receiver), value in flows.items():
        start, end = (left + _POST, tops[0][payer]), (right - _POST, tops[1][receiver])
        thick, edge = pixels * value, _curve(start, end)
        canvas.add(Area([*edge, *((x, y + thick) for x, y in reversed(edge))], colors[payer], 0.45))
        if thick >= 10:
            figures.append(
                Label(start[0] + 4, start[1] + thick / 2 + 3.6, brief(value, 2), 10, halo=True)
            )
        tops[0][payer] += thick
        tops[1][receiver] += thick
    canvas.add(*figures)


def _curve(start: XY, end: XY) -> list[XY]:
    return [
        (start[0] + t * (end[0] - start[0]), start[1] + t * t * (3 - 2 * t) * (end[1] - start[1]))
        for t in (step / _STEPS for step in range(_STEPS + 1))
    ]
