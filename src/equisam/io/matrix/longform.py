"""A SAM in long form: a row label, a column label and a value on each line."""

import re
from dataclasses import replace
from functools import partial
from itertools import combinations

from equisam.errors import InputError, listing
from equisam.io.cells.grid import Grid, cell_text, is_blank, label_key
from equisam.io.cells.numbers import is_number
from equisam.io.matrix.candidates import Candidate, MatrixRead
from equisam.io.matrix.figures import read_figures
from equisam.io.matrix.layout import is_words
from equisam.io.matrix.other_tables import NotASamError
from equisam.io.matrix.records import Records
from equisam.io.tables.tidy import counts_rows, find_header, find_records

_ACCOUNT = r"[_-]?(?:account|acc|code|label|name|id)?"
_ROW = re.compile(
    rf"(?:rows?|r|i|to|receivers?|receiving|recipient|payee|target|destination|ligne|fila|linha|zeile){_ACCOUNT}"
)
_COLUMN = re.compile(
    rf"(?:cols?|columns?|c|j|from|payers?|paying|spender|origin|colonne|columna|coluna|spalte){_ACCOUNT}"
)
_VALUE = re.compile(r"(?:obs_?)?val|amount|flow|payment|level|wert|montant|monto")
_DIRECTIONS = (  # 1 pays and -1 receives; "received from" is settled by its last word
    (r"\b(from|col|column)\b", 1),
    (r"\b(to|row|payee)\b", -1),
    (r"\b(pa[iy]|expend|spend|outlay|buyer|purchas|source|origin|induse|d[ée]pense|gasto)", 1),
    (r"\b(rec[eie]|income|revenue|seller|suppl|sink|dest|target|prod na|ingreso)", -1),
)
_LEAST_OVERLAP = 0.3
_WIDEST = 30
_SAMPLE = 500

Pair = tuple[list[int], list[int]]  # the columns that label the row, and the column, of a cell


def long_candidates(grid: Grid, decimal: str | None) -> list[Candidate]:
    if grid.width > _WIDEST:
        return []
    grid = replace(grid, notes=list(grid.notes))  # what is noted here holds for this reading only
    header = _find_header(grid)
    lines = find_records(grid, header)
    names = [label_key(cell) for cell in grid.rows[header]]
    if any(map(is_number, grid.rows[header])) and not _named_pair(names):
        labels = {label_key(cell) for i in lines for cell in grid.rows[i]}
        if all(name in labels or is_number(name) for name in names):  # no header
            lines, names = [header, *lines], [""] * grid.width
    samples = {
        j: cells
        for j in range(grid.width)
        if (cells := [c for i in lines[:_SAMPLE] if not is_blank(c := grid.rows[i][j])])
    }
    words = [j for j, cells in samples.items() if 2 * sum(map(is_words, cells)) > len(cells)]
    if len(samples) < 3:
        return []
    named = _named_pair(names)
    label_columns = words if len(words) > 1 or len(samples) > 3 else list(samples)[:2]
    pair = named or _matching_pair(grid, lines, label_columns)
    if pair is None:
        return []
    if not named:
        named = (
            _oriented(pair, [cell_text(cell) for cell in grid.rows[header]]) if any(names) else None
        )
        pair = named or pair
    figures = [j for j in samples if j not in {*words, *pair[0], *pair[1]}]
    if not figures:
        return []
    records = _records(grid, lines, pair)
    name = "long form" if grid.sheet is None else f'sheet "{grid.sheet}", long form'

    def heading(j: int) -> str:
        return f'"{cell_text(grid.rows[header][j])}"' if names[j] else f"column {grid.left + j + 1}"

    def read() -> MatrixRead:
        values = _value_columns(grid, lines, figures, names, min(pair[0] + pair[1]))
        if len(values) != 1:
            raise InputError(
                f"{grid.where}: the values could be in {' or '.join(map(heading, figures))}. Call "
                'one of them "value", or leave the others out with --range.'
            )
        rows, columns = (" and ".join(map(heading, side)) for side in pair)
        note = f"Long form: {rows} is the row (it receives), {columns} the column (it pays)."
        if len(figures) > 1:
            note += f" The values are in {heading(values[0])}."
        if not named:
            note += ' If it is the other way round, head them "column" and "row".'
        return _read(grid, lines, pair, values[0], records, f"{grid.file}, {name}", note, decimal)

    # A long list that maps one set of names to another must not outrank the SAM beside it.
    size = records.size if records.overlap >= _LEAST_OVERLAP else 0
    return [Candidate(size, name, "--sheet", read, 0 if grid.hidden else 1, listed=True)]


