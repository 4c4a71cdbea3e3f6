"""The study's section for a heap of files: which holds what, and where."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from equisam.errors import InputError
from equisam.io.accounts.cubes import Cube
from equisam.io.accounts.files import Files
from equisam.io.accounts.sectors import figures as sectors
from equisam.io.accounts.spec import TOLERANCE, AccountsFile, SectorSource, TableSource
from equisam.io.accounts.tables import Tables
from equisam.sam.supply_use.institutions import CONSUMPTION
from equisam.sam.supply_use.macro_flows import MacroSam
from equisam.sam.supply_use.naming import read_concordance
from equisam.sam.supply_use.sector_flows import SectorAccounts
from equisam.sam.supply_use.spec import MacroSource, NationalAccounts, SheetFile


def propose(paths: Sequence[str], files: Files, tolerance: float = TOLERANCE) -> NationalAccounts:
    """Every file must prove to be tables, sector accounts, a macro SAM or a concordance."""
    contents = {path: files.open(AccountsFile(file=path)) for path in paths}
    coded = [p for p, c in contents.items() if isinstance(c, Cube) and sectors.cube_dimensions(c)]
    if len(coded) == len(contents):
        raise InputError(
            f"{coded[0]}: holds sector accounts, which have no products or industries. Give the "
            "supply and use tables too, each with --national-accounts."
        )
    sources = files.find([TableSource(file=path) for path in contents if path not in coded])
    tables = files.tables(sources, tolerance)
    found: dict[str, Any] = {}

    def keep(key: str, source: SheetFile | SectorSource) -> None:
        transfers = ("sector_accounts", "macro_sam")
        for rival in (found.get(k) for k in (transfers if key in transfers else [key])):
            if rival:
                raise InputError(f"{rival.file} and {source.file} give the same flows. Keep one.")
        found[key] = source

    for path, content in contents.items():
        placed = None if isinstance(content, Cube) else sectors.find_cells(content, files.year)
        if path in coded or placed:
            source = (placed or SectorSource(file=path)).model_copy(update={"file": path})
            keep("sector_accounts", _sector_source(source, files, tables))
        elif any(source.file == path for source in sources):
            continue
        elif sides := _mapped_sides(path, tables):
            for side in sides:
                keep(side, SheetFile(file=path))
        else:
            keep("macro_sam", _macro_source(path, tables))
    concordance = {side: found.pop(side) for side in ("products", "industries") if side in found}
    return NationalAccounts.model_validate(
        {
            "year": files.year,
            "tables": sources,
            "tolerance": tolerance,
            "concordance": concordance,
            **found,
        }
    )


def _scale(stated: dict[str, float], tables: Tables) -> float:
    """Thousands against millions, say. Any other ratio is refused when the SAM is built."""
    ratio = tables.total("households") / stated.get(CONSUMPTION, math.inf)
    return 1000.0 ** round(math.log(ratio, 1000)) if ratio > 0 else 1.0


def _sector_source(source: SectorSource, files: Files, tables: Tables) -> SectorSource:
    accounts = SectorAccounts(files.sector_accounts(source), source.file, 1.0)
    return source.model_copy(update={"scale": _scale(accounts.aggregates(0.0), tables)})


def _mapped_sides(path: str, tables: Tables) -> list[str]:
    with suppress(InputError):
        concordance = read_concordance(SheetFile(file=path))
        if not all(any(map(str.isalpha, target)) for target in concordance.rows["target"]):
            return []
        sides = {"products": tables.products, "industries": tables.industries}
        targets = {side: concordance.targets(labels) for side, labels in sides.items()}
        shares = {side: sum(map(bool, own)) / len(own) for side, own in targets.items()}
        best = max(shares.values())
        return [side for side, share in shares.items() if share > 0.5 and share >= min(best, 0.95)]
    return []


def _macro_source(path: str, tables: Tables) -> MacroSource:
    try:
        macro = MacroSam(MacroSource(file=path))
    except InputError as error:
        raise InputError(
            f"{path}: has no part of the tables in {tables.where}, no sector accounts, and no "
            "concordance from their codes to named sectors. Leave it out or, if it is a macro SAM, "
            f"mend this: {error}"
        ) from None
    accounts = {
        role: [a for a in macro.roles if macro.roles[a] == role] for role in macro.roles.values()
    }
    # Guesses are not written down, so that the report goes on saying that they are guesses.
    stated = {} if macro.doubts else accounts
    return MacroSource(file=path, accounts=stated, scale=_scale(macro.aggregates(), tables))
