"""A rectangle of cells that remembers where each came from."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from equisam.errors import InputError
from equisam.io.cells.content import check_cells
from equisam.io.cells.numbers import Cell

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_CORNER = r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,7})"


@dataclass
class Grid:
    """One sheet or text file. A blank cell is ""; rows are padded to the same length."""

    file: str
    rows: list[list[Cell]]
    sheet: str | None = None
    separator: str | None = None  # of a text file
    lines: Sequence[int] = ()  # each row's number in the file
    lengths: Sequence[int] = ()  # of the rows before padding
    left: int = 0  # columns cropped away
    origins: dict[int, tuple[int, int]] = field(default_factory=dict)  # see `_origin`
    hidden: bool = False
    notes: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # how the file stores its columns

    def __post_init__(self) -> None:
        self.lines = self.lines or range(1, len(self.rows) + 1)
        self.lengths = self.lengths or [len(row) for row in self.rows]
        width = max(map(len, self.rows), default=0)
        check_cells(width * len(self.rows), self.where)
        for row in self.rows:
            row.extend([""] * (width - len(row)))

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @property
    def where(self) -> str:
        return self.file if self.sheet is None else f'{self.file}, sheet "{self.sheet}"'

    def address(self, row: int, column: int) -> str:
        line, column = self._origin(row, column)
        return f"{column_letters(column)}{line}"

    def _origin(self, row: int, column: int) -> tuple[int, int]:
        """A cell's line and column in the file; `origins` has those of columns that were moved."""
        lines_down, column = self.origins.get(column, (0, column))
        return self.lines[row] + lines_down, self.left + column

    def line(self, row: int) -> str:
        return f"{self.where}, {'line' if self.separator else 'row'} {self.lines[row]}"

    def place(self, row: int, column: int) -> str:
        if self.separator:
            line, column = self._origin(row, column)
            return f"{self.where}, line {line}, column {column + 1}"
        return f"{self.where}, cell {self.address(row, column)}"

    def place_of(self, text: str) -> str:
        """Where a text first occurs."""
        row = next(number for number, cells in enumerate(self.rows) if text in cells)
        return self.place(row, self.rows[row].index(text))

    def crop(self, cell_range: str) -> "Grid":
        """The part in a range such as B7:GN202; a single cell names the top left corner."""
        top, left, bottom, right = parse_range(cell_range, self.where)
        kept = [i for i, line in enumerate(self.lines) if top < line <= (bottom or line)]
        if not kept or left >= self.width:
            raise InputError(f"{self.where}: the range {cell_range} is empty. Check --range.")
        return replace(
            self,
            rows=[self.rows[i][left:right] for i in kept],
            lines=[self.lines[i] for i in kept],
            lengths=[max(min(self.lengths[i], right or self.width) - left, 0) for i in kept],
            left=left,
        )


def parse_range(text: str, where: str) -> tuple[int, int, int | None, int | None]:
    """Top, left, bottom and right as slice bounds."""
    found = re.fullmatch(rf"{_CORNER}(?:(?::|\.\.){_CORNER})?", text.replace(" ", "").upper())
    if not found:
        raise InputError(f'{where}: "{text}" is not a range. Write --range like B7:GN202.')
    top, left = int(found[2]) - 1, column_number(found[1])
    if not found[3]:
        return top, left, None, None
    rows, columns = (top, int(found[4]) - 1), (left, column_number(found[3]))
    return min(rows), min(columns), max(rows) + 1, max(columns) + 1


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_number(letters: str) -> int:
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(letters[::-1])) - 1


def cell_text(cell: Cell) -> str:
    """A cell as a label: no stray spaces, and 2019 where a workbook stores 2019.0."""
    if not isinstance(cell, str):
        return repr(cell).removesuffix(".0")
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return " ".join(cell.split())


def label_key(cell: Cell) -> str:
    """What two spellings of one label share, whatever their case, spaces and kind of dash."""
    text = cell_text(cell)
    if not text.isascii():
        text = re.sub("[−–—‐‑]", "-", unicodedata.normalize("NFKC", text)).replace("’", "'")
    return text.replace(" ", "").casefold()


def loose_key(cell: Cell) -> str:
    """A `label_key` that also forgives a full stop or a comma at the end."""
    return label_key(cell).rstrip(".,;:")


def is_blank(cell: Cell) -> bool:
    return cell == "" or (isinstance(cell, str) and not cell_text(cell))
