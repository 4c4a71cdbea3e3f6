"""What balancing did to a SAM: a colour for each cell, and the largest moves."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from equisam.errors import InputError
from equisam.report.digits import level_decimals
from equisam.report.inputs import SamRecord

LARGEST_MOVES = 15
# Percent moves at which the colour deepens. Orange and blue stay apart for every kind of eye.
_STEPS = (0.01, 1.0, 5.0, 25.0)
_STILL = "#c3c9d1"
_DOWN = ("#fbd9b5", "#f5ab63", "#d96f14", "#8a3b00")
_UP = ("#c6e0f2", "#82b8de", "#2f7fbf", "#0b3f75")
_RANGES = ("under 1%", "1–5%", "5–25%", "over 25%")


class Shade(NamedTuple):
    color: str
    label: str
    path: str  # SVG: a square for each cell of this colour


class Move(NamedTuple):
    row: int
    column: int
    prior: float
    balanced: float
    percent: float


@dataclass(frozen=True)
class HeatMap:
    accounts: list[str]
    cells: list[Move]
    shades: list[Shade]
    largest: list[Move]
    moved: int
    moved_percent: float  # the sum of absolute moves, against the sum of absolute prior cells
    prior_gap: float
    balanced_gap: float
    decimals: int


def build_heat_map(sam: SamRecord) -> HeatMap:
    accounts = list(sam.balanced.index)
    if set(accounts) != set(sam.prior.index):
        raise InputError("The prior and the balanced SAM have different accounts. Balance again.")
    prior, balanced = (
        frame.loc[accounts, accounts].to_numpy(dtype=float) for frame in (sam.prior, sam.balanced)
    )
    prior = np.nan_to_num(prior)  # an unknown cell had no prior
    rows, columns = np.nonzero((prior != 0) | (balanced != 0))
    before, after = prior[rows, columns], balanced[rows, columns]
    with np.errstate(divide="ignore"):
        percent = 100 * (after - before) / np.abs(before)
    cells = list(map(Move, *(part.tolist() for part in (rows, columns, before, after, percent))))
    depth = (np.sign(percent) * np.searchsorted(_STEPS, np.abs(percent), side="right")).astype(int)
    shades = []
    for level in range(-len(_STEPS), len(_STEPS) + 1):
        color = _STILL if level == 0 else (_UP if level > 0 else _DOWN)[abs(level) - 1]
        label = f"{'up' if level > 0 else 'down'} {_RANGES[abs(level) - 1]}" if level else "unmoved"
        squares = (cells[n] for n in np.flatnonzero(depth == level))
        shades.append(
            Shade(color, label, "".join(f"M{c.column} {c.row}h.9v.9h-.9z" for c in squares))
        )
    moved = [cell for cell, level in zip(cells, depth, strict=True) if level]
    largest = sorted(moved, key=lambda cell: -abs(cell.balanced - cell.prior))[:LARGEST_MOVES]
    gaps = [float(np.abs(m.sum(axis=0) - m.sum(axis=1)).max()) for m in (prior, balanced)]
    return HeatMap(
        [str(account) for account in accounts],
        cells,
        shades,
        largest,
        len(moved),
        float(100 * np.abs(after - before).sum() / (np.abs(before).sum() or 1.0)),
        gaps[0],
        gaps[1],
        level_decimals(cell.balanced - cell.prior for cell in largest),
    )
