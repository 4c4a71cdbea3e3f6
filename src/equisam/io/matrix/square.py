"""Reading a matrix once its labels are found. Every line of figures must be accounted for."""

import math
import re
from collections import Counter
from copy import deepcopy
from dataclasses import replace
from functools import partial

import numpy as np

from equisam.errors import InputError, listing
from equisam.io.cells.grid import Grid, cell_text, is_blank, label_key
from equisam.io.cells.labels import is_check, is_part, is_total
from equisam.io.cells.numbers import parse_number
from equisam.io.matrix.candidates import (
    CALLED_SAM,
    EXACT_CORNER,
    Candidate,
    Draft,
    MatrixRead,
    check_accounts,
)
from equisam.io.matrix.figures import read_figures
from equisam.io.matrix.layout import Axis, Layout, are_row_numbers, find_layouts, is_words
from equisam.io.matrix.sides import joint_name, mends_balance, paired_sides, pairing_note
from equisam.io.matrix.strays import line_place, other_lines, refuse_strays
from equisam.io.matrix.totals import strip_totals

_SAM_SHEET = re.compile(r" *(sam|mcs) *", re.IGNORECASE)
_ROWS_PAY = re.compile(r"(?:from|payers?|paidby)[\\/](?:to|receivers?|recipients?|paidto)")


def square_candidates(grid: Grid, decimal: str | None) -> list[Candidate]:
    top = grid.rows[0][1:]
    if grid.rows[0][0] == EXACT_CORNER and top == [row[0] for row in grid.rows[1:]]:
        labels = [cell if isinstance(cell, str) else cell_text(cell) for cell in top]
        if grid.separator:  # the writer's guard against labels that would run as formulas
            labels = [label.removeprefix("'") for label in labels]
        if len(set(labels)) == len(labels):
            lines = list(range(1, grid.width))

            def read() -> MatrixRead:
                return _draft(grid, labels, lines, lines, decimal)[0].finish()

            return [Candidate(len(labels), _name(grid, lines, lines), "--sheet", read, 2)]
    candidates = []
    layouts = [layout for layout in find_layouts(grid) if layout.size]
    for layout in map(_with_sides_paired, layouts):
        name = _name(grid, *_account_lines(layout))
        option = "--range" if len(layouts) > 1 else "--sheet"
        merit = 0 if grid.hidden else CALLED_SAM if _SAM_SHEET.fullmatch(str(grid.sheet)) else 2
        candidates.append(
            Candidate(layout.size, name, option, partial(_read, layout, decimal), merit)
        )
    return candidates


def _with_sides_paired(layout: Layout) -> Layout:
    """The layout with a row such as "sav" and a column such as "inv" as one account."""
    rows, columns = _unmatched(layout.rows, layout.columns), _unmatched(layout.columns, layout.rows)
    pairs = paired_sides(rows, columns)
    if not pairs:
        return layout
    paired = replace(
        layout, rows=deepcopy(layout.rows), columns=deepcopy(layout.columns), pairs=pairs
    )
    for row, column in pairs.items():
        for axis, line in ((paired.rows, rows[row]), (paired.columns, columns[column])):
            axis.labels[line] = joint_name(row, column)
            axis.keys[line] = label_key(axis.labels[line])
    down, across = _account_lines(paired)
    joined = [i for i, line in enumerate(down) if paired.rows.keys[line] != layout.rows.keys[line]]
    cells = [[layout.grid.rows[i][j] for j in across] for i in down]
    values = [[parse_number(c) or parse_number(c, ",") or 0 for c in row] for row in cells]
    return paired if mends_balance(np.array(values, dtype=float), joined) else layout


def _unmatched(axis: Axis, other: Axis) -> dict[str, int]:
    """The labels that the other axis lacks, up to the totals or a gap after the accounts."""
    shared = axis.shared(other)
    accounts = [line for line in shared if not is_total(axis.labels[line])]
    after = (line for line in axis.lines if line > accounts[-1])
    end = next((k for k in after if not axis.labels[k] or is_total(axis.labels[k])), math.inf)
    return {axis.labels[line]: line for line in sorted({*axis.keys} - {*shared}) if line < end}


def _name(grid: Grid, rows: list[int], columns: list[int]) -> str:
    span = f"{grid.address(min(rows), min(columns))}:{grid.address(max(rows), max(columns))}"
    return span if grid.sheet is None else f'sheet "{grid.sheet}", {span}'


def _account_lines(layout: Layout) -> tuple[list[int], list[int]]:
    """Rows and columns with a label in common, less the totals and checks at the edges."""
    found = []
    for axis, other in ((layout.rows, layout.columns), (layout.columns, layout.rows)):
        lines = axis.shared(other)
        totals = [line for line in axis.keys if is_total(axis.labels[line])]
        keys = [axis.keys[line] for line in totals]
        plain = [line for line in lines if line not in totals]
        while len(plain) > 1 and is_check(axis.labels[plain[-1]]):
            if not any(plain[-2] < line < plain[-1] for line in totals):
                break
            plain.pop()
        lines = [line for line in lines if not plain or plain[0] <= line <= plain[-1]]
        found.append([k for k in lines if k not in totals or keys.count(axis.keys[k]) == 1])
    row_of = {layout.rows.keys[line]: line for line in found[0]}
    columns = [line for line in found[1] if layout.columns.keys[line] in row_of]
    if not columns:
        raise InputError(f"{layout.grid.where}: has totals but no accounts.")
    return [row_of[layout.columns.keys[line]] for line in columns], columns


