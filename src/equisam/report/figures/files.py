"""A report's figures as image files."""

from equisam.report.inputs import Study
from equisam.report.keys import Absent, located
from equisam.report.results import Results
from equisam.report.spec import ReportSpec


def render_figures(spec: ReportSpec, study: Study) -> dict[str, bytes]:
    """Each figure in each of the report's formats, by file name; equal results give equal bytes."""
    figures = {name: figure for name, figure in spec.figures.items() if figure is not None}
    if not figures:
        return {}
    # matplotlib takes most of a second to load.
    from equisam.report.figures.canvas import house_style
    from equisam.report.figures.charts import build_chart
    from equisam.report.figures.network import draw_network
    from equisam.report.figures.plots import draw_chart

    results = Results(spec, study)
    files = {}
    for name, figure in figures.items():
        try:
            with located(study, f"figures.{name}"), house_style():
                if figure.kind == "network":
                    canvas = draw_network(figure, results)
                else:
                    canvas = draw_chart(figure, build_chart(figure, results))
                for suffix, content in canvas.files(spec.formats).items():
                    files[f"{name}.{suffix}"] = content
        except Absent:
            if not figure.optional:
                raise
    return files
