"""Which tax each cell of the SAM is."""

import re
from collections.abc import Sequence

from equisam.models.cge.base.accounts import Accounts, Cells
from equisam.sam.roles import TAXES

ON_PRODUCERS = ("activity_tax", "value_added_tax", "factor_tax")
ON_PRODUCTS = ("sales_tax", "import_tax", "export_tax")
KINDS = (*ON_PRODUCERS, *ON_PRODUCTS, "direct_tax", "purchase_tax")
FINAL_BUYERS = ("household", "government", "savings_investment", "stock_change")


class TaxCells:
    """A payment is the tax of its account's role if its payer can owe that, and else the payer's.

    `cells[kind]` is keyed by (tax account, payer). A block may change them in `prepare`.
    """

    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts
        self.cells: dict[str, Cells] = {kind: {} for kind in KINDS}
        payers = accounts.of("activity", "commodity", "sector", "export")
        if not accounts.of("direct_tax"):  # then what they pay the government is the direct tax
            payers += accounts.of("household", "enterprise")
        cells = accounts.cells(accounts.of(*TAXES), list(accounts.role))
        cells |= accounts.cells(accounts.government, payers)
        for (account, payer), value in cells.items():
            self.cells[self._kind(account, payer)][account, payer] = value

    def _kind(self, account: str, payer: str) -> str:
        accounts = self._accounts
        kind, payer_role = accounts.role[account], accounts.role[payer]
        allowed: tuple[str, ...] = ("direct_tax",)
        if payer_role == "activity":
            allowed = ON_PRODUCERS
        elif payer_role == "sector":
            allowed = ON_PRODUCERS + ON_PRODUCTS
        elif payer_role == "export":
            allowed = ("export_tax",)
        elif payer_role == "commodity":
            exported = kind == "government" and not accounts.is_bought_at_home(payer)
            allowed = ("export_tax",) if exported else ON_PRODUCTS
        elif payer_role in FINAL_BUYERS:
            on_income = payer_role == "household" and kind in ("direct_tax", "government")
            allowed = allowed if on_income else ("purchase_tax",)
        return kind if kind in allowed else allowed[0]

    def paid(self, *kinds: str) -> dict[str, float]:
        """By payer."""
        amounts: dict[str, float] = {}
        for kind in kinds:
            for (_, payer), value in self.cells[kind].items():
                amounts[payer] = amounts.get(payer, 0.0) + value
        return amounts

    def move(self, payer: str, share: float, old: str, new: str) -> None:
        """Count a share of what `payer` pays as one tax as another."""
        for cell in [cell for cell in self.cells[old] if cell[1] == payer]:
            value = self.cells[old].pop(cell)
            self.cells[new][cell] = self.cells[new].get(cell, 0.0) + share * value
            if share != 1:
                self.cells[old][cell] = (1 - share) * value

    def purchase_rates(self) -> dict[str, float]:
        """A final buyer's own tax, as a share of what it pays for commodities."""
        paid = self.paid("purchase_tax")
        bought = self._accounts.paid(list(paid), self._accounts.commodities) if paid else {}
        return {buyer: paid[buyer] / value for buyer, value in bought.items() if value}


def namesake(label: str, candidates: Sequence[str]) -> str | None:
    """The one candidate whose label ends as this one does, such as "L.USK" for "AG.USK"."""

    def stem(name: str) -> str:
        return re.split(r"[._\- ]", name.casefold(), maxsplit=1)[-1]

    alike = [name for name in candidates if stem(label) in (stem(name), name.casefold())]
    return alike[0] if len(alike) == 1 else None
