"""Text whose cells are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from equisam.errors import InputError
from equisam.io.cells.content import check_cells
from equisam.io.cells.grid import Grid, cell_text
from equisam.io.cells.numbers import is_number

_SEPARATORS = "\t;|,"  # rarest in ordinary text first, which settles a tie
_SAMPLE_ROWS = 60
_UNSPLIT = re.compile(r"[\t;|]-?\d|,-?\d+[,.]|\D,-?\d")


def delimited_grid(text: str, file: str) -> Grid:
    declared = re.match(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:  # Excel's own hint
        text = text[declared.end() :]
    separator = declared[1] if declared else _find_separator(text)
    check_cells(text.count(separator) // (10 if separator == " " else 1), file)
    if separator == " ":
        text = re.sub(r"(?m)(?<![ \t])[ \t]++(?=\r?$)", "", text)
    check_cells(10 * max(text.count("\n"), text.count("\r")), file)  # a row costs ten cells' memory
    try:
        rows, lines = _split(text, separator, file)
    except InputError:
        # Spaces after a closing quote are harmless; a quote left open swallows whole lines.
        text = re.sub(rf'" ++(?=[{re.escape(separator)}\r\n]|$)', '"', text)
        rows, lines = _split(text, separator, file)
    return Grid(file, rows, separator=separator, lines=lines)


def unpacked(grid: Grid) -> Grid:
    """A spreadsheet that expects another separator puts each line of a CSV file in one cell."""
    lines = [cell_text(row[0]) for row in grid.rows] if grid.width == 1 else []
    filled = [line for line in lines if line]
    if not any(2 * sum(mark in line for line in filled) > len(filled) > 1 for mark in ",;"):
        return grid
    inner = delimited_grid("\n".join(lines), grid.file)
    numbers = [grid.lines[line - 1] for line in inner.lines]
    return replace(inner, sheet=grid.sheet, lines=numbers, notes=grid.notes)


def _reader(text: str, separator: str, strict: bool) -> Any:
    # StringIO would take four bytes a character.
    content = io.BytesIO(text.encode("utf-8", "replace"))
    stream = io.TextIOWrapper(content, encoding="utf-8", newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(text: str, separator: str, file: str) -> tuple[list[Any], list[int]]:
    reader = _reader(text, separator, strict=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        raise InputError(
            f"{file}, line {lines[-1]}: a cell does not end where it should ({error}). If it "
            'starts with a quote, end it with one, and double each quote inside it ("").'
        ) from None
    return rows, lines[:-1]


def _find_separator(text: str) -> str:
    """The separator that leaves the most numbers whole, and rows of equal length."""
    sample = text[:200_000]
    present = [separator for separator in _SEPARATORS if separator in sample]
    if present == [","] and sample.count(",") > sample.count(" "):
        return ","
    scores = {separator: _score(sample, separator) for separator in present}
    best = max(scores, key=scores.__getitem__, default=",")
    _, numbered, regular = scores.get(best, (0, 0, 0))
    _, spaced_numbered, spaced_regular = _score(sample, " ")
    return " " if spaced_numbered > 2 * numbered and spaced_regular > regular else best


def _score(sample: str, separator: str) -> tuple[int, int, int]:
    """Numbers less cells that still hold a separator; rows with a number; rows of one length."""
    rows = []
    with suppress(csv.Error):
        for row in islice(filter(None, _reader(sample, separator, strict=False)), _SAMPLE_ROWS):
            if len(row) > 1 and not row[0].startswith("#"):
                rows.append(row)
    numbers = [sum(map(is_number, row[:300])) for row in rows]
    cells = (cell for row in rows for cell in row[:300])
    unsplit = sum(bool(_UNSPLIT.search(cell)) and not is_number(cell) for cell in cells)
    return (
        sum(numbers) - unsplit,
        sum(map(bool, numbers)),
        max(Counter(map(len, rows)).values(), default=0),
    )
