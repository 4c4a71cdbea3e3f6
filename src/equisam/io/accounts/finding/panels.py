"""The separate tables on a sheet: each with its headings above and its labels on the left."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import PurePath

import numpy as np

from equisam.io.accounts.sheets import Sheet
from equisam.io.accounts.words import plain

_DEEPEST_HEADING = 10  # cells of text above a column's figures
_YEAR = re.compile(r"(?<![\d.,])(?:19[5-9]|20[0-9])\d(?![\d.,]\d|\d)")
_OTHER_YEAR = re.compile(
    r"(cpa|esa|sna|scn|sec|sic|nace|naics|cnae|base|rev\w*|refer\w*|pri\w+|pre[cç]\w+)"
    r"\W{0,3}(de |of |year )?\d{4}",
    re.IGNORECASE,
)
_VOLUMES = re.compile(
    r"\b(constant\w*|previous year|annee precedente|ano anterior|volume\w*|encadenad\w+)\b"
    r"|\ba precios$"
)


@dataclass(frozen=True, eq=False)
class Panel:
    """Its figures are at `rows` and `columns`; `header` lists rows, and `stub` columns."""

    sheet: Sheet
    rows: list[int]
    columns: list[int]
    header: list[int]
    stub: list[int]

    @cached_property
    def turned(self) -> "Panel":
        return Panel(self.sheet.turned, self.columns, self.rows, self.stub, self.header)

    def row_cells(self, row: int) -> list[str]:
        return [text for column in self.stub if (text := self.sheet.text(row, column))]

    def column_cells(self, column: int) -> list[str]:
        return self.turned.row_cells(column)

    @cached_property
    def titles(self) -> list[str]:
        """What stands over its labels and its first column."""
        columns = range(min(self.stub), self.columns[0] + 1)
        return [t for row in self.header for c in columns if (t := self.sheet.text(row, c))]

    @property
    def year(self) -> int | None:
        if self.sheet.coded:
            return self.sheet.year
        in_corner = [self.sheet.text(row, column) for row in self.header for column in self.stub]
        worded = [t for t in self.titles if t in in_corner or not _YEAR.match(t)]
        for texts in ([self.sheet.name or ""], worded, [PurePath(self.sheet.file).stem]):
            if len(years := years_in(texts)) == 1:
                return years[0]
        return None

    @property
    def is_in_volumes(self) -> bool:
        return any(_VOLUMES.search(plain(text)) for text in [self.sheet.name or "", *self.titles])


def years_in(texts: list[str]) -> list[int]:
    """Those of the figures, not of a classification or of base prices."""
    return sorted({int(year) for t in texts for year in _YEAR.findall(_OTHER_YEAR.sub("", t))})


def find_panels(sheet: Sheet) -> list[Panel]:
    height, width = sheet.values.shape
    if sheet.coded:
        return [Panel(sheet, list(range(2, height)), list(range(2, width)), [0, 1], [0, 1])]
    numbers = np.isfinite(sheet.values)
    words = (sheet.cells != "") & ~numbers
    panels: list[Panel] = []
    for header, body in _bands(sheet.values, numbers, words):
        for panel in _side_by_side(sheet, header, body, numbers, words):
            above = next((p for p in panels[::-1] if p.stub[-1] in panel.stub), None)
            if panels and _continues_across(panels[-1], panel):
                panels[-1] = replace(panels[-1], columns=panels[-1].columns + panel.columns)
            elif above and _continues_down(above, panel):
                columns = sorted({*above.columns, *panel.columns})
                longer = replace(above, rows=above.rows + panel.rows, columns=columns)
                panels[panels.index(above)] = longer
            else:
                panels.append(panel)
    return [panel for panel in panels if panel.header]


def _bands(
    values: np.ndarray, numbers: np.ndarray, words: np.ndarray
) -> Iterator[tuple[list[int], list[int]]]:
    """Runs of rows of figures, each with the rows of text above it."""
    depth = np.full(values.shape[1], _DEEPEST_HEADING)
    headings = np.zeros(len(values), int)
    for row in reversed(range(len(values))):
        headings[row] = (words[row] & (depth < _DEEPEST_HEADING)).sum()
        depth = np.where(numbers[row], 0, depth + words[row])
    counts = numbers.sum(axis=1)
    heads = (headings > counts) | np.array([_are_serial(row) for row in values])
    rows = np.flatnonzero(heads | (counts > 0)).tolist()
    for before, row, after in zip(rows, rows[1:], rows[2:], strict=False):
        # A row of codes between two rows of headings.
        heads[row] |= heads[before] and heads[after] and after - before == 2
    end = 0
    for is_head, run in groupby(rows, key=heads.__getitem__):
        if not is_head:
            body = list(run)
            above = [row for row in range(end, body[0]) if counts[row] or words[row].any()]
            yield above, body
            end = body[-1] + 1


def _are_serial(line: np.ndarray) -> bool:
    """Whether the numbers are codes, which rise as figures do not."""
    line = line[np.isfinite(line)]
    steps = np.diff(line)
    if len(line) < 3 or (line % 1).any():
        return False
    return bool((steps == 1).mean() > 0.75 or (len(line) > 8 and (steps > 0).mean() > 0.9))


def _side_by_side(
    sheet: Sheet, header: list[int], body: list[int], numbers: np.ndarray, words: np.ndarray
) -> Iterator[Panel]:
    figures, texts = numbers[body].sum(axis=0), words[body].sum(axis=0)
    used = np.flatnonzero(figures + texts).tolist()
    labels = {j: texts[j] > figures[j] and texts[j] >= min(2, len(body)) for j in used}
    first = next((j for j in used if labels[j]), None)
    if first is not None and used.index(first) < 3:
        labels |= {j: True for j in used if j < first}
    elif used:
        labels[used[0]] |= _are_serial(sheet.values[body, used[0]])
    for at, column in enumerate(used):
        before, after = (labels[used[i]] if 0 <= i < len(used) else False for i in (at - 1, at + 1))
        codes = sheet.values[body, column]
        if not labels[column] and (before or after):
            labels[column] = _are_serial(codes) or (before and after and _never_falls(codes))
    stub: list[int] = []
    for is_label, run in groupby(used, key=labels.__getitem__):
        if is_label:
            stub = list(run)
        elif stub:
            columns = list(run)
            has_figures = numbers[np.ix_(body, columns)].any(axis=1)
            has_label = (sheet.cells[np.ix_(body, stub)] != "").any(axis=1)
            if rows := np.array(body)[has_figures & has_label].tolist():
                yield Panel(sheet, rows, columns, header, stub)


def _never_falls(line: np.ndarray) -> bool:
    return bool((np.diff(line[np.isfinite(line)]) >= 0).all())


def _row_words(panel: Panel) -> list[str]:
    return [
        re.sub(r"(?<=[^\W\d]{4})[\d¹²³]$", "", " ".join(panel.row_cells(row))) for row in panel.rows
    ]


def _continues_across(left: Panel, right: Panel) -> bool:
    """A page of print that repeats the labels of the one before."""
    return left.rows == right.rows and _row_words(left) == _row_words(right)


def _continues_down(above: Panel, below: Panel) -> bool:
    """New rows, under no headings of their own or under the same again."""
    if len(set(_row_words(above)) & set(_row_words(below))) > len(below.rows) / 2:
        return False
    own = [below.column_cells(column)[-1:] for column in below.columns]
    same = [above.column_cells(column)[-1:] for column in below.columns]
    return own == same or sum(map(bool, own)) < len(own) / 2
