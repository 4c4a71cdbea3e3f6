"""Flows between institutions from a macro SAM."""

from pathlib import Path

import numpy as np
import pandas as pd

from equisam import io
from equisam.errors import InputError, listing
from equisam.io.accounts.sectors.figures import Figure
from equisam.io.accounts.sheets import Sheet, open_file
from equisam.sam.matrix import select
from equisam.sam.roles import MARGINS, TAXES, Role
from equisam.sam.supply_use import ledger as to
from equisam.sam.supply_use.institutions import AGGREGATES
from equisam.sam.supply_use.ledger import Ledger
from equisam.sam.supply_use.spec import MacroSource

_ACCOUNTS: dict[str, str] = {
    "labor": to.LABOR,
    "capital": to.CAPITAL,
    "land": to.CAPITAL,
    "household": to.HOUSEHOLDS,
    "enterprise": to.ENTERPRISES,
    "rest_of_world": to.WORLD,
    "savings_investment": to.SAVINGS,
    "stock_change": to.SAVINGS,
    **dict.fromkeys(["government", "price_subsidy", "transfer_subsidy", *TAXES], to.GOVERNMENT),
}
_PRODUCERS = ("activity", "commodity", "sector", *MARGINS)


class MacroSam:
    def __init__(self, source: MacroSource) -> None:
        read = io.read_matrix(source.file, sheet=source.sheet, range=source.range)
        self.where, self._source = read.where, source
        self._stated, self.frame = read.frame, read.frame * source.scale
        self.roles: dict[str, Role] = {
            account: role
            for role, names in source.accounts.items()
            for account in select(names, self.frame.index, f"{read.where}: `accounts`")
        }
        self.doubts: list[str] = []
        if not self.roles:
            from equisam.sam import propose_roles

            proposal = propose_roles(read.frame, read.descriptions)
            self.roles = proposal["role"].to_dict()
            self.doubts = list(proposal.index[~proposal["sure"]])
        used = self.frame.index[self.frame.any(axis=0) | self.frame.any(axis=1)]
        if lacking := [account for account in used if account not in self.roles]:
            raise InputError(f"{read.where}: give a role to {listing(lacking)} under `accounts`.")
        for role in ("household", "savings_investment"):
            if role not in self.roles.values():
                raise InputError(
                    f"{read.where}: no account has the role {role}. Name it under `accounts`."
                )

    def _block(self, receivers: tuple[str, ...], payers: tuple[str, ...]) -> pd.Series:
        roles = pd.Series(self.roles).reindex(self.frame.index)
        cells = self.frame.loc[roles.isin(receivers), roles.isin(payers)].stack()
        return cells[cells != 0]

    def aggregates(self) -> dict[str, float]:
        sums = {name: float(self._block(*block).sum()) for name, block in AGGREGATES.items()}
        return {name: value for name, value in sums.items() if value}

    @property
    def import_duties(self) -> list[Figure]:
        cells = self._block(("import_tax",), _PRODUCERS)
        return list(map(Figure, cells, self._places(cells)))

    def post(self, ledger: Ledger) -> None:
        """Every cell that neither goods nor industries pay or receive."""
        cells = self._block(tuple(_ACCOUNTS), tuple(_ACCOUNTS))
        for ((row, column), amount), place in zip(cells.items(), self._places(cells), strict=True):
            receiver, payer = (_ACCOUNTS[self.roles[account]] for account in (row, column))
            is_internal = receiver == payer and (row != column or payer in (to.SAVINGS, to.WORLD))
            if self.roles[row] == "direct_tax" and payer not in (to.GOVERNMENT, to.WORLD):
                receiver = to.DIRECT_TAX
            if not is_internal:
                item, value = f"{column} pays {row}", self._stated.at[row, column]
                ledger.post(
                    receiver,
                    payer,
                    amount,
                    item=item,
                    place=place,
                    value=value,
                    origin="institutions",
                )

    @property
    def warnings(self) -> list[str]:
        guesses = ", ".join(f'"{account}" as {self.roles[account]}' for account in self.doubts)
        advice = "Give every account's role under `macro_sam.accounts`."
        return [f"{self.where}: some roles are guesses: {guesses}. {advice}"] if guesses else []

    def _places(self, cells: pd.Series) -> list[str]:
        """The cell that holds the figure, in a row that names the receiver."""
        places = {c: f'{self.where}, row "{c[0]}", column "{c[1]}"' for c in cells.index}
        try:
            content = open_file(Path(self._source.file), self._source.sheet)
        except InputError:  # a GAMS table or GDX file has no cells
            return list(places.values())
        sheets: list[Sheet] = content if isinstance(content, list) else []
        for sheet in (s for s in sheets if self.where.startswith(s.where)):
            for row, column in cells.index:
                is_at = (sheet.values == self._stated.at[row, column]) & (sheet.cells == row).any(
                    axis=1, keepdims=True
                )
                names_payer = sheet.cells == column
                is_at &= names_payer.any(axis=0) | names_payer.any(axis=1, keepdims=True)
                if is_at.sum() == 1:
                    places[row, column] = sheet.place(*np.argwhere(is_at)[0])
        return list(places.values())
