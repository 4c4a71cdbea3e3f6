"""Removing accounts and redirecting payments. But for `drop`, a balanced SAM stays balanced."""

from collections.abc import Sequence

import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.matrix import select, unknown_account
from equisam.sam.spec import RerouteSpec, SamSteps

_LARGEST_DROP = 0.01  # of all flows: more would be no rounding error or memorandum item


def rearranged(frame: pd.DataFrame, steps: SamSteps) -> tuple[pd.DataFrame, list[str]]:
    """The matrix after `drop`, `reroute` and `pass_through`, with a note on each."""
    notes = []
    if dropped := select(steps.drop, frame.index, "`drop`"):
        frame, note = _drop(frame, dropped)
        notes.append(note)
    for rerouting in steps.reroute:
        frame, note = _reroute(frame, rerouting)
        notes.append(note)
    if conduits := select(steps.pass_through, frame.index, "`pass_through`"):
        frame = _pass_through(frame, conduits)
        notes.append(
            f"Payments to {listing(conduits)} go straight to the accounts that each of them paid, "
            "in the same proportions."
        )
    return frame, notes


def _drop(frame: pd.DataFrame, accounts: list[str]) -> tuple[pd.DataFrame, str]:
    kept = frame.drop(index=accounts, columns=accounts)
    total = frame.abs().sum().sum()
    lost = frame.loc[accounts].abs().sum().sum() + frame.loc[kept.index, accounts].abs().sum().sum()
    if lost > _LARGEST_DROP * total:
        raise InputError(
            f"`drop` would remove {lost / total:.1%} of all flows with {listing(accounts)}. It is "
            "for rounding errors: use `aggregate` or `pass_through` to keep these flows."
        )
    return kept, f"Dropped {listing(accounts)}, with flows of {lost:.3g} out of {total:,.6g}."


def _reroute(frame: pd.DataFrame, spec: RerouteSpec) -> tuple[pd.DataFrame, str]:
    old, new, settling = spec.instead_of, spec.to, spec.settle_with or spec.instead_of
    payers = select(spec.payers, frame.index, "`reroute`")
    accounts = pd.Index(list(dict.fromkeys([*frame.index, new])))
    for name, known in ((old, frame.index), (settling, accounts)):
        if name not in known:
            raise unknown_account(name, known, "`reroute`")
    moved = frame.loc[old, payers]
    if new == old or not moved.any():
        raise InputError(
            f'`reroute` moves nothing from "{old}" to "{new}" for {listing(payers)}. Check that '
            f'these accounts pay "{old}", and that `to` is another account.'
        )
    frame = frame.reindex(index=accounts, columns=accounts, fill_value=0.0)
    frame.loc[new, payers] += moved
    frame.loc[old, payers] = 0.0
    amount = moved.sum()
    if new != settling:
        frame.loc[settling, new] += amount
    if old != settling:
        left = frame.at[settling, old] - amount
        frame.loc[settling, old] = left if abs(left) > 1e-12 * abs(amount) else 0.0
    paying = listing(moved.index[moved != 0])
    return frame, f'The {amount:,.6g} that {paying} paid to "{old}" goes to "{new}" instead.'


def _pass_through(frame: pd.DataFrame, conduits: Sequence[str]) -> pd.DataFrame:
    """X[r, c] += X[r, k] X[k, c] / Σ X[·, k], for each conduit k in turn."""
    values = frame.to_numpy(dtype=float, copy=True)
    for name in conduits:
        k = frame.index.get_loc(name)
        values[k, k] = 0.0
        received, paid = values[k].copy(), values[:, k].copy()
        if received.any() or paid.any():
            if not received.any() or abs(paid.sum()) <= 1e-9 * abs(paid).sum():
                raise InputError(
                    f'`pass_through`: "{name}" receives {received.sum():,.6g} and pays '
                    f"{paid.sum():,.6g}, so there are no proportions to follow. Use `aggregate`."
                )
            values += paid[:, None] * received / paid.sum()
        values[k] = values[:, k] = 0.0
    whole = pd.DataFrame(values, index=frame.index, columns=frame.columns)
    return whole.drop(index=conduits, columns=conduits)
