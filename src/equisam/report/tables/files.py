"""A report's tables as files."""

import csv
import io
from collections.abc import Sequence

from equisam.io import spreadsheet_text
from equisam.report.digits import fixed
from equisam.report.inputs import Study
from equisam.report.results import Results
from equisam.report.spec import ReportSpec
from equisam.report.tables.intervals import intervals_by_key, with_intervals
from equisam.report.tables.latex import latex_table
from equisam.report.tables.layout import build_tables
from equisam.report.tables.markdown import markdown_table
from equisam.report.tables.table import Table
from equisam.report.tables.workbook import tables_workbook


def render_tables(spec: ReportSpec, study: Study) -> dict[str, bytes]:
    """Each table as CSV, Markdown and LaTeX, and all in `tables.xlsx`, by file name.

    With uncertainty results, the folder `intervals` holds them again with each result's interval.
    """
    tables, title = build_tables(Results(spec, study)), study.title or study.name
    files = _files(title, tables, study.notices)
    if study.uncertainty is not None:
        intervals = intervals_by_key(study)
        ranged = (with_intervals(table, intervals, study.uncertainty) for table in tables)
        more = _files(title, [table for table in ranged if table], study.notices, "-intervals")
        files |= {f"intervals/{name}": content for name, content in more.items()}
    return files


def _files(
    title: str, tables: list[Table], notices: Sequence[str], label_ending: str = ""
) -> dict[str, bytes]:
    files = {}
    for table in tables:
        text = csv_table(table, notices)
        # Excel takes a file for UTF-8 only if it starts with a byte order mark.
        files[f"{table.name}.csv"] = text.encode("utf-8" if text.isascii() else "utf-8-sig")
        files[f"{table.name}.md"] = markdown_table(table.narrowed()).encode()
        files[f"{table.name}.tex"] = latex_table(
            table.narrowed(), table.name + label_ending
        ).encode()
    files["tables.xlsx"] = tables_workbook(title, tables)
    return files


def csv_table(table: Table, notices: Sequence[str] = ()) -> str:
    """The table as printed, with three last columns that say what each row holds."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    labels = table.labels()
    writer.writerow(["label", *map(spreadsheet_text, labels), "show", "indicator", "item"])
    for row in table.rows:
        numbers = ["" if cell.blank else fixed(cell.value, cell.decimals) for cell in row.cells]
        about = [row.cells[-1].show if row.cells else "", row.indicator, row.item]
        writer.writerow(
            [
                spreadsheet_text(row.label),
                *(numbers or [""] * len(labels)),
                *map(spreadsheet_text, about),
            ]
        )
    writer.writerows([notice, *[""] * (len(labels) + 3)] for notice in notices)
    return text.getvalue()
