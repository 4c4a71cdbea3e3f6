"""Rows or columns that are the sums of their neighbours."""

from collections.abc import Iterator

import numpy as np

_WITHIN = 3  # parts that may stand before their sum when the rest follow it, as codes sort


def rounding_unit(values: np.ndarray) -> float:
    """The last digit to which nearly all the figures are given, or 0 if they are not rounded."""
    values = values[np.isfinite(values) & (values != 0)]
    for decimals in range(5):
        scaled = values * 10**decimals
        if not len(values) or (np.abs(scaled - scaled.round()) < 1e-6).mean() > 0.95:
            return 10.0**-decimals
    return 0.0


def find_sums(lines: np.ndarray, unit: float) -> dict[int, list[int]]:
    """Each row of `lines` that is the sum of rows next to it, with those rows. Sums may nest."""
    lines = np.nan_to_num(lines)
    left = np.flatnonzero(lines.any(axis=1))
    sums: dict[int, list[int]] = {}
    while True:
        gone = np.zeros(len(left), bool)
        for _, at, first, last in sorted(_windows(lines[left], unit)):
            if not gone[first : last + 1].any():
                gone[at] = True
                sums[int(left[at])] = [int(i) for i in left[first : last + 1] if i != left[at]]
        if not gone.any():
            return sums
        left = left[~gone]


def _windows(lines: np.ndarray, unit: float) -> Iterator[tuple[int, int, int, int]]:
    """Each run in which one line is the sum of the others: its length, that line, its ends."""
    running = np.vstack([np.zeros(lines.shape[1]), lines.cumsum(axis=0)])
    totals, sizes = running.sum(axis=1), np.abs(lines).sum(axis=1)
    for at, line in enumerate(lines):
        gap = totals[None, at + 1 :] - totals[: at + 1, None] - 2 * line.sum()
        is_near = np.abs(gap) <= 0.02 * sizes[at]
        is_near[: max(at - _WITHIN, 0), 1:] = is_near[at, 0] = False
        for first, after in np.argwhere(is_near).tolist():
            last = at + after
            gaps = np.abs(running[last + 1] - running[first] - 2 * line)
            allowed = unit * (1 + (last - first) ** 0.5) + 1e-6 * sizes[at]
            # One part is a copy, which two small products could be by chance.
            is_copy = last - first == 1
            if is_copy and (np.count_nonzero(line) < 3 or gaps.sum() > 1e-6 * sizes[at]):
                continue
            if (gaps <= allowed).all() and gaps.sum() <= 0.02 * sizes[at]:
                yield last - first, at, first, last
