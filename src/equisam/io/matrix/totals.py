"""Telling totals from accounts. A name raises the question, and the figures answer it."""

import re

import numpy as np

from equisam.errors import InputError, listing
from equisam.io.matrix.candidates import Draft
from equisam.io.matrix.subtotals import strip_group_totals

_WORD = (
    r"(?:totals?|totaux|totale?s|totali?|totale|totaal|totalt|totais|tot|sum|somme|suma|soma|summe"
    r"|gesamt|insgesamt|toplam|jumlah|razem|итого|всего|合计|合計|总计|總計|計|합계|المجموع|الإجمالي)"
)
_SIDE = (
    r"(?:grand|general|général|geral|rows?|col|cols|columns?|lignes?|colonnes?|filas?|columnas?|of"
    r"|receipts?|incomes?|payments?|expenditures?|outlays?|spending|all)"
)
_TOTAL = re.compile(rf"(?:sub|sous|{_SIDE})?{_WORD}{_SIDE}{{0,2}}")
_CHECK = re.compile(
    r"(?:row|col|column|balance)?(?:check|chk|diff|difference|différence|diferencia|differenz|gap"
    r"|imbalance|balance|écart|ecart|error|test|control|contrôle)s?(?:sum)?|row(?:minus)?col(?:umn)?"
)
_PART = re.compile(r"\W*(?:of which|o/w|dont|darunter|davon|de los cuales|в том числе)\b", re.I)
_STALE = 0.25  # how far stated totals may be from the sums, as in a SAM edited since
_ROUNDING = 0.01


def _letters(label: str) -> str:
    """The innermost part of a label, without its punctuation or a unit in brackets."""
    inner = re.sub(r"(?<=.)\([^()]*\)$", "", label).rstrip(".").rpartition(".")[2]
    return re.sub(r"[\W_]", "", inner).casefold()


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(_letters(label)))


def is_check(label: str) -> bool:
    return bool(_CHECK.fullmatch(_letters(label)))


def is_part(label: str) -> bool:
    """Whether a line only gives a part of another, as "of which: rice" does."""
    return bool(_PART.match(label))


def mentions_total(label: str) -> bool:
    return is_total(label) or bool(re.search(r"tota[lu]|合计|合計|小计", label.casefold()))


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


def _unnamed_total(values: np.ndarray, named: list[int]) -> list[int]:
    """The last or first account if it is near the sums of all others, as "OUT" or "ALL" may be."""
    rest = [i for i in range(len(values)) if i not in named]
    for i in (rest[-1], rest[0]) if len(rest) > 3 else ():
        others = [k for k in rest if k != i]
        core = values[np.ix_(others, others)]
        sides = (values[others, i], core.sum(axis=1)), (values[i, others], core.sum(axis=0))
        # Among few accounts, a true one could come near the sums by chance.
        stale = min(np.count_nonzero(line) for line, _ in sides) > 4
        if all(agrees(line, sums, stale) for line, sums in sides):
            return [i]
    return []


def strip_totals(draft: Draft) -> None:
    """Take out of a square matrix the totals and subtotals that stand among its accounts."""
    labels = draft.labels
    suspects = [i for i, label in enumerate(labels) if mentions_total(label)]
    values = np.nan_to_num(draft.values)
    unnamed = [] if draft.totals else _unnamed_total(values, suspects)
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
        elif named and _letters(label) not in ("sum", "tot", "soma"):
            raise not_the_sum(label, draft.where)
        else:
            draft.notes.append(f'"{label}" is not a sum of other accounts, so it was read as one.')
    if dropped:
        draft.notes.append(f"Left out as totals: {listing(labels[i] for i in dropped)}.")
    draft.drop(dropped)
    strip_group_totals(draft)
