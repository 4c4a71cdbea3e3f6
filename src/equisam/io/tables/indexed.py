"""Workbooks that list their ranges on an index sheet, as GAMS's GDXXRW reads them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from equisam.errors import InputError, suggest
from equisam.io.cells.content import read_bytes
from equisam.io.cells.formats import split_reference
from equisam.io.cells.grid import Grid, cell_text, is_blank, label_key, parse_range
from equisam.io.cells.numbers import Cell, check_decimal, find_decimal, not_a_number, parse_number
from equisam.io.cells.workbooks import choose_sheets, workbook_grids
from equisam.io.tables.sources import EVERY_STATUS

_OPTIONS = ("dim", "rdim", "cdim", "skipempty", "se", "values")
_NOT_A_MEMBER = ("no", "n", "false", "0")

Key = tuple[str, ...]


@dataclass(frozen=True)
class _Entry:
    """One line of the index."""

    name: str
    is_set: bool
    labels_only: bool
    grid: Grid  # cropped to the range
    row_levels: int
    column_levels: int
    gap: int | None  # blank lines that the data may hold; None when the range says where they end


def read_indexed_workbook(
    path: str | Path, *, index: str = "index", decimal: str | None = None
) -> dict[str, pd.DataFrame]:
    """Each set and parameter on the `index` sheet as a frame, in the order listed.

    The columns are `key_1`, `key_2`, … (row labels, then column labels), `value` (1 for a member
    of a set) and `line` (the row on its sheet). Blank cells are left out, and zeros are kept.
    """
    path = Path(path)
    decimal = check_decimal(decimal, str(path))
    sheets = {str(grid.sheet): grid for grid in workbook_grids(read_bytes(path), path)}
    listing = sheets[choose_sheets(list(sheets), index, path)[0]]
    frames: dict[str, pd.DataFrame] = {}
    for row, entry in _entries(listing, sheets):
        if entry.name.casefold() in map(str.casefold, frames):
            raise InputError(f'{listing.line(row)}: "{entry.name}" is listed twice. Keep one.')
        keys = [f"key_{i + 1}" for i in range(entry.row_levels + entry.column_levels)]
        frame = pd.DataFrame(list(_records(entry, decimal)), columns=[*keys, "value", "line"])
        frame = frame.astype({**dict.fromkeys(keys, str), "value": float, "line": "int64"})
        frame.attrs = {"file": str(path), "where": entry.grid.where}
        frames[entry.name] = frame
    if not frames:
        raise InputError(
            f"{listing.where}: lists nothing. Give each range a row such as: par, yield, "
            "Crops!A1, and its rdim and cdim under those headings."
        )
    return frames


def read_indexed_table(
    path: str | Path, *, status: str, source: str, index: str = "index", decimal: str | None = None
) -> pd.DataFrame:
    """The whole workbook as one source table, keyed by `symbol`, `key_1`, `key_2`, …"""
    if status not in EVERY_STATUS:
        raise InputError(f'{path}: "{status}" is not a status. {suggest(status, EVERY_STATUS)}')
    frames = read_indexed_workbook(path, index=index, decimal=decimal)
    table = pd.concat([frame.assign(symbol=name) for name, frame in frames.items()])
    keys = [name for name in table.columns if name.startswith("key_")]
    table = table.fillna(dict.fromkeys(keys, "")).assign(status=status, source=source)
    table = table[["symbol", *keys, "value", "status", "source", "line"]].reset_index(drop=True)
    table.attrs = {"file": str(path), "where": str(path), "notes": []}
    return table


def _entries(listing: Grid, sheets: dict[str, Grid]) -> Iterator[tuple[int, _Entry]]:
    rows = {i: list(map(cell_text, row)) for i, row in enumerate(listing.rows)}
    starts = [j for row in rows.values() for j, text in enumerate(row) if _is_kind(text)]
    left = min(starts, default=0)
    headings: list[str] = []
    for i, row in rows.items():
        kind, name, reference, *rest = [*row[left:], "", "", ""]
        if kind.startswith(("*", "#")) or not any(row[left:]):
            continue
        if not _is_kind(kind):
            if not headings and set(map(str.lower, rest)) & set(_OPTIONS):
                headings = [text.lower() for text in rest]
            elif name or reference:
                raise InputError(f'{listing.line(i)}: the type "{kind}" is not par, set or dset.')
            continue
        if not name:
            raise InputError(f"{listing.line(i)}: the name is blank. Name the {kind}.")
        options = {}
        for heading, text in zip(headings or [""] * len(rest), rest, strict=True):
            if re.fullmatch(r"\w+ ?= ?\S+", text):
                heading, text = text.lower().replace(" ", "").split("=", 1)
            if text and heading in _OPTIONS:
                options[heading] = text.lower()
            elif text and heading.startswith(("ignore", "merge", "cmerge", "nain", "squeeze")):
                raise InputError(f'{listing.line(i)}: the option "{heading}" cannot be read here.')
        yield i, _entry(kind.lower(), name, reference, options, sheets, listing.line(i))


def _is_kind(text: str) -> bool:
    return text.lower() in ("par", "set", "dset")


def _entry(
    kind: str, name: str, reference: str, options: dict[str, str], sheets: dict[str, Grid], at: str
) -> _Entry:
    def whole(option: str, default: int) -> int:
        text = options.get(option, str(default))
        if not re.fullmatch(r"[0-9]|1[0-9]|20", text):
            raise InputError(f'{at}: {option} must be a whole number up to 20, not "{text}".')
        return int(text)

    sheet, cells = split_reference(next(iter(sheets)), reference)
    grid = sheets[choose_sheets(list(sheets), sheet, at)[0]]
    cells = cells or "A1"
    is_open = parse_range(cells, at)[2] is None
    if "dim" in options:
        columns = whole("cdim", max(whole("dim", 0) - whole("rdim", 0), 0))
        columns = columns if {"rdim", "cdim"} & set(options) else min(whole("dim", 0), 1)
        rows = whole("rdim", max(whole("dim", 0) - columns, 0))
    elif {"rdim", "cdim"} & set(options):
        rows, columns = whole("rdim", 0), whole("cdim", 0)
    else:
        rows = columns = 1
    values = options.get("values", "auto")
    labels_only = kind == "dset" or (
        kind == "set"
        and (values in ("nodata", "dense", "all") or (values == "auto" and not rows * columns))
    )
    gap = whole("skipempty", whole("se", 1)) if is_open else None
    grid = grid.crop(cells)
    # The last sheet row or column may end with labels that have no values beside them.
    padded = [[*row, *[""] * (rows + 1)] for row in [*grid.rows, *[[]] * (columns + 1)]]
    lines = range(grid.lines[0], grid.lines[0] + len(padded))
    grid = replace(grid, rows=padded, lines=lines)
    return _Entry(name, kind != "par", labels_only, grid, rows, columns, gap)


def _keys(
    entry: _Entry, levels: int, lines: range, cell: Callable[[int, int], Cell]
) -> dict[int, Key]:
    """The labels along one axis. A blank outer label repeats the one before, as merged cells do."""
    if not levels:
        return {lines.start: ()}
    keys: dict[int, Key] = {}
    previous, blank_run = ("",) * levels, 0
    for line in lines:
        parts = [cell_text(cell(line, level)) for level in range(levels)]
        blank_run = 0 if any(parts) else blank_run + 1
        if entry.gap is not None and blank_run > entry.gap:
            break
        if any(parts):
            first = next(level for level, part in enumerate(parts) if part)
            keys[line] = previous = (*previous[:first], *parts[first:])
    return keys


def _records(entry: _Entry, decimal: str | None) -> Iterator[tuple[object, ...]]:
    grid, cells = entry.grid, entry.grid.rows
    down, across = range(entry.column_levels, len(cells)), range(entry.row_levels, grid.width)
    rows = _keys(entry, entry.row_levels, down, lambda i, level: cells[i][level])
    columns = _keys(entry, entry.column_levels, across, lambda j, level: cells[level][j])
    _refuse_unlabelled(entry, rows, columns)
    if not entry.is_set:
        block = (cells[i][j] for i in rows for j in columns)
        decimal = decimal or find_decimal(block, None, grid.place_of)
    seen: dict[Key, str] = {}
    for i, row_key in rows.items():
        for j, column_key in columns.items():
            cell, key = cells[i][j], row_key + column_key
            value = _value(entry, cell, decimal or ".", i, j)
            if value is None:
                continue
            if not all(key) or any(part.startswith(("#", "=")) for part in key):
                raise InputError(
                    f'{grid.place(i, j)}: a label of "{entry.name}" is blank or an error. Mend '
                    "it, or check rdim and cdim on the index sheet."
                )
            first = seen.setdefault(tuple(map(str.casefold, key)), grid.address(i, j))
            if first == grid.address(i, j):
                yield (*key, value, grid.lines[i])
            elif not entry.labels_only:
                raise InputError(
                    f"{grid.place(i, j)}: {entry.name}({', '.join(key)}) is already in cell "
                    f"{first}. Keep one, or check its range, rdim and cdim on the index sheet."
                )


def _refuse_unlabelled(entry: _Entry, rows: dict[int, Key], columns: dict[int, Key]) -> None:
    if entry.is_set or not rows or not columns:
        return
    # A line that lost its label may be the last, or may have ended an open range early.
    bottom = max(rows) + 1 + (entry.row_levels > 0)
    right = max(columns) + 1 + (entry.column_levels > 0)
    for i in range(entry.column_levels, min(bottom, len(entry.grid.rows))):
        for j in range(entry.row_levels, min(right, entry.grid.width)):
            if (i not in rows or j not in columns) and parse_number(entry.grid.rows[i][j]):
                raise InputError(
                    f'{entry.grid.place(i, j)}: this figure of "{entry.name}" has no label. '
                    "Label it, delete it, or end the range before it on the index sheet."
                )


def _value(entry: _Entry, cell: Cell, decimal: str, row: int, column: int) -> float | None:
    if entry.labels_only:
        return 1.0
    if is_blank(cell):
        return None
    if entry.is_set and not str(cell).startswith(("#", "=")):
        return None if label_key(cell) in _NOT_A_MEMBER else 1.0
    value = parse_number(cell, decimal)
    if value is None and label_key(cell) != "eps":
        raise not_a_number(cell, entry.grid.place(row, column), decimal)
    return value or 0.0
