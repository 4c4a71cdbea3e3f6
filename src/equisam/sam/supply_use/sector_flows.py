"""Flows between institutions from the sector accounts, which do not say who pays whom."""

from collections.abc import Mapping

import numpy as np

from equisam.errors import InputError
from equisam.io.accounts.identities import allowed_gap, figure
from equisam.io.accounts.sectors.figures import Entry, Figure
from equisam.io.accounts.sectors.words import PAID, RECEIVED
from equisam.io.accounts.subtotals import rounding_unit
from equisam.sam.supply_use import ledger as to
from equisam.sam.supply_use.institutions import CONSUMPTION
from equisam.sam.supply_use.ledger import Ledger

_RESIDENTS = (to.ENTERPRISES, to.GOVERNMENT, to.HOUSEHOLDS)
_ALL = (*_RESIDENTS, to.WORLD)
_TRANSFERS = {
    "D4": "Property income",
    "D5": "Taxes on income and wealth",
    "D61": "Social contributions",
    "D62": "Social benefits",
    "D7": "Other current transfers",
    "D8": "Change in pension entitlements",
}
_SHARED = "shared among those who receive it, in proportion to what each receives"


class SectorAccounts:
    """The figures by account of the SAM. One absent sector is the rest of the economy."""

    def __init__(self, figures: Mapping[Entry, Figure], file: str, scale: float) -> None:
        self._figures = {key: Figure(scale * value, at) for key, (value, at) in figures.items()}
        self._unit = scale * rounding_unit(np.array([value for value, _ in figures.values()]))
        self.file = file
        present = {key.sector for key in figures if key.transaction in _TRANSFERS}
        self._codes = {
            to.ENTERPRISES: ["S11", "S12"],
            to.GOVERNMENT: ["S13"],
            to.HOUSEHOLDS: ["S14_S15"] if "S14_S15" in present else ["S14", "S15"],
            to.WORLD: ["S2"],
        }
        absent = [who for who in _RESIDENTS if present.isdisjoint(self._codes[who])]
        if not absent and "S1" in present and not {"S11", "S12"} <= present:
            absent = [to.ENTERPRISES]
        if len(absent) > ("S1" in present):
            raise InputError(
                f"{file}: has no accounts of {' or '.join(absent)}. One sector may be missing if "
                "the total economy (S1) is there. Download all sectors."
            )
        self._absent = next(iter(absent), None)
        self._has_world = "S2" in present

    def parts(self, code: str, side: str, who: str) -> list[Figure]:
        """The figures whose sum is what `who` pays or receives."""
        if who == self._absent:
            whole = self._figures.get(Entry(code, side, "S1"))
            others = [f for w in _RESIDENTS if w != who for f in self.parts(code, side, w)]
            if whole:
                return [whole, *(Figure(-value, place) for value, place in others)]
        own = [self._figures.get(Entry(code, side, sector)) for sector in self._codes[who]]
        if code == "B2A3G" and not any(own):
            return self.parts("B2G", side, who) + self.parts("B3G", side, who)
        return [part for part in own if part]

    def sum(self, code: str, side: str, *who: str) -> float:
        return sum(part.value for one in who for part in self.parts(code, side, one))

    def _subsidies(self, who: str) -> list[Figure]:
        """What it grants, which the SNA writes as a negative resource and Eurostat as paid."""
        received = [Figure(-v, at) for v, at in self.parts("D3", RECEIVED, who) if v < 0]
        paid = self.parts("D3", PAID, who) if who != self._absent else []
        whole = self._figures.get(Entry("D3", PAID, "S1")) if who == self._absent else None
        return [part for part in [*paid, whole] if part and part.value > 0] or received

    def check(self, tolerance: float) -> None:
        def compare(identity: str, left: float, right: float, size: float) -> None:
            if abs(left - right) > allowed_gap(np.array(size), 40, self._unit, tolerance):
                raise InputError(
                    f"{self.file}: the identity {identity} fails: {figure(left)} against "
                    f"{figure(right)}. Look for a missing or mistyped figure, or a transaction "
                    "that was not understood; in a workbook, name the figures under `cells`."
                )

        if not any(key.transaction == "B8G" for key in self._figures):
            raise InputError(f"{self.file}: has no gross saving (B8G). Download all the accounts.")
        for code, name in _TRANSFERS.items():
            paid, received = (self.sum(code, side, *_ALL) for side in (PAID, RECEIVED))
            if self._has_world:
                compare(f"paid = received for {code} ({name})", paid, received, abs(paid))
        for who in _RESIDENTS:
            income = sum(self.sum(code, RECEIVED, who) for code in ("B2A3G", *_TRANSFERS))
            income += self.sum("D1", RECEIVED, who) * (who == to.HOUSEHOLDS)
            spent = sum(self.sum(code, PAID, who) for code in ("P3", *_TRANSFERS))
            if who == to.GOVERNMENT:
                income += self.sum("D2", RECEIVED, who)
                spent += sum(part.value for part in self._subsidies(who))
            saved = self.sum("B8G", RECEIVED, who)
            compare(f"income − outlays = saving for {who}", income - spent, saved, income)

    @property
    def import_duties(self) -> list[Figure]:
        return [p for who in (to.GOVERNMENT, to.WORLD) for p in self.parts("D212", RECEIVED, who)]

    @property
    def gdp(self) -> float | None:
        stated = self._figures.get(Entry("B1GQ", RECEIVED, "S1"))
        return stated.value if stated else None

    def aggregates(self, abroad: float) -> dict[str, float]:
        """Without residents' purchases `abroad`, which in the SAM are no purchase of a product."""
        consumed, imported = self.sum("P3", PAID, to.HOUSEHOLDS), self.sum("P7", RECEIVED, to.WORLD)
        exported = self.sum("P6", PAID, to.WORLD)
        wages = self.sum("D1", PAID, *_RESIDENTS)
        stated = {
            "output": self.sum("P1", RECEIVED, *_RESIDENTS),
            "intermediate use": self.sum("P2", PAID, *_RESIDENTS),
            "factor incomes": wages and wages + self.sum("B2A3G", RECEIVED, *_RESIDENTS),
            CONSUMPTION: consumed and consumed - abroad,
            "consumption of government": self.sum("P3", PAID, to.GOVERNMENT),
            "capital formation": self.sum("P5G", PAID, *_RESIDENTS),
            # The balance is the same whether imports are c.i.f., as the tables' are, or f.o.b.
            "net exports": exported and imported and exported - imported + abroad,
        }
        return {name: value for name, value in stated.items() if value}

    def post(self, ledger: Ledger) -> None:
        def post(receiver: str, payer: str, parts: list[Figure], item: str) -> None:
            status = "derived" if self._absent in (receiver, payer) else "published"
            values, places = [p.value for p in parts], [p.place for p in parts]
            ledger.post(
                receiver,
                payer,
                values,
                item=item,
                place=places,
                status=status,
                origin="institutions",
            )

        wages = "Compensation of employees"
        post(to.HOUSEHOLDS, to.LABOR, self.parts("D1", RECEIVED, to.HOUSEHOLDS), wages)
        post(to.WORLD, to.LABOR, self.parts("D1", RECEIVED, to.WORLD), wages)
        post(to.LABOR, to.WORLD, self.parts("D1", PAID, to.WORLD), wages)
        for who in _RESIDENTS:
            post(who, to.CAPITAL, self.parts("B2A3G", RECEIVED, who), "Surplus and mixed income")
            post(to.SAVINGS, who, self.parts("B8G", RECEIVED, who), "Gross saving")
        mixed = ledger.received(to.MIXED_INCOME)
        ledger.post_total(to.HOUSEHOLDS, to.MIXED_INCOME, mixed, "Mixed income, in all")
        ledger.post_total(to.HOUSEHOLDS, to.CAPITAL, -mixed, "Mixed income, in all")
        post(to.WORLD, to.GOVERNMENT, self.parts("D2", RECEIVED, to.WORLD), "Taxes on production")
        post(to.GOVERNMENT, to.WORLD, self._subsidies(to.WORLD), "Subsidies")
        for code in _TRANSFERS:
            self._post_transfer(code, ledger)
        if balance := self.parts("B12", RECEIVED, to.WORLD):
            post(to.SAVINGS, to.WORLD, balance, "Current external balance")
        else:
            left = ledger.received(to.WORLD) - ledger.paid(to.WORLD)
            ledger.assume(to.SAVINGS, to.WORLD, left, "Receipts less payments")
        ledger.notes.append(
            "The sector accounts give what each sector pays and receives, but not to whom. Each "
            "kind of transfer is assumed to go to its receivers in proportion to their receipts."
        )
        if self._absent:
            ledger.notes.append(
                f"The sector accounts lack the {self._absent}, whose figures are derived as the "
                "total economy's less those of the other sectors."
            )

    def _post_transfer(self, code: str, ledger: Ledger) -> None:
        paid, received = (np.array([self.sum(code, s, w) for w in _ALL]) for s in (PAID, RECEIVED))
        if not self._has_world:
            net = paid.sum() - received.sum()
            paid[-1], received[-1] = max(-net, 0), max(net, 0)
        flows = who_pays_whom(paid, received)
        for (i, j), amount in np.ndenumerate(flows):
            receiver, payer = _ALL[i], _ALL[j]
            if i == j or abs(amount) <= 1e-12 * abs(paid).sum():
                continue
            parts = self.parts(code, PAID, payer) if paid[j] > 0 else []
            parts = (
                parts or self.parts(code, RECEIVED, receiver) or self.parts(code, RECEIVED, payer)
            )
            values = np.array([part.value for part in parts])
            is_tax = code == "D5" and receiver == to.GOVERNMENT and payer != to.WORLD
            is_sole = np.count_nonzero(flows[:, j]) == 1
            ledger.post(
                to.DIRECT_TAX if is_tax else receiver,
                payer,
                amount * values / values.sum(),
                item=_TRANSFERS[code],
                place=[part.place for part in parts],
                value=values,
                status="published" if is_sole else "assumed",
                how="" if is_sole else _SHARED,
                origin="institutions",
            )


def who_pays_whom(paid: np.ndarray, received: np.ndarray) -> np.ndarray:
    """Receivers by payers, in proportion to both totals. The last, the world, never pays itself.

    A negative payment counts as a receipt, and the reverse.
    """
    paid, received = paid.clip(0) - received.clip(None, 0), received.clip(0) - paid.clip(None, 0)
    payers, receivers = (side[:-1] / (side[:-1].sum() or 1) for side in (paid, received))
    flows = np.zeros((len(paid), len(paid)))
    flows[:-1, -1] = receivers * paid[-1]
    flows[-1, :-1] = payers * received[-1]
    flows[:-1, :-1] = np.outer(receivers, payers) * max(paid[:-1].sum() - received[-1], 0)
    return flows
