"""Figures checked against what they may be: in a source table keyed by `item`, or after shocks."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

from equisam.errors import InputError, suggest
from equisam.io.tables.sources import key_columns
from equisam.models.family import StudyData, place
from equisam.models.shocks import entry_name

if TYPE_CHECKING:
    from equisam.mcp import State


@dataclass(frozen=True)
class Allowed:
    """The values that an item may take, and those limits in words."""

    words: str
    low: float = -math.inf
    high: float = math.inf
    excluded: tuple[float, ...] = ()

    def __contains__(self, value: float) -> bool:
        inside = self.low <= value <= self.high and value not in self.excluded
        return inside and math.isfinite(value)


ANY = Allowed("a finite number")
POSITIVE = Allowed("above 0", 0, excluded=(0,))
NOT_NEGATIVE = Allowed("0 or more", 0)
SHARE = Allowed("from 0 to 1", 0, 1)
POSITIVE_SHARE = Allowed("above 0 and at most 1", 0, 1, excluded=(0,))
INNER_SHARE = Allowed("between 0 and 1", 0, 1, excluded=(0, 1))


def require_positive(shocked: State, names: Collection[str]) -> None:
    """A parameter's own range admits its limits, so a zero has to be refused apart."""
    blocks = shocked.system.variables | shocked.system.parameters
    for name in (name for name in names if name in blocks):
        for offset, value in enumerate(shocked.array(name)):
            if value not in POSITIVE:
                entry = entry_name(blocks[name], offset)
                raise InputError(f"{entry} would be {value:g}, and it must be {POSITIVE.words}.")


class Entries:
    """A table keyed by `item` and by `keys`, where a blank or absent key stands for every label.

    A row that names a label wins over a blank one, and earlier keys count for more than later ones.
    Unknown items and values out of range are refused on reading.
    """

    def __init__(
        self, data: StudyData, name: str, keys: Sequence[str], items: Mapping[str, Allowed]
    ) -> None:
        table = data.table(name, ["item"])
        self.file = place(table, name)
        absent = [key for key in keys if key not in table]
        unread = [key for key in key_columns(table) if key not in ("item", *keys)]
        if absent and unread:
            raise InputError(
                f'{self.file}: the column "{unread[0]}" would be ignored, and there is no column '
                f'"{absent[0]}". Rename it, or add an empty "{absent[0]}" beside it.'
            )
        columns = data.columns(name, ["item"], keys)
        self._keys = tuple(keys)
        self._values: dict[tuple[str, ...], float] = {}
        self._lines: dict[tuple[str, ...], object] = {}

        rows = zip(columns["item"], *(map(str, columns[key]) for key in keys), strict=True)
        for row, value, line in zip(rows, columns["value"], columns["line"], strict=True):
            item = row[0]
            self._values[row], self._lines[row] = float(value), line
            if item not in items:
                raise InputError(
                    f'{self._place(row)}: unknown item "{item}". {suggest(item, items)}'
                )
            if value not in items[item]:
                raise InputError(
                    f"{self.where(*row)} is {value:g}, and it must be {items[item].words}."
                )

    def __call__(self, item: str, *labels: str) -> float:
        value = self.get(item, *labels)
        if value is None:
            raise InputError(f"{self.where(item, *labels)} is missing. Add a row for it.")
        return value

    def get(self, item: str, *labels: str) -> float | None:
        row = self._row(item, labels)
        return None if row is None else self._values[row]

    def items(self) -> list[str]:
        """The items that the table gives, in its order."""
        return list(dict.fromkeys(row[0] for row in self._values))

    def labels(self, key: str, item: str | None = None) -> list[str]:
        """The labels in one key column, in the table's order; for one item, if it is named."""
        axis = 1 + self._keys.index(key)
        rows = (row for row in self._values if row[axis] and item in (None, row[0]))
        return list(dict.fromkeys(row[axis] for row in rows))

    def require_known(self, key: str, known: Collection[str], item: str | None = None) -> None:
        """Refuse a label outside `known`, whose row would otherwise never be read."""
        axis, usable = 1 + self._keys.index(key), {"", *known}
        for row in self._values:
            if row[axis] not in usable and item in (None, row[0]):
                cure = suggest(row[axis], known) if known else f"Leave the {key} blank."
                raise InputError(f'{self._place(row)}: {row[0]} has no {key} "{row[axis]}". {cure}')

    def where(self, item: str, *labels: str) -> str:
        """The file, the line and the name of an entry, to open an error message."""
        named = ", ".join(label for label in labels if label)
        return f"{self._place(self._row(item, labels))}: {item}" + (f"[{named}]" if named else "")

    def _row(self, item: str, labels: Sequence[str]) -> tuple[str, ...] | None:
        choices = [(label, "") for label in labels] + [("",)] * (len(self._keys) - len(labels))
        return next((row for row in product((item,), *choices) if row in self._values), None)

    def _place(self, row: tuple[str, ...] | None) -> str:
        line = None if row is None else self._lines[row]
        return self.file if line is None else f"{self.file}, line {line}"
