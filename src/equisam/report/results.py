"""The indicators frame, indexed for look-up: what exists, what it is called, and its value."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from statistics import median
from typing import NamedTuple

import pandas as pd

from equisam.errors import InputError, suggest
from equisam.report.inputs import ScenarioText, Study
from equisam.report.keys import BASE, Absent, Key, choose, floats, keys_of, plain_period
from equisam.report.spec import IndicatorSpec, Period, ReportSpec, Show, View
from equisam.report.wording import in_words

WHOLE = "all"  # the item of an indicator that has only one number
INSTRUMENT = "instrument"  # the indicator of what a scenario's targets had to move
STUDY_UNITS = "{units}"  # in an indicator's unit: a family cannot know the study's money
ZERO = 1e-9
LONGEST_CODE = 7  # letters in a SAM's typical account name
_PLAIN = IndicatorSpec()
_USUAL = {INSTRUMENT: IndicatorSpec(show="level")}


class Record(NamedTuple):
    base: float
    value: float
    change: float


NOTHING = Record(math.nan, math.nan, math.nan)


class Part(NamedTuple):
    """What one group of shocks adds to a result: in its own unit, and in percentage points."""

    amount: float
    points: float

    def shown(self, show: Show) -> float:
        return self.points if show == "change" else self.amount


def parts_by_key(frame: pd.DataFrame | None) -> dict[Key, dict[str, Part]]:
    found: dict[Key, dict[str, Part]] = {}
    if frame is not None and len(frame):
        parts = map(Part, floats(frame["contribution"]), floats(frame["contribution_pct"]))
        for key, shock, part in zip(keys_of(frame), frame["group"].tolist(), parts, strict=True):
            found.setdefault(key, {})[str(shock)] = part
    return found


class Results:
    """A study's indicators, with the names that its report gives them."""

    def __init__(self, spec: ReportSpec, study: Study) -> None:
        self.spec, self.study = spec, study
        frame = study.indicators
        numbers = map(Record, *(floats(frame[name]) for name in ("base", "value", "change_pct")))
        self.records: dict[Key, Record] = {}
        items: dict[str, dict[str, None]] = {}
        periods: dict[str, dict[Period, None]] = {}
        for key, record in zip(keys_of(frame), numbers, strict=True):
            if self.records.setdefault(key, record) is not record:
                raise InputError(
                    f'study "{study.name}": the indicator "{key.indicator}" has the item'
                    f' "{key.item}" twice in scenario "{key.scenario}". Give each its own name.'
                )
            items.setdefault(key.indicator, {})[key.item] = None
            if key.period is not None:
                periods.setdefault(key.indicator, {})[key.period] = None
        self._items = {name: list(found) for name, found in items.items()}
        self._periods = {name: list(found) for name, found in periods.items()}
        solved = dict.fromkeys(key.scenario for key in self.records)
        self.scenarios = [
            name for name in dict.fromkeys([BASE, *study.scenarios, *solved]) if name in solved
        ]
        self.indicators = list(items)
        # A dynamic base run may be measured against its first year, and is then a result too.
        self._base_moves = any(
            abs(record.value - record.base) > 1e-6 * (1 + abs(record.base))
            for key, record in self.records.items()
            if key.scenario == BASE
        )

    def has(self, indicator: str, item: str) -> bool:
        return item in self._items.get(indicator, ())

    def items(self, indicator: str, wanted: Iterable[str] | None = None) -> dict[str, str]:
        if indicator not in self._items:
            raise Absent(
                f'there is no indicator "{indicator}". {suggest(indicator, self.indicators)}'
            )
        known = self._items[indicator]
        if wanted is None:
            return {item: item for item in known}
        return choose(wanted, known, "item", f' in the indicator "{indicator}"')

    def scenarios_in(self, view: View, *, with_base: bool = False) -> list[str]:
        """The scenarios that a view names, or else all that have something to show."""
        if view.versus is not None:
            choose([view.versus], self.scenarios, "scenario")
        if view.scenarios is not None:
            return list(choose(view.scenarios, self.scenarios, "scenario"))
        if with_base or (self._base_moves and view.versus is None):
            return self.scenarios
        return [name for name in self.scenarios if name != (view.versus or BASE)] or self.scenarios

    def periods(self, indicators: Iterable[str], wanted: Iterable[Period] | None) -> list[Period]:
        known = list(dict.fromkeys(p for name in indicators for p in self._periods.get(name, ())))
        if not any(isinstance(period, str) for period in known):
            known.sort()
        if wanted is None:
            return known
        if not known:
            raise Absent("a period is named, but these results have no periods. Remove it.")
        by_name = {str(period): period for period in known}
        names = [str(plain_period(period)) for period in wanted]
        return [by_name[name] for name in choose(names, list(by_name), "period")]

    def period_in(self, view: View, indicators: Iterable[str]) -> Period | None:
        """The period that a view names, or else the last one that all its indicators reach."""
        dated = [name for name in indicators if name in self._periods]
        periods = self.periods(dated, view.periods if view.period is None else [view.period])
        common = [p for p in periods if all(p in self._periods[name] for name in dated)]
        return (common or periods)[-1] if periods else None

    def key(self, scenario: str, period: Period | None, indicator: str, item: str) -> Key:
        """The key of a result; one with no period, such as a path's total, answers for any."""
        undated = Key(scenario, None, indicator, item)
        dated = Key(scenario, period, indicator, item)
        return undated if dated not in self.records and undated in self.records else dated

    def record(self, key: Key, versus: str | None = None) -> Record:
        record = self.records.get(key, NOTHING)
        if versus is None:
            return record
        base = self.records.get(key._replace(scenario=versus), NOTHING).value
        change = 100 * (record.value / base - 1) if abs(base) > ZERO else math.nan
        return Record(base, record.value, change)

    def measure(
        self, key: Key, show: Show, versus: str | None = None, start: Period | None = None
    ) -> float:
        """A result as a level, a change, or growth 100 ((x_T / x_0)^(1/T) - 1) since `start`."""
        base, value, change = self.record(key, versus)
        if show != "growth":
            return {"change": change, "level": value, "base": base, "difference": value - base}[
                show
            ]
        if start is None or isinstance(start, str) or isinstance(key.period, str):
            raise Absent("growth rates need results for numbered periods. Use another `show:`.")
        first = self.record(key._replace(period=start)).value
        if key.period is None or key.period == start or not first * value > 0:
            return math.nan
        return 100 * ((value / first) ** (1 / (key.period - start)) - 1)

    @cached_property
    def contributions(self) -> dict[Key, dict[str, Part]]:
        """Each decomposed result's parts, by group of shocks."""
        return parts_by_key(self.study.decomposed)

    def show_of_parts(self, indicator: str, asked: Show | None) -> Show:
        """Contributions add up to a percent change or to a difference, but never to a level."""
        show = asked or self.about(indicator).show
        return "difference" if show in ("difference", "level") else "change"

    def shocks_in(self, view: View) -> dict[str, list[str]]:
        """The decomposed scenarios that a view names, or else all, with their groups of shocks."""
        shocks: dict[str, dict[str, None]] = {}
        for key, parts in self.contributions.items():
            shocks.setdefault(key.scenario, {}).update(dict.fromkeys(parts))
        scenarios = self.scenarios_in(view)
        whole = [name for name in scenarios if name not in shocks]
        if whole and (view.scenarios is not None or whole == scenarios):
            raise Absent(
                f'scenario "{whole[0]}" is not decomposed into the contributions of its shocks.'
                " Add `decompose: true` to it."
            )
        return {name: list(shocks[name]) for name in scenarios if name in shocks}

    def starts_from_zero(self, keys: Iterable[Key], versus: str | None) -> bool:
        """Whether these results move but have no percent change, so that only levels show it."""
        records = [self.record(key, versus) for key in keys]
        return all(math.isnan(record.change) for record in records) and any(
            abs(record.value) > ZERO for record in records
        )

    def has_negative_base(self, keys: Iterable[Key], versus: str | None = None) -> bool:
        """Whether some of these percent changes have the opposite sign to the difference."""
        records = [self.record(key, versus) for key in keys]
        return any(record.base < 0 and math.isfinite(record.change) for record in records)

    def about(self, indicator: str) -> IndicatorSpec:
        return self.spec.indicators.get(indicator) or _USUAL.get(indicator, _PLAIN)

    def indicator_label(self, indicator: str) -> str:
        return self.about(indicator).label or in_words(indicator)

    def unit(self, indicator: str, scale: float = 1.0) -> str:
        unit = self.about(indicator).unit or ""
        if STUDY_UNITS in unit:
            unit = unit.replace(STUDY_UNITS, self.study.units) if self.study.units else ""
        if scale == 1:
            return unit
        return f"{1 / scale:,.10g} {unit}" if unit else f"in units of {1 / scale:,.10g}"

    def item_label(
        self, indicator: str, item: str, local: Mapping[str, str] = {}, pattern: str = "*"
    ) -> str:
        """An item's label; the parts of "a/b" that `pattern` spells out go without saying."""
        for labels in (local, self.about(indicator).items, self.spec.labels, self.study.accounts):
            if labels.get(item):
                return labels[item]
        if item in self.study.accounts:
            return self._account_label(indicator, item)
        if indicator == INSTRUMENT and (named := re.fullmatch(r"(\w+)\[(.+)\]", item)):
            words = [self.item_label("", part.strip()) for part in named[2].split(",")]
            return f"{in_words(named[1])} ({', '.join(words)})"
        parts = item.split("/")
        if len(parts) == 1 or not all(re.fullmatch(r"[\w .&'-]+", part) for part in parts):
            return in_words(item)
        spelt = pattern.split("/") if "*" in pattern else []
        kept = [part for part in parts if part not in spelt] or parts
        return ", ".join(self.item_label(indicator, part, local) for part in kept)

    def _account_label(self, indicator: str, account: str) -> str:
        """Codes such as `cmaiz` stay as typed; names such as `c_winter_crops` become words."""
        if not self._accounts_are_words:
            return account
        bare = re.sub(r"^[ac]_(?=[a-z]{2})", "", account)
        twins = {bare, f"a_{bare}", f"c_{bare}"}.intersection(self._items.get(indicator, ()))
        return in_words(bare if len(twins) <= 1 else account)

    @cached_property
    def _accounts_are_words(self) -> bool:
        return median(map(len, self.study.accounts)) > LONGEST_CODE

    def result_label(self, indicator: str, item: str, local: Mapping[str, str] = {}) -> str:
        if self._items[indicator] == [WHOLE]:
            return self.indicator_label(indicator)
        return f"{self.indicator_label(indicator)}: {self.item_label(indicator, item, local)}"

    def scenario_label(self, scenario: str, local: Mapping[str, str] = {}) -> str:
        title = self.study.scenarios.get(scenario, ScenarioText()).title
        chosen = local.get(scenario) or self.spec.scenarios.get(scenario)
        return chosen or ("Base" if scenario == BASE else title or in_words(scenario))

    def measure_label(self, show: Show, versus: str | None = None) -> str:
        reference = "base" if versus in (None, BASE) else f"“{self.scenario_label(versus or '')}”"
        return {
            "change": f"Percent change from {reference}",
            "difference": f"Difference from {reference}",
            "level": "Level",
            "base": "Base level",
            "growth": "Average growth, percent a year",
        }[show]
