"""A study's report, and the index of studies, each as one HTML file that needs no network."""

import base64
import hashlib
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from urllib.parse import quote

import jinja2
from markupsafe import Markup, escape

from equisam import __version__
from equisam.io.tables.sources import EVERY_STATUS
from equisam.report import digits
from equisam.report.document import MAIN_WIDTH, MOST_WARNINGS, Report
from equisam.report.figures.canvas import WIDTH
from equisam.report.figures.drawing.svg import svg_text
from equisam.report.inputs import IndexEntry, Study
from equisam.report.page import listings
from equisam.report.page.choices import model_choices
from equisam.report.page.data import PageData
from equisam.report.page.heatmap import build_heat_map
from equisam.report.spec import ReportSpec
from equisam.report.story.verdicts import checks_with_outcome
from equisam.report.tables.files import csv_table
from equisam.report.tables.intervals import cell_interval, intervals_by_key, main_drivers
from equisam.report.tables.scorecard import CLEAR_CHANGE
from equisam.report.tables.table import Cell, Table
from equisam.report.wording import table_label

_IMAGE_TYPES = {"png": "image/png", "svg": "image/svg+xml"}  # the last is preferred
_WIDTHS = {"full_width": WIDTH, "main_width": MAIN_WIDTH, "half_width": 480, "narrow_width": 340}


def render_page(spec: ReportSpec, study: Study, figures: Mapping[str, bytes] | None = None) -> str:
    """The study's report.html. `figures` holds image files by name; by default they are drawn."""
    return page_of(Report(spec, study), figures)


def page_of(report: Report, figures: Mapping[str, bytes] | None = None) -> str:
    study, results = report.study, report.results
    heat = build_heat_map(study.sam) if study.sam else None
    data, intervals = PageData(results), intervals_by_key(study)

    def interval(cell: Cell, table: Table | None = None) -> str:
        ends = intervals and cell_interval(cell, intervals, table.versus if table else None)
        return " to ".join(digits.typeset(end, cell.decimals) for end in ends) if ends else ""

    script = _asset("page.js") + _asset("tables.js")
    return (
        _templates()
        .get_template("page.html")
        .render(
            report=report,
            study=study,
            results=results,
            colors=report.colors,
            **_WIDTHS,
            most_warnings=MOST_WARNINGS,
            drawn=lambda figure, width: Markup(svg_text(figure.draw(width), data.register)),
            images={
                name: _address(kind, figures[file])
                for name in report.figures
                for suffix, kind in _IMAGE_TYPES.items()
                if figures and (file := f"{name}.{suffix}") in figures
            },
            csv_address=_csv_address,
            table_address=lambda table: _csv_address(csv_table(table, study.notices)),
            choices=model_choices(study.model),
            heat=heat,
            checks=checks_with_outcome(study),
            summaries=listings.score_summaries(report.comparisons),
            grids=listings.score_grids(report.comparisons, results.scenarios),
            clear_change=CLEAR_CHANGE,
            sources=listings.build_sources(study),
            listing=listings.listing,
            interval=interval,
            sign_share=lambda key: intervals.get(key, {}).get("sign_share"),
            drivers=main_drivers(study),
            register=data.register,
            link=data.register_number,
            # Called last, once the page has registered each number that can be clicked.
            explanations=lambda: data.packed(heat),
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
    )


def table_html(table: Table) -> str:
    """A table alone, for a notebook."""
    return _templates().get_template("table.html").render(table=table)


def render_index(studies: Sequence[IndexEntry]) -> str:
    """A page that links to `<name>/report.html` for each study."""
    links = [(study, f"{quote(study.name, safe='')}/report.html") for study in studies]
    return _templates().get_template("index.html").render(links=links, address=_address)


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _csv_address(text: str) -> str:
    return _address("text/csv", text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def _css_text(text: str) -> str:
    """Text that cannot end a string, or the style sheet that holds it."""
    return re.sub(r"[^A-Za-z0-9 ]", lambda match: f"\\{ord(match[0]):06x} ", text)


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
    templates.filters |= {"with_code": _with_code, "css_text": _css_text}
    templates.globals["statuses"] = EVERY_STATUS
    templates.globals |= {"asset": _asset, "version": __version__, "table_label": table_label}
    return templates
