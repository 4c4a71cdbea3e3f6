"""Output for spreadsheet programs, in which a user's text must never run as a formula."""

import io
import math
import re
from collections.abc import Callable
from datetime import datetime
from typing import Any

_SIGNED_NUMBER = re.compile(r"[-+][0-9,.]*(?:[eE][-+]?[0-9]+)?%?")


def spreadsheet_text(text: str) -> str:
    """Text for a CSV cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    runs = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if runs and not _SIGNED_NUMBER.fullmatch(text) else text


def sheet_name(wanted: str, book: Any) -> str:
    """The nearest name to `wanted` that Excel allows and that `book` does not yet use."""
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:31].strip("' ") or "Sheet"
    taken = {sheet.name.lower() for sheet in book.worksheets()} | {"history"}
    name, copy = stem, 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem[: 30 - len(str(copy))]} {copy}"
    return name


def workbook_bytes(fill: Callable[[Any], object]) -> bytes:
    """An xlsx file of what `fill` writes to the XlsxWriter workbook that it is given.

    The same content gives the same bytes. `write` keeps every string as text and leaves NaN
    blank, and `add_worksheet` mends names that Excel would refuse.
    """
    import xlsxwriter

    class Workbook(xlsxwriter.Workbook):
        def add_worksheet(self, name: str | None = None, worksheet_class: Any = None) -> Any:
            sheet = super().add_worksheet(name and sheet_name(name, self), worksheet_class)
            # `strings_to_formulas` alone still lets "{=A1}" through as an array formula.
            sheet.add_write_handler(str, _write_text)
            sheet.add_write_handler(float, _write_float)
            sheet.add_write_handler(np.float64, _write_float)
            return sheet

    import numpy as np

    stream = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "nan_inf_to_errors": True}
    book = Workbook(stream, {"in_memory": True, **options})
    book.set_properties({"created": datetime(2000, 1, 1)})
    fill(book)
    book.close()
    return stream.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> Any:
    if not text:
        return sheet.write_blank(row, column, None, style)
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter would copy it into the file as markup
    return sheet.write_string(row, column, text, style)


def _write_float(sheet: Any, row: int, column: int, value: float, style: Any = None) -> Any:
    if math.isnan(value):
        return sheet.write_blank(row, column, None, style)
    return sheet.write_number(row, column, value, style)
