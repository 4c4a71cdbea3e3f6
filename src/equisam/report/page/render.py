"""A study's report, and the index of studies, each as one HTML file that needs no network."""

import base64
import hashlib
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from urllib.parse import quote

import jinja2
from markupsafe import Markup, escape

from equisam import __version__
from equisam.report import digits
from equisam.report.inputs import IndexEntry, Study
from equisam.report.page import listings
from equisam.report.page.choices import model_choices
from equisam.report.page.data import PageData
from equisam.report.story.findings import build_findings
from equisam.report.page.heatmap import build_heat_map
from equisam.report.results import Results
from equisam.report.spec import ReportSpec, View
from equisam.report.tables.intervals import cell_interval, intervals_by_key, main_drivers
from equisam.report.tables.layout import build_tables
from equisam.report.tables.scorecard import CLEAR_CHANGE, compare
from equisam.report.tables.table import Cell, Table
from equisam.report.wording import in_words, table_label

_IMAGE_TYPES = {"svg": "image/svg+xml", "png": "image/png"}


class _Image(NamedTuple):
    name: str
    description: str
    address: str


class Report:
    """A study's results, put into words and pictures once for all who read them."""

    def __init__(self, spec: ReportSpec, study: Study) -> None:
        self.spec, self.study = spec, study

    def page(self) -> str:
        return render_page(self.spec, self.study)

    def headlines(self) -> dict[str, list[str]]:
        """A few results for each scenario, in plain words."""
        results = Results(self.spec, self.study)
        findings = build_findings(results, build_tables(results))[:4]
        return {
            name: [
                f"{finding.label} {' to '.join(r.text for r in finding.by_scenario[name])}"
                for finding in findings
                if finding.by_scenario[name]
            ]
            for name in results.scenarios_in(View())
        }


def render_page(spec: ReportSpec, study: Study, figures: Mapping[str, bytes] | None = None) -> str:
    """The study's report.html. `figures` holds image files by name; by default they are drawn."""
    results = Results(spec, study)
    tables = build_tables(results)
    comparisons = compare(results)
    heat = build_heat_map(study.sam) if study.sam else None
    sources = listings.build_sources(study)
    data, intervals = PageData(results), intervals_by_key(study)

    def interval(cell: Cell, table: Table | None = None) -> str:
        ends = cell_interval(cell, intervals, table.versus if table else None) or ()
        return " to ".join(digits.typeset(end, cell.decimals) for end in ends)

    script = _asset("page.js")
    return (
        _templates()
        .get_template("page.html")
        .render(
            study=study,
            results=results,
            scenarios=results.scenarios_in(View()),
            findings=build_findings(results, tables),
            verdicts=listings.build_verdicts(study, spec.published, sources, comparisons),
            tables=tables,
            choices=model_choices(study.model),
            images=_images(results, figures),
            heat=heat,
            checks=listings.checks_with_outcome(study),
            summaries=listings.score_summaries(comparisons),
            grids=listings.score_grids(comparisons, results.scenarios),
            clear_change=CLEAR_CHANGE,
            sources=sources,
            listing=listings.listing,
            interval=interval,
            sign_share=lambda cell: intervals.get(cell.key, {}).get("sign_share"),
            drivers=main_drivers(study),
            register=data.register,
            # Called last, once the page has registered each number that can be clicked.
            explanations=lambda: data.packed(heat),
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
    )


def render_index(studies: Sequence[IndexEntry]) -> str:
    """A page that links to `<name>/report.html` for each study."""
    links = [(study, f"{quote(study.name, safe='')}/report.html") for study in studies]
    return _templates().get_template("index.html").render(links=links)


def _images(results: Results, files: Mapping[str, bytes] | None) -> list[_Image]:
    spec = results.spec
    if files is None or not set(spec.formats) & set(_IMAGE_TYPES):
        from equisam.report.figures.files import render_figures

        files = render_figures(spec.model_copy(update={"formats": ["svg"]}), results.study)
    images = []
    for name, figure in spec.figures.items():
        suffix = next((suffix for suffix in _IMAGE_TYPES if f"{name}.{suffix}" in files), None)
        if figure is None or suffix is None:
            continue
        content = base64.b64encode(files[f"{name}.{suffix}"]).decode()
        shown = dict.fromkeys(results.indicator_label(s.indicator) for s in figure.selections())
        description = f"{figure.title or in_words(name)}. A chart of: {', '.join(shown)}."
        images.append(_Image(name, description, f"data:{_IMAGE_TYPES[suffix]};base64,{content}"))
    return images


def _with_code(message: str) -> Markup:
    """A message as text, with what it puts in `backticks` set as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(message))))


def _asset(name: str) -> Markup:
    templates = _templates()
    assert templates.loader is not None
    return Markup(templates.loader.get_source(templates, name)[0].replace("\r\n", "\n"))


class _Compiled(jinja2.FileSystemBytecodeCache):
    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with suppress(OSError):  # a full disk here only costs time
            super().dump_bytecode(bucket)


def _compiled() -> jinja2.BytecodeCache | None:
    """Compiling the templates takes a third of a report's time, so Jinja keeps the result in the
    user's own temporary folder, under a checksum of the source."""
    try:
        return _Compiled(pattern=f"equisam-{__version__}-%s")
    except (OSError, RuntimeError):
        return None


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("equisam.report.page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        bytecode_cache=_compiled(),
    )
    templates.filters |= {"typeset": digits.typeset, "brief": digits.brief, "counted": digits.count}
    templates.filters["with_code"] = _with_code
    templates.globals |= {"asset": _asset, "version": __version__, "table_label": table_label}
    return templates
