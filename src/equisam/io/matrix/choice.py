"""Which of a file's matrices is its SAM."""

from dataclasses import replace
from pathlib import Path

from equisam.errors import InputError
from equisam.io.matrix.candidates import CALLED_SAM, Candidate, MatrixRead
from equisam.io.matrix.other_tables import NotASamError
from equisam.io.matrix.subtotals import imbalance

_BALANCED, _UNBALANCED = 0.05, 0.25  # imbalance, as a share of all flows


def choose(candidates: list[Candidate], path: Path) -> MatrixRead:
    """The largest that could be a SAM, or its error: to fall back would hide a fault in it."""
    ranked = sorted(candidates, key=lambda found: (-found.accounts, -found.merit))
    if len(ranked) == 1:
        return ranked[0].read()
    readings = _Readings(called_sam=any(found.merit == CALLED_SAM for found in ranked))
    best = next((found for found in ranked if not readings.objection(found)), ranked[0])
    if best is not ranked[0] and not readings.balances(best):
        best = ranked[0]
    options = " and ".join(sorted({found.option for found in ranked}, reverse=True))
    others = [found for found in ranked if found is not best]
    larger = ranked[: ranked.index(best)]
    rest = "; ".join(
        f"{found.name} ({found.accounts} accounts"
        + (f", {readings.objection(found)})" if found in larger else ")")
        for found in others[:6]
    )
    read = readings[best]
    if isinstance(read, InputError):
        raise InputError(f"{read}\nThe file also holds {rest}: choose with {options}.")
    for other in others:
        if (other.accounts, other.merit) == (best.accounts, best.merit):
            rival = readings[other]
            same = isinstance(rival, MatrixRead) and read.frame.equals(rival.frame)
            if not same and not (readings.objection(other) and readings.balances(best)):
                raise InputError(
                    f"{path}: holds more than one matrix of {best.accounts} accounts: {best.name} "
                    f"and {other.name}. Choose one with {options}."
                )
    which = "the largest SAM" if larger else "the largest matrix"
    note = f"Took {which}, {best.name}. The file also holds {rest}: see {options}."
    return replace(read, notes=[note, *read.notes])


class _Readings(dict[Candidate, MatrixRead | InputError]):
    """Each candidate's matrix or error, read when it is first asked for."""

    def __init__(self, called_sam: bool) -> None:
        self.called_sam = called_sam

    def __missing__(self, found: Candidate) -> MatrixRead | InputError:
        try:
            self[found] = found.read()
        except InputError as error:
            self[found] = error
        return self[found]

    def balances(self, found: Candidate) -> bool:
        read = self[found]
        return isinstance(read, MatrixRead) and imbalance(read.frame.to_numpy()) < _BALANCED

    def objection(self, found: Candidate) -> str:
        """Why this is some other table, and not a SAM with a fault; "" if it may be the SAM."""
        read = self[found]
        if isinstance(read, NotASamError):
            return "a table of another kind"
        if isinstance(read, InputError):
            return "a list that is not one matrix" if found.listed and self.called_sam else ""
        values = read.frame.to_numpy()
        if found.merit == CALLED_SAM and values.any():
            return ""
        if (values == values.T).all():
            return "symmetric" if values.any() else "empty"
        return "far from balanced" if imbalance(values) > _UNBALANCED else ""
