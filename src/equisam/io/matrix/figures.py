"""The cells of a SAM as numbers: quickly when they are plain, and with care when they are not."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from equisam.io.cells.grid import Grid, is_blank
from equisam.io.cells.numbers import (
    AmbiguousDecimalError,
    Cell,
    find_decimal,
    not_a_number,
    parse_number,
)
from equisam.io.matrix.subtotals import imbalance

_PLAIN = dict.fromkeys(map(ord, "0123456789.eE+-\n"))
_PROVES_POINT = re.compile(r"\.(?:\d{0,2}|\d{4,})$|^-?0\.|\d{4}\.", re.MULTILINE)
_BALANCED, _UNBALANCED = 0.02, 0.05  # imbalance, as a share of all flows


def read_figures(
    cells: Sequence[Cell],
    grid: Grid,
    decimal: str | None,
    place: Callable[[int], str],
    as_matrix: Callable[[np.ndarray], np.ndarray],
) -> tuple[np.ndarray, str, list[str]]:
    """The matrix (NaN for a blank), the decimal mark, and a note if balance had to settle that."""
    plain = None if decimal == "," else _plain_figures(cells, decimal or grid.separator == ",")
    if plain is not None:
        return as_matrix(plain), ".", []

    def matrix(mark: str) -> np.ndarray:
        values = {cell: parse_number(cell, mark) for cell in dict.fromkeys(cells)}
        for cell, value in values.items():
            if value is None and not is_blank(cell):
                raise not_a_number(cell, place(cells.index(cell)), mark)
        return as_matrix(np.array([values[cell] for cell in cells], dtype=float))

    def mark_by(separator: str | None) -> str:
        return find_decimal(cells, separator, lambda text: place(cells.index(text)))

    try:
        decimal = decimal or mark_by(";")  # the separator that gives no hint
    except AmbiguousDecimalError:
        point, comma = imbalance(matrix(".")), imbalance(matrix(","))
        if min(point, comma) < _BALANCED and max(point, comma) > _UNBALANCED:
            decimal = "." if point < comma else ","
            note = (
                f'The decimal mark was taken to be "{decimal}", because the accounts do not '
                "balance otherwise (--decimal sets it)."
            )
            return matrix(decimal), decimal, [note]
        decimal = mark_by(grid.separator)
    return matrix(decimal), decimal, []


def _plain_figures(cells: Sequence[Cell], point_is_known: object) -> np.ndarray | None:
    text = "\n".join([cell for cell in cells if isinstance(cell, str)])
    if text.translate(_PLAIN) or not (
        point_is_known or "." not in text or _PROVES_POINT.search(text)
    ):
        return None
    try:
        values = np.array([np.nan if cell == "" else float(cell) for cell in cells])
    except ValueError:
        return None
    return None if np.isinf(values).any() else values
