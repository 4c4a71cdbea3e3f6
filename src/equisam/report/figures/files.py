"""A report's figures, and their files."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from equisam.io import spreadsheet_text
from equisam.report.figures.canvas import WIDTH
from equisam.report.figures.charts import Chart, build_chart
from equisam.report.figures.colors import scenario_colors
from equisam.report.figures.drawing.shapes import Drawing
from equisam.report.figures.drawing.svg import svg_file, svg_text
from equisam.report.figures.network import Network
from equisam.report.figures.plots import draw_chart
from equisam.report.inputs import Study
from equisam.report.keys import Absent, located
from equisam.report.results import Results
from equisam.report.spec import FigureSpec, Format, ReportSpec

Rows = Iterable[Sequence[str | float]]


@dataclass(frozen=True)
class Figure:
    """A picture that can be drawn at any width, and the rows of numbers behind it."""

    title: str
    draw: Callable[[float], Drawing]
    rows: Callable[[], Rows]
    chart: Chart | None = None

    def files(self, formats: Iterable[Format], width: float = WIDTH) -> dict[str, bytes]:
        drawing = self.draw(width)
        return {suffix: _file(drawing, suffix) for suffix in formats}

    def svg(self, width: float = WIDTH) -> str:
        return svg_text(self.draw(width))

    def png(self, width: float = WIDTH) -> bytes:
        return _file(self.draw(width), "png")

    def csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cells, self.rows()))
        return text.getvalue()

    def _repr_svg_(self) -> str:
        return self.svg()


def render_figures(spec: ReportSpec, study: Study) -> dict[str, bytes]:
    """Each figure in each of the report's formats, by file name; equal results give equal bytes."""
    return {
        f"{name}.{suffix}": content
        for name, figure in build_figures(Results(spec, study)).items()
        for suffix, content in figure.files(spec.formats).items()
    }


def chart_files(chart: Chart, formats: Iterable[Format]) -> dict[str, bytes]:
    """A chart that is made by hand, in each of the formats."""
    scenarios = dict.fromkeys(s.scenario for p in chart.panels for s in p.series if s.scenario)
    return chart_figure(chart, scenario_colors(scenarios)).files(formats)


def build_figures(results: Results) -> dict[str, Figure]:
    colors = scenario_colors(results.scenarios)
    figures = {}
    for name, spec in results.spec.figures.items():
        if spec is None:
            continue
        try:
            with located(results.study, f"figures.{name}"):
                figures[name] = build_figure(spec, results)
        except Absent:
            if not spec.optional:
                raise
    given = {
        name: chart_figure(_labelled(chart, results), colors)
        for name, chart in results.study.charts.items()
    }
    return figures | {name: given[name] for name in given if name not in results.spec.figures}


def _labelled(chart: Chart, results: Results) -> Chart:
    """A chart that was made apart from the report, in the study's own words."""
    panels, notes = [], list(chart.notes)
    for panel in chart.panels:
        if panel.result and results.has(*panel.result):
            panel = replace(panel, title=results.result_label(panel.result[0], panel.result[1]))
            notes = [note.replace("{}[{}]".format(*panel.result), panel.title) for note in notes]
        panels.append(panel)
    return replace(chart, panels=panels, notes=[*notes, *results.study.notices])


def build_figure(spec: FigureSpec, results: Results) -> Figure:
    if spec.kind == "network":
        network = Network(spec, results)
        return Figure(network.title, network.draw, network.rows)
    return chart_figure(build_chart(spec, results), scenario_colors(results.scenarios))


def chart_figure(chart: Chart, colors: Mapping[str, str]) -> Figure:
    return Figure(chart.title, partial(draw_chart, chart, colors), partial(_rows, chart), chart)


def _rows(chart: Chart) -> Iterator[Sequence[str | float]]:
    yield "panel", "series", chart.x_label or chart.across, "value", "measure"
    for panel in chart.panels:
        for series in panel.series:
            for position, value in zip(panel.positions, series.values, strict=True):
                yield panel.title, series.label, position, value, panel.axis


def _cells(row: Sequence[str | float]) -> list[str | float]:
    return [spreadsheet_text(c) if isinstance(c, str) else c if c == c else "" for c in row]


def _file(drawing: Drawing, suffix: Format) -> bytes:
    if suffix == "pdf":
        from equisam.report.figures.drawing.pdf import pdf_file

        return pdf_file(drawing)
    if suffix == "png":
        from equisam.report.figures.drawing.png import png_file

        return png_file(drawing)
    return svg_file(drawing)
