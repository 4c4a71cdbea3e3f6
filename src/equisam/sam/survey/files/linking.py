"""Which household each row of a further file belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.survey.stored import coded, counted, read_labels, require_columns


@dataclass(frozen=True)
class Link:
    """The number of each household's key, and of each row's; there are `count` keys."""

    households: np.ndarray
    rows: np.ndarray
    count: int

    @property
    def matched(self) -> np.ndarray:
        """Whether each row has a household."""
        return np.bincount(self.households, minlength=self.count)[self.rows] > 0

    def total(self, values: np.ndarray) -> np.ndarray:
        """The sum over each household's rows."""
        return np.bincount(self.rows, values, self.count)[self.households]


def link(
    households: pd.DataFrame, rows: pd.DataFrame, keys: Mapping[str, str], notes: list[str]
) -> Link:
    """Match on `keys`, each a column of the households with its name among the rows."""
    require_columns(households, keys)
    both = np.zeros(len(households) + len(rows), dtype=np.int64)
    blank = np.ones(len(both), dtype=bool)
    for ours, theirs in keys.items():
        (here, known), (there, given) = coded(households, ours, False), coded(rows, theirs, False)
        if _lost_zeros(known, given) or _lost_zeros(given, known):
            known, given = _unpadded(known), _unpadded(given)
            notes.append(f'Only one file has leading zeros in "{theirs}": matched without them.')
        numbers, texts = pd.factorize(np.array([*known, *given], dtype=object))
        part = numbers[np.concatenate([here, there + len(known)])]
        blank &= (texts == "")[part]
        both = both * len(texts) + part
        if both.max() > len(both):  # keep the numbers small enough to count by
            both = pd.factorize(both)[0]
    count = int(both.max()) + 1
    both[len(households) :][blank[len(households) :]] = count  # a row with no key is nobody's
    found = Link(both[: len(households)], both[len(households) :], count + 1)
    strangers = pd.Series(~found.matched, rows.index)
    if strangers.any():
        ids = listing(read_labels(rows[strangers], list(keys.values()), False).unique(), 3)
        if strangers.all():
            known_ids = listing(read_labels(households, list(keys), False).unique(), 3)
            raise InputError(
                f"no row belongs to a household. Its ids are like {ids}, and the households' like "
                f"{known_ids}. Check the columns under `id`, and their order."
            )
        notes.append(
            f"No household has the id of {counted(strangers, 'row')}, such as {ids}: left out."
        )
    return found


def require_one_household(found: Link, households: pd.DataFrame) -> None:
    """Rows that are added up must not count for two households."""
    again = pd.Series(found.households, households.index).duplicated()
    again &= found.total(np.ones(len(found.rows))) > 0
    if again.any():
        raise InputError(
            f"its rows would count twice, as an earlier id is repeated by {counted(again)} "
            f"of {households.attrs.get('file', 'the households')}. List more columns under `id`, "
            "or set `repeated_ids: first`."
        )


def _unpadded(texts: list[str]) -> list[str]:
    return [text.lstrip("0") or text[-1:] if text.isdecimal() else text for text in texts]


def _lost_zeros(padded: list[str], plain: list[str]) -> bool:
    """Whether a spreadsheet, or a numeric column, has made 007 into 7 in one of two files."""

    def has_zeros(texts: list[str]) -> bool:
        return any(text[0] == "0" and text.isdecimal() for text in texts if len(text) > 1)

    if not has_zeros(padded) or has_zeros(plain):
        return False
    shortened = set(_unpadded(padded))
    return len(shortened) == len(padded) and not (shortened - set(padded)).isdisjoint(plain)
