"""Telling totals from accounts. A name raises the question, and the figures answer it."""

import numpy as np

from equisam.errors import InputError, listing
from equisam.io.cells.labels import inner_letters, is_total, mentions_total
from equisam.io.matrix.candidates import Draft
from equisam.io.matrix.subtotals import imbalance, strip_group_totals

_STALE = 0.25  # how far stated totals may be from the sums, as in a SAM edited since
_ROUNDING = 0.01
_UNBALANCED = 0.05  # of all flows
_FEW = 4


def agrees(stated: np.ndarray, sums: np.ndarray, named: bool = False) -> bool:
    """Whether a line holds these sums; one `named` as a total need only be near them."""
    known = ~np.isnan(stated) if named else slice(None)
    stated, sums = np.nan_to_num(stated[known]), sums[known]
    size = np.abs(sums).sum()
    return bool(size and np.abs(stated - sums).sum() <= (_STALE if named else _ROUNDING) * size)


def is_subtotal(stated: np.ndarray, lines: np.ndarray, position: int, least: int = 1) -> bool:
    """Whether a line is the sum of a run of `least` or more lines just before or after it."""
    for run in (lines[:position][::-1], lines[position:]):
        sums = run.cumsum(axis=0)[least - 1 :]
        gaps = np.abs(sums - np.nan_to_num(stated)).sum(axis=1)
        if len(gaps) and agrees(stated, sums[gaps.argmin()]):
            return True
    return False


def not_the_sum(label: str, where: str) -> InputError:
    return InputError(
        f'{where}: "{label}" is named like a total, but its figures are far from the sums of the '
        "accounts. If it is an account, rename it. If it is a total, look for a misplaced or "
        "mistyped figure (and check --decimal), or leave the total out with --range."
    )


def _unnamed_total(draft: Draft, values: np.ndarray, named: list[int]) -> list[int]:
    """The last or first account if it is near the sums of all others, as "OUT" or "ALL" may be."""
    rest = [i for i in range(len(values)) if i not in named]
    for i in (rest[-1], rest[0]) if len(rest) > 3 else ():
        others = [k for k in rest if k != i]
        core = values[np.ix_(others, others)]
        lines = np.array([values[others, i], values[i, others]])
        sums = np.array([core.sum(axis=1), core.sum(axis=0)])
        if all(map(agrees, lines, sums)):
            return [i]
        # Among few accounts, a true one could come near the sums by chance.
        if np.count_nonzero(lines, axis=1).min() <= _FEW:
            continue
        stale = all(agrees(*side, named=True) for side in zip(lines, sums, strict=True))
        if stale and imbalance(core) < _UNBALANCED:
            return [i]
        equal = (np.abs(lines - sums) < _ROUNDING * np.abs(sums)).all(axis=0)
        if stale or equal.sum() > max(_FEW, len(others) / 10):
            raise InputError(
                f'{draft.where}: the row and column of "{draft.labels[i]}" hold the totals of many '
                "accounts, yet the matrix does not balance without them. If they are totals, call "
                'them "Total". If totals were added into a true account, subtract them.'
            )
    return []


def strip_totals(draft: Draft) -> None:
    """Take out of a square matrix the totals and subtotals that stand among its accounts."""
    labels = draft.labels
    suspects = [i for i, label in enumerate(labels) if mentions_total(label)]
    values = np.nan_to_num(draft.values)
    unnamed = [] if draft.totals else _unnamed_total(draft, values, suspects)
    suspects = sorted(suspects + unnamed)
    rest = [i for i in range(len(labels)) if i not in suspects]
    names = [labels[i] for i in rest]
    core = values[np.ix_(rest, rest)]
    dropped = []
    for i in suspects:
        label, position = labels[i], int(np.searchsorted(rest, i))
        down, across, named = values[rest, i], values[i, rest], is_total(label) or i in unnamed
        stated = {"row": (down, core.sum(axis=1)), "column": (across, core.sum(axis=0))}
        # In sparse forms a total may be given on one side only, or left empty.
        given = {side: pair for side, pair in stated.items() if pair[0].any() or not named}
        if all(agrees(line, sums, named) for line, sums in given.values()):
            for side, (line, _) in given.items():
                draft.totals[side] = dict(zip(names, line.tolist(), strict=True))
            dropped.append(i)
        elif is_subtotal(across, core, position) and is_subtotal(down, core.T, position):
            dropped.append(i)
        elif named and inner_letters(label) not in ("sum", "tot", "soma"):
            raise not_the_sum(label, draft.where)
        else:
            draft.notes.append(f'"{label}" is not a sum of other accounts, so it was read as one.')
    if dropped:
        draft.notes.append(f"Left out as totals: {listing(labels[i] for i in dropped)}.")
    draft.drop(dropped)
    strip_group_totals(draft)
