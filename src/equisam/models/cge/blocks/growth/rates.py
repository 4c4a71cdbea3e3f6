"""The table `growth`: rates for all years, and rates for some."""

import math
import re
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from equisam.errors import InputError, suggest
from equisam.models.calibration import Key
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.family import place

# rate -> (its dimension, what it is); each becomes the parameter `<rate>_growth`
GROWTH = {
    "population": ("household", "people"),
    "supply": ("factor", "labour, land and water"),
    "area": ("activity", "a fixed crop area"),
    "productivity": ("activity", "total factor productivity"),
    "factor_productivity": ("factor", "the efficiency of one factor"),
    "land_productivity": ("activity", "the efficiency of land and water"),
    "wage": ("factor", "a wage floor or a fixed real wage"),
    "trend": ("", "fixed spending, transfers, foreign flows and export markets"),
}
CAPITAL = ("depreciation", "capital_return", "capital_mobility")
_YEARS = re.compile(r"(\d{1,4})(?:\.\.(\d{1,4}))?")

Rates = dict[str, dict[Key, float]]


class _Row(NamedTuple):
    where: str
    value: float
    years: Container[int] | None
    rank: tuple[int, bool]  # an account outranks its group and `all`; then a year outranks none


def read_rates(
    base: BaseYear, domains: dict[str, list[str]]
) -> tuple[Rates, dict[tuple[str, str, int], float]]:
    """The rates of the first step, and by (rate, account, period) those that differ by year.

    A year's rate is the growth into that year, and a step of several years takes their mean.
    """
    rows: dict[tuple[str, Key], list[_Row]] = {}
    for name, item, row in _rows(base, domains):
        rows.setdefault((name, item), []).append(row)
    periods = base.settings.dynamics.periods
    rates: Rates = {name: {} for name in (*GROWTH, *CAPITAL)}
    schedule = {}
    for (name, item), stated in rows.items():
        if all(row.years is None for row in stated):
            rates[name][item] = _in_force(stated, name, item, periods[0])
            continue
        for start, end in pairwise(periods):
            yearly = (_in_force(stated, name, item, year + 1) for year in range(start, end))
            grown = math.prod(1 + rate for rate in yearly)
            schedule[name, item or "all", start] = grown ** (1 / (end - start)) - 1
        rates[name][item] = schedule[name, item or "all", periods[0]]
    return rates, schedule


def _in_force(rows: list[_Row], name: str, item: Key, year: int) -> float:
    held: dict[tuple[int, bool], _Row] = {}
    for row in (row for row in rows if row.years is None or year in row.years):
        if (other := held.setdefault(row.rank, row)).value != row.value:
            raise InputError(
                f"{row.where}: this row and {other.where} both set the {name} rate of "
                f'"{item or "all"}". Remove one, or make the groups or years distinct.'
            )
    if not held:
        raise InputError(
            f'{rows[-1].where}: the {name} rate of "{item or "all"}" is given for some years, but '
            f"not for {year}. Add that year, or a row with no year to hold for all others."
        )
    return held[max(held)].value


def _rows(base: BaseYear, domains: dict[str, list[str]]) -> Iterator[tuple[str, Key, _Row]]:
    columns = base.data.columns("growth", ["rate", "account"], ["year"])
    known = [*GROWTH, *CAPITAL]
    for line, name, account, year, value in zip(*columns.values(), strict=True):
        where = place(base.data.tables["growth"], "growth", line)
        if name not in known:
            raise InputError(f'{where}: unknown rate "{name}". {suggest(name, known)}')
        least = 0 if name in CAPITAL else -0.5
        if value < least or (value > 0.5 and name != "capital_mobility"):
            raise InputError(
                f"{where}: {name} cannot be {value:g}. Give a yearly fraction between {least:g} "
                "and 0.5, such as 0.02."
            )
        items: Sequence[Key] = [()]
        if name in domains:
            items = base.accounts.members([account or "all"], domains[name], where)
        elif account not in ("", "all"):
            raise InputError(f"{where}: {name} holds for the whole economy. Put `all` as account.")
        years = _years(str(year), name, where)
        is_group = account in base.accounts.groups or "*" in account
        rank = 0 if account in ("", "all") else 1 if is_group else 2
        for item in items:
            yield name, item, _Row(where, value, years, (rank, years is not None))


def _years(text: str, name: str, where: str) -> range | None:
    if text in ("", "all"):
        return None
    if name in CAPITAL:
        raise InputError(f"{where}: {name} holds for all years. Leave its year blank.")
    span = _YEARS.fullmatch(text)
    if not (years := span and range(int(span[1]), int(span[2] or span[1]) + 1)):
        raise InputError(f'{where}: "{text}" is not a year, or a range like 2026..2030.')
    return years
