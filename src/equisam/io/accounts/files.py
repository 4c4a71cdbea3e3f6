"""The files of one set of national accounts, each opened once."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from equisam.errors import InputError, listing, suggest
from equisam.io.accounts import identities
from equisam.io.accounts.cubes import Cube
from equisam.io.accounts.finding.search import find_tables
from equisam.io.accounts.sectors import figures as sectors
from equisam.io.accounts.sheets import Sheet, cube_sheet, open_file
from equisam.io.accounts.spec import AccountsFile, SectorSource, TableSource
from equisam.io.accounts.tables import Tables, read_tables


class Files:
    def __init__(self, year: int | None) -> None:
        self.year = year
        self._opened: dict[tuple[str, str | None], list[Sheet] | Cube] = {}
        self._coded: dict[tuple[object, ...], Sheet] = {}

    def open(self, source: AccountsFile, sheet: str | None = None) -> list[Sheet] | Cube:
        """All of a file, or at least that sheet."""
        key = source.file, None if (source.file, None) in self._opened else sheet
        if key not in self._opened:
            content = open_file(Path(source.file), sheet, source.decimal, source.encoding)
            # Named as the study names it, with forward slashes on Windows too.
            self._opened[key] = (
                replace(content, file=source.file)
                if isinstance(content, Cube)
                else [replace(own, file=source.file) for own in content]
            )
        return self._opened[key]

    def sheets(self, source: AccountsFile, sheet: str | None = None) -> list[Sheet]:
        content = self.open(source, sheet)
        if isinstance(content, Cube):
            key = source.file, tuple(sorted(source.select.items()))
            if key not in self._coded:
                self._coded[key] = cube_sheet(content, source.select, self.year)
            return [self._coded[key]]
        names = [own.name for own in content]
        if sheet is not None and len(content) > 1 and sheet not in names:
            raise InputError(f'{source.file} has no sheet "{sheet}". {suggest(sheet, names)}')
        return [own for own in content if sheet in (None, own.name) or len(content) == 1]

    def sheet(self, source: AccountsFile, sheet: str | None) -> Sheet:
        first, *others = self.sheets(source, sheet)
        if others:
            names = listing(own.name for own in (first, *others))
            raise InputError(f"{source.file} has several sheets: {names}. Name one with `sheet`.")
        return first

    def find(self, sources: Sequence[TableSource]) -> list[TableSource]:
        """The ranges of the tables in these files, or sheets. It settles `year` too."""
        sheets = [sheet for source in sources for sheet in self.sheets(source, source.sheet)]
        if len(years := {sheet.year for sheet in sheets} - {None}) > 1:
            raise InputError(
                f"{listing(s.file for s in sources)} are for different years: "
                f"{listing(sorted(years, key=str))}. Download the same year of each."
            )
        found, self.year = find_tables(sheets, self.year)
        options = {s.file: s.model_dump(include={"decimal", "encoding"}) for s in sources}
        selected = {source.file: source.select for source in sources}
        return [
            s.model_copy(update=options[s.file] | {"select": s.select | selected[s.file]})
            for s in found
        ]

    def tables(self, sources: Sequence[TableSource], tolerance: float) -> Tables:
        """Read and checked. Where no source states a range, the ranges are found first."""
        if not any(source.ranges for source in sources):
            sources = self.find(sources)
        elif bare := [source.file for source in sources if not source.ranges]:
            raise InputError(
                f"{bare[0]} is listed under `tables` with no ranges, while others have them. State "
                "its ranges, or none at all to have them found."
            )
        tables = read_tables(sources, lambda source: self.sheet(source, source.sheet))
        tables.notes += identities.check(tables, tolerance)
        return tables

    def sector_accounts(self, source: SectorSource) -> dict[sectors.Entry, sectors.Figure]:
        content = self.open(source)
        if isinstance(content, Cube):
            return sectors.cube_figures(content, source.select, self.year)
        sheets = self.sheets(source, source.sheet)
        placed = source if source.cells else sectors.find_cells(sheets, self.year)
        if placed is None:
            raise InputError(
                f"{source.file}: no sector accounts were found. They need transactions such as D4 "
                "and D5 in rows, under headings that name the sector and say uses or resources. "
                "Name the figures under `cells`."
            )
        return sectors.read_cells(placed, lambda name: self.sheet(source, name))
