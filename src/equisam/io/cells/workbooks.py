"""The sheets of xlsx, xlsm, xls and ods workbooks.

An error cell is kept as its text (#DIV/0!), and a formula with no saved result as "=…", so that
neither can pass for a blank.
"""

import datetime
import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from equisam.errors import InputError, suggest
from equisam.io.cells.content import check_cells, open_archive, parsing
from equisam.io.cells.grid import Grid, column_number, label_key
from equisam.io.cells.numbers import Cell

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]+)(\d+)[\"'][^<>]*(?<!/)>")
_CELL_WITH_NO_ADDRESS = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^<>]*?\br=)")
_FORMULA_OR_ERROR = re.compile(rb"<(?:\w+:)?f[\s>/]|\st=[\"']e[\"']")


def workbook_grids(content: bytes, path: Path, sheet: str | int | None = None) -> list[Grid]:
    """Every sheet, or the one named (or numbered from 1)."""
    with parsing(path, "a workbook"):
        if content.startswith(OLE):
            return list(_xls(content, path, sheet))
        archive = open_archive(content, path)
        names = archive.namelist()
        if "content.xml" in names:
            from equisam.io.cells.ods import ods_grids

            grids = ods_grids(archive, path)
            wanted = choose_sheets([str(grid.sheet) for grid in grids], sheet, path)
            return [grid for grid in grids if grid.sheet in wanted]
        if "xl/workbook.xml" not in names:
            raise InputError(
                f"{path}: is a zip archive, but not an xlsx, xlsm or ods workbook. Unpack it, or "
                "save it as xlsx."
            )
        return list(_xlsx(content, archive, path, sheet))


def choose_sheets(names: list[str], sheet: str | int | None, path: object) -> list[str]:
    if sheet is None:
        return names
    found = [name for name in names if name == str(sheet)]
    found = found or [name for name in names if label_key(name) == label_key(str(sheet))]
    if not found and str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        found = [names[int(sheet) - 1]]
    if not found:
        raise InputError(f'{path}: there is no sheet "{sheet}". {suggest(sheet, names)}')
    return found[:1]


def as_cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value)


def _xlsx(
    content: bytes, archive: zipfile.ZipFile, path: Path, sheet: str | int | None
) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook

    listing = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    entries = {
        entry.attrib["name"]: entry.attrib
        for entry in ElementTree.fromstring(listing).iterfind("{*}sheets/{*}sheet")
    }
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    cells = 0
    for name in choose_sheets(list(entries), sheet, path):
        link = next(value for key, value in entries[name].items() if key.endswith("}id"))
        if "chartsheets/" in targets[link]:
            continue
        xml = archive.read(posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/"))
        # The library allocates the whole rectangle, so one far cell could take all memory.
        height, width = _extent(xml)
        cells += height * width
        check_cells(cells, f'{path}, sheet "{name}"')
        rows: list[list[Cell]] = [
            [value if type(value) in (str, float) else as_cell(value) for value in row]  # type: ignore[misc]
            for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        ]
        for row, column, text in _unusable_cells(xml, b"fullCalcOnLoad" in listing, path):
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = text
        hidden = entries[name].get("state", "visible") != "visible"
        yield Grid(str(path), rows, name, hidden=hidden)


def _extent(xml: bytes) -> tuple[int, int]:
    filled = _FILLED_CELL.findall(xml)
    columns = {letters.upper() for letters, _ in filled}
    height = max(map(int, {digits for _, digits in filled}), default=0)
    width = max((column_number(letters.decode()) + 1 for letters in columns), default=0)
    if _CELL_WITH_NO_ADDRESS.search(xml):  # it follows the cell before it
        rows = re.split(rb"<(?:\w+:)?row\b", xml)
        numbers = map(int, re.findall(rb"row\s[^<>]*?\br=.(\d+)", xml))
        height = max(height, len(rows), max(numbers, default=0))
        width += max(len(_CELL_WITH_NO_ADDRESS.findall(row)) for row in rows)
    return height, width


def _unusable_cells(xml: bytes, never_calculated: bool, path: Path) -> list[tuple[int, int, str]]:
    """Errors and formulas with no result, both of which the library reads as blank."""
    found: list[tuple[int, int, str]] = []
    zeros: list[tuple[int, int, str]] = []
    end = 0
    for mark in _FORMULA_OR_ERROR.finditer(xml):
        if mark.start() < end:
            continue
        inside_tag = not mark[0].startswith(b"<")
        start = xml.rfind(b"<", 0, mark.start() + (1 if inside_tag else 0))
        tag = re.compile(rb"<((?:\w+:)?c)[\s>]").match(xml, start)
        if not tag:
            continue
        end = xml.index(b"</" + tag[1] + b">", start)
        cell = xml[start:end]
        value = re.search(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)", cell)
        is_error = re.search(rb"\st=[\"']e[\"']", cell)
        if not is_error and (value[1] != b"0" if value else re.search(rb"\st=.(str|inl)", cell)):
            never_calculated = never_calculated and not value
            continue
        address = _FILLED_CELL.match(cell)
        if not address:
            raise InputError(f"{path}: holds an error or a formula with no result. Save it again.")
        place = int(address[2]) - 1, column_number(address[1].decode().upper())
        formula = re.search(rb"<(?:\w+:)?f(?:\s[^>]*)?>([^<]*)", cell)
        text = "=" + html.unescape(formula[1].decode()) if formula else "="
        if is_error:
            found.append((*place, value[1].decode() if value else "#ERROR"))
        else:
            (zeros if value else found).append((*place, text))
    # Programs that cannot calculate store 0 for every formula and ask Excel to work them out.
    return found + (zeros if never_calculated else [])


def _xls(content: bytes, path: Path, sheet: str | int | None) -> Iterator[Grid]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )

    def convert(kind: int, value: Any) -> Cell:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#ERROR")
        if kind == xlrd.XL_CELL_DATE and 1 <= value < 2_958_466:
            return as_cell(xlrd.xldate_as_datetime(value, book.datemode))
        return as_cell(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    cells = 0
    for name in choose_sheets(book.sheet_names(), sheet, path):
        page = book.sheet_by_name(name)
        cells += page.nrows * page.ncols
        check_cells(cells, f'{path}, sheet "{name}"')
        rows = [
            list(map(convert, page.row_types(i), page.row_values(i))) for i in range(page.nrows)
        ]
        yield Grid(str(path), rows, name, hidden=page.visibility != 0)
