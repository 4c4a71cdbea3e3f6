"""Draw directed flows between nodes that have coordinates, one panel for each scenario."""

import math
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

from equisam.errors import InputError
from equisam.report.digits import brief
from equisam.report.figures.canvas import MARGIN, Canvas, Swatch, grid_shape
from equisam.report.figures.colors import PLAIN, UNNAMED, mixed, scenario_colors
from equisam.report.figures.drawing.lettering import width_of, wrapped
from equisam.report.figures.drawing.shapes import (
    INK,
    PAPER,
    XY,
    Anchor,
    Area,
    Box,
    Dot,
    Drawing,
    Label,
    Line,
)
from equisam.report.keys import Absent
from equisam.report.results import Results
from equisam.report.spec import FigureSpec, Period, View
from equisam.report.wording import period_phrase

WIDEST = 8.0  # pixels, for the largest flow
# Flows below this share of the largest are a solver's zeros.
NEGLIGIBLE = 1e-4
_PALE, _DEEP = "#fff3c4", "#662506"

Link = tuple[str, str]
Places = dict[str, XY]


class Network:
    def __init__(self, spec: FigureSpec, results: Results) -> None:
        self._spec, self._results = spec, results
        indicators = [selection.indicator for selection in spec.selections()]
        scenarios = results.scenarios_in(spec, with_base=True)
        self._places = places = _places(spec, results)
        links = _links(spec, results, places)
        self._period = period = results.period_in(spec, indicators)
        self.title = spec.title or results.indicator_label(indicators[0])
        self.flows = {name: _flows(spec, results, links, name, period) for name in scenarios}
        self.shades = {name: _shades(spec, results, places, name, period) for name in scenarios}
        self._largest = max(abs(flow) for panel in self.flows.values() for flow in panel.values())
        values = [value for panel in self.shades.values() for value in panel.values()]
        self._ends = min(values, default=0.0), max(values, default=0.0)
        self._unit = spec.unit or results.unit(indicators[0], spec.scale)

    def rows(self) -> Iterator[Sequence[str | float]]:
        yield "scenario", "from", "to", "value", "measure"
        for scenario, flows in self.flows.items():
            for link, flow in flows.items():
                names = map(self._node_label, link)
                yield self._results.scenario_label(scenario), *names, flow, self._unit

    def draw(self, width: float) -> Drawing:
        spec, results, scenarios = self._spec, self._results, list(self.flows)
        canvas = Canvas(width, self.title, period_phrase(self._period, spec.title))
        self._draw_keys(canvas)
        most = min(int(canvas.room / 270), 2 if len(scenarios) == 4 else 3)
        columns = grid_shape(len(scenarios), most)[1]
        stride, colors = canvas.room / columns, scenario_colors(results.scenarios)
        xs, ys = zip(*self._places.values(), strict=True)
        wide, high = max(xs) - min(xs), max(ys) - min(ys)
        names = min(max(width_of(self._node_label(n), 10.5) for n in self._places), stride / 5)
        room = stride - 2 * names - 20
        zoom = min(room / (wide or 1e-9), min(1.3 * room, 460) / (high or 1e-9))
        for first in range(0, len(scenarios), columns):
            for column, name in enumerate(scenarios[first : first + columns]):
                left = MARGIN + column * stride
                title = wrapped(
                    results.scenario_label(name, spec.labels), stride - 28, 2, 11.5, True
                )
                canvas.add(Box(left, canvas.y + 2.5, 10, 10, colors[name]))
                canvas.write(left + 14, canvas.y, title, 11.5, bold=True)
                x0, y0 = left + (stride - zoom * wide) / 2, canvas.y + 54
                places = {
                    node: (x0 + zoom * (x - min(xs)), y0 + zoom * (max(ys) - y))
                    for node, (x, y) in self._places.items()
                }
                _draw_links(canvas, places, self.flows[name], self._largest, colors[name])
                self._draw_nodes(canvas, places, name)
            canvas.y += zoom * high + 88
        return canvas.finish(
            [
                *spec.notes,
                "Arrows widen with the flow; dotted links carry nothing.",
                *results.study.notices,
            ]
        )

    def _node_label(self, node: str) -> str:
        return self._results.item_label(self._spec.nodes.x, node, self._spec.labels)

    def _shade(self, value: float) -> str:
        low, high = self._ends
        return mixed(_PALE, _DEEP, (value - low) / (high - low or 1.0))

    def _draw_keys(self, canvas: Canvas) -> None:
        sizes = [float(f"{self._largest * share:.1g}") for share in (0.1, 0.3, 0.9)]
        canvas.key(
            [
                Swatch(f"{brief(size)} {self._unit}".strip(), PLAIN, _width(size, self._largest))
                for size in sizes
                if size
            ]
        )
        if (color := self._spec.nodes.color) and any(self.shades.values()):
            label = color.label or self._results.indicator_label(color.indicator)
            canvas.paragraph(
                ", ".join(filter(None, [label, self._results.unit(color.indicator)])), 11
            )
            low, high = self._ends
            steps = dict.fromkeys(low + (high - low) * n / 4 for n in range(5))
            canvas.key([Swatch(brief(value, 3), self._shade(value)) for value in steps])

    def _draw_nodes(self, canvas: Canvas, places: Places, scenario: str) -> None:
        shades = self.shades[scenario]
        for node, (x, y) in places.items():
            fill = self._shade(shades[node]) if node in shades else PAPER
            canvas.add(Dot(x, y, 6.5, INK), Dot(x, y, 5.5, fill))
            right, down = _free_side(node, places, self.flows[scenario])
            anchor: Anchor = "middle" if abs(right) < 0.4 else "start" if right > 0 else "end"
            text = "".join(wrapped(self._node_label(node), 130, 1, 10.5))
            at = x + 11 * right, y + 14 * down + 3.7
            canvas.add(Label(*at, text, 10.5, INK, anchor, halo=True))


