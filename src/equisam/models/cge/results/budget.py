"""The lines of the government's budget: one for each kind of payment to it or from it."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from equisam.models.cge.block import declared
from equisam.models.cge.results.view import Layout, View

OTHER_REVENUE = "other_revenue"
_UNTAXED = ("transfers", "factor_income")


class BudgetLines:
    """`revenue` and `spending` give each line's label. A kind that no block labels gets a line too.

    `lines` pairs the position of each of the government's payments with its line.
    """

    def __init__(
        self, options: Mapping[str, Any], payments: Iterable[tuple[str, str, str]]
    ) -> None:
        self.revenue, self.spending = declared(options, "REVENUE"), declared(options, "SPENDING")
        government = [name for name, role in options["roles"].items() if role == "government"]
        payments = list(payments)
        received = {i: kind for i, (to, _, kind) in enumerate(payments) if to in government}
        self.lines: list[tuple[int, str]] = []
        for i, kind in received.items():
            item = OTHER_REVENUE if kind in _UNTAXED else kind
            self._add(self.revenue, i, f"{item}_received" if item in self.spending else item)
        self.revenue[OTHER_REVENUE] = self.revenue.pop(OTHER_REVENUE)
        for i, (_, payer, kind) in enumerate(payments):
            if payer in government and kind != "savings":
                self._add(self.spending, i, f"{kind}_paid" if kind in self.revenue else kind)

    def _add(self, side: dict[str, str], payment: int, item: str) -> None:
        side.setdefault(item, item.replace("_", " ").capitalize())
        self.lines.append((payment, item))


@lru_cache(maxsize=8)
def _positions(layout: Layout) -> tuple[list[str], np.ndarray, np.ndarray]:
    budget = BudgetLines(layout.options, layout.blocks["payment"].keys)
    items = [*budget.revenue, *budget.spending]
    lines = np.array([(i, items.index(item)) for i, item in budget.lines], dtype=int).reshape(-1, 2)
    return items, lines[:, 0], lines[:, 1]


def budget_items(view: View) -> dict[str, float]:
    """At current prices."""
    items, payments, lines = _positions(view.layout)
    totals = np.bincount(lines, view.array("payment")[payments], len(items))
    return dict(zip(items, totals.tolist(), strict=True))
