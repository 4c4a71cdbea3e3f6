"""Flows between institutions, where no source gives them, and the totals that two sources share."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from equisam.errors import InputError
from equisam.io.accounts.identities import figure
from equisam.sam.balancing.controls import Control
from equisam.sam.roles import FACTORS, Role
from equisam.sam.supply_use import ledger as to
from equisam.sam.supply_use.ledger import Ledger

CONSUMPTION = "consumption of households"
_AGREEING = 5e-4  # sources that are closer than this differ by their rounding
_ANOTHER_ECONOMY = 0.2


class Block(NamedTuple):
    receivers: tuple[Role, ...]
    payers: tuple[Role, ...]


_GOODS: tuple[Role, ...] = ("commodity",)
AGGREGATES = {
    "output": Block(("activity",), _GOODS),
    "intermediate use": Block(_GOODS, ("activity",)),
    "factor incomes": Block(FACTORS, ("activity",)),
    CONSUMPTION: Block(_GOODS, ("household",)),
    "consumption of government": Block(_GOODS, ("government",)),
    "capital formation": Block(_GOODS, ("savings_investment", "stock_change")),
    "exports": Block(_GOODS, ("rest_of_world",)),
    "imports": Block(("rest_of_world",), _GOODS),
}


def assume_flows(ledger: Ledger) -> str:
    """No transfers and no direct taxes: whatever an institution does not spend, it saves."""
    for factor in ledger.of(*FACTORS):
        ledger.assume(to.HOUSEHOLDS, factor, ledger.received(factor), "All the factor's income")
    saved = {}
    for saver in (to.HOUSEHOLDS, to.GOVERNMENT, to.WORLD):
        saved[saver] = ledger.received(saver) - ledger.paid(saver)
        ledger.assume(to.SAVINGS, saver, saved[saver], "Receipts less payments")
    return (
        "The flows between institutions are assumed, since no sector accounts or macro SAM were "
        "given. Households receive all factor income, nobody pays direct taxes or transfers, and "
        f"savings are what is left: {figure(saved[to.HOUSEHOLDS])} for households, "
        f"{figure(saved[to.GOVERNMENT])} for the government and {figure(saved[to.WORLD])} for the "
        "rest of the world. The budget and the savings rates are therefore not the country's own."
    )


def second_opinions(
    ledger: Ledger, stated: Mapping[str, float], source: str, where: str, reliability: float
) -> list[Control]:
    """A soft control for each total on which the second source differs from the tables."""
    matrix = ledger.matrix()
    blocks = {name: _cells(matrix, ledger, block) for name, block in AGGREGATES.items()}
    signs = {name: dict.fromkeys(cells.index, 1.0) for name, cells in blocks.items()}
    sums = {name: float(cells.sum()) for name, cells in blocks.items()}
    signs["net exports"] = signs["exports"] | dict.fromkeys(signs["imports"], -1.0)
    sums["net exports"] = sums["exports"] - sums["imports"]
    sizes = sums | {"net exports": sums["exports"]}
    ratio = sum(stated.values()) / sum(sums[name] for name in stated) if stated else 1.0
    if abs(ratio - 1) > _ANOTHER_ECONOMY:
        raise InputError(
            f"{where}: its totals ({', '.join(stated)}) are {ratio:.3g} times those of the tables. "
            "Check that the country and the year are the same. If the units differ, give `scale`."
        )
    differing = [n for n in stated if sums[n] and abs(stated[n] - sums[n]) > _AGREEING * sizes[n]]
    if differing:
        gaps = "; ".join(
            f"{name} {figure(stated[name])} against {figure(sums[name])} "
            f"({stated[name] / sums[name] - 1:+.1%})"
            for name in differing
        )
        ledger.notes.append(
            f"The {source} and the tables disagree: {gaps}. Balancing reconciles them by their "
            "`reliability`, and its table of controls shows where each total ends."
        )
    return [
        Control(
            f"{name} in the {source}",
            signs[name],
            value=stated[name],
            standard_error=reliability * abs(sizes[name]),
        )
        for name in differing
    ]


def _cells(matrix: pd.DataFrame, ledger: Ledger, block: Block) -> pd.Series:
    rows, columns = (matrix.index.isin(ledger.of(*roles)) for roles in block)
    cells = matrix.loc[rows, columns].stack()
    return cells[cells != 0]
