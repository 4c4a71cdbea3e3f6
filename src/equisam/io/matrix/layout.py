"""Finding a square matrix in a sheet: the row and the column that hold the same labels."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

from equisam.io.cells.grid import Grid, cell_text, is_blank, label_key
from equisam.io.cells.labels import is_total
from equisam.io.cells.numbers import MISSING, Cell, is_number

_FIGURE = re.compile(r"[\s\d.,'’()+\-−–—$€£%]*+(?:(?<=[\d.])[eE][-+]?\d+)?|[#=].*", re.DOTALL)
_SAMPLE = 20  # cells looked at to tell a line of labels from a line of figures
_LEVELS = 4
_MOST_TRIED = 24


@dataclass
class Axis:
    """The rows or the columns of a matrix, so that one piece of code serves both."""

    kind: str
    cell: Callable[[int, int], Cell]  # by line of this axis, then by line of the other
    level: int  # the line of the other axis that holds our labels
    lines: range
    labels: dict[int, str] = field(default_factory=dict)
    keys: dict[int, str] = field(default_factory=dict)  # labels as they are compared

    def texts(self, level: int) -> dict[int, str]:
        return {line: cell_text(self.cell(line, level)) for line in self.lines}

    def name(self, labels: dict[int, str], key: Callable[[str], str] = label_key) -> None:
        self.labels = labels
        self.keys = {line: key(label) for line, label in labels.items() if label}

    def shared(self, other: "Axis") -> list[int]:
        """The lines whose label the other axis has too."""
        known = set(other.keys.values())
        return [line for line, key in self.keys.items() if key in known]


@dataclass
class Layout:
    grid: Grid
    rows: Axis
    columns: Axis
    pairs: dict[str, str] = field(default_factory=dict)  # a row, and the column joined to it
    numbers: dict[int, str] = field(default_factory=dict)  # of rows that have names too

    @property
    def size(self) -> int:
        shared = self.rows.shared(self.columns)
        return sum(not is_total(self.rows.labels[line]) for line in shared)

    @property
    def corner(self) -> tuple[int, int]:
        """The first cell of figures."""
        return self.rows.shared(self.columns)[0], self.columns.shared(self.rows)[0]

    def repeats(self) -> Iterator[tuple[Axis, int, int]]:
        """Pairs of lines that bear one account's label."""
        for axis, other in ((self.rows, self.columns), (self.columns, self.rows)):
            first: dict[str, int] = {}
            for line in axis.shared(other):
                earlier = first.setdefault(axis.keys[line], line)
                if earlier != line and not is_total(axis.labels[line]):
                    yield axis, earlier, line


def is_words(cell: Cell) -> bool:
    """Whether a cell holds a label, and not a figure, a blank or a failed formula."""
    return isinstance(cell, str) and not _FIGURE.fullmatch(cell) and cell.lower() not in MISSING


def find_layouts(grid: Grid) -> list[Layout]:
    """The matrices in a sheet."""
    if plain := plain_layout(grid):
        return [plain]
    grid = _with_corner(grid)
    layouts: list[Layout] = []
    for header, side in _label_lines(grid)[:_MOST_TRIED]:
        layout = _layout_at(grid, header, side)
        if layout is None:
            continue
        # Codes and descriptions may both label the same figures; the first found is the better.
        rivals = [i for i, other in enumerate(layouts) if _overlap(layout, other)]
        if not rivals:
            layouts.append(layout)
        elif len(rivals) == 1 and _names_the_numbers(layout, layouts[rivals[0]]):
            layouts[rivals[0]] = replace(layout, numbers=layouts[rivals[0]].rows.labels)
    return layouts


def _names_the_numbers(named: Layout, numbered: Layout) -> bool:
    """Whether one layout has a name for each account that the other only counts."""
    counted = numbered.rows.shared(numbered.columns)
    if not are_row_numbers([numbered.rows.labels[line] for line in counted]):
        return False
    top = named.corner[0]  # the numbers may count the lines of labels too
    needed = {k for k in counted if k >= top and not is_total(named.rows.labels.get(k, ""))}
    return needed <= {*named.rows.shared(named.columns)} and not any(named.repeats())


