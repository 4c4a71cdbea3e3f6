"""The study keys under `sam:`, applied to a matrix."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.sam import regroup
from equisam.sam.balancing.controls import Control
from equisam.sam.balancing.methods import balance, update
from equisam.sam.balancing.result import Balanced
from equisam.sam.matrix import Sam, cell_name, located, printed_decimals, select
from equisam.sam.rearrange import rearranged
from equisam.sam.spec import (
    BalanceSpec,
    Cells,
    ControlSpec,
    SamSteps,
    Shares,
    SplitSpec,
    TermSpec,
    Totals,
)


@dataclass(frozen=True)
class _Prior:
    frame: pd.DataFrame
    reliability: pd.DataFrame | None
    controls: list[Control]


def apply_steps(
    frame: pd.DataFrame,
    steps: SamSteps,
    *,
    tables: Mapping[str, pd.DataFrame] | None = None,
    reliability: pd.DataFrame | None = None,
    controls: Iterable[Control] = (),
    where: str = "",
) -> Balanced:
    """Rearrange, aggregate, split, update and balance as `steps` says.

    `reliability` and `controls` are those of an assembled matrix, and follow its accounts through
    mergers and splits. The result's `prior` is the matrix just before it is updated or balanced.
    `where` names the source in errors.
    """
    with located(where):
        prior = _Prior(Sam(frame).frame, reliability, list(controls))
        # Shares add digits, which would hide how the figures were rounded.
        shared = steps.split or steps.pass_through
        decimals = printed_decimals(prior.frame.to_numpy()) if shared else None
        frame, notes = rearranged(prior.frame, steps)
        if notes:
            prior = _following(prior, frame)
        if steps.aggregate:
            prior = _aggregated(prior, steps.aggregate)
        for account in select(steps.drop_diagonal, prior.frame.index, "`drop_diagonal`"):
            prior.frame.loc[account, account] = 0.0
        for account, shares in steps.split.items():
            prior = _split(prior, account, shares, steps.groups)
        spec, frame = steps.balance, prior.frame
        if spec.unknown and spec.method != "least_squares":
            raise InputError("only `method: least_squares` can estimate `unknown` cells. Add it.")
        for block in spec.unknown:
            frame.loc[_block(block, frame, "`unknown`")] = np.nan
        options: dict[str, Any] = {
            "reliability": _reliability(spec, prior),
            "fixed": _fixed(spec, frame),
            "controls": prior.controls + [_control(*c, frame) for c in spec.controls.items()],
            "soft_totals": spec.soft_totals,
            "method": spec.method,
            "engine": spec.engine,
            "decimals": decimals,
        }
        totals = _totals(spec.totals, tables or {})
        if steps.update is None:
            balanced = balance(frame, totals=totals, **options)
        elif len(totals):
            raise InputError("totals are given under both `update` and `balance`. Keep one list.")
        else:
            balanced = update(frame, _totals(steps.update.totals, tables or {}), **options)
    rescaled = (regroup.rescaling_note(name, split.shares) for name, split in steps.split.items())
    unread = (_unread_columns(name, (tables or {})[name]) for name in steps.step_tables())
    balanced.notes[:0] = filter(None, [*notes, *rescaled, *unread])
    return balanced


def _following(prior: _Prior, frame: pd.DataFrame) -> _Prior:
    """A rearranged matrix. New cells have the default reliability, and no control may move."""
    before, after = prior.frame.align(frame, fill_value=0.0)
    for control in prior.controls:
        for cell in control.cells:
            if set(cell) <= set(before.index) and (
                before.at[cell] != after.at[cell] or not set(cell) <= set(frame.index)
            ):
                raise InputError(
                    f'control "{control.name}" covers the cell {cell_name(*cell)}, which `drop`, '
                    "`reroute` or `pass_through` changes. State the control under `balance`."
                )
    reliability = None if prior.reliability is None else prior.reliability.reindex_like(frame)
    return _Prior(frame, reliability, prior.controls)


def _aggregated(prior: _Prior, groups: Mapping[str, list[str]]) -> _Prior:
    frame, reliability = regroup.aggregate(prior.frame, groups), prior.reliability
    if reliability is not None:  # independent errors add in squares
        variance = regroup.aggregate(((reliability * prior.frame) ** 2).fillna(0.0), groups)
        reliability = variance**0.5 / frame.abs().where(frame != 0)
    homes = regroup.new_homes(prior.frame.index, groups)
    cells = prior.frame.stack()
    members = defaultdict(list)
    for row, column in cells.index[cells != 0]:
        members[homes[row], homes[column]].append((row, column))
    controls = []
    for control in prior.controls:
        merged = {}
        for cell in dict.fromkeys((homes[row], homes[column]) for row, column in control.cells):
            coefficients = Counter(control.cells.get(member, 0.0) for member in members[cell])
            if len(coefficients) > 1:
                raise InputError(
                    f'control "{control.name}" covers only part of the merged cell '
                    f"{cell_name(*cell)}. Remove the control, or keep those accounts apart."
                )
            merged[cell] = next(iter(coefficients), 0.0)
        controls.append(replace(control, cells=merged))
    return _Prior(frame, reliability, controls)


def _by_partner(
    shares: Mapping[str, Shares], groups: Mapping[str, list[str]], accounts: pd.Index, account: str
) -> dict[str, Shares]:
    """Shares with each group replaced by its members, whose own entries override the group's."""
    by_group: dict[str, Shares] = {}
    for name in (name for name in shares if name in groups and name not in accounts):
        # A group may list accounts that a later split makes.
        members = [m for m in groups[name] if m in accounts or "*" in m]
        if not members:
            raise InputError(
                f'the split of "{account}" names the group "{name}", none of whose members is an '
                "account yet. Split them first."
            )
        by_group |= dict.fromkeys(members, shares[name])
    own = {name: each for name, each in shares.items() if name in accounts or name not in groups}
    return {name: each for name, each in by_group.items() if name not in own} | own


