"""Which cells a flow fills and which cells a control total covers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from equisam.errors import InputError, suggest
from equisam.sam.assembly.formulas import Formulas, Quantity, Row, describe, join
from equisam.sam.assembly.spec import Cells, Flow, Total
from equisam.sam.assembly.syntax import REST, names_in

Cell = tuple[str, str]  # receiver, payer
Members = Mapping[str, list[str]]

_TIME = {"year", "yr", "année", "annee", "año", "ano"}


@dataclass(frozen=True)
class Payment:
    flow: str
    cell: Cell
    position: int


@dataclass(frozen=True)
class Target:
    """Σ cells = figure or, with `per`, Σ cells / Σ per = figure; figures are tape positions."""

    name: str
    cells: list[Cell]
    per: list[Cell] | None
    figure: int
    within: int | None


def payments_of(
    name: str, flow: Flow, formulas: Formulas, members: Members, earlier: Sequence[Payment]
) -> list[Payment]:
    """One payment for each row of the amount; keys that name no side are summed in the cell."""
    if REST in names_in(flow.amount):
        formulas.names[REST] = _rest(flow.payer, formulas, members, earlier)
    amount = formulas.read(flow.amount)
    formulas.names.pop(REST, None)
    for key in set(amount.keys) & _TIME:
        if len(times := sorted(set(amount.labels([key])))) > 1:
            raise InputError(
                f"{amount.name} has figures for more than one {key}, which would be added up. "
                f"Choose one, as in table[{times[-1][0]}], or write sum(..., {key})."
            )
    accounts = {word for word, listed in members.items() if listed == [word]}
    receivers = _side(flow.receiver, amount, accounts)
    payers = _side(flow.payer, amount, accounts)
    return [
        Payment(name, (receiver, payer), int(position))
        for receiver, payer, position in zip(receivers, payers, amount.positions, strict=True)
    ]


def _side(word: str, amount: Quantity, accounts: set[str]) -> list[str]:
    if word not in amount.keys:
        if word not in accounts:
            raise InputError(
                f'"{word}" is neither an account nor a key of the amount. '
                + suggest(word, [*amount.keys, *sorted(accounts)])
            )
        return [word] * len(amount.rows)
    items = [item for (item,) in amount.labels([word])]
    for item in items:
        if item not in accounts:
            raise InputError(
                f'{amount.name} has {word} "{item}", which is not an account. '
                + suggest(item, sorted(accounts))
            )
    return items


def _rest(payer: str, formulas: Formulas, members: Members, earlier: Sequence[Payment]) -> Quantity:
    """What each paying account has received in the earlier flows, less what it has paid."""
    places = {account: i for i, account in enumerate(_accounts(payer, members))}
    terms = [
        (payment.position, places[account], sign)
        for payment in earlier
        for account, sign in zip(payment.cell, (1, -1), strict=True)
        if account in places
    ]
    if not terms:
        raise InputError(
            f'"{payer}" has no "{REST}", because no earlier flow pays it. Move this flow down.'
        )
    inputs, outputs, signs = zip(*terms, strict=True)
    positions = formulas.tape.add(inputs, outputs, len(places), signs)
    if members[payer] == [payer]:
        return Quantity((), [()], positions, f'"{REST}"')
    return Quantity((payer,), [(account,) for account in places], positions, f'"{REST}"')


def targets_of(
    name: str, total: Total, formulas: Formulas, members: Members, filled: Sequence[Cell]
) -> list[Target]:
    """One target for each row of `equals`, over the filled cells of its block."""
    figures = formulas.read(total.equals)
    blocks = [total, total.per or Cells()]
    sides = [word for block in blocks for word in (block.payer or []) + (block.receiver or [])]
    for key in figures.keys:
        if key not in sides:
            raise InputError(
                f'`equals` has a figure for each "{key}", but neither `from` nor `to` is "{key}". '
                f"Name it there, or add it up with sum(..., {key})."
            )
    margins: list[int | None] = [None] * len(figures.rows)
    if total.within is not None:
        keys, _, _, positions = join(figures, formulas.read(total.within))
        if keys != figures.keys:
            raise InputError(f'`within` has the key "{keys[-1]}", which `equals` lacks. Sum it.')
        if np.any(formulas.tape.values[positions] < 0):
            raise InputError("`within` is negative. Give the largest gap allowed, or 0 for none.")
        margins = [int(position) for position in positions]

    def covered(block: Cells, row: Row) -> list[Cell]:
        items = dict(zip(figures.keys, row, strict=True))
        receivers, payers = (
            side and {a for word in side for a in _accounts(items.get(word, word), members)}
            for side in (block.receiver, block.payer)
        )
        cells = [
            (receiver, payer)
            for receiver, payer in filled
            if (not receivers or receiver in receivers) and (not payers or payer in payers)
        ]
        if not cells:
            raise InputError(
                f"no flow fills any of its cells for {describe(figures.keys, row)}. Check `from` "
                "(who pays) and `to` (who receives)."
            )
        return cells

    return [
        Target(
            f"{name}: {', '.join(row)}" if row else name,
            covered(total, row),
            covered(total.per, row) if total.per else None,
            int(position),
            margin,
        )
        for row, position, margin in zip(figures.rows, figures.positions, margins, strict=True)
    ]


def _accounts(word: str, members: Members) -> list[str]:
    if word not in members:
        raise InputError(f'"{word}" is neither an account nor a group. {suggest(word, members)}')
    return members[word]
