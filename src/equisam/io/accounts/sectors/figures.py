"""Sector accounts: what each institutional sector pays and receives, by kind of transaction."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from equisam.errors import InputError
from equisam.io.accounts.cubes import Cube
from equisam.io.accounts.finding.panels import years_in
from equisam.io.accounts.sectors import words
from equisam.io.accounts.sectors.words import PAID, RECEIVED
from equisam.io.accounts.sheets import Sheet
from equisam.io.accounts.spec import SectorSource
from equisam.io.cells.numbers import not_a_number

_NEEDED = {"D4", "D5", "D7"}  # what supply and use tables never hold
_ONE_SIDED = {"P1": RECEIVED, "P7": RECEIVED} | dict.fromkeys(["P2", "P3", "P5G", "P6"], PAID)


class Entry(NamedTuple):
    transaction: str
    side: str
    sector: str


class Figure(NamedTuple):
    value: float
    place: str


def entry(transaction: str, side: str | None, sector: str) -> Entry | None:
    """A balancing item stands on both sides of the accounts, and is kept as received."""
    side = RECEIVED if transaction.startswith("B") else _ONE_SIDED.get(transaction, side)
    return Entry(transaction, side, sector) if side else None


def cube_dimensions(cube: Cube) -> list[str] | None:
    """Those of transactions, sides and sectors, if the cube holds sector accounts."""
    readers: list[Callable[[str], str | None]] = [
        lambda code: words.transaction([code]),
        words.SIDE_CODES.get,
        words.sector,
    ]
    found = [{d: {*map(read, cube.codes(d))} - {None} for d in cube.labels} for read in readers]
    best = [max(own, key=lambda d: len(own[d])) for own in found]
    is_whole = len(set(best)) == 3 and all(len(f[d]) > 1 for f, d in zip(found, best, strict=True))
    return best if is_whole and _NEEDED & found[0][best[0]] else None


def cube_figures(cube: Cube, select: Mapping[str, str], year: int | None) -> dict[Entry, Figure]:
    dimensions = cube_dimensions(cube)
    if dimensions is None:
        raise InputError(
            f"{cube.file}: holds no sector accounts, which have a dimension each for transactions "
            "(D4, D5), sectors (S11, S13) and paid or received. Download the whole table."
        )
    rows = cube.sliced(dimensions, select, year).figures[[*dimensions, "value", "line"]]
    figures = {}
    for code, side, sector, value, line in rows.itertuples(index=False):
        known, who = words.transaction([code]), words.sector(sector)
        if known and who and (key := entry(known, words.SIDE_CODES.get(side), who)):
            place = (
                f"{cube.file}{f', line {line}' if line else ''}, cell {code} / {side} / {sector}"
            )
            if value or key not in figures:
                figures[key] = Figure(value, place)
    return figures


def find_cells(sheets: Sequence[Sheet], year: int | None) -> SectorSource | None:
    """The places of a workbook's sector accounts, if it has any."""
    found: dict[Entry, tuple[str | None, str]] = {}
    years: set[int] = set()
    for sheet in sheets:
        for key, own_year, row, column in _figures(sheet):
            years |= {own_year} if own_year else set()
            if (year is None or own_year in (None, year)) and sheet.values[row, column]:
                found.setdefault(key, (sheet.name, sheet.range_of([row], [column])))
    if not _NEEDED & {key.transaction for key in found}:
        return None
    if year is None and len(years) > 1:
        raise InputError(
            f"{sheets[0].file}: holds sector accounts for several years. Choose one with --year."
        )
    names = {name for name, _ in found.values()}
    only = names.pop() if len(names) == 1 else None
    cells: dict[str, dict[str, str]] = defaultdict(dict)
    for key in sorted(found, key=lambda key: (words.TRANSACTIONS.index(key.transaction), key)):
        name, cell = found[key]
        place = cell if name == only else f"{name}!{cell}"
        cells[f"{key.transaction} {key.side}"][key.sector] = place
    return SectorSource(file=sheets[0].file, sheet=only, cells=cells)


def _figures(sheet: Sheet) -> Iterator[tuple[Entry, int | None, int, int]]:
    """A figure's sector, side and year are its column's, or else those of the last title above."""
    numbers = np.isfinite(sheet.values)
    is_text = (sheet.cells != "") & ~numbers
    title = sheet.name or ""
    sector, side, year = words.sector(title), words.side(title), _year(title)
    sectors: dict[int, str | None] = {}
    sides: dict[int, str] = {}
    years: dict[int, int] = {}
    for row in range(len(numbers)):
        texts = {j: sheet.text(row, j) for j in np.flatnonzero(is_text[row]).tolist()}
        columns = np.flatnonzero(numbers[row]).tolist()
        if code := columns and words.transaction(list(texts.values())):
            # The integrated accounts have uses on the left of the labels, resources on the right.
            middle = min(texts) if columns[0] < min(texts) < columns[-1] else None
            for column in columns:
                mirrored = None if middle is None else PAID if column < middle else RECEIVED
                spanning = sides.get(max((j for j in sides if j <= column), default=-1))
                own = mirrored or spanning or words.side(" ".join(texts.values())) or side
                who = sectors.get(column) if sectors else sector
                if who and (key := entry(code, own, who)):
                    yield key, years.get(column, year), row, column
            continue
        cells = texts | {j: sheet.text(row, j) for j in columns}
        dated = {j: y for j, text in cells.items() if len(text) < 8 and (y := _year(text))}
        if dated and set(columns) <= set(dated):
            years = dated if len(dated) > 1 else years
            year = next(iter(dated.values())) if len(dated) == 1 else year
        elif columns:
            continue
        named = {j: found for j, text in texts.items() if (found := words.sector(text))}
        sided = {j: found for j, text in texts.items() if (found := words.side(text))}
        if len(named) > 1:
            sectors = {**dict.fromkeys(texts), **named} if len(named) > 2 else sectors | named
        elif named:
            sector = next(iter(named.values()))
        if len(set(sided.values())) > 1:
            sides = sided
        elif sided:
            side, sides = next(iter(sided.values())), {}
        year = _year(" ".join(texts.values())) or year


def _year(text: str) -> int | None:
    years = years_in([text])
    return years[0] if len(years) == 1 else None


def read_cells(source: SectorSource, load: Callable[[str | None], Sheet]) -> dict[Entry, Figure]:
    figures = {}
    for name, places in source.cells.items():
        code, _, side = name.partition(" ")
        for sector, reference in places.items():
            is_known = code in words.TRANSACTIONS and sector in words.SECTORS
            if not (is_known and side in (PAID, RECEIVED) and (key := entry(code, side, sector))):
                raise InputError(
                    f'{source.file}: "{name}: {sector}" under `cells` is not like "D5 paid: S14". '
                    f"Transactions are {', '.join(words.TRANSACTIONS)}, each {PAID} or {RECEIVED}, "
                    f"and sectors are {', '.join(words.SECTORS)}."
                )
            title, _, address = reference.rpartition("!")
            sheet = load(title.strip("'") or source.sheet)
            (row, *_), (column, *_) = sheet.lines_of(address)
            if np.isnan(sheet.values[row, column]):
                raise not_a_number(sheet.cells[row, column], sheet.place(row, column), ".")
            figures[key] = Figure(float(sheet.values[row, column]), sheet.place(row, column))
    return figures
