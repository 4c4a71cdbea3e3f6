"""What every kind of SAM layout comes to: a matrix that could be read, and the matrix once read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from equisam import limits
from equisam.errors import InputError, listing

# Our writers put this in the corner when the labels must not be interpreted, as when an account
# is called "total" or two differ only in a space.
EXACT_CORNER = "exact accounts"
CALLED_SAM = 3  # the merit of a matrix on a sheet of that name

_MOST_DECIMALS = 9


@dataclass(frozen=True)
class MatrixRead:
    """A SAM and how it was read.

    `frame` is square, with the same accounts in the same order on both axes and no totals.
    `blanks` marks the cells that were left blank, which are 0 in `frame`. `decimals` is how many
    the figures carry, or None at full precision. `totals` has the stated `row` and `column`
    totals of each account (NaN where there is none), or is None. `numbers` has the number of each
    account, where the file both numbers and names them.
    """

    frame: pd.DataFrame
    where: str
    blanks: pd.DataFrame
    decimals: int | None = None
    notes: list[str] = field(default_factory=list)
    descriptions: dict[str, str] = field(default_factory=dict)
    totals: pd.DataFrame | None = None
    numbers: dict[str, str] = field(default_factory=dict)

    def renamed(self, names: dict[str, str]) -> "MatrixRead":
        """The same with other labels. The labels that are replaced become the descriptions."""
        return replace(
            self,
            frame=self.frame.rename(index=names, columns=names),
            blanks=self.blanks.rename(index=names, columns=names),
            totals=None if self.totals is None else self.totals.rename(index=names),
            descriptions={new: old for old, new in names.items()},
            numbers={},
        )

    def numbered(self) -> "MatrixRead":
        """The accounts under their numbers, where the file both numbers and names them."""
        return self.renamed(self.numbers) if self.numbers else self


@dataclass(frozen=True)
class Candidate:
    """Something in a file that looks like a SAM. Only the one chosen need be read."""

    accounts: int
    name: str  # its sheet and range, or its symbol
    option: str  # the option that would select it
    read: Callable[[], MatrixRead]
    merit: int = 0  # settles a tie in size
    listed: bool = False  # in long form


@dataclass
class Draft:
    """A matrix on its way to being a `MatrixRead`; NaN is a blank."""

    labels: list[str]
    values: np.ndarray
    where: str
    notes: list[str] = field(default_factory=list)
    descriptions: dict[str, str] = field(default_factory=dict)
    totals: dict[str, dict[str, float]] = field(default_factory=dict)  # "row" or "column"

    def drop(self, positions: list[int]) -> None:
        if positions:
            kept = [i for i in range(len(self.labels)) if i not in positions]
            self.labels = [self.labels[i] for i in kept]
            self.values = self.values[np.ix_(kept, kept)]

    def finish(self) -> MatrixRead:
        blanks = np.isnan(self.values)
        values = np.where(blanks, 0.0, self.values)
        if not self.labels:
            raise InputError(f"{self.where}: has totals but no accounts.")
        if not np.isfinite(np.abs(values).sum()):
            raise InputError(f"{self.where}: the figures are too large to add. Use a larger unit.")
        self._note_odd_blanks(blanks, values)
        labels = pd.Index(self.labels, dtype=str)
        totals = (
            pd.DataFrame(self.totals, labels, ["row", "column"], float) if self.totals else None
        )
        return MatrixRead(
            frame=pd.DataFrame(values, labels, labels.copy(), copy=False),
            where=self.where,
            blanks=pd.DataFrame(blanks, labels.copy(), labels.copy(), copy=False),
            decimals=_decimals(values[values != 0]),
            notes=self.notes,
            descriptions={k: self.descriptions[k] for k in self.labels if k in self.descriptions},
            totals=totals,
        )

    def _note_odd_blanks(self, blanks: np.ndarray, values: np.ndarray) -> None:
        """Where zeros are written out, a rare blank may be a figure that was lost."""
        if 0 < 5 * blanks.sum() < (values == 0).sum() and not blanks.diagonal().all():
            cells = (f"{self.labels[i]} from {self.labels[j]}" for i, j in np.argwhere(blanks))
            self.notes.append(f"Blank, though other cells say 0: {listing(cells, 5)}.")


def check_accounts(count: int, where: str) -> None:
    if count > limits.MAX_ACCOUNTS:
        raise InputError(
            f"{where}: has {count:,} accounts, over the limit of {limits.MAX_ACCOUNTS:,}. "
            "Aggregate it first."
        )


def _decimals(figures: np.ndarray) -> int | None:
    for decimals in range(_MOST_DECIMALS + 1):
        # A workbook's 0.1 + 0.2 still has one decimal.
        figures = figures[np.abs(figures - figures.round(decimals)) > 1e-15 * np.abs(figures)]
        if not figures.size:
            return decimals
    return None
