"""Tidy tables: a header and one record a row."""

import logging
import re
from collections.abc import Collection, Sequence
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.io.cells.content import enough_memory, read_bytes
from equisam.io.cells.delimited import unpacked
from equisam.io.cells.formats import load_grids, split_reference
from equisam.io.cells.grid import Grid, cell_text, is_blank, label_key
from equisam.io.cells.microdata import microdata_grid, microdata_kind
from equisam.io.cells.numbers import (
    MISSING,
    Cell,
    check_decimal,
    find_decimal,
    not_a_number,
    parse_number,
)
from equisam.io.tables.tidy import counts_rows, find_header, find_records, names_in


def read_table(
    path: str | Path,
    *,
    numeric: Collection[str] = (),
    required: Collection[str] = (),
    others: bool = True,
    sheet: str | int | None = None,
    range: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    codes_as_typed: bool = False,
) -> pd.DataFrame:
    """Read a table from CSV (also gzipped), a workbook, Parquet, Stata or SPSS.

    `required` columns must be there. `numeric` columns, where present, become floats, with NaN for
    a blank or NA. Both are found whatever their case, and take the spelling given here. The other
    columns are text, or are left out if `others` is false. The index is each record's line in the
    file, and `attrs` holds `file`, `where` and `notes`. A text column of nothing but 1.0, 2.0 and
    so on loses its ".0"; with `codes_as_typed`, only if it holds years or blanks.
    """
    path = Path(path)
    decimal = check_decimal(decimal, str(path))
    sheet, cell_range = split_reference(sheet, range)
    with enough_memory(path):
        content = read_bytes(path)
        if microdata_kind(content):
            keep = () if others else [*required, *numeric]
            grids = [microdata_grid(content, path, numeric, keep, encoding)]
        else:
            grids = load_grids(content, path, sheet, cell_range, encoding)
        if cell_range:
            grids = [grids[0].crop(cell_range)]
        grid = _choose_sheet(grids, required or numeric)
        grid = unpacked(grid) if len(required) > 1 else grid
        return _table(grid, numeric, required, others, decimal, codes_as_typed)


def _table(
    grid: Grid,
    numeric: Collection[str],
    required: Collection[str],
    others: bool,
    decimal: str | None,
    codes_as_typed: bool,
) -> pd.DataFrame:
    named = [*required, *numeric]
    header = find_header(grid, required or numeric)
    records = find_records(grid, header)
    columns = _columns(grid, header, records, named)
    for name in required:
        if name not in columns:
            raise InputError(
                f'{grid.line(header)}: there is no column "{name}". {suggest(name, columns)}'
            )
    if not records:
        grid.notes.append("The table has a header but no rows.")
    figures = [name for name in columns if name in numeric]
    cells = chain.from_iterable(columns[name] for name in figures)
    decimal = decimal or find_decimal(cells, grid.separator, grid.place_of)
    data = {
        name: _numbers(column, name, grid, records, decimal)
        if name in numeric
        else _texts(column, codes_as_typed)
        for name, column in columns.items()
        if others or name in named
    }
    frame = pd.DataFrame(data)
    frame.index = pd.Index([grid.lines[row] for row in records], name="line", dtype="int64")
    frame.attrs = {"file": grid.file, "where": grid.where, "notes": grid.notes, **grid.facts}
    for note in grid.notes:
        logging.getLogger("equisam").warning("%s: %s", grid.where, note)
    return frame


def _choose_sheet(grids: list[Grid], names: Collection[str]) -> Grid:
    if len(grids) == 1:
        return grids[0]
    matches = [names_in(grid.rows[find_header(grid, names)], names) for grid in grids]
    best = [grid for grid, count in zip(grids, matches, strict=True) if count == max(matches)]
    best = [grid for grid in best if grid.width > 1 and not grid.hidden] or best
    if len(best) > 1:
        raise InputError(
            f"{grids[0].file}: the table could be on any of the sheets "
            f"{listing(grid.sheet for grid in best)}. Name one with --sheet (in a study, `sheet:`)."
        )
    return best[0]


def _columns(
    grid: Grid, header: int, records: list[int], named: list[str]
) -> dict[str, Sequence[Cell]]:
    spelling = {label_key(name): name for name in named}
    names = [cell_text(cell) for cell in grid.rows[header]]
    last = max((j for j, name in enumerate(names) if name), default=0)
    body = list(zip(*(grid.rows[i] for i in records), strict=True)) or [()] * len(names)
    columns: dict[str, Sequence[Cell]] = {}
    for j, (name, cells) in enumerate(zip(names, body, strict=True)):
        if not name:
            used = next((i for i, cell in enumerate(cells) if not is_blank(cell)), None)
            if used is None or (j == 0 and counts_rows(cells)):
                continue
            if j > last:
                raise InputError(
                    f'{grid.place(records[used], j)}: "{cell_text(cells[used])[:40]}" has no '
                    f"heading on line {grid.lines[header]}. Name its column, or put quotes round "
                    "a cell of this line that holds the separator, or choose the table with "
                    "--range."
                )
            name = f"column {grid.left + j + 1}"
        if not set(names) & {spelling.get(label_key(name))}:
            name = spelling.get(label_key(name), name)
        if name in columns:
            raise InputError(f'{grid.line(header)}: two columns are called "{name}". Rename one.')
        columns[name] = cells
    return columns


def _texts(cells: Sequence[Cell], as_typed: bool) -> pd.Series:
    texts = {cell: cell_text(cell) for cell in set(cells)}
    # Programs save whole numbers as floats, above all in a column that has blanks.
    floats = r"(19|2\d)\d\d\.0" if as_typed and "" not in texts else r"(\d+\.0)?"
    if all(re.fullmatch(floats, text) for text in texts.values()):
        texts = {cell: text.removesuffix(".0") for cell, text in texts.items()}
    return pd.Series([texts[cell] for cell in cells], dtype=str)


def _numbers(
    cells: Sequence[Cell], name: str, grid: Grid, records: list[int], decimal: str
) -> np.ndarray:
    values = {}
    for cell in dict.fromkeys(cells):
        value = parse_number(cell, decimal)
        if value is None and cell_text(cell).casefold() not in MISSING:
            place = f'{grid.line(records[cells.index(cell)])}, column "{name}"'
            raise not_a_number(cell, place, decimal)
        values[cell] = np.nan if value is None else value
    return np.array([values[cell] for cell in cells], dtype=float)
