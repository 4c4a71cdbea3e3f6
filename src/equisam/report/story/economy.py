"""A whole economy's results, by the roles of its accounts and weighted by their size.

Any family gets this part of a report if its `model.accounts` gives roles as the CGE's does, and
its indicators have the CGE's names.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from equisam.report.digits import brief, typeset
from equisam.report.explanation.blocks import Block, Grid, note, points, share
from equisam.report.keys import Absent, Key, choose
from equisam.report.results import WHOLE, Record, Results
from equisam.report.spec import View
from equisam.report.story.prose import Number, percent

WELFARE = "equivalent_variation_pct"
PRODUCERS, GOODS = ("activity", "sector"), ("commodity", "sector")
FACTORS = ("labor", "capital", "land")


def economy_of(results: Results) -> "Economy | None":
    roles = results.study.model.get("accounts")
    known = isinstance(roles, Mapping) and "household" in roles
    if known and results.has("macro", "gdp") and results.has(WELFARE, WHOLE):
        return Economy(results)
    return None


class Economy:
    def __init__(self, results: Results) -> None:
        self.results, study = results, results.study
        self.period = results.period_in(View(), ["macro"])
        self.sam = study.model_sam
        names = [] if self.sam is None else self.sam.index
        self._accounts = list(names) or list(dict.fromkeys(key.item for key in results.records))
        self.roles = {role: self._expand(names) for role, names in study.model["accounts"].items()}
        self.households = [name for name in self.of("household") if results.has(WELFARE, name)]

    def of(self, *roles: str) -> list[str]:
        return [account for role in roles for account in self.roles.get(role, ())]

    def group(self, name: str) -> list[str]:
        return self._expand([name]) if name in self.results.study.model.get("groups", {}) else []

    def _expand(self, names: Iterable[str], within: Sequence[str] = ()) -> list[str]:
        groups, found = self.results.study.model.get("groups", {}), []
        for name in names:
            if name in groups and name not in within:
                found += self._expand(groups[name], [*within, name])
            else:
                with suppress(Absent):
                    found += choose([name], self._accounts, "account")
        return list(dict.fromkeys(found))

    def flows(self, receivers: Sequence[str], payers: Sequence[str]) -> np.ndarray:
        """A block of the base year's SAM; zeros if the report has none."""
        if self.sam is None:
            return np.zeros((len(receivers), len(payers)))
        cells, place = self._cells
        return cells[[place[name] for name in receivers]][:, [place[name] for name in payers]]

    @cached_property
    def _cells(self) -> tuple[np.ndarray, dict[str, int]]:
        assert self.sam is not None
        cells = self.sam.reindex(columns=self.sam.index).to_numpy(dtype=float)
        return cells, {name: place for place, name in enumerate(self.sam.index)}

    @cached_property
    def basket(self) -> dict[str, float]:
        """Each good's share in all that households buy, or grow for themselves."""
        goods = self.of("commodity", *PRODUCERS)
        spent = self.flows(goods, self.households).sum(axis=1)
        return {
            good: size / spent.sum() for good, size in zip(goods, spent, strict=True) if size > 0
        }

    @cached_property
    def value_added(self) -> dict[str, float]:
        paid = self.flows(self.of(*FACTORS), self.of(*PRODUCERS)).sum(axis=0)
        return dict(zip(self.of(*PRODUCERS), paid.tolist(), strict=True))


class Case:
    """One scenario of an economy, in the period that the report speaks of."""

    def __init__(self, economy: Economy, scenario: str) -> None:
        self.economy, self.results, self.scenario = economy, economy.results, scenario
        self.gdp = self.record("nominal_gdp").base / self.record("cpi").base
        if not self.gdp > 0:
            self.gdp = self.record("macro", "gdp").base
        self._cpi = self.record("cpi")
        self.inflation = self._cpi.value / self._cpi.base if self._cpi.base > 0 else 1.0

    def key(self, indicator: str, item: str = WHOLE) -> Key:
        return self.results.key(self.scenario, self.economy.period, indicator, item)

    def record(self, indicator: str, item: str = WHOLE) -> Record:
        return self.results.record(self.key(indicator, item))

    def change(self, indicator: str, item: str = WHOLE) -> Number:
        change = self.record(indicator, item).change
        return Number(percent(change), change, self.key(indicator, item))

    def welfare(self, item: str = WHOLE) -> Number:
        gain = self.record(WELFARE, item).value
        return Number(percent(gain), gain, self.key(WELFARE, item))

    def real(self, indicator: str, item: str = WHOLE) -> Number:
        """The change in a price or an income, beyond that in consumer prices."""
        change = (100 + self.record(indicator, item).change) / self.inflation - 100
        lead = (
            f"After dividing by consumer prices, which move by {percent(self._cpi.change)}, "
            f"the change is {percent(change)}."
        )
        deflated = abs(self.inflation - 1) > 1e-9
        return Number(percent(change), change, self.key(indicator, item), lead * deflated)

    def average(
        self, title: str, indicator: str, weights: Mapping[str, float], real: bool = True
    ) -> Number | None:
        """The weighted mean of some items' percent changes."""
        changes = {item: (self.real if real else self.change)(indicator, item) for item in weights}
        weights = {i: w for i, w in weights.items() if w > 0 and math.isfinite(changes[i].value)}
        if len(weights) < 2:
            return next((changes[item] for item in weights), None)
        whole = sum(weights.values())
        parts = {item: weight / whole * changes[item].value for item, weight in weights.items()}
        total = math.fsum(parts.values())
        rows = [
            [label, share(weights[item] / whole), changes[item].text, points(parts[item])]
            for item in sorted(parts, key=lambda item: -abs(parts[item]))
            for label in [self.results.item_label(indicator, item)]
        ]
        head = [self.results.indicator_label(indicator), "Weight", "Change", "Percentage points"]
        working: list[Block] = [
            Grid(head, [*rows, ["Total", "100%", "", points(total)]], has_total=True),
            note(
                "The weights are values in the base."
                + " Each change is beyond that in the consumer price index." * real
            ),
        ]
        return Number(percent(total), total, None, self.titled(title), working)

    def of_gdp(self, indicator: str, item: str) -> Number:
        """A difference from the base, in percent of GDP."""
        base, value, _ = self.record(indicator, item)
        size = 100 * (value - base) / self.gdp
        lead = (
            f"The difference, {self.money(value - base)}, is {typeset(size, 2)}% of GDP in the "
            f"base ({self.money(self.gdp)})."
        )
        return Number(percent(size), size, self.key(indicator, item), lead)

    def money(self, amount: float) -> str:
        return f"{brief(amount, 4)} {self.results.study.units}".strip()

    def titled(self, title: str) -> str:
        return f"{title}: {self.results.scenario_label(self.scenario)} ({self.scenario})"

    def pay(self, *roles: str) -> dict[str, float]:
        """What each factor earns in the base."""
        earned = {name: self.record("factor_income", name).base for name in self.economy.of(*roles)}
        return {name: amount for name, amount in earned.items() if amount > 0}
