"""Which of several rows or columns make an identity hold, when totals and parts are mixed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from equisam.io.accounts.finding.panels import Panel

_MOST = 10  # lines of one family whose every combination is tried


@dataclass(frozen=True, eq=False)
class Term:
    """A row or column of a panel, with its figures in the order of the products or industries."""

    kind: str
    panel: Panel
    line: int
    values: np.ndarray
    is_row: bool
    sign: int = 1

    @property
    def negated(self) -> "Term":
        return replace(self, values=-self.values, sign=-self.sign)

    @property
    def size(self) -> float:
        return float(np.abs(self.values).sum())


@dataclass(frozen=True)
class Family:
    """Lines of one kind, of which some add up to that part of the identity."""

    terms: Sequence[Term]
    side: int = 1
    optional: bool = False


def choose(
    target: np.ndarray, families: Mapping[str, Family], unit: float
) -> tuple[dict[str, list[Term]], np.ndarray]:
    """The terms of each family whose sum comes nearest to `target`, and what is left of it.

    One family at a time takes its best combination, from two first guesses: that no line holds
    another but the plain sums, and that the largest holds all the others.
    """
    options = {name: _Options(family) for name, family in families.items() if family.terms}
    best = None
    for picks in (
        {n: o.parts for n, o in options.items()},
        {n: o.largest for n, o in options.items()},
    ):
        left = target - sum(options[name].sums[pick] for name, pick in picks.items())
        for _ in range(5):
            before = dict(picks)
            for name, option in options.items():
                open_ = left + option.sums[picks[name]]
                misfits = _misfit(open_ - option.sums)
                picks[name] = int(misfits.argmin())
                left = open_ - option.sums[picks[name]]
            if picks == before:
                break
        if best is None or _misfit(left) < _misfit(best[1]):
            best = picks, left
    assert best is not None
    chosen: dict[str, list[Term]] = {name: [] for name in families}
    return chosen | {n: options[n].fewest_terms(pick, unit) for n, pick in best[0].items()}, best[1]


def _misfit(gaps: np.ndarray) -> np.ndarray:
    """Less for one large gap than for many small ones, so that a slip is not spread around."""
    return np.sqrt(np.abs(gaps)).sum(axis=-1)


class _Options:
    def __init__(self, family: Family) -> None:
        largest = sorted(family.terms, key=lambda term: -term.size)[:_MOST]
        self._terms = [term for term in family.terms if term in largest]
        masks = sorted(product((1, 0), repeat=len(self._terms)), key=sum)
        self._masks = np.array(masks[0 if family.optional else 1 :])
        values = np.array([term.values for term in self._terms])
        self.sums = family.side * self._masks @ values
        top = [term is largest[0] for term in self._terms]
        self.largest = self._position(top)
        kept = np.ones(len(values), bool)
        for at in sorted(range(len(values)), key=lambda i: -self._terms[i].size):
            kept[at] = False
            among = self._masks.any(axis=1) & ~self._masks[:, ~kept].any(axis=1)
            misfits = np.abs(self._masks[among] @ values - values[at]).sum(axis=1)
            kept[at] = not (misfits < 1e-3 * self._terms[at].size).any()
        self.parts = self._position(kept.tolist())

    def _position(self, mask: list[bool]) -> int:
        return int((self._masks == mask).all(axis=1).argmax())

    def fewest_terms(self, pick: int, unit: float) -> list[Term]:
        """A total in place of its parts, if they differ only as figures rounded to `unit` do."""
        gaps = np.abs(self.sums - self.sums[pick])
        alike = (gaps <= 2 * unit + 1e-9 * np.abs(self.sums[pick]).max()).all(axis=1)
        pick = int((alike & (gaps.sum(axis=1) <= 1e-3 * np.abs(self.sums[pick]).sum())).argmax())
        return [term for term, taken in zip(self._terms, self._masks[pick], strict=True) if taken]
