"""Tables, figures and pages for people to read: frames in, text or bytes out."""

from equisam.lazy import exports

_HOMES = {
    "ReportSpec": "spec",
    "Explanations": "inputs",
    "IndexEntry": "inputs",
    "SamRecord": "inputs",
    "ScenarioText": "inputs",
    "Study": "inputs",
    "Uncertainty": "inputs",
    "check_names": "names",
    "render_tables": "tables.files",
    "render_figures": "figures.files",
    "build_scorecard": "tables.scorecard",
    "Report": "document",
    "render_page": "page.render",
    "render_index": "page.render",
}
__all__ = list(_HOMES)
__getattr__ = exports(__name__, _HOMES)
