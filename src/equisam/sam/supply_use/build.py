"""A prior SAM, with its reliabilities, controls and lineage, from the files that a study names."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.io.accounts.files import Files
from equisam.io.accounts.identities import figure, gdp
from equisam.io.accounts.labels import Label
from equisam.io.accounts.tables import Tables
from equisam.sam.balancing.controls import Control
from equisam.sam.roles import Role
from equisam.sam.supply_use import ledger as to
from equisam.sam.supply_use.institutions import CONSUMPTION, assume_flows, second_opinions
from equisam.sam.supply_use.ledger import Ledger
from equisam.sam.supply_use.macro_flows import MacroSam
from equisam.sam.supply_use.naming import name_accounts, read_concordance
from equisam.sam.supply_use.production import Production, pass_on_totals
from equisam.sam.supply_use.sector_flows import SectorAccounts
from equisam.sam.supply_use.spec import NationalAccounts

_REMNANT = 1e-5  # of all flows


@dataclass(frozen=True)
class Prior:
    """`members` lists the products or industries in each account; `warnings` are among `notes`."""

    frame: pd.DataFrame
    roles: dict[str, Role]
    descriptions: dict[str, str]
    members: dict[str, list[Label]]
    reliability: pd.DataFrame
    controls: list[Control]
    lineage: pd.DataFrame
    notes: list[str]
    warnings: list[str]


def build_sam(spec: NationalAccounts, files: Files | None = None) -> Prior:
    files = files or Files(spec.year)
    tables = files.tables(spec.tables, spec.tolerance)
    ledger = Ledger()
    ledger.notes += [_summary(tables, files.year), *tables.notes]
    commodities, activities = _open_accounts(tables, spec, ledger)
    production = Production(tables, commodities, activities, ledger)
    production.post()
    _drop_remnants(ledger)
    controls, warnings = _post_institutions(spec, files, tables, production, ledger)
    if ledger.received(to.FACTORS):
        ledger.rename({to.LABOR: to.FACTORS, to.CAPITAL: to.FACTORS})
    frame = ledger.matrix()
    _require_output(frame, ledger)
    members: dict[str, list[Label]] = {account: [] for account in frame.index}
    for account, label in zip(
        commodities + activities, tables.products + tables.industries, strict=True
    ):
        members.get(account, []).append(label)
    return Prior(
        frame,
        {account: ledger.accounts[account][0] for account in frame.index},
        {account: ledger.accounts[account][1] for account in frame.index},
        members,
        ledger.reliability(spec.reliability),
        controls,
        ledger.lineage(),
        [*ledger.notes, *warnings],
        warnings,
    )


def _summary(tables: Tables, year: int | None) -> str:
    sides = ", ".join(f"{figure(value)} by {side}" for side, value in gdp(tables).items())
    imports = tables.total("imports", "cif_fob", "imports_by_user")
    return (
        f"The tables{f' for {year}' if year else ''} have {len(tables.products)} products and "
        f"{len(tables.industries)} industries. Output is {figure(tables.industry_output.sum())} "
        f"and imports are {figure(imports)}. GDP is {sides}."
    )


def _open_accounts(
    tables: Tables, spec: NationalAccounts, ledger: Ledger
) -> tuple[list[str], list[str]]:
    sides: list[tuple[Role, str, list[str], dict[str, str]]] = []
    kinds: list[tuple[Role, str, str, list[Label]]] = [
        ("commodity", "c-", "product", tables.products),
        ("activity", "a-", "industry", tables.industries),
    ]
    sources = spec.concordance.products, spec.concordance.industries
    for (role, prefix, key, labels), source in zip(kinds, sources, strict=True):
        used = np.isin(range(len(labels)), tables.figures[key]).tolist()
        concordance = read_concordance(source) if source else None
        sides.append((role, prefix, *name_accounts(labels, used, prefix, concordance)))
    # One concordance may serve both sides, or name a sector as an institution is named.
    first, second = ({*descriptions} for *_, descriptions in sides)
    clashes = bool(first & second or (first | second) & {*ledger.accounts, "margins"})
    accounts = []
    for (role, prefix, names, descriptions), source in zip(sides, sources, strict=True):
        prefix = prefix if clashes and source else ""
        accounts.append([prefix + name for name in names])
        ledger.accounts |= {prefix + name: (role, words) for name, words in descriptions.items()}
    return accounts[0], accounts[1]


def _post_institutions(
    spec: NationalAccounts, files: Files, tables: Tables, production: Production, ledger: Ledger
) -> tuple[list[Control], list[str]]:
    error, warnings = spec.reliability.institutions, list[str]()
    if source := spec.sector_accounts:
        sectors = SectorAccounts(files.sector_accounts(source), source.file, source.scale)
        sectors.check(spec.tolerance)
        stated, own = sectors.aggregates(tables.total("residents_abroad")), gdp(tables)["income"]
        controls = second_opinions(ledger, stated, "sector accounts", source.file, error)
        if controls and sectors.gdp:
            ledger.notes.append(
                f"GDP is {figure(sectors.gdp)} in the sector accounts and {figure(own)} in the "
                f"tables, a difference of {sectors.gdp / own - 1:+.1%}."
            )
        production.set_duties_apart(sectors.import_duties)
        sectors.post(ledger)
    elif spec.macro_sam:
        macro = MacroSam(spec.macro_sam)
        ledger.rename({to.MIXED_INCOME: to.CAPITAL})
        stated, abroad = macro.aggregates(), tables.total("residents_abroad")
        at_home = tables.total("households") - tables.total("visitors")
        # A macro SAM has purchases abroad among imports, or else in what households pay abroad.
        if stated.get(CONSUMPTION, 0) > at_home + abroad / 2:
            stated |= {name: stated[name] - abroad for name in {CONSUMPTION, "imports"} & {*stated}}
        else:
            ledger.post_total(to.WORLD, to.HOUSEHOLDS, -abroad, "Purchases abroad, counted once")
        controls = second_opinions(ledger, stated, "macro SAM", macro.where, error)
        production.set_duties_apart(macro.import_duties)
        macro.post(ledger)
        warnings = macro.warnings
    else:
        pass_on_totals(ledger)
        return [], [assume_flows(ledger)]
    pass_on_totals(ledger)
    return controls, warnings


def _drop_remnants(ledger: Ledger) -> None:
    """Rounding can leave a tiny product that nobody buys, or an industry with no costs."""
    from scipy.sparse.csgraph import connected_components

    frame = ledger.matrix()
    cells = frame.to_numpy()
    pays = (cells > 0) | (cells < 0).T
    is_producer = frame.index.isin(ledger.of("activity", "commodity"))
    pays |= np.outer(~is_producer, ~is_producer)  # the flows between institutions are to come
    _, circuits = connected_components(pays, connection="strong")
    gross = np.abs(cells).sum(axis=0) + np.abs(cells).sum(axis=1)
    stranded = (circuits != circuits[is_producer.argmin()]) & (gross < _REMNANT * gross.sum())
    if stranded.any():
        ledger.drop(list(frame.index[stranded]))
        ledger.notes.append(
            f"The SAM leaves out {listing(frame.index[stranded])}, whose figures are remnants of "
            f"rounding: {gross[stranded].sum():.3g} in all."
        )


def _require_output(frame: pd.DataFrame, ledger: Ledger) -> None:
    if idle := [a for a in ledger.of("activity") if a in frame and frame.loc[a].sum() <= 0]:
        raise InputError(
            f"{listing(idle)} has costs but no output. Merge it with another in a concordance."
        )
