"""Spread rows over the sets: each input becomes an array, with NaN where no row gives it.

A row may stand for many entries (`all`, a blank, a group, a range of years). A narrower row
overrides a wider one. Rows that overlap in part and disagree are refused, so that the order of rows
and tables never matters.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from equisam.errors import InputError, listing, suggest
from equisam.models.family import StudyData
from equisam.models.food_network.arrays import Mask
from equisam.models.food_network.catalogue import INPUTS, LINK_ENDS, POSITIVE, RATES, SET_OF
from equisam.models.food_network.rows import GROWTH, Row, read_rows, read_sets
from equisam.models.food_network.settings import YEAR_RANGE, Settings

Cover = tuple[frozenset[int], ...]  # the positions that a row stands for, along each key


class Inputs:
    """`inputs[name]` is an array with an axis for each key of the input."""

    def __init__(self, data: StudyData, settings: Settings) -> None:
        self.settings = settings
        self.sets = read_sets(data, settings)
        self.notes: list[str] = []
        self._positions = {
            name: {str(item): frozenset([at]) for at, item in enumerate(items)}
            for name, items in self.sets.items()
        }
        self._add_groups()
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for row in read_rows(data, settings):
            self._rows[row.name].append(row)
        self._other_years: dict[str, None] = {}
        self._arrays = {name: self._grown(name) for name in INPUTS}
        if self._other_years:
            self.notes.append(
                f"Figures for {listing(sorted(self._other_years))} are outside the study's years, "
                "and are not used."
            )

    def __getitem__(self, name: str) -> np.ndarray:
        return self._arrays[name]

    def __setitem__(self, name: str, values: np.ndarray) -> None:
        self._arrays[name] = values

    def keys(self, name: str) -> list[str]:
        keys = INPUTS[name.removesuffix(GROWTH)].keys
        return keys.replace("consumer", self.settings.consumers).split()

    def given(self, name: str) -> np.ndarray:
        return ~np.isnan(self[name])

    def stated(self) -> list[str]:
        """The inputs for which the study has a row."""
        return [name for name in INPUTS if self._rows[name]]

    def filled(self, name: str, needed: Mask = True) -> np.ndarray:
        """The input with its default in the gaps; without a default, a needed gap is an error."""
        default = INPUTS[name].default
        missing = np.argwhere(np.isnan(self[name]) & needed)
        if default is None and len(missing):
            more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
            raise InputError(
                f'{self.where(name)}: "{name}" ({INPUTS[name].doc}) is missing for '
                f"{self.entry(name, missing[0])}{more}. Add a row; a blank key stands for all."
            )
        return np.where(self.given(name), self[name], default or 0.0)

    def where(self, *names: str) -> str:
        """The files that give these inputs, for the start of an error message."""
        places = (row.where.partition(", line ")[0] for n in names for row in self._rows[n])
        return " and ".join(dict.fromkeys(places)) or "The study's tables"

    def entry(self, name: str, index: np.ndarray) -> str:
        pairs = zip(self.keys(name), index, strict=True)
        return ", ".join(f'{key} "{self.sets[SET_OF[key]][at]}"' for key, at in pairs)

    def _add_groups(self) -> None:
        known = [label for labels in self._positions.values() for label in labels]
        for group, members in self.settings.groups.items():
            if group in known:
                raise InputError(f'model.groups: "{group}" already names an item. Rename it.')
            for member in members:
                if member not in known:
                    raise InputError(
                        f'model.groups: "{group}" lists "{member}", which is in none of the sets. '
                        + suggest(member, known)
                    )
            for labels in self._positions.values():
                if found := [at for member in members for at in labels.get(member, ())]:
                    labels[group] = frozenset(found)

    def _grown(self, name: str) -> np.ndarray:
        values = self._spread(name)
        if not self._rows[name + GROWTH]:
            return values
        if not self._rows[name]:
            raise InputError(f'{self._rows[name + GROWTH][0].where}: give "{name}" itself too.')
        axis = self.keys(name).index("year")
        factors = 1 + np.nan_to_num(self._spread(name + GROWTH))
        np.moveaxis(factors, axis, 0)[0] = 1
        return values * factors.cumprod(axis)

    def _spread(self, name: str) -> np.ndarray:
        keys = self.keys(name)
        shape = [len(self.sets[SET_OF[key]]) for key in keys]
        covered = [(self._cover(row, keys), row) for row in self._with_way_back(name, keys)]
        covered.sort(key=lambda pair: -math.prod(map(len, pair[0])))
        owner, rival = np.full(shape, -1), np.full(shape, -1)
        for number, (cover, row) in enumerate(covered):
            cells = np.ix_(*map(sorted, cover))
            earlier = owner[cells], rival[cells]
            rival[cells] = -1
            for layer in earlier:
                for other in set(layer.ravel().tolist()) - {-1}:
                    wider, wide_row = covered[other]
                    narrower = cover != wider and all(map(frozenset.issubset, cover, wider))
                    if not narrower and wide_row.value != row.value:
                        rival[cells] = np.where(layer == other, other, rival[cells])
            owner[cells] = number
        if len(disputed := np.argwhere(rival >= 0)):
            first, second = (covered[layer[tuple(disputed[0])]][1] for layer in (rival, owner))
            raise InputError(
                f'{first.where} and {second.where} give "{name}" different values '
                f"({first.value:g} and {second.value:g}) for {self.entry(name, disputed[0])}. "
                "Remove one, or add a narrower row for the entries that they share."
            )
        return np.array([row.value for _, row in covered] + [np.nan])[owner]

    def _with_way_back(self, name: str, keys: list[str]) -> Iterator[Row]:
        """The rows and, for two-way links, the opposite direction of each that lacks its own."""
        rows = self._rows[name]
        yield from rows
        for start, end in LINK_ENDS:
            if start in keys and self.settings.two_way_links:
                stated = {frozenset(row.labels.items()) for row in rows}
                for row in rows:
                    back = {{start: end, end: start}.get(k, k): v for k, v in row.labels.items()}
                    if frozenset(back.items()) not in stated:
                        yield replace(row, labels=back)

    def _cover(self, row: Row, keys: list[str]) -> Cover:
        _check_range(row)
        if foreign := [key for key in row.labels if key not in keys]:
            raise InputError(
                f'{row.where}: "{row.name}" does not vary by {listing(foreign)}; its keys are '
                f"{listing(keys)}. Leave the other columns blank."
            )
        return tuple(self._select(row, key) for key in keys)

    def _select(self, row: Row, key: str) -> frozenset[int]:
        name, label = SET_OF[key], row.labels.get(key)
        if label is None:
            return frozenset(range(len(self.sets[name])))
        if label in self._positions[name]:
            return self._positions[name][label]
        # Years outside the study's are passed over, so that a study can run on part of its data.
        if key == "year" and (label.isdecimal() or YEAR_RANGE.fullmatch(label)):
            ends = [int(end) for end in label.split("..")]
            if ends[0] <= ends[-1]:
                years = enumerate(self.sets[name])
                found = frozenset(at for at, year in years if ends[0] <= year <= ends[-1])
                if not found:
                    self._other_years[label] = None
                return found
        raise InputError(
            f'{row.where}: "{row.name}" names the {name.removesuffix("s")} "{label}" (under '
            f'"{key}"), which is not among the study\'s {name}. '
            + suggest(label, self._positions[name])
        )


def _check_range(row: Row) -> None:
    item = INPUTS.get(row.name)
    low, high = (item.low, item.high) if item else (-1.0, 1.0)
    if low is not None and row.value < low:
        limit = "above 0" if low == POSITIVE else f"at least {low:g}"
    elif high is not None and row.value > high:
        limit = "below 0" if high == -POSITIVE else f"at most {high:g}"
    else:
        return
    if row.name.endswith((*RATES, GROWTH)) and row.value > 1:
        limit += f" (for {row.value:g}%, write {row.value / 100:g})"
    labels = f" for {listing(row.labels.values())}" if row.labels else ""
    raise InputError(f'{row.where}: "{row.name}"{labels} is {row.value:g}; it must be {limit}.')
