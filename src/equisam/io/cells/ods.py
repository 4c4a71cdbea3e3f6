"""OpenDocument spreadsheets.

Read here because python-calamine takes their error cells for blanks or zeros, and expands a
repeated cell however many times the file asks.
"""

import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse

from equisam.io.cells.content import check_cells
from equisam.io.cells.grid import Grid
from equisam.io.cells.numbers import Cell

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


def ods_grids(archive: zipfile.ZipFile, path: Path) -> list[Grid]:
    grids: list[Grid] = []
    rows: list[list[Cell]] = []
    height = width = earlier_cells = 0
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == _TABLE + "table-row":
                row = _row(element, path)
                repeats = max(int(element.get(_TABLE + "number-rows-repeated", 1)), 1)
                if row:  # blank rows, which run to the foot of the sheet, are only counted
                    width = max(width, len(row), 10)
                    check_cells(earlier_cells + (height + repeats) * width, path)
                    rows.extend([] for _ in range(height - len(rows)))
                    rows.extend(row.copy() for _ in range(repeats))
                height += repeats
                element.clear()
            elif element.tag == _TABLE + "table":
                grids.append(Grid(str(path), rows, element.get(_TABLE + "name", "")))
                earlier_cells += len(rows) * width
                rows, height, width = [], 0, 0
    return grids


def _row(element: Element, path: Path) -> list[Cell]:
    row: list[Cell] = []
    width = 0
    for child in element:
        cell = _cell(child)
        repeats = max(int(child.get(_TABLE + "number-columns-repeated", 1)), 1)
        if cell != "":
            check_cells(width + repeats, path)
            row += [""] * (width - len(row)) + [cell] * repeats
        width += repeats
    return row


def _cell(element: Element) -> Cell:
    text = "\n".join(map(_text, element.iterfind(_TEXT + "p")))
    kind, formula = element.get(_OFFICE + "value-type"), element.get(_TABLE + "formula")
    if formula and text.startswith(("#", "Err:")) and text.strip("#"):
        return text
    if kind in ("float", "percentage", "currency") and _OFFICE + "value" in element.attrib:
        return float(element.attrib[_OFFICE + "value"])
    if formula and kind is None and element.find(_TEXT + "p") is None:
        return "=" + formula.partition("=")[2]
    return element.get(_OFFICE + "date-value") or text or element.get(_OFFICE + "string-value", "")


def _text(element: Element) -> str:
    if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
