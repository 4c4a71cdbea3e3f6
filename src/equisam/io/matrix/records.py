"""A SAM given cell by cell, as in long tables and GAMS data."""

from collections.abc import Callable, Sequence

import numpy as np

from equisam.errors import InputError, listing
from equisam.io.cells.grid import label_key
from equisam.io.cells.labels import is_total
from equisam.io.matrix.candidates import Draft, MatrixRead, check_accounts
from equisam.io.matrix.other_tables import NotASamError
from equisam.io.matrix.sides import joint_name, paired_sides, pairing_note
from equisam.io.matrix.totals import strip_totals


class Records:
    """The row and column of each cell. A cell that is not listed is zero.

    Accounts are in the order of `first`, then as they occur. `exact` labels are not interpreted.
    """

    def __init__(
        self,
        rows: Sequence[str],
        columns: Sequence[str],
        exact: bool = False,
        first: Sequence[str] = (),
    ) -> None:
        self.exact = exact
        receivers, payers = dict.fromkeys(rows), dict.fromkeys(columns)
        # Spellings that differ in case or spaces are one account, unless each receives and pays.
        both = [label for label in receivers if label in payers]
        spelling = {label_key(label): label for label in reversed([*both, *receivers, *payers])}
        self.account = {
            label: label
            if exact or (label in receivers and label in payers)
            else spelling[label_key(label)]
            for label in [*receivers, *payers]
        }
        leading = [
            self.account.get(label) or spelling.get(label_key(label), label) for label in first
        ]
        receiving, paying = ({self.account[k] for k in side} for side in (receivers, payers))
        self.respelt = [label for label, account in self.account.items() if label != account]
        self.pairs = {} if exact else paired_sides(sorted(receiving - paying), paying - receiving)
        joint = {side: joint_name(*pair) for pair in self.pairs.items() for side in pair}
        self.account = {label: joint.get(name, name) for label, name in self.account.items()}
        leading = [joint.get(name, name) for name in leading]
        self.labels = list(dict.fromkeys([*leading, *self.account.values()]))
        position = {label: i for i, label in enumerate(self.labels)}
        self.rows = np.array([position[self.account[label]] for label in rows], dtype=int)
        self.columns = np.array([position[self.account[label]] for label in columns], dtype=int)

    @property
    def size(self) -> int:
        return sum(self.exact or not is_total(label) for label in self.labels)

    @property
    def overlap(self) -> float:
        """The share of accounts that both receive and pay; in a SAM, nearly all."""
        return len(np.intersect1d(self.rows, self.columns)) / max(len(self.labels), 1)

    def first_repeat(self) -> tuple[int, int] | None:
        cells = self.rows * len(self.labels) + self.columns
        _, first, inverse = np.unique(cells, return_index=True, return_inverse=True)
        again = np.flatnonzero(first[inverse] != np.arange(len(cells)))
        return (int(first[inverse[again[0]]]), int(again[0])) if again.size else None

    def check(self, where: str, place: Callable[[int], str]) -> None:
        check_accounts(len(self.labels), where)
        if repeat := self.first_repeat():
            first, second = repeat
            # The source of a pivot table gives each cell for several years or regions.
            cells = np.unique(self.rows * len(self.labels) + self.columns)
            raise (NotASamError if 3 * len(cells) < 2 * len(self.rows) else InputError)(
                f'{place(second)}: the cell ("{self.labels[self.rows[first]]}", '
                f'"{self.labels[self.columns[first]]}") is already given ({place(first)}). Keep '
                "one or add them up; if the file holds several SAMs, choose one with --range."
            )

    def matrix(self, values: np.ndarray) -> np.ndarray:
        matrix = np.zeros((len(self.labels), len(self.labels)))
        matrix[self.rows, self.columns] = values
        return matrix

    def finish(self, matrix: np.ndarray, where: str, notes: list[str]) -> MatrixRead:
        draft = Draft(list(self.labels), matrix, where, notes)
        if self.respelt:
            notes.append(f"Taken as other spellings of an account: {listing(self.respelt)}.")
        if self.pairs:
            notes.append(pairing_note(self.pairs))
        if not self.exact:
            strip_totals(draft)
        flows = np.nan_to_num(draft.values, nan=1.0)
        one_sided = flows.any(axis=0) != flows.any(axis=1)
        if one_sided.any():
            names = listing(np.array(draft.labels)[one_sided])
            notes.append(
                f"Listed only as paying or only as receiving (check the spelling): {names}."
            )
        return draft.finish()
