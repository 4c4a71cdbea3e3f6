"""Payments between accounts, each with the figure that it came from."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from equisam.sam.roles import ROLES, Role
from equisam.sam.supply_use.spec import Reliability

LABOR, CAPITAL, MIXED_INCOME, FACTORS = "labor", "capital", "mixed-income", "factors"
HOUSEHOLDS, ENTERPRISES, GOVERNMENT, WORLD = "households", "enterprises", "government", "world"
SAVINGS, STOCKS, IMPORTED = "savings", "stocks", "c-imports"
PRODUCT_TAX, IMPORT_TAX, EXPORT_TAX = "product-tax", "import-tax", "export-tax"
PRODUCTION_TAX, DIRECT_TAX = "production-tax", "direct-tax"

ACCOUNTS: dict[str, tuple[Role, str]] = {
    IMPORTED: ("commodity", "Imports"),
    LABOR: ("labor", "Labour"),
    FACTORS: ("labor", "Labour and capital together"),
    CAPITAL: ("capital", "Capital"),
    MIXED_INCOME: ("capital", "Work and capital of the self-employed"),
    HOUSEHOLDS: ("household", "Households and the non-profits that serve them"),
    ENTERPRISES: ("enterprise", "Corporations"),
    GOVERNMENT: ("government", "Government"),
    WORLD: ("rest_of_world", "Rest of the world"),
    SAVINGS: ("savings_investment", "Savings and investment"),
    STOCKS: ("stock_change", "Changes in stocks"),
    DIRECT_TAX: ("direct_tax", "Taxes on income and wealth"),
    PRODUCTION_TAX: ("activity_tax", "Taxes less subsidies on production"),
    PRODUCT_TAX: ("sales_tax", "Taxes less subsidies on products"),
    IMPORT_TAX: ("import_tax", "Taxes on imports"),
    EXPORT_TAX: ("export_tax", "Taxes on exports"),
}
_CELL = ["row", "column"]
_DUST = 1e-9  # of the figures that cancel in a cell

Names = str | Sequence[str] | np.ndarray


class Ledger:
    """A posting's `amount` is the part of its cell that rests on the figure `value` at `place`."""

    def __init__(self) -> None:
        self.accounts = dict(ACCOUNTS)
        self.notes: list[str] = []
        self._postings: list[pd.DataFrame] = []

    def post(
        self,
        receiver: Names,
        payer: Names,
        amount: Any,
        *,
        item: Names,
        place: Names,
        value: Any = None,
        status: str = "published",
        how: str = "",
        origin: str = "tables",
    ) -> None:
        """Any argument may be one for all the postings. `origin` is a key of `reliability`."""
        columns = {"row": receiver, "column": payer, "amount": amount, "item": item, "table": place}
        columns["value"] = amount if value is None else value
        arrays = (
            np.asarray(column, float if name in ("amount", "value") else object)
            for name, column in columns.items()
        )
        shaped = np.broadcast_arrays(*map(np.atleast_1d, arrays))
        frame = pd.DataFrame(dict(zip(columns, shaped, strict=True)))
        frame = frame[frame["amount"] != 0].assign(status=status, source=how, origin=origin)
        self._postings += [frame] * bool(len(frame))

    def post_total(self, receiver: str, payer: str, amount: float, item: str) -> None:
        """A sum of the tables' figures, passed on."""
        place = f'the sum of the row "{payer}"' if receiver == GOVERNMENT else "the tables"
        self.post(receiver, payer, amount, item=item, place=place, status="derived")

    def assume(self, receiver: str, payer: str, amount: float, item: str) -> None:
        place = "No source gives this flow"
        self.post(
            receiver, payer, amount, item=item, place=place, status="assumed", origin="assumed"
        )

    @property
    def postings(self) -> pd.DataFrame:
        self._postings = [pd.concat(self._postings, ignore_index=True)]
        return self._postings[0]

    def of(self, *roles: Role) -> list[str]:
        return [account for account, (role, _) in self.accounts.items() if role in roles]

    def received(self, account: str) -> float:
        return float(self.postings["amount"][self.postings["row"] == account].sum())

    def paid(self, account: str) -> float:
        return float(self.postings["amount"][self.postings["column"] == account].sum())

    def drop(self, accounts: Sequence[str]) -> None:
        self._postings = [self.postings[~self.postings[_CELL].isin(accounts).any(axis=1)]]

    def rename(self, names: Mapping[str, str]) -> None:
        for side in _CELL:
            self.postings[side] = self.postings[side].replace(dict(names))

    def _cells(self) -> pd.DataFrame:
        postings = self.postings.assign(gross=self.postings["amount"].abs())
        cells = postings.groupby(_CELL)[["amount", "gross"]].sum()
        return cells[cells["amount"].abs() > _DUST * cells["gross"]]

    def _square(self, cells: pd.Series, fill: float) -> pd.DataFrame:
        used = {account for cell in cells.index for account in cell}
        order = sorted(self.accounts, key=lambda account: ROLES.index(self.accounts[account][0]))
        order = [account for account in order if account in used]
        frame = cells.unstack().reindex(index=order, columns=order)
        return frame.fillna(fill).rename_axis(index=None, columns=None)

    def matrix(self) -> pd.DataFrame:
        return self._square(self._cells()["amount"], 0.0)

    def reliability(self, stated: Reliability) -> pd.DataFrame:
        """The errors of a cell's figures are independent, and none exceeds the cell."""
        postings = self.postings
        errors = postings["amount"] * postings["origin"].map(stated.model_dump())
        variances = (errors**2).groupby([postings["row"], postings["column"]]).sum()
        cells = self._cells()["amount"].abs()
        return self._square((variances[cells.index] ** 0.5 / cells).clip(upper=1), np.nan)

    def lineage(self) -> pd.DataFrame:
        postings = self.postings.join(self._cells()["amount"].rename("cell"), _CELL, how="inner")
        lineage = postings.assign(line=np.nan, elasticity=postings["amount"] / postings["cell"])
        kept = [*_CELL, "table", "line", "item", "value", "status", "source", "elasticity"]
        return lineage[kept].reset_index(drop=True)
