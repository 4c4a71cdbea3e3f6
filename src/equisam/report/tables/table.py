"""A finished table: labelled rows of numbers, ready for any file format."""

import re
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from equisam.report.keys import Key
from equisam.report.spec import Show

PERCENT_DECIMALS = 2
# More labels than this, each longer than this, do not fit across a printed page.
_MOST_LONG_LABELS, _SHORT_LABEL = 5, 14


class Cell(NamedTuple):
    value: float
    decimals: int
    show: Show
    key: Key | None  # None where there is no result to explain
    blank: bool = False
    scale: float = 1.0
    is_part: bool = False  # one shock's contribution to the result


class Column(NamedTuple):
    label: str
    group: str = ""
    scenario: str = ""  # if it stands for one


class Note(NamedTuple):
    mark: str
    text: str


@dataclass(frozen=True)
class Row:
    """A row of numbers or, with no cells, a heading."""

    label: str
    indent: int = 0
    bold: bool = False
    mark: str = ""
    cells: list[Cell] = field(default_factory=list)
    indicator: str = ""
    item: str = ""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    subtitle: str
    columns: list[Column]
    rows: list[Row]
    notes: list[Note]
    versus: str | None = None

    def labels(self) -> list[str]:
        """Of the columns, each with the heading above it."""
        return [f"{c.group}: {c.label}" if c.group else c.label for c in self.columns]

    def frame(self) -> pd.DataFrame:
        """The numbers at full precision, by indicator and label."""
        rows = [row for row in self.rows if row.cells]
        names = [(row.indicator, row.label) for row in rows]
        index = pd.MultiIndex.from_tuples(names, names=["indicator", "label"])
        return pd.DataFrame([[c.value for c in row.cells] for row in rows], index, self.labels())

    def _repr_html_(self) -> str:
        from equisam.report.page.render import table_html

        return table_html(self)

    def spans(self) -> list[tuple[str, int]]:
        """The headings above the column labels, with their widths; empty if there are none."""
        groups = [column.group for column in self.columns]
        return [(name, len(list(run))) for name, run in groupby(groups)] if any(groups) else []

    def narrowed(self) -> "Table":
        """This table with numbers for its column labels, and a key, if they are too wide."""
        if sum(len(column.label) > _SHORT_LABEL for column in self.columns) <= _MOST_LONG_LABELS:
            return self
        start = int(next(row for row in self.rows if row.cells).cells[0].show == "base")
        labels = [column.label for column in self.columns[start:]]
        own = [match for label in labels if (match := re.fullmatch(r"(\d+)[.:)] (.+)", label))]
        if len({match[1] for match in own}) == len(labels):
            numbered = [(f"({match[1]})", match[2]) for match in own]
        else:
            numbered = [(f"({number})", label) for number, label in enumerate(labels, 1)]
        columns = self.columns[:start] + [
            column._replace(label=number)
            for column, (number, _) in zip(self.columns[start:], numbered, strict=True)
        ]
        key = Note("", "; ".join(" ".join(pair) for pair in numbered) + ".")
        return replace(self, columns=columns, notes=[key, *self.notes])