def _split(prior: _Prior, account: str, spec: SplitSpec, groups: Mapping[str, list[str]]) -> _Prior:
    receipts, payments = (
        _by_partner(side, groups, prior.frame.index, account)
        for side in (spec.receipts, spec.payments)
    )
    frame = regroup.split(prior.frame, account, spec.shares, receipts=receipts, payments=payments)
    reliability = prior.reliability
    if reliability is not None:
        origin = [account if name in spec.shares else name for name in frame.index]
        inherited = reliability.reindex(index=origin, columns=origin).to_numpy()
        reliability = pd.DataFrame(inherited, index=frame.index, columns=frame.columns)
    parts = {account: list(spec.shares)}
    controls = [
        replace(
            control,
            cells={
                cell: coefficient
                for (row, column), coefficient in control.cells.items()
                for cell in product(parts.get(row, [row]), parts.get(column, [column]))
            },
        )
        for control in prior.controls
    ]
    return _Prior(frame, reliability, controls)


def _block(cells: Cells, frame: pd.DataFrame, use: str) -> tuple[list[str], list[str]]:
    return select(cells.rows, frame.index, use), select(cells.columns, frame.columns, use)


def _reliability(spec: BalanceSpec, prior: _Prior) -> pd.DataFrame | float | None:
    if spec.reliability is None:
        return prior.reliability
    stated = prior.frame * np.nan if prior.reliability is None else prior.reliability
    stated = stated.reindex_like(prior.frame)
    if not isinstance(spec.reliability, list):
        return stated.fillna(spec.reliability)
    values = stated.to_numpy(dtype=float, copy=True)  # there may be a block for every cell
    for block in spec.reliability:
        rows, columns = _block(block, prior.frame, "`reliability`")
        at = [stated.index.get_loc(r) for r in rows], [stated.columns.get_loc(c) for c in columns]
        values[np.ix_(*at)] = block.value
    return pd.DataFrame(values, index=stated.index, columns=stated.columns)


def _fixed(spec: BalanceSpec, frame: pd.DataFrame) -> dict[tuple[str, str], float] | None:
    fixed = {}
    for block in spec.fixed:
        rows, columns = _block(block, frame, "`fixed`")
        if block.value and len(rows) * len(columns) > 1:
            raise InputError(
                f"`fixed` gives one value to several cells (rows {listing(rows, 3)}; columns "
                f"{listing(columns, 3)}). Name one cell, or put their sum under `controls`."
            )
        for cell in product(rows, columns):
            fixed[cell] = frame.at[cell] if block.value is None else block.value
    return fixed or None


def _control(name: str, spec: ControlSpec, frame: pd.DataFrame) -> Control:
    cells: dict[tuple[str, str], float] = defaultdict(float)
    for term in spec.terms or [TermSpec(rows=spec.rows or ["*"], columns=spec.columns or ["*"])]:
        for cell in product(*_block(term, frame, f'control "{name}"')):
            cells[cell] += term.times
    return Control(name, dict(cells), spec.value, spec.low, spec.high, spec.standard_error)


def _totals(totals: Totals, tables: Mapping[str, pd.DataFrame]) -> pd.Series:
    if not isinstance(totals, str):
        return pd.Series(totals, dtype=float)
    if totals not in tables:
        raise InputError(f'`totals` names the unknown table "{totals}". {suggest(totals, tables)}')
    if "account" not in tables[totals]:
        raise InputError(f'the table of totals "{totals}" needs a column "account". Add it.')
    accounts = tables[totals]["account"]
    if len(repeated := accounts[accounts.duplicated()]):
        raise InputError(
            f'the table of totals "{totals}" has several rows for {listing(repeated.unique())}. '
            "Keep one for each account."
        )
    return tables[totals].set_index("account")["value"]


def _unread_columns(name: str, table: pd.DataFrame) -> str:
    read = {"account", "value", "low", "high", "status", "source", "unit", "note", "line"}
    unread = [c for c in table if c not in read and (table[c].notna() & (table[c] != "")).any()]
    return f'Balancing does not read the column {listing(unread)} of "{name}".' if unread else ""
