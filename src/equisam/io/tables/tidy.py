"""Finding a table's header and records among titles, comments, units, totals and notes."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from equisam.errors import listing
from equisam.io.cells.grid import Grid, cell_text, is_blank, label_key
from equisam.io.cells.labels import is_total
from equisam.io.cells.numbers import MISSING, Cell, is_number, parse_number

_HEADER_WITHIN = 200
FOOTNOTE = re.compile(r"\s*(\*+\s*\w|(sources?|notes?|fuente|fonte|quelle)\s*:)", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|ERROR)$")
_UNIT = re.compile(r"[-–—]?|%|[(\[].*[)\]]")


def names_in(row: Sequence[Cell], names: Collection[str]) -> int:
    return len(set(map(label_key, row)) & set(map(label_key, names)))


def _is_comment(row: Sequence[Cell]) -> bool:
    first = row[0]
    return (
        isinstance(first, str)
        and first.lstrip().startswith("#")
        and not _SPREADSHEET_ERROR.match(first)
    )


def find_header(grid: Grid, names: Collection[str]) -> int:
    """The row with most of the names or, failing that, the first as wide as the table."""
    top = dict(enumerate(grid.rows[:_HEADER_WITHIN]))
    matches = {i: (names_in(row, names), not _is_comment(row)) for i, row in top.items()}
    best = max(matches, key=matches.__getitem__)
    if matches[best][0]:
        return best
    # A lone "#" heads a column of row numbers.
    top = {i: row for i, row in top.items() if row[0] == "#" or not _is_comment(row)}
    filled = {i: [j for j, cell in enumerate(row) if not is_blank(cell)] for i, row in top.items()}
    filled = {i: cells for i, cells in filled.items() if cells}
    ends = Counter(cells[-1] for cells in filled.values() if len(cells) > 1)
    end = max(ends, key=lambda column: (ends[column], column), default=0)
    wide = (
        i for i, cells in filled.items() if cells[-1] >= end and 2 * len(cells) > end - cells[0]
    )
    return next((i for i in wide if len(filled[i]) > 1 or not ends), next(iter(filled), 0))


def find_records(grid: Grid, header: int) -> list[int]:
    """The rows of data: not blanks, comments, repeats of the header or notes at the foot."""
    names = grid.rows[header]
    records, commented = [], []
    for i, row in enumerate(grid.rows[header + 1 :], header + 1):
        if _is_comment(row):
            if row.count("") < len(row) / 2 and any(map(is_number, row)):  # may be a record
                commented.append(i)
        elif row != names and not all(map(is_blank, row)):
            records.append(i)
    if commented:
        lines = listing(grid.lines[i] for i in commented).replace('"', "")
        grid.notes.append(f"Lines that start with # were taken as comments: {lines}.")
    if sum(not is_blank(name) for name in names) < 2:
        return records
    foot = len(records)
    for position in reversed(range(len(records))):
        filled = [cell for cell in grid.rows[records[position]] if not is_blank(cell)]
        if isinstance(filled[0], str) and FOOTNOTE.match(filled[0]) and _all_words(filled[1:]):
            foot = position
        elif len(filled) > 1:
            break
        elif " " in cell_text(filled[0]) and all(map(is_blank, grid.rows[records[position] - 1])):
            foot = position
    if foot < len(records):
        grid.notes.append(f"The text from line {grid.lines[records[foot]]} on was taken as notes.")
    records = records[:foot]
    if len(records) > 1 and _is_units(grid.rows[records[0]], grid.rows[records[1]]):
        grid.notes.append(f"Line {grid.lines[records.pop(0)]} was taken as the columns' units.")
    if len(records) > 2 and _is_total([grid.rows[i] for i in records]):
        grid.notes.append(f"Line {grid.lines[records.pop()]} was left out as a total.")
    return records


def _is_units(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Only dashes and bracketed text, or else words above each of several columns of figures."""
    texts = list(map(cell_text, row))
    if any(is_number(text) and any(map(str.isdigit, text)) for text in texts):
        return False
    over_figures = [text for text, cell in zip(texts, below, strict=True) if is_number(cell)]
    described = len({text.casefold() for text in over_figures} - MISSING) == len(over_figures) > 2
    return described or (bool(over_figures) and all(map(_UNIT.fullmatch, texts)))


def _is_total(rows: list[list[Cell]]) -> bool:
    """Whether the last row has no text but "Total", or none, and sums the rows above."""
    *above, last = rows
    words = [cell_text(cell) for cell in last if not is_blank(cell) and not is_number(cell)]
    if not (len(words) == 1 and is_total(words[0])) and (words or not is_blank(last[0])):
        return False
    for mark in ".,":
        agreeing = 0
        for j, cell in enumerate(last):
            if stated := parse_number(cell, mark):
                total = sum(parse_number(row[j], mark) or 0 for row in above)
                agreeing += abs(stated - total) <= (1e-2 if words else 1e-6) * abs(stated)
        # With no label, one column may add up by chance.
        if agreeing >= (1 if words else 2):
            return True
    return False


def _all_words(cells: list[Cell]) -> bool:
    """Whether cells are the rest of a sentence that held commas, and not a record."""
    return len(cells) < 2 or all(parse_number(cell) is None for cell in cells[:-1])


def counts_rows(cells: Sequence[Cell]) -> bool:
    """Whether a column only numbers the rows, as pandas and R write it."""
    texts = list(map(cell_text, cells))
    return any(texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1))
