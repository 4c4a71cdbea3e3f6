"""Sheets laid out for print, rewritten so that the search for a matrix can read them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from equisam.io.cells.delimited import unpacked
from equisam.io.cells.grid import Grid, cell_text, is_blank, label_key
from equisam.io.cells.labels import is_total
from equisam.io.cells.numbers import Cell, is_number
from equisam.io.matrix.layout import is_words

_LEVELS = 4  # columns that may hold labels
_MOST_PANELS = 200
_NUMBERED = re.compile(r"\(?(\d{1,4})[.)]? (?:- )?(.+)")
_COLUMN_NUMBER = re.compile(r"[(\[]?(\d{1,4})[.)\]]?")
_LEADERS = re.compile(r"(?: ?[.…]){3,}$")


def rewritings(grid: Grid) -> Iterator[Grid]:
    """Other readings of a sheet in which no matrix was found."""
    for rewrite in (_labels_to_the_left, _plain_labels, unpacked):
        if (other := rewrite(grid)) is not grid:
            yield other


def _labels_to_the_left(grid: Grid) -> Grid:
    """Row labels are on the right in Arabic and Persian. The addresses of figures stay true."""
    count = 0
    while count < min(_LEVELS, grid.width - 1) and is_words(grid.rows[-1][-1 - count]):
        count += 1
    if not count:
        return grid
    rows = [row[-count:] + row[:-count] for row in grid.rows]
    return replace(grid, rows=rows, left=grid.left - count)


def _plain_labels(grid: Grid) -> Grid:
    """Labels such as "3. Fishing ....." down the side, under a heading "Fishing", "3" or "(3)"."""
    rows = [list(row) for row in grid.rows]
    names: dict[str, str] = {}
    for row in rows:
        for j, cell in enumerate(row[:_LEVELS]):
            if is_words(cell):
                row[j] = text = _LEADERS.sub("", cell_text(cell)[:500])
                if numbered := _NUMBERED.fullmatch(text):
                    row[j] = names[numbered[1]] = numbered[2]
    header = next((row for row in rows if sum(map(is_number, row)) > 1), [])
    numbers = {
        j: found[1]
        for j, cell in enumerate(header)
        if (found := _COLUMN_NUMBER.fullmatch(cell_text(cell)))
    }
    steps = {int(b) - int(a) for a, b in pairwise(numbers.values())}
    if steps == {1} and len(numbers) >= sum(map(is_number, header)):
        for j, number in numbers.items():
            header[j] = names.get(number, number)
    return grid if rows == grid.rows else replace(grid, rows=rows)


def joined_panels(grid: Grid) -> Grid:
    """A matrix too wide for a page goes on below, with the same rows under further columns."""
    side = next((j for j in range(min(grid.width, _LEVELS)) if _has_labels(grid, j)), None)
    if side is None:
        return grid
    keys = [label_key(row[side]) for row in grid.rows]
    panels = _panels(grid, keys, side)
    headings = [
        label_key(cell)
        for panel in panels
        for cell in grid.rows[panel.start][side + 1 :]
        if not is_blank(cell) and not is_total(cell_text(cell))
    ]
    # Tables of two years repeat their headings; panels share the accounts out among them.
    known = len(set(headings) & set(keys))
    if len(panels) < 2 or len(set(headings)) < len(headings) or 2 * known <= len(headings):
        return grid
    first = panels[0]
    rows: list[list[Cell]] = [grid.rows[i][: side + 1] for i in first]
    origins: dict[int, tuple[int, int]] = {}
    for panel in panels:
        for j in range(side + 1, grid.width):
            if not all(is_blank(grid.rows[i][j]) for i in panel):
                origins[len(rows[0])] = (grid.lines[panel.start] - grid.lines[first.start], j)
                for row, i in zip(rows, panel, strict=True):
                    row.append(grid.rows[i][j])
    notes = [*grid.notes, f"The matrix is in {len(panels)} panels, which were put side by side."]
    lines = [grid.lines[i] for i in first]
    return replace(grid, rows=rows, lines=lines, lengths=(), origins=origins, notes=notes)


def _has_labels(grid: Grid, column: int) -> bool:
    return sum(is_words(row[column]) for row in grid.rows[:50]) > 3


def _panels(grid: Grid, keys: list[str], side: int) -> list[range]:
    """Blocks of rows with the same labels in the same order, each from the heading above it."""
    labels = set(keys) - {""}
    tops: list[int] = []
    for i, row in enumerate(grid.rows[:-1]):
        cells = row[side + 1 :]
        if not any(map(is_number, cells)) and any(label_key(cell) in labels for cell in cells):
            tops.append(i)
    if not 2 <= len(tops) <= _MOST_PANELS:
        return []
    later = set(keys[tops[1] + 1 :])
    figured = (i for i in range(tops[1] - 1, tops[0], -1) if keys[i] in later)
    last = next((i for i in figured if any(map(is_number, grid.rows[i][side + 1 :]))), tops[0])
    panels = [range(top, top + last - tops[0] + 1) for top in tops]
    blocks = {tuple(keys[panel.start + 1 : panel.stop]) for panel in panels}
    inside = {i for panel in panels for i in panel}
    stray = (i for i in range(tops[0], len(keys)) if i not in inside)
    # A line of figures that falls outside the panels would be lost by joining them.
    if len(blocks) > 1 or any(is_number(cell) for i in stray for cell in grid.rows[i][side + 1 :]):
        return []
    return panels