def _draft(
    grid: Grid, labels: list[str], rows: list[int], columns: list[int], decimal: str | None
) -> tuple[Draft, str]:
    count = len(labels)
    check_accounts(count, grid.where)

    def place(position: int) -> str:
        i, j = divmod(position, count)
        return f'{grid.place(rows[i], columns[j])} (row "{labels[i]}", column "{labels[j]}")'

    cells = [row[j] for row in (grid.rows[i] for i in rows) for j in columns]
    values, decimal, notes = read_figures(
        cells, grid, decimal, place, lambda flat: flat.reshape(count, count)
    )
    where = f"{grid.file}, {_name(grid, rows, columns)}"
    return Draft(labels, values, where, [*grid.notes, *notes]), decimal


def _read(layout: Layout, decimal: str | None) -> MatrixRead:
    grid = layout.grid
    for axis, first, second in layout.repeats():
        raise InputError(
            f'{line_place(grid, axis, second)}: the label "{axis.labels[second]}" is already on '
            f"{line_place(grid, axis, first).removeprefix(grid.where + ', ')}. Give each "
            "account its own name or, if these are two tables, choose one with --range."
        )
    rows, columns = _account_lines(layout)
    _check_lengths(layout, rows, columns)
    labels = [layout.rows.labels[line] for line in rows]
    draft, decimal = _draft(grid, labels, rows, columns, decimal)
    values = np.nan_to_num(draft.values)
    stray_rows = other_lines(grid, layout.rows, rows, columns, values, decimal, draft)
    stray_columns = other_lines(grid, layout.columns, columns, rows, values.T, decimal, draft)
    refuse_strays(stray_rows, stray_columns, draft, grid)
    if layout.pairs:
        draft.notes.append(pairing_note(layout.pairs))
    if rows != sorted(rows):
        draft.notes.append("The rows were put in the order of the columns.")
    draft.descriptions = _descriptions(layout.rows, rows, min(columns), labels) or _descriptions(
        layout.columns, columns, min(rows), labels
    )
    strip_totals(draft)
    for label in filter(is_part, draft.labels):
        raise InputError(
            f'{draft.where}: "{label}" is a part of another account, and would be counted twice. '
            "Delete its row and column or, if it is an account of its own, rename it."
        )
    corner = grid.rows[layout.columns.level][layout.rows.level]
    if _ROWS_PAY.fullmatch(label_key(corner)):
        draft.notes.append(
            f'The corner says "{cell_text(corner)}", but each column is taken to pay the row. If '
            "the rows pay, transpose the matrix."
        )
    _compare_totals(draft)
    read = draft.finish()
    numbers = {layout.rows.labels[line]: layout.numbers.get(line, "") for line in rows}
    if layout.numbers:
        return replace(read, numbers={name: numbers[name] for name in draft.labels})
    names = read.descriptions
    if are_row_numbers(labels) and len(set(map(label_key, names.values()))) == len(draft.labels):
        numbers = {name: number for number, name in names.items()}
        return replace(read.renamed(names), descriptions={}, numbers=numbers)
    return read


def _check_lengths(layout: Layout, rows: list[int], columns: list[int]) -> None:
    """In a text file, a cell too many or too few shifts the rest of its line."""
    grid = layout.grid
    if not grid.separator:
        return
    header = grid.rows[layout.columns.level]
    needed, headed = max(columns) + 1, max(j for j, cell in enumerate(header) if cell != "") + 1
    lengths = [grid.lengths[i] for i in rows]
    # Some programs drop the blank cells at the end of a line; then no line ends with one.
    trimmed = (
        grid.separator != " "
        and all(grid.rows[i][grid.lengths[i] - 1] != "" for i in rows)
        and any("" in grid.rows[i][min(columns) : grid.lengths[i]] for i in rows)
    )
    counts = Counter(lengths)
    usual = max(counts, key=lambda length: (counts[length], -abs(length - headed)))
    for i, length in zip(rows, lengths, strict=True):
        spill = [cell for cell in grid.rows[i][max(usual, headed) :] if not is_blank(cell)]
        short = length < max(needed, min(usual, headed)) and not trimmed
        if short or (spill and not any(map(is_words, spill))):
            raise InputError(
                f"{grid.line(i)}: has {length} cells where {max(usual, headed)} are expected. Look "
                "for a missing cell, a line cut short, or a number with a separator in it (such "
                "as 1,234) that needs quotes."
            )


def _descriptions(axis: Axis, lines: list[int], before: int, labels: list[str]) -> dict[str, str]:
    """The fullest text beside the labels."""
    best: dict[str, str] = {}
    for level in range(max(axis.level - 4, 0), before):
        texts = {
            label: cell_text(cell)
            for label, line in zip(labels, lines, strict=True)
            if is_words(cell := axis.cell(line, level))
            and cell_text(cell) not in label
            and not cell_text(cell).startswith("Unnamed: ")  # what pandas writes for a blank
        }
        distinct = set(texts.values())
        if level != axis.level and 2 * len(distinct) > len(labels):
            best = max(best, texts, key=lambda found: sum(map(len, found.values())))
    return best


def _compare_totals(draft: Draft) -> None:
    """Stated totals are the file's own check on our reading, so say where they differ."""
    values = np.nan_to_num(draft.values)
    whole = bool((values == values.round()).all())
    for side, axis in (("row", 1), ("column", 0)):
        if side in draft.totals:
            stated = np.array([draft.totals[side].get(label, np.nan) for label in draft.labels])
            sums = values.sum(axis=axis)
            rounding = 0.5 * (np.isfinite(draft.values).sum(axis=axis) + 1) * (1 if whole else 0.1)
            off = np.abs(stated - sums) > np.maximum(rounding, 1e-3 * np.abs(sums))
            if off.any():
                names = listing(np.array(draft.labels)[off])
                draft.notes.append(f"The stated {side} totals differ from the sums for {names}.")