def _find_header(grid: Grid) -> int:
    named = (i for i, row in enumerate(grid.rows[:20]) if _named_pair(list(map(label_key, row))))
    usual = find_header(grid, ())
    # Two accounts may be called "row" and "c"; a header has no record above it.
    header = next(named, usual)
    return (
        usual if any(is_number(c) for row in grid.rows[usual : header + 1] for c in row) else header
    )


def _oriented(pair: Pair, headings: list[str]) -> Pair | None:
    """The pair as row and column, if headings such as "Paid by" say which one pays."""

    def pays(columns: list[int]) -> int:
        text = " ".join(re.findall(r"[^\W_]+", " ".join(headings[j] for j in columns).lower()))
        return next((sign for words, sign in _DIRECTIONS if re.search(words, text)), 0)

    first, second = map(pays, pair)
    return None if first == second else pair if first < second else (pair[1], pair[0])


def _named_pair(names: list[str]) -> Pair | None:
    rows = [j for j, name in enumerate(names) if _ROW.fullmatch(name)]
    columns = [j for j, name in enumerate(names) if _COLUMN.fullmatch(name)]
    if not columns and {"target", "destination"} & set(names) and "source" in names:
        columns = [names.index("source")]
    return (rows[:1], columns[:1]) if rows and columns else None


def _matching_pair(grid: Grid, lines: list[int], words: list[int]) -> Pair | None:
    """Two columns with much the same labels, or two pairs of them for labels on two levels."""
    texts = {j: [grid.rows[i][j] for i in lines] for j in words}
    known = {j: set(map(label_key, set(texts[j]))) - {""} for j in words}
    pairs = [
        (a, b)
        for a, b in combinations(words, 2)
        if texts[a] != texts[b] and 2 * len(known[a] & known[b]) >= len(known[a] | known[b]) > 1
    ]
    if not pairs:
        return None
    pairs.sort(key=lambda pair: (-len(known[pair[0]]), sum(map(len, known[pair[0]]))))
    best: Pair = ([pairs[0][0]], [pairs[0][1]])
    second = next((pair for pair in pairs if not set(pair) & set(pairs[0])), None)
    if second:
        both: Pair = (sorted([*best[0], second[0]]), sorted([*best[1], second[1]]))
        if _records(grid, lines, both).size > _records(grid, lines, best).size:
            return both
    return best


def _records(grid: Grid, lines: list[int], pair: Pair) -> Records:
    def labels(columns: list[int]) -> list[str]:
        return [
            ".".join(filter(None, (cell_text(grid.rows[i][j]) for j in columns))) for i in lines
        ]

    return Records(labels(pair[0]), labels(pair[1]))


def _value_columns(
    grid: Grid, lines: list[int], figures: list[int], names: list[str], first_label: int
) -> list[int]:
    if len(figures) == 1:
        return figures
    named = [j for j in figures if names[j] == "value"] or [
        j for j in figures if _VALUE.match(names[j])
    ]
    cells = {j: [grid.rows[i][j] for i in lines] for j in figures}
    # A year that never changes, or a row number before the labels, is not the value.
    varied = [j for j in figures if len(set(cells[j])) > 1]
    return named or [j for j in varied if j > first_label or not counts_rows(cells[j])]


def _read(
    grid: Grid,
    lines: list[int],
    pair: Pair,
    value: int,
    records: Records,
    where: str,
    note: str,
    decimal: str | None,
) -> MatrixRead:
    def place(column: int, record: int) -> str:
        return grid.place(lines[record], column)

    width = grid.lengths[_find_header(grid)]
    for record, i in enumerate(lines):
        row = grid.rows[i]
        if spill := [j for j in range(width, grid.width) if not is_blank(row[j])]:
            raise InputError(
                f"{place(spill[0], record)}: is a cell too many. A number with a separator in it "
                "(such as 1,234) needs quotes."
            )
        if grid.separator and grid.lengths[i] <= value:
            raise InputError(f"{grid.line(i)}: is cut short. Give a row, a column and a value.")
        for j in pair[0] + pair[1]:
            if is_blank(row[j]) or str(row[j]).startswith(("#N/A", "#REF!")):
                raise InputError(f"{place(j, record)}: the label is missing. Name the account.")
    records.check(where, lambda record: grid.line(lines[record]))
    cells = [grid.rows[i][value] for i in lines]
    matrix, _, notes = read_figures(cells, grid, decimal, partial(place, value), records.matrix)
    read = records.finish(matrix, where, [*grid.notes, note, *notes])
    if records.overlap < _LEAST_OVERLAP:
        raise NotASamError(
            f"{where}: is not a SAM, because few of its accounts both receive and pay (the "
            f"labels are {listing(records.labels)})."
        )
    return read
