"""Observed results, and the model's own in the same terms."""

from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd

from equisam import io
from equisam.errors import InputError, suggest
from equisam.io.options import options_as_keys
from equisam.models.patterns import matching
from equisam.pipeline.steps.results import KEYS, percent_change
from equisam.pipeline.study.fit import ResultsFile, Where
from equisam.pipeline.study.table_file import ReadOptions
from equisam.report.keys import Key, keys_of

UNITS = ("level", "percent", "difference", "growth")
_COLUMNS = ["name", "place", *KEYS, "unit", "observed", "standard_error"]


def rows_where(table: pd.DataFrame, where: Where, place: str) -> np.ndarray:
    """Which rows have, in each column of `where`, an entry that it lists."""
    chosen = np.ones(len(table), dtype=bool)
    for column, patterns in where.items():
        if column not in table:
            raise InputError(f'{place} has no column "{column}". {suggest(column, table.columns)}')
        texts = table[column].fillna("").astype(str)
        entries, wanted = texts.unique().tolist(), []
        for pattern in patterns:
            if not (found := matching(pattern, entries)):
                cure = suggest(pattern, entries)
                raise InputError(f'{place} has no row whose {column} is "{pattern}". {cure}')
            wanted += found
        chosen &= texts.isin(wanted).to_numpy()
    if not chosen.any():
        raise InputError(f"{place} has no row that meets every condition. Drop one of them.")
    return chosen


def read_observed(files: Mapping[str, ResultsFile], root: Path) -> pd.DataFrame:
    """The rows of every file; `name` is the file's in the study, and `place` is for errors."""
    with chdir(root), options_as_keys():
        parts = [_read(file).assign(name=name)[_COLUMNS] for name, file in files.items()]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_COLUMNS)


def _read(file: ResultsFile) -> pd.DataFrame:
    rows = io.read_table(
        file.file,
        required=("scenario", "indicator", "item", "value", "unit", "source"),
        numeric=("value", "standard_error"),
        **file.model_dump(include=set(ReadOptions.model_fields), exclude_none=True),
    )
    where = rows.attrs["where"]
    rows.columns = pd.Index([name.lower() for name in rows.columns])
    rows = rows[rows_where(rows, file.where, where)]
    stated = rows.reindex(columns=["standard_error"])["standard_error"]
    rows = rows.assign(
        place=[f"{where}, line {line}" for line in rows.index],
        period=rows.get("period", ""),
        unit=rows["unit"].str.casefold(),
        observed=rows["value"],
        standard_error=stated.fillna(
            file.standard_error + file.relative_error * rows["value"].abs()
        ),
    )
    refuse(rows, rows["value"].isna(), "the value is blank. Type it, or remove the line.")
    for unit in rows["unit"][~rows["unit"].isin(UNITS)]:
        problem = f'the unit "{unit}" is not a way to measure a result. {suggest(unit, UNITS)}'
        refuse(rows, rows["unit"] == unit, problem)
    return rows


def refuse(rows: pd.DataFrame, wrong: pd.Series | np.ndarray, problem: str) -> None:
    for place in rows["place"][wrong]:
        raise InputError(f"{place}: {problem}")


class Measures:
    """Picks the `observed` results out of the indicators, each in its own unit.

    A row with no period means the last one, and growth is in percent a year since the first.
    """

    def __init__(self, observed: pd.DataFrame, indicators: pd.DataFrame) -> None:
        self._units = observed["unit"].to_numpy()
        known = keys_of(indicators)
        rows = {key: row for row, key in enumerate(known)}
        paths: dict[Key, list[Key]] = {}
        for key in known:
            paths.setdefault(key._replace(period=None), []).append(key)
        self.keys: list[Key] = []
        firsts, years = [], []
        for named, unit, place in zip(
            keys_of(observed), self._units, observed["place"], strict=True
        ):
            path = paths.get(named._replace(period=None), [])
            key = path[-1] if path and named.period is None else named
            if key not in rows:
                raise InputError(f"{place}: {_absent(key, known)}")
            first, last = path[0].period, key.period
            dated = isinstance(first, int | float) and isinstance(last, int | float)
            if unit == "growth" and (not dated or first == last):
                raise InputError(f"{place}: growth needs a period after the first. Name one.")
            self.keys.append(key)
            firsts.append(rows[path[0]])
            years.append(float(last or 0) - float(first or 0) if unit == "growth" else 1.0)
        self._rows, self._firsts = [rows[key] for key in self.keys], firsts
        self._years = np.array(years)

    def of(self, numbers: np.ndarray) -> np.ndarray:
        """`numbers` are the indicators' base and value, in two columns."""
        base, value = numbers[self._rows].T
        with np.errstate(all="ignore"):
            growth = 100 * ((value / numbers[self._firsts, 1]) ** (1 / self._years) - 1)
        ways = [value, percent_change(base, value), value - base, growth]
        return np.select([self._units == unit for unit in UNITS], ways)


def _absent(key: Key, known: list[Key]) -> str:
    for part in ("scenario", "indicator", "item", "period"):
        name, choices = getattr(key, part), dict.fromkeys(getattr(k, part) for k in known)
        if name not in choices:
            break
        known = [k for k in known if getattr(k, part) == name]
    if list(choices) == [None]:
        return f'"{key.indicator}" has no periods. Leave that cell blank.'
    return f'the model reports no {part} "{name}" here. {suggest(str(name), map(str, choices))}'
