"""The study's tables and workbook as one list of rows, and the sets that they run over."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.io.tables.sources import key_columns
from equisam.models.family import StudyData, place
from equisam.models.food_network.catalogue import INPUTS
from equisam.models.food_network.settings import EVERY, Settings, Symbol, Workbook, check_set

GROWTH = "_growth"
WHOLE_YEAR = "year"

# An input that varies by year may also be given a rate of growth.
NAMES = [*INPUTS, *(name + GROWTH for name, item in INPUTS.items() if "year" in item.keys)]


@dataclass(frozen=True)
class Row:
    """One figure; a key that it leaves out stands for every item."""

    name: str
    labels: dict[str, str]
    value: float
    where: str


def read_sets(data: StudyData, settings: Settings) -> dict[str, list[Any]]:
    """The sets that the study lists, else those of its workbook, else the defaults."""
    sets: dict[str, list[Any]] = {}
    for name in ("years", "seasons", "regions", "zones", "foods"):
        if items := getattr(settings, name):
            sets[name] = items
        elif settings.workbook and name in settings.workbook.sets:
            sets[name] = _workbook_set(data, settings.workbook, name)
    sets.setdefault("seasons", [WHOLE_YEAR])
    sets.setdefault("zones", sets["regions"])
    return sets


def read_rows(data: StudyData, settings: Settings) -> Iterator[Row]:
    book = settings.workbook
    for name, table in data.tables.items():
        if not (book and name == book.table):
            yield from _table_rows(name, table)
    if book:
        yield from _workbook_rows(data, book)


def _table_rows(name: str, table: pd.DataFrame) -> Iterator[Row]:
    if "parameter" not in table.columns and name not in NAMES:
        raise InputError(
            f'{place(table, name)}: the model has no input "{name}". Name the table after the '
            "input that it holds, give it a `parameter` column or, if it is a workbook with an "
            f"index sheet, describe it under `model.workbook`. {suggest(name, NAMES)}"
        )
    keys = [key for key in key_columns(table) if key != "parameter"]
    for record in table.to_dict("records"):
        where = place(table, name, record.get("line"))
        parameter = record.get("parameter", name)
        if parameter not in NAMES:
            raise InputError(
                f'{where}: the model has no input "{parameter}". {suggest(parameter, NAMES)}'
            )
        labels = {key: str(record[key]) for key in keys if record[key] not in ("", EVERY)}
        yield Row(parameter, labels, record["value"], where)


def _symbol(data: StudyData, book: Workbook, symbol: str) -> tuple[pd.DataFrame, list[str], str]:
    """A symbol's rows, its key columns and its place. GAMS ignores the case of a name."""
    table = data.table(book.table, ["symbol"])
    rows = table[table["symbol"].str.casefold() == symbol.casefold()]
    if rows.empty:
        raise InputError(
            f'{place(table, book.table)}: the index lists no symbol "{symbol}", or its range is '
            f"empty. {suggest(symbol, table['symbol'].unique())}"
        )
    keys = [key for key in table.columns if key.startswith("key_") and (rows[key] != "").any()]
    return rows, keys, f'{place(table, book.table)}, symbol "{symbol}"'


def _workbook_set(data: StudyData, book: Workbook, name: Any) -> list[Any]:
    rows, keys, where = _symbol(data, book, book.sets[name])
    if len(keys) != 1:
        raise InputError(f"{where}: the {name} need a set of one dimension, not {len(keys)}.")
    items = list(rows[keys[0]])
    if name == "years":
        if words := [item for item in items if not item.isdecimal()]:
            raise InputError(f"{where}: {listing(words)} is not a year. Use whole numbers.")
        items = [int(item) for item in items]
    try:
        check_set(name, items)
    except ValueError as error:
        raise InputError(f"{where}: {error}.") from None
    return items


def _workbook_rows(data: StudyData, book: Workbook) -> Iterator[Row]:
    for name, symbol in book.inputs.items():
        rows, keys, where = _symbol(data, book, symbol.symbol)
        if len(keys) != len(symbol.keys):
            first = listing(rows[keys].iloc[0])
            raise InputError(
                f'{where} has {len(keys)} keys (the first are {first}), but `keys:` of "{name}" '
                f"names {len(symbol.keys)}. Name one dimension for each, rows before columns."
            )
        for *labels, value in rows[[*keys, "value"]].itertuples(index=False):
            named = symbol.only | dict(zip(symbol.keys, labels, strict=True))
            yield Row(name, named, _converted(value, symbol), where)


def _converted(value: float, symbol: Symbol) -> float:
    """A figure that converts to 0 or 1 must not miss that limit by rounding."""
    converted = symbol.scale * value + symbol.add
    nearest = round(converted)
    return (
        float(nearest)
        if abs(converted - nearest) < 1e-14 * abs(symbol.scale * value)
        else converted
    )
