"""Reading a SAM from whatever file holds it."""

import re
from itertools import chain
from pathlib import Path

import numpy as np

from equisam import limits
from equisam.errors import InputError
from equisam.io.cells.content import decode, enough_memory, read_bytes
from equisam.io.cells.formats import is_binary, load_grids, split_reference
from equisam.io.cells.grid import Grid, column_letters, parse_range
from equisam.io.cells.numbers import check_decimal, is_number
from equisam.io.matrix.candidates import Candidate, MatrixRead, check_accounts
from equisam.io.matrix.choice import choose
from equisam.io.matrix.gams import gams_candidates, is_gams
from equisam.io.matrix.gdx import gdx_candidates, is_gdx
from equisam.io.matrix.layout import is_words, plain_layout
from equisam.io.matrix.longform import long_candidates
from equisam.io.matrix.other_tables import NATIONAL_ACCOUNTS, has_input_output_words
from equisam.io.matrix.rearranged import joined_panels, rewritings
from equisam.io.matrix.square import square_candidates

__all__ = ["MatrixRead", "read_matrix"]


def read_matrix(
    path: str | Path,
    *,
    sheet: str | int | None = None,
    range: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    symbol: str | None = None,
    content: bytes | None = None,
) -> MatrixRead:
    """Find and read the SAM in a CSV, TSV, xlsx, xlsm, xls, ods, Parquet, GAMS or GDX file.

    No option is needed unless the file is ambiguous, and then the error names the one to give.
    `range` may cover the figures with their labels or without them. If the file's bytes are given
    as `content`, `path` only names it.
    """
    path = Path(path)
    decimal = check_decimal(decimal, str(path))
    sheet, cell_range = split_reference(sheet, range)
    # Sums that overflow are refused at the end.
    with enough_memory(path), np.errstate(over="ignore", invalid="ignore"):
        content = read_bytes(path) if content is None else content
        found = _candidates(content, path, sheet, cell_range, decimal, encoding, symbol)
        return choose(found, path)


def _candidates(
    content: bytes,
    path: Path,
    sheet: str | int | None,
    cell_range: str | None,
    decimal: str | None,
    encoding: str | None,
    symbol: str | None,
) -> list[Candidate]:
    candidates = _symbol_candidates(content, path, symbol, encoding)
    if candidates is not None:
        if sheet is not None or cell_range:
            raise InputError(f"{path}: holds GAMS data, so use --symbol, not --sheet or --range.")
        reason = "it has no table or parameter whose rows and columns are the same accounts"
    elif symbol is not None:
        raise InputError(f"{path}: --symbol is for GAMS and GDX files. Use --sheet or --range.")
    else:
        if not cell_range:
            _refuse_wide_header(content, path)
        grids = load_grids(content, path, sheet, cell_range, encoding)
        if cell_range:
            grids = [_crop(grids[0], cell_range)]
        candidates = [found for grid in grids for found in _grid_candidates(grid, decimal)]
        cells = (cell for grid in grids for row in grid.rows[:2000] for cell in row)
        if not candidates and has_input_output_words(cells):
            raise InputError(
                f"{path}: is not a SAM, for no row of labels matches a column of labels. It looks "
                f"like an input-output, supply or use table. {NATIONAL_ACCOUNTS}"
            )
        reason = (
            "no row of labels matches a column of labels, and it is not a list of row, column and "
            "value. A SAM names the same accounts along the top and down the side; if these are "
            "there, show where with --sheet and --range"
        )
    if not candidates:
        raise InputError(f"{path}: is not a SAM: {reason}.")
    return candidates


def _refuse_wide_header(content: bytes, path: Path) -> None:
    """Far too many accounts show in a text file's first line, before the rest is split."""
    labels = set(re.split(rb"[,;\t]", re.split(rb"[\r\n]", content[:1_000_000], maxsplit=1)[0]))
    if len(labels) > limits.MAX_ACCOUNTS + 100 and not is_binary(content):
        check_accounts(len(labels) - 1, str(path))


def _symbol_candidates(
    content: bytes, path: Path, symbol: str | None, encoding: str | None
) -> list[Candidate] | None:
    """None unless the file is GAMS text or GDX."""
    if is_gdx(content):
        return gdx_candidates(content, path, symbol)
    if is_binary(content) or path.suffix.lower() in (".csv", ".tsv"):
        return None
    text, notes = decode(content, path, encoding)
    return gams_candidates(text, path, symbol, notes) if is_gams(text, path) else None


def _grid_candidates(grid: Grid, decimal: str | None) -> list[Candidate]:
    whole = grid if plain_layout(grid) else joined_panels(grid)
    for reading in chain([whole], rewritings(grid)):
        if found := square_candidates(reading, decimal) or long_candidates(reading, decimal):
            return found
    return []


def _crop(grid: Grid, cell_range: str) -> Grid:
    """The range, widened to take in the labels if it holds only figures."""
    cropped = grid.crop(cell_range)
    top, left, bottom, right = parse_range(cell_range, grid.where)
    edge = [*cropped.rows[0], *(row[0] for row in cropped.rows)]
    if any(map(is_words, edge)) or not (top and left) or square_candidates(cropped, None):
        return cropped
    above = [row[left:right] for row, n in zip(grid.rows, grid.lines, strict=True) if n <= top]
    inside = [row for row, n in zip(grid.rows, grid.lines, strict=True) if n in cropped.lines]
    top, left = top - 1, left - 1
    while top > 0 and len(above) > 1 and not any(map(is_number, above[-2])):
        top, above = top - 1, above[:-1]
    while left > 0 and not any(is_number(row[left - 1]) for row in inside):
        left -= 1
    corner = f":{column_letters(right - 1)}{bottom}" if right else ""
    return grid.crop(f"{column_letters(left)}{top + 1}{corner}")
