"""A sheet of figures and words, with ranges and cells named as its user sees them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np

from equisam.errors import InputError, listing, suggest
from equisam.io.accounts import cubes
from equisam.io.accounts.cubes import Cube
from equisam.io.accounts.words import coded_kind
from equisam.io.cells.content import enough_memory, read_bytes
from equisam.io.cells.formats import load_grids
from equisam.io.cells.grid import Grid, cell_text, column_letters, parse_range
from equisam.io.cells.numbers import MISSING, find_decimal, parse_number

_NO_FIGURE = MISSING | {":", "x", "_", "n.d.", "nd", "n.s.", "[x]", "[z]", "[low]"}
_FLAGS = set("bcdefmnprsu")  # such as p for provisional, in a column beside the figures
_TITLE_ROWS = 15
_UNITS = re.compile(
    r"(?:^|[(,] ?| (?=in |en |em ))(?:in |en |em )?((?:[^\s(]{1,4}[ '])?"
    r"(?:[mb]illi?on|milh[oõ]es|milliard|thousand|miles de|milliers|1?[ ']?000\b)"
    r"[^(),]{0,20})(?:$|[),])",
    re.IGNORECASE,
)
_ROW_KINDS = {"compensation", "value_added", "surplus", "residents_abroad", "cif_fob"}
_COLUMN_KINDS = {"margins", "households", "exports", "investment", "total_supply"}


@dataclass(frozen=True, eq=False)
class Sheet:
    """`values` has NaN wherever there is no number, and `cells` has "" wherever there is nothing.

    Rows and columns have the names that ranges use: numbers and letters or, if `coded`, the
    publisher's codes. A coded sheet has its codes and names in its first two rows and columns.
    """

    file: str
    name: str | None
    cells: np.ndarray
    values: np.ndarray
    names: tuple[list[str], list[str]]
    hidden: bool = False
    coded: bool = False
    transposed: bool = False
    select: Mapping[str, str] = field(default_factory=dict)
    year: int | None = None
    unit: str = ""  # of a coded sheet
    lines: np.ndarray | None = None  # of each figure in an SDMX-CSV file

    @property
    def where(self) -> str:
        return self.file if self.name is None else f'{self.file}, sheet "{self.name}"'

    @cached_property
    def turned(self) -> "Sheet":
        return replace(
            self,
            cells=self.cells.T,
            values=self.values.T,
            names=self.names[::-1],
            transposed=not self.transposed,
            lines=None if self.lines is None else self.lines.T,
        )

    @property
    def units(self) -> str:
        """As a title gives them."""
        titles = (
            cell_text(cell) for cell in self.cells[:_TITLE_ROWS].flat if isinstance(cell, str)
        )
        return self.unit or next((m[1] for m in map(_UNITS.search, titles) if m), "")

    def text(self, row: int, column: int) -> str:
        return cell_text(self.cells[row, column])

    def place(self, row: int, column: int) -> str:
        line = f", line {self.lines[row, column]}" if self.lines is not None else ""
        return f"{self.where}{line}, cell {self.range_of([row], [column])}"

    def range_of(self, rows: Sequence[int], columns: Sequence[int]) -> str:
        """The range that spans these rows and columns."""
        ends = [
            (names[min(lines)], names[max(lines)])
            for names, lines in zip(self.names, (rows, columns), strict=True)
        ]
        (top, bottom), (left, right) = ends[::-1] if self.transposed else ends
        if self.coded:
            return f"{_span(top, bottom)} / {_span(left, right)}"
        return _span(left + top, right + bottom)

    def lines_of(self, text: str) -> tuple[list[int], list[int]]:
        """The rows and columns of a range."""
        if self.transposed:
            columns, rows = self.turned.lines_of(text)
            return rows, columns
        if self.coded:
            if text.count("/") != 1:
                raise InputError(
                    f'{self.where}: "{text}" is not a range of codes. Write the rows, a slash and '
                    'the columns, as in "CPA_A01:CPA_U / P7".'
                )
            down, across = text.split("/")
            return self.named(0, [down]), self.named(1, [across])
        top, left, bottom, right = parse_range(text, self.where)
        rows = [i for i, n in enumerate(self.names[0]) if top < int(n) <= (bottom or top + 1)]
        columns = list(range(left, min(right or left + 1, len(self.names[1]))))
        if not (rows and columns):
            raise InputError(f"{self.where}: the range {text} is empty. Correct it.")
        return rows, columns

    def named(self, axis: int, spans: Iterable[str]) -> list[int]:
        """The rows (axis 0) or columns that names such as "12", "F" or "H:J" stand for."""
        names, lines = self.names[axis], list[int]()
        for span in spans:
            ends = [end.strip() for end in span.split(":")]
            for end in ends:
                if not end or end not in names:
                    raise InputError(
                        f'{self.where} has no row or column "{end}" there. {suggest(end, names)}'
                    )
            places = [names.index(end) for end in ends]
            lines += range(min(places), max(places) + 1)
        return lines

    def spans(self, axis: int, lines: Iterable[int]) -> list[str]:
        """The inverse of `named`."""
        runs = groupby(enumerate(sorted(lines)), key=lambda pair: pair[1] - pair[0])
        names = [[self.names[axis][line] for _, line in run] for _, run in runs]
        return [_span(run[0], run[-1]) for run in names]


def _span(first: str, last: str) -> str:
    return first if first == last else f"{first}:{last}"


def open_file(
    path: Path, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> list[Sheet] | Cube:
    with enough_memory(path):
        content = read_bytes(path)
        if cubes.is_json(content):
            return cubes.json_stat(content, path)
        grids = load_grids(content, path, sheet, encoding=encoding)
        if len(grids) == 1 and cubes.is_sdmx(grids[0]):
            return cubes.sdmx_csv(grids[0])
        return [grid_sheet(grid, decimal) for grid in grids]


def grid_sheet(grid: Grid, decimal: str | None = None) -> Sheet:
    cells = np.array(grid.rows, dtype=object)
    texts = {cell for cell in cells.flat if isinstance(cell, str)}
    decimal = decimal or _decimal(sorted(texts), grid)
    numbers = {text: parse_number(text, decimal) for text in texts}
    blank = {text for text in texts if cell_text(text).lower() in _NO_FIGURE} - {"X", "ND", "NA"}
    blank |= texts & _FLAGS
    values = np.array([numbers.get(cell, cell) for cell in cells.flat], dtype=float)
    values[np.isinf(values)] = np.nan
    cells[np.array([cell in blank for cell in cells.flat]).reshape(cells.shape)] = ""
    names = list(map(str, grid.lines)), [column_letters(j) for j in range(grid.width)]
    return Sheet(grid.file, grid.sheet, cells, values.reshape(cells.shape), names, grid.hidden)


def _decimal(texts: list[str], grid: Grid) -> str:
    """Codes such as 1.2 may contradict the figures. The identities show a wrong choice."""
    try:
        return find_decimal(texts, grid.separator, grid.place_of)
    except InputError:
        read = {mark: sum(parse_number(t, mark) is not None for t in texts) for mark in ".,"}
        return max(",." if grid.separator == ";" else ".,", key=read.__getitem__)


def cube_sheet(cube: Cube, select: Mapping[str, str], year: int | None) -> Sheet:
    """A table with products down and their makers or users across."""
    lengths = {name: len(cube.codes(name)) for name in cube.labels if name not in cubes.TIME}
    free = [name for name in lengths if name != "geo" and name not in select and lengths[name] > 1]
    if len(free) < 2:
        raise InputError(
            f"{cube.file} is no table of products by industries: its dimensions are "
            f"{listing(cube.labels)}. Download the whole table."
        )

    def downness(name: str) -> int:
        kinds = set(map(coded_kind, cube.codes(name)))
        return len(kinds & _ROW_KINDS) - len(kinds & _COLUMN_KINDS)

    axes = sorted(sorted(free, key=lengths.__getitem__)[-2:], key=downness, reverse=True)
    cube = cube.sliced(axes, select, year)
    names = [["", "", *sorted(cube.codes(axis), key=_order)] for axis in axes]
    at = tuple(
        cube.figures[axis].map({code: i for i, code in enumerate(codes)}).to_numpy()
        for axis, codes in zip(axes, names, strict=True)
    )
    shape = len(names[0]), len(names[1])
    values, lines, cells = np.full(shape, np.nan), np.zeros(shape, int), np.full(shape, "", object)
    values[at] = cells[at] = cube.figures["value"].to_numpy()
    lines[at] = cube.figures["line"].to_numpy()
    for side, axis, codes in zip((cells.T, cells), axes, names, strict=True):
        side[:2] = codes, [cube.labels[axis].get(code, "") for code in codes]
    return Sheet(
        cube.file,
        None,
        cells,
        values,
        (names[0], names[1]),
        coded=True,
        select=cube.chosen,
        year=next(iter(cube.years), None),
        unit=next((cube.labels[d][cube.codes(d)[0]] for d in cube.labels if d == "unit"), ""),
        lines=lines if lines.any() else None,
    )


def _order(code: str) -> tuple[bool, list[str]]:
    """Products and industries first, however the file is sorted, with each next to its parts."""
    return coded_kind(code) is not None, [part.zfill(9) for part in re.findall(r"\d+|\D+", code)]
