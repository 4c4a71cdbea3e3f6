"""Accounts that only add up their neighbours, whatever they are called."""

import numpy as np

from equisam.errors import listing
from equisam.io.matrix.candidates import Draft

_ROUNDING = 0.01
_BALANCED, _EXACT = 1e-3, 1e-9  # imbalance, as a share of all flows


def imbalance(matrix: np.ndarray) -> float:
    """The gaps between rows and columns, as a share of all flows."""
    gaps = np.nansum(matrix, axis=0) - np.nansum(matrix, axis=1)
    return float(np.abs(gaps).sum() / (np.nansum(np.abs(matrix)) or 1.0))


def strip_group_totals(draft: Draft) -> None:
    """Take out a line such as "Activities" whose row and column both sum the accounts beside it.

    A true account can do that too (half of all households, beside two quarters), but the matrix
    does not balance without it.
    """
    while True:
        values = np.nan_to_num(draft.values)
        last = len(values) - 1
        backward = _leading_sums(values[::-1, ::-1])
        trailing = {last - i: [last - k for k in run] for i, run in backward.items()}
        groups = max(_leading_sums(values), trailing, key=len)
        if not groups:
            return
        rest = [i for i in range(len(values)) if i not in groups]
        before, after = imbalance(values), imbalance(values[np.ix_(rest, rest)])
        # When every account is in a group, the doubled matrix balances as well as the true one.
        members = {k for run in groups.values() for k in run}
        covered = all(i in members or not values[i].any() for i in rest)
        names = listing(draft.labels[i] for i in sorted(groups))
        if not (covered or after + _EXACT < before / 2):
            if before > _BALANCED:
                draft.notes.append(
                    f"Read as accounts, though each adds up the accounts beside it: {names}. "
                    "Delete any that is a subtotal."
                )
            return
        draft.notes.append(f"Left out as sums of the accounts beside them: {names}.")
        draft.drop(list(groups))


def _leading_sums(values: np.ndarray) -> dict[int, list[int]]:
    """Each account that is the sum of a run just after it, with that run."""
    # One figure for each row and column rules out nearly every run at little cost.
    weights = np.linspace(1, 2, len(values))
    marks = np.array([values @ weights, weights @ values])
    found = {}
    for i in np.flatnonzero(marks.all(axis=0)).tolist():
        own = marks[:, i, None]
        near = np.abs(marks[:, i + 1 :].cumsum(axis=1) - own) <= _ROUNDING * np.abs(own)
        for length in np.flatnonzero(near.all(axis=0))[:5].tolist():
            run = slice(i + 1, i + 2 + length)
            if all(_adds_up(side[i], side[run]) for side in (values, values.T)):
                found[i] = [k for k in range(run.start, run.stop) if marks[:, k].any()]
                break
    # Two equal accounts are no sign of subtotals, but beside real groups they are a group of one.
    return found if any(len(run) > 1 for run in found.values()) else {}


def _adds_up(line: np.ndarray, parts: np.ndarray) -> bool:
    return bool(np.abs(parts.sum(axis=0) - line).sum() <= _ROUNDING * np.abs(line).sum())
