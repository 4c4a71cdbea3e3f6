"""Draw directed flows between nodes that have coordinates, one panel for each scenario."""

import math
from collections.abc import Iterable
from statistics import fmean

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from equisam.errors import InputError
from equisam.report.digits import brief
from equisam.report.figures.canvas import GAIN, INK, WIDTH, Canvas, grid_shape, wrapped
from equisam.report.keys import Absent
from equisam.report.results import Results
from equisam.report.spec import FigureSpec, Period, View
from equisam.report.wording import period_phrase

WIDEST = 6.0  # points, for the largest flow
# Flows below this share of the largest are a solver's zeros.
NEGLIGIBLE = 1e-4

Link = tuple[str, str]
Places = dict[str, tuple[float, float]]


def draw_network(spec: FigureSpec, results: Results) -> Canvas:
    indicators = [selection.indicator for selection in spec.selections()]
    scenarios = results.scenarios_in(spec, with_base=True)
    places = _places(spec, results)
    links = _links(spec, results, places)
    period = results.period_in(spec, indicators)
    flows = [_flows(spec, results, links, scenario, period) for scenario in scenarios]
    shades = [_shades(spec, results, places, scenario, period) for scenario in scenarios]
    largest = max((abs(flow) for panel in flows for flow in panel.values()), default=0.0)
    sizes = [float(f"{largest * share:.1g}") for share in (0.1, 0.3, 0.9)] if largest else []
    unit = spec.unit or results.unit(indicators[0], spec.scale)

    rows, columns = grid_shape(len(scenarios), 2 if len(scenarios) in (2, 4) else 3)
    spans = [max(ends) - min(ends) for ends in zip(*places.values(), strict=True)]
    shape = min(max(spans[1] / spans[0] if spans[0] else 1.0, 0.45), 1.2)
    height = min(shape * (WIDTH - 1) / columns, 5.5) + 0.45
    canvas = Canvas(
        spec.title or results.indicator_label(indicators[0]),
        period_phrase(period, spec.title),
        [*spec.notes, "Arrows widen with the flow; dotted links carry nothing."],
        rows * height,
        [f"{brief(size)} {unit}".strip() for size in sizes],
    )
    values = [value for panel in shades for value in panel.values()]
    scale = ScalarMappable(
        Normalize(min(values, default=0), max(values, default=1)), mpl.colormaps["YlOrBr"]
    )
    all_axes = canvas.panels(len(scenarios), columns)
    for axes, scenario, flow, shade in zip(all_axes, scenarios, flows, shades, strict=True):
        axes.set_title(wrapped(results.scenario_label(scenario, spec.labels), 95 // columns))
        _draw_links(axes, places, flow, largest)
        for node, place in places.items():
            fill = scale.to_rgba(np.array([shade[node]]))[0] if node in shade else "white"
            axes.plot(*place, "o", markersize=12, color=fill, markeredgecolor=INK, zorder=3)
            right, up = _free_side(node, places, links.values())
            axes.annotate(
                wrapped(results.item_label(spec.nodes.x, node, spec.labels), 16, 2),
                place,
                xytext=(10 * right, 10 * up),
                textcoords="offset points",
                ha="center" if abs(right) < 0.4 else "left" if right > 0 else "right",
                va="center" if abs(up) < 0.4 else "bottom" if up > 0 else "top",
                size=8,
                bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6},
            )
        axes.margins(0.2, 0.12)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()
    if values and spec.nodes.color:
        color = spec.nodes.color
        label = color.label or results.indicator_label(color.indicator)
        label += f", {results.unit(color.indicator)}" if results.unit(color.indicator) else ""
        canvas.figure.colorbar(
            scale, ax=all_axes, shrink=0.7 / rows**0.5, aspect=25, label=wrapped(label, 40)
        )
    if sizes:
        widths = [_width(size, largest) for size in sizes]
        canvas.add_legend([Line2D([], [], color=GAIN, linewidth=width) for width in widths])
    return canvas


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
    return max(WIDEST * abs(flow) / largest, 0.5)


def _draw_links(axes: Axes, places: Places, flows: dict[Link, float], largest: float) -> None:
    used = {
        (link if flow > 0 else (link[1], link[0])): flow
        for link, flow in flows.items()
        if abs(flow) > NEGLIGIBLE * largest
    }
    for start, end in dict.fromkeys(tuple(sorted(link)) for link in flows):
        if (start, end) not in used and (end, start) not in used:
            x, y = zip(places[start], places[end], strict=True)
            axes.plot(x, y, color="#aab2bc", linewidth=0.9, linestyle=":", zorder=1)
    for (start, end), flow in used.items():
        width = _width(flow, largest)
        head = 4.5 + 1.3 * width
        arrow = FancyArrowPatch(
            places[start],
            places[end],
            arrowstyle=f"simple,tail_width={width},head_width={head},head_length={head}",
            connectionstyle=f"arc3,rad={0.14 if (end, start) in used else 0}",
            shrinkA=7,
            shrinkB=7,
            color=GAIN,
            linewidth=0,
            zorder=2,
        )
        axes.add_patch(arrow)
