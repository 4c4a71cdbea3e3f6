"""Slips in a SAM file that balancing would hide: a mistyped cell, or rows and columns swapped."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from equisam.errors import listing
from equisam.sam.checks import account_balances
from equisam.sam.matrix import Sam, cell_name, printed_decimals

GROSS_GAP = 0.05  # of an account's flows: more than a statistical discrepancy
_ALIKE = 0.05  # other small gaps keep a mistyped cell's two from being exactly opposite
_WORDS = {
    "labor": r"f?lab|wage|salar|travail|trabajo|trabalho|factor|(?:un)?skil|fac\b|l\b",
    "household": r"hh|hou\b|hoh|househ|m[ée]nage|hogar|fam[ií]lia|h(rur|urb)|h[-_.]",
    "tax": r"\w?tax|tarif|imp[oô]t|impuesto|imposto|(?:tar|trf|vat|tva|iva|t[dim]|\w+tx)\b",
    "government": r"gov|gvt|gouv|gobierno",
}
_PAYS = (("labor", "household"), ("tax", "government"))
_LOPSIDED = 4  # times the flow the other way, which may be a subsidy or a contribution


def gross_imbalance(frame: pd.DataFrame) -> str:
    """A sentence on the accounts that are far out of balance, or "" if there are none."""
    sam = Sam(frame)
    accounts = account_balances(sam, printed_decimals(sam.frame.to_numpy()))
    flows = sam.frame.abs()
    share = accounts["imbalance"].abs() / np.maximum(flows.sum(axis=0), flows.sum(axis=1))
    far = share[(accounts["status"] == "unbalanced") & (share > GROSS_GAP)]
    if far.empty:
        return ""
    names = listing(far.sort_values(ascending=False, kind="stable").index, 4)
    text = f"The SAM is out of balance by up to {far.max():.0%} of an account's flows ({names})."
    return f"{text} {_suspect_cell(sam, far.index)}".strip()


def _suspect_cell(sam: Sam, far: pd.Index) -> str:
    """One wrong cell leaves its row and its column with equal and opposite gaps."""
    gaps = sam.imbalance
    first = gaps[far].abs().idxmax()
    # Among many gaps of like size, two would match by chance.
    pair = gaps[gaps.abs() > abs(gaps[first]) / 2].sort_values()
    if len(pair) != 2 or abs(pair.sum()) > _ALIKE * abs(gaps[first]):
        return ""
    short, over = pair.index
    gap = (gaps[over] - gaps[short]) / 2
    changes = {(short, over): gap, (over, short): -gap}
    held = {cell: sam.frame.at[cell] for cell in changes}
    for cell, change in changes.items():
        if held[cell] < 0 and abs(change + 2 * held[cell]) <= _ALIKE * gap:
            return f"The cell {cell_name(*cell)} may have the wrong sign."
    likely = [cell for cell in changes if held[cell]] or [(short, over)]
    cures = (
        f"{cell_name(*cell)} were about {held[cell] + changes[cell]:,.6g} and not {held[cell]:,.6g}"
        for cell in likely
    )
    return f"Two of the gaps would close if the cell {', or if '.join(cures)}."


def looks_transposed(
    frame: pd.DataFrame, sure: object = None, descriptions: Mapping[str, str] | None = None
) -> bool:
    """Whether households pay labour, or the government pays the taxes, as the labels have it.

    The figures alone cannot tell, since a transposed SAM balances too. `sure` is not needed.
    """
    texts = [f"{label} {(descriptions or {}).get(label, '')}" for label in frame.index]
    named = {
        kind: np.array([bool(re.search(rf"(?i)(?<![a-z])(?:{words})", text)) for text in texts])
        for kind, words in _WORDS.items()
    }
    values = np.abs(frame.to_numpy(dtype=float))
    votes = []
    for payer, receiver in _PAYS:
        cells = np.ix_(named[receiver] & ~named[payer], named[payer] & ~named[receiver])
        forward, backward = values[cells].sum(), values.T[cells].sum()
        votes.append(int(backward > _LOPSIDED * forward) - int(forward > _LOPSIDED * backward))
    return sum(votes) > 0