def _places(spec: FigureSpec, results: Results) -> Places:
    names = (spec.nodes.x, spec.nodes.y)
    nodes = results.items(names[0])
    results.items(names[1], nodes)
    period, scenario = results.period_in(View(), names), results.scenarios[0]
    places = {}
    for node in nodes:
        x, y = (results.record(results.key(scenario, period, name, node)).value for name in names)
        if not math.isfinite(x + y):
            raise Absent(f'the node "{node}" has no coordinates. Add them to the study\'s data.')
        places[node] = (x, y)
    return places


def _leading_node(item: str, places: Places) -> str | None:
    """The node that an item starts with; a node's own name may hold a slash."""
    return max((n for n in places if f"{item}/".startswith(f"{n}/")), key=len, default=None)


def _links(spec: FigureSpec, results: Results, places: Places) -> dict[tuple[str, str], Link]:
    links = {}
    for selection in spec.selections():
        for item in results.items(selection.indicator, selection.items):
            start = _leading_node(item, places)
            end = _leading_node(item[len(start) + 1 :], places) if start else None
            if start is None or end is None:
                raise InputError(
                    f'the item "{item}" of "{selection.indicator}" does not start with two nodes'
                    f' of "{spec.nodes.x}". Draw an indicator whose items read "from/to".'
                )
            links[selection.indicator, item] = (start, end)
    return links


def _flows(
    spec: FigureSpec,
    results: Results,
    links: dict[tuple[str, str], Link],
    scenario: str,
    period: Period | None,
) -> dict[Link, float]:
    flows = dict.fromkeys(links.values(), 0.0)
    for (indicator, item), link in links.items():
        value = results.record(results.key(scenario, period, indicator, item)).value
        flows[link] += spec.scale * value if math.isfinite(value) else 0.0
    return flows


def _shades(
    spec: FigureSpec, results: Results, places: Places, scenario: str, period: Period | None
) -> dict[str, float]:
    color = spec.nodes.color
    if color is None:
        return {}
    found: dict[str, list[float]] = {}
    for item in results.items(color.indicator, color.items):
        node = _leading_node(item, places)
        value = results.record(results.key(scenario, period, color.indicator, item)).value
        if node is not None and math.isfinite(value):
            found.setdefault(node, []).append(value)
    return {node: fmean(values) for node, values in found.items()}


def _free_side(node: str, places: Places, links: Iterable[Link]) -> tuple[float, float]:
    """The direction in which a node's name covers no arrow: the widest gap between its links."""
    x, y = places[node]
    others = {other for link in links if node in link for other in link} - {node}
    angles = sorted(math.atan2(places[n][1] - y, places[n][0] - x) for n in others)
    if not angles:
        return 0.0, 1.0
    gaps = zip(angles, [*angles[1:], angles[0] + math.tau], strict=True)
    middle = fmean(max(gaps, key=lambda gap: gap[1] - gap[0]))
    return math.cos(middle), math.sin(middle)


def _width(flow: float, largest: float) -> float:
    return max(WIDEST * abs(flow) / largest, 0.8)


def _draw_links(
    canvas: Canvas, places: Places, flows: dict[Link, float], largest: float, color: str
) -> None:
    used = {
        (link if flow > 0 else (link[1], link[0])): flow
        for link, flow in flows.items()
        if abs(flow) > NEGLIGIBLE * largest
    }
    for start, end in dict.fromkeys(tuple(sorted(link)) for link in flows):
        if (start, end) not in used and (end, start) not in used:
            canvas.add(Line((places[start], places[end]), UNNAMED, 1.3, (2, 2.5)))
    for (start, end), flow in used.items():
        if places[start] != places[end]:
            width = _width(flow, largest)
            aside = (width / 2 + 2) * ((end, start) in used)
            canvas.add(Area(_arrow(places[start], places[end], width, aside), color))


def _arrow(start: XY, end: XY, width: float, aside: float) -> list[XY]:
    """An arrow's outline, clear of both nodes, and moved `aside` to pass one that comes back."""
    length = math.dist(start, end)
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    clear = min(9, length / 4)
    head = min(6 + 1.2 * width, length / 2)
    neck = length - clear - head
    half = [(clear, width / 2), (neck, width / 2), (neck, max(head, width) / 2)]
    outline = [*half, (length - clear, 0.0), *((along, -out) for along, out in reversed(half))]
    return [
        (start[0] + along * dx - (out + aside) * dy, start[1] + along * dy + (out + aside) * dx)
        for along, out in outline
    ]
