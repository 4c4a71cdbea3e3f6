"""The rows and columns round a matrix that are not its accounts: each is explained or refused."""

from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from equisam.errors import InputError, listing, suggest
from equisam.io.cells.grid import Grid, column_letters, is_blank
from equisam.io.cells.labels import is_check, is_part, is_total
from equisam.io.cells.numbers import parse_number
from equisam.io.matrix.candidates import Draft
from equisam.io.matrix.layout import Axis
from equisam.io.matrix.other_tables import NATIONAL_ACCOUNTS, NotASamError, has_input_output_words
from equisam.io.matrix.totals import agrees, is_subtotal, not_the_sum
from equisam.io.tables.tidy import FOOTNOTE


@dataclass
class Stray:
    """A line of figures that is neither an account nor a sum of accounts."""

    label: str
    place: str
    standing: str  # "among" the accounts, "after" the totals, or "apart" beyond a blank line


def line_place(grid: Grid, axis: Axis, line: int) -> str:
    if axis.kind == "row":
        return grid.line(line)
    number = grid.left + line
    return f"{grid.where}, column {number + 1 if grid.separator else column_letters(number)}"


def other_lines(
    grid: Grid,
    axis: Axis,
    accounts: list[int],
    crossing: list[int],
    values: np.ndarray,
    decimal: str,
    draft: Draft,
) -> list[Stray]:
    """Note the totals and checks among the lines that are not accounts, and return the rest."""
    own, other = values.sum(axis=0), values.sum(axis=1)
    side = "column" if axis.kind == "row" else "row"  # a row of totals adds up the columns
    order, last, taken = sorted(accounts), max(accounts), set(accounts)
    strays, left_out = [], []
    standing = "among"
    for line in (line for line in axis.lines if line not in taken):
        label, cells = axis.labels[line], [axis.cell(line, k) for k in crossing]
        stated = np.array([parse_number(cell, decimal) for cell in cells], dtype=float)
        figures, named = np.nan_to_num(stated), is_total(label)
        if line > last and not label and all(map(is_blank, cells)):
            standing = "apart"
        if label.startswith("#") or FOOTNOTE.match(label):
            continue
        numbering = _is_numbering(figures[np.argsort(crossing)], label, line < order[0])
        if not figures.any() or numbering or is_part(label):
            if label and (named or not np.isnan(stated).all()):
                left_out.append(label)
        elif agrees(stated, own, named) or (len(own) > 2 and agrees(stated, other, named)):
            draft.totals.setdefault(side, dict(zip(draft.labels, stated.tolist(), strict=True)))
            left_out.append(label or "(no label)")
            named = True
        elif (
            (
                is_check(label)
                and line > last
                and (standing != "among" or "balance" not in label.lower())
            )
            or np.abs(figures).sum() < 1e-12 * np.abs(own).sum()
            or ((not label or is_check(label)) and agrees(np.abs(figures), np.abs(own - other)))
            or (
                standing == "among"
                and is_subtotal(
                    stated,
                    values[np.argsort(accounts)],
                    int(np.searchsorted(order, line)),
                    1 if named else 2,
                )
            )
        ):
            left_out.append(label or "(no label)")
        else:
            place = line_place(grid, axis, line)
            strays.append(
                Stray(label, place, "total" if named and standing == "among" else standing)
            )
        if named and line > last and standing == "among":
            standing = "after"
    if left_out:
        kind = axis.kind.capitalize()
        draft.notes.append(f"{kind}s left out as totals, checks or empty: {listing(left_out)}.")
    return strays


def _is_numbering(figures: np.ndarray, label: str, leads: bool) -> bool:
    if not label:  # (1), (2), (3) read as negative numbers
        figures = np.abs(figures)
    counts = figures[0] in ((0, 1) if label else (0, 1, 2, 3)) and bool(
        (np.diff(figures) == 1).all()
    )
    return counts and (leads or (not label and len(figures) > 3))


def _unlike_sides(rows: list[str], columns: list[str], where: str) -> InputError:
    """The error for rows that have no column beside columns that have no row."""
    alone = f"Rows with no column: {listing(rows, 5)}. Columns with no row: {listing(columns, 5)}."
    part = "If the SAM is only a part of the file, choose it with --sheet or --range."
    spelling = {column.casefold(): column for column in columns}
    hints = [
        f'If "{row}" and "{spelling[close]}" are one account, spell them alike.'
        for row in (rows[:50] if len(columns) <= 2 * len(rows) <= 4 * len(columns) else ())
        for close in get_close_matches(row.casefold(), spelling, n=1, cutoff=0.7)
    ]
    many = min(len(rows), len(columns)) > 2 and len(rows) != len(columns)
    if 2 * len(hints) <= len(rows) and (many or has_input_output_words(rows + columns)):
        return NotASamError(
            f"{where}: is not a SAM, and looks like an input-output, supply or use table. {alone} "
            f"{NATIONAL_ACCOUNTS} {part}"
        )
    cure = hints[0] if hints else f"Spell each account alike on both sides. {NATIONAL_ACCOUNTS}"
    return InputError(
        f"{where}: is not a SAM, because its rows and columns are not the same accounts. {alone} "
        f"{cure} {part}"
    )


def refuse_strays(rows: list[Stray], columns: list[Stray], draft: Draft, grid: Grid) -> None:
    def near(strays: list[Stray]) -> list[str]:
        # Beyond both the totals and a blank line, a sheet may hold anything.
        far = ("total", "apart") if draft.totals else ("total",)
        return [stray.label for stray in strays if stray.label and stray.standing not in far]

    alone_rows, alone_columns = near(rows), near(columns)
    if alone_rows and alone_columns:
        raise _unlike_sides(alone_rows, alone_columns, grid.where)
    for strays, kind, missing in ((rows, "row", "column"), (columns, "column", "row")):
        for stray in strays:
            if stray.standing == "total":
                raise not_the_sum(stray.label, stray.place)
            if stray.standing == "among" and stray.label:
                hint = suggest(stray.label, draft.labels)
                raise InputError(
                    f'{stray.place}: the {kind} "{stray.label}" has figures, but there is no '
                    f"{missing} of that name, so this is not a square SAM. "
                    f"{hint + ' ' if hint.startswith('Did') else ''}Add the {missing} (it may be "
                    f"empty), or leave the {kind} out with --range. If the matrix goes on "
                    "elsewhere, put its parts together."
                )
            if stray.standing == "among":
                raise InputError(
                    f"{stray.place}: has figures but no label. Label it, or leave it out with "
                    "--range. In a text file, a number such as 1,234 needs quotes."
                )
        if strays:
            names = [s.label or s.place.removeprefix(grid.where + ", ") for s in strays]
            draft.notes.append(f"Other {kind}s beyond the matrix were not read: {listing(names)}.")