def are_row_numbers(cells: Sequence[Cell]) -> bool:
    texts = [text.strip("().") for cell in cells if not is_total(text := cell_text(cell))]
    return all(map(str.isdecimal, texts)) and {int(b) - int(a) for a, b in pairwise(texts)} == {1}


def plain_layout(grid: Grid) -> Layout | None:
    """The usual case, found without a search: the first row repeats the first column."""
    top = grid.rows[0][1:]
    if not top or top != [row[0] for row in grid.rows[1:]] or "" in top:
        return None
    if len(set(map(label_key, top))) < len(top) or is_number(grid.rows[0][0]):
        return None
    if are_row_numbers(top) and any(map(is_words, grid.rows[1][2:])):
        return None
    return Layout(grid, *_axes(grid, 0, 0))


def _axes(grid: Grid, header: int, side: int) -> tuple[Axis, Axis]:
    cells = grid.rows
    rows = Axis("row", lambda i, j: cells[i][j], side, range(header + 1, len(cells)))
    columns = Axis("column", lambda j, i: cells[i][j], header, range(side + 1, grid.width))
    for axis in (rows, columns):
        axis.name(axis.texts(axis.level))
    return rows, columns


def _with_corner(grid: Grid) -> Grid:
    """R, and text aligned with spaces, give the header no cell above the row labels."""
    if grid.separator:
        for i, row in enumerate(grid.rows[:_SAMPLE][:-1]):
            below = (label_key(later[0]) for later in grid.rows[i + 1 :])
            short = 2 < grid.lengths[i] + 1 == grid.lengths[i + 1] == grid.width
            if short and not is_blank(row[0]) and label_key(row[0]) in below:
                rows, lengths = list(grid.rows), list(grid.lengths)
                rows[i], lengths[i] = ["", *row[:-1]], grid.width
                return replace(grid, rows=rows, lengths=lengths)
    return grid


def _label_lines(grid: Grid) -> list[tuple[int, int]]:
    """Pairs of a row and a column that share labels: most first, then the shortest labels."""
    places: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for i, row in enumerate(grid.rows):
        words = {cell: label_key(cell) for cell in set(row) if is_words(cell)}
        if words:
            for j in [j for j, cell in enumerate(row) if cell in words]:
                if len(found := places[words[row[j]]]) < 40:  # a label is rare; filler text is not
                    found.append((i, j))
    votes: Counter[tuple[int, int]] = Counter()
    letters: Counter[tuple[int, int]] = Counter()
    headers = Counter(i for found in places.values() for i, _ in found)
    # A long table has a label or two on every row; only the fullest rows can be headers.
    likely = {i for i, count in headers.most_common(200) if count > 1}
    for key, found in places.items():
        tops = [(i, j) for i, j in found if i in likely]
        for pair in {(i, left) for i, j in tops for low, left in found if low > i and left < j}:
            votes[pair] += 1
            letters[pair] += len(key)
    for pair, count in _numbered_lines(grid):
        votes[pair] = max(votes[pair], count)
        letters[pair] = letters[pair] or 1000 * count  # names are better labels than numbers
    return sorted((p for p in votes if votes[p] > 1), key=lambda p: (-votes[p], letters[p], p))


def _numbered_lines(grid: Grid) -> Iterator[tuple[tuple[int, int], int]]:
    """Accounts may be numbered. Figures match by chance, so nearly all of a row must match."""
    for i, j in product(range(min(len(grid.rows), _SAMPLE)), range(min(grid.width, _LEVELS))):
        row = grid.rows[i]
        if not any(map(is_number, row[: j + 1])) and any(map(is_number, row[j + 1 : j + _LEVELS])):
            top = [label_key(cell) for cell in row[j + 1 :] if cell != ""]
            side = {label_key(lower[j]) for lower in grid.rows[i + 1 : i + 2 * len(row)]}
            if (count := len(side.intersection(top))) >= 0.7 * len(top):
                yield (i, j), count


