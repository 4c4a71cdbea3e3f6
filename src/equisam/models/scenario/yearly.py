"""Amounts that differ from year to year: rows of a source table, and paths from the first year."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from equisam.errors import InputError, listing, suggest
from equisam.models.family import place
from equisam.models.scenario.changes import Change, Yearly

if TYPE_CHECKING:
    import pandas as pd

    from equisam.mcp import State

_YEARS = re.compile(r"(\d{1,4})(?:\.\.(\d{1,4}))?")


@dataclass(frozen=True)
class _Series:
    where: str
    figures: dict[int, float]

    def __getitem__(self, year: int) -> float:
        if year not in self.figures:
            late = year > max(self.figures)
            raise InputError(
                f"{self.where} has no row for {year}. Add one, for that year or for a range such "
                f"as {year}..{year + 4}{f', or give `end: {max(self.figures)}`' if late else ''}."
            )
        return self.figures[year]


@dataclass
class Calendar:
    """The study's tables, and the state and period that a sequence of solves starts from."""

    origin: State
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    first: int | None = None
    _read: dict[tuple[str, ...], dict[str | None, _Series]] = field(default_factory=dict)

    def amounts(
        self, change: Change, period: int | None, within: Sequence[int] = ()
    ) -> Iterator[tuple[str | None, int, float]]:
        """The item that a row names, if any, its year and its amount, for those in force.

        `within` are the years of a model that holds them all at once. For a path the amount is a
        factor on the first period's value.
        """
        if change.is_path and (within or period is None):
            raise InputError(
                f"`{change.operation}` needs a model that is solved period by period, and this "
                "one is solved once. Use `set`, `scale` or `add`."
            )
        if not within and period is None:
            raise InputError(
                "a table by year needs years, and what it would change has none. Give a number, "
                "or solve the model period by period."
            )
        years = list(within) or [period or 0]
        first, source = years[0] if self.first is None else self.first, change.amount
        if isinstance(source, Yearly):
            table = self.series(source)
        else:
            assert isinstance(source, float)
            table = {None: _Series("`grow`", dict.fromkeys(range(first, years[0] + 1), source))}
        for item, series in table.items():
            for year in filter(change.strength, years):
                if not change.is_path:
                    if year >= min(series.figures):
                        yield item, year, series[year]
                elif year > first:
                    yield item, year, _factor(change, series, first, year)

    def series(self, source: Yearly) -> dict[str | None, _Series]:
        key = (source.table, *source.item)
        if key not in self._read:
            if source.table not in self.tables:
                raise InputError(
                    f'there is no table "{source.table}". {suggest(source.table, self.tables)} '
                    "A table is listed under `tables:`."
                )
            self._read[key] = _read(self.tables[source.table], source)
        return self._read[key]


def _factor(change: Change, series: _Series, first: int, year: int) -> float:
    if change.follow:
        if not series[first]:
            raise InputError(f"{series.where} is 0 in {first}, so nothing can follow it.")
        return series[year] / series[first]
    rates = [series[each] for each in range(first + 1, year + 1)]
    if abs(fastest := max(rates, key=abs)) >= 1:
        raise InputError(
            f"{series.where} gives growth of {fastest:g}, which is {100 * fastest:g}% a year. "
            f"Rates are fractions: for {fastest:g}% write {fastest / 100:g}."
        )
    return math.prod(1 + rate for rate in rates)


def _read(table: pd.DataFrame, source: Yearly) -> dict[str | None, _Series]:
    """A series for each label of the key column that `source.item` leaves open, if one is."""
    from equisam.io.tables.sources import key_columns

    where = place(table, source.table)
    columns = [name for name in key_columns(table) if name != "year"]
    if "year" not in table or table.empty:
        raise InputError(f'{where} needs a column "year", and a row for each year. Add them.')
    rows = table
    for label in source.item:
        column = next((name for name in columns if (rows[name] == label).any()), None)
        if column is None:
            known = dict.fromkeys(text for name in columns for text in rows[name])
            raise InputError(f'{where} has no row for "{label}". {suggest(label, known)}')
        rows = rows[rows[column] == label]
        columns.remove(column)
    if len(columns) > 1:
        raise InputError(
            f"{where} tells its rows apart by {listing(columns)}. Choose among them with `item`, "
            "until one such column is left at most."
        )
    found: dict[str | None, _Series] = {}
    for row in rows.to_dict("records"):
        item = str(row[columns[0]]) if columns else None
        labels = [*source.item, *([item] if item else [])]
        name = f"{where}, for {listing(labels)}," if labels else where
        figures = found.setdefault(item, _Series(name, {})).figures
        line = place(table, source.table, row.get("line"))
        span = _YEARS.fullmatch(str(row["year"]))
        years = range(int(span[1]), int(span[2] or span[1]) + 1) if span else ()
        if not years:
            raise InputError(f'{line}: "{row["year"]}" is not a year, or a range like 2026..2030.')
        if twice := figures.keys() & set(years):
            raise InputError(f"{line}: {min(twice)} has a figure already. Keep one.")
        figures |= dict.fromkeys(years, float(row["value"]))
    return found
