"""All of a report's tables in one workbook, at full precision behind their number formats."""

import math
import textwrap
from collections.abc import Sequence
from functools import cache
from typing import Any

from equisam.io import workbook_bytes
from equisam.report.digits import MISSING
from equisam.report.tables.table import Cell, Table

_NUMBER_WIDTH = 13  # letters
_LINE_HEIGHT = 15  # points
_MUTED = "#566270"


def tables_workbook(title: str, tables: Sequence[Table]) -> bytes:
    def fill(book: Any) -> None:
        @cache
        def style(**properties: Any) -> Any:
            return book.add_format(properties)

        contents = book.add_worksheet("Contents")
        contents.hide_gridlines(2)
        contents.set_column(0, 0, 28)
        contents.set_column(1, 1, 90)
        contents.write(0, 0, title, style(bold=True, font_size=13))
        for line, table in enumerate(tables, 2):
            sheet = book.add_worksheet(table.name)
            _write_table(sheet, table, style)
            contents.write_url(line, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
            contents.write(line, 1, table.title)

    return workbook_bytes(fill)


def _write_table(sheet: Any, table: Table, style: Any) -> None:
    last = len(table.columns)
    longest = max((len(row.label) + 2 * row.indent for row in table.rows if row.cells), default=0)
    stub = min(max(longest + 4, 20), 70)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, stub)
    sheet.set_column(1, last, _NUMBER_WIDTH + 1)
    sheet.write(0, 0, table.title, style(bold=True, font_size=12))
    sheet.write(1, 0, table.subtitle, style(font_color=_MUTED))
    line = _write_head(sheet, table, style, 3)
    sheet.freeze_panes(line, 1)
    sheet.repeat_rows(3, line - 1)
    for row in table.rows:
        label = f"{row.label} [{row.mark}]" if row.mark else row.label
        sheet.write(line, 0, label, style(bold=row.bold, indent=row.indent))
        for column, cell in enumerate(row.cells, 1):
            if cell.blank:
                continue
            if math.isfinite(cell.value):
                numbers = style(bold=row.bold, num_format=_number_format(cell))
                sheet.write_number(line, column, cell.value, numbers)
            else:
                sheet.write(line, column, MISSING, style(align="right"))
        line += 1
    for column in range(last + 1):
        sheet.write_blank(line, column, None, style(top=1))
    for note in table.notes:
        line += 1
        text = f"[{note.mark}] {note.text}" if note.mark else note.text
        wrapping = style(font_color=_MUTED, text_wrap=True, valign="top")
        sheet.merge_range(line, 0, line, last, "", wrapping)
        sheet.write(line, 0, text, wrapping)
        sheet.set_row(line, _LINE_HEIGHT * math.ceil(len(text) / (stub + _NUMBER_WIDTH * last)))
    if last > 6:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _write_head(sheet: Any, table: Table, style: Any, line: int) -> int:
    spans = table.spans()
    if spans:
        sheet.write_blank(line, 0, None, style(top=1))
        start = 1
        for name, width in spans:
            across = style(bold=True, top=1, align="center_across")
            for offset in range(width):
                sheet.write_blank(line, start + offset, None, across)
            sheet.write(line, start, name, across)
            start += width
        line += 1
    heading = style(bold=True, top=0 if spans else 1, bottom=1, align="right", text_wrap=True)
    sheet.write_blank(line, 0, None, heading)
    for number, column in enumerate(table.columns, 1):
        sheet.write(line, number, column.label, heading)
    lines = max(len(textwrap.wrap(column.label, _NUMBER_WIDTH)) for column in table.columns)
    sheet.set_row(line, _LINE_HEIGHT * max(lines, 1) + 2)
    return line + 1


def _number_format(cell: Cell) -> str:
    digits = "#,##0" + ("." + "0" * cell.decimals if cell.decimals else "")
    # Some spreadsheets show a tiny negative number as -0.0; a second section drops its sign.
    return f"{digits};{digits}" if round(cell.value, cell.decimals) == 0 else digits