def _layout_at(grid: Grid, header: int, side: int) -> Layout | None:
    rows, columns = _axes(grid, header, side)
    for axis, other in ((rows, columns), (columns, rows)):
        axis.lines = range(axis.lines.start, _end(axis, other))
        axis.name({line: axis.labels[line] for line in axis.lines})
    down, across = rows.shared(columns), columns.shared(rows)
    sample = [grid.rows[i][j] for i in down[:_SAMPLE] for j in across[:_SAMPLE]]
    if len(down) < 2 or 2 * sum(map(is_words, sample)) > sum(cell != "" for cell in sample):
        return None
    layout = Layout(grid, rows, columns)
    _add_levels(layout)
    return layout if rows.shared(columns) else None


def _end(axis: Axis, other: Axis) -> int:
    """Where the axis ends: at the labels of the next table, or at the edge of the sheet."""
    shared, crossing = axis.shared(other), other.shared(axis)[:_SAMPLE]
    seen: set[str] = set()
    accounts = set(shared)
    for line in axis.lines:
        if line in accounts:
            seen.add(axis.keys[line])
        elif seen and _is_heading(axis, other, line, crossing):
            following = next((axis.keys[later] for later in shared if later > line), None)
            same = all(label_key(axis.cell(line, k)) == other.keys[k] for k in crossing)
            if following is None or following in seen or not same:
                return line  # otherwise the heading is only repeated, as on a new page
    return axis.lines.stop


def _is_heading(axis: Axis, other: Axis, line: int, crossing: Sequence[int]) -> bool:
    cells = [axis.cell(line, k) for k in crossing]
    if all(label_key(cell) == other.keys[k] for cell, k in zip(cells, crossing, strict=True)):
        return True
    if axis.kind == "column" and all(len(cell_text(cell)) < 2 for cell in cells):
        return False  # flags beside the figures, such as "p" for provisional
    return sum(map(is_words, cells)) > 1 and not any(map(is_number, cells))


def _add_levels(layout: Layout) -> None:
    """Use the labels on other levels where those on this one are blank or not distinct."""
    rows, columns = layout.rows, layout.columns
    top, left = layout.corner
    levels = [(rows.texts(rows.level), columns.texts(columns.level), rows.level)]
    for side in sorted(
        range(max(rows.level - _LEVELS, 0), left), key=lambda j: abs(j - rows.level)
    ):
        down = rows.texts(side)
        known = {label_key(text) for text in down.values() if text}
        for header in range(max(columns.level - _LEVELS, 0), top)[::-1]:
            across = columns.texts(header)
            shared = known.intersection(map(label_key, across.values()))
            if side != rows.level and header != columns.level and 2 * len(shared) > len(known):
                levels.append((down, across, side))
                break
    for number, axis in enumerate((rows, columns)):
        texts = [level[number] for level in levels]
        axis.name({k: next(filter(None, (t[k] for t in texts)), "") for k in axis.lines})  # type: ignore[index]
    single = rows.labels, columns.labels
    for count in range(2, len(levels) + 1):
        if not any(layout.repeats()):
            return
        ordered = sorted(levels[:count], key=lambda level: level[2])
        rows.name(_joined([level[0] for level in ordered]))
        columns.name(_joined([level[1] for level in ordered]))
    if any(layout.repeats()):
        # "AGR" may be an activity and "agr" its commodity, if both axes spell them so.
        same = {*single[0].values()} & {*single[1].values()}
        folded = Counter(map(label_key, same))
        for axis, labels in zip((rows, columns), single, strict=True):
            axis.name(labels, lambda text: text if folded[label_key(text)] > 1 else label_key(text))


def _joined(levels: list[dict[int, str]]) -> dict[int, str]:
    """Labels such as "Factors.Land". A blank outer label repeats the last, as merged cells do."""
    labels = {}
    previous = [""] * len(levels)
    for line in levels[0]:
        parts = [level[line] for level in levels]
        if any(parts):
            first = next(depth for depth, part in enumerate(parts) if part)
            parts = previous = previous[:first] + parts[first:]
        labels[line] = ".".join(filter(None, parts))
    return labels


def _overlap(first: Layout, second: Layout) -> bool:
    def lines(layout: Layout) -> tuple[set[int], set[int]]:
        return set(layout.rows.shared(layout.columns)), set(layout.columns.shared(layout.rows))

    return all(one & two for one, two in zip(lines(first), lines(second), strict=True))
