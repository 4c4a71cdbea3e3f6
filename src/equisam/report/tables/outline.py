"""What a table is about: which of its rows exist, how they are measured, and its columns."""

from itertools import pairwise
from typing import NamedTuple

from equisam.report.keys import BASE, Absent, choose
from equisam.report.results import Results
from equisam.report.spec import Period, RowSpec, Show, TableSpec
from equisam.report.tables.table import Column

COLUMN = "{column}"
TOTAL = "Total"


class Slot(NamedTuple):
    """Which result a column takes from each row."""

    name: str
    scenario: str
    period: Period | None
    start: Period | None = None
    item: str | None = None
    is_base: bool = False
    shock: str | None = None


class Outline:
    def __init__(self, spec: TableSpec, results: Results) -> None:
        self.spec, self.results = spec, results
        self.entries = [row for row in spec.rows if self._is_present(row)]
        numeric = [row for row in self.entries if row.indicator]
        self.indicators = list(dict.fromkeys(row.indicator or "" for row in numeric))
        shows = {self.show_of(row) for row in numeric}
        self.show: Show = spec.show or (shows.pop() if len(shows) == 1 else "change")
        if spec.columns == "shocks":
            self.show = results.show_of_parts("", self.show)
        units = {self.unit_of(row) for row in numeric}
        self.unit = units.pop() if len(units) == 1 else None  # None: each row states its own
        self.periods = results.periods(self.indicators, spec.periods) if numeric else []
        self.period = results.period_in(spec, self.indicators) if numeric else None

    def _is_present(self, row: RowSpec) -> bool:
        try:
            if row.indicator:
                self.items_of(row)
        except Absent:
            if not row.optional:
                raise
            return False
        return True

    def items_of(self, row: RowSpec) -> dict[str, str]:
        """The row's items; with items as columns, the templates that the columns fill in."""
        if self.spec.columns != "items":
            return self.results.items(row.indicator or "", row.items)
        self.results.items(row.indicator or "")
        return {template: template for template in row.items or [COLUMN]}

    def show_of(self, row: RowSpec) -> Show:
        if self.spec.columns == "shocks":
            return self.results.show_of_parts(row.indicator or "", row.show or self.spec.show)
        usual = self.results.about(row.indicator or "").show
        return row.show or self.spec.show or usual or "change"

    def unit_of(self, row: RowSpec) -> str:
        scale = row.scale or self.spec.scale
        return row.unit or self.spec.unit or self.results.unit(row.indicator or "", scale)

    def sections(self) -> list[tuple[str, list[Slot]]]:
        """The columns; where scenarios are not the columns, once for each scenario."""
        spec, results = self.spec, self.results
        first = self.periods[0] if self.periods else None
        if spec.columns == "scenarios":
            scenarios = results.scenarios_in(spec, with_base=self.show == "growth")
            slots = [Slot(name, name, self.period, first) for name in scenarios]
            if self.show == "base":
                return [(BASE, [slots[0]._replace(name=BASE, is_base=True)])]
            if spec.base and self.show != "growth":
                slots.insert(0, slots[0]._replace(name=spec.versus or BASE, is_base=True))
            return [(BASE, slots)]
        if spec.columns == "shocks":
            decomposed = results.shocks_in(spec)
            shocks = dict.fromkeys(shock for names in decomposed.values() for shock in names)
            named = [*((shock, shock) for shock in shocks), (TOTAL, None)]
            return [
                (s, [Slot(name, s, self.period, shock=shock) for name, shock in named])
                for s in decomposed
            ]
        scenarios = results.scenarios_in(spec, with_base=self.show in ("level", "growth", "base"))
        if self.show == "base":
            scenarios = scenarios[:1]
        if spec.columns == "items":
            items = self._column_items()
            return [(s, [Slot(i, s, self.period, first, i) for i in items]) for s in scenarios]
        if not self.periods or (self.show == "growth" and len(self.periods) < 2):
            raise Absent("`columns: periods` needs results for several periods. Remove it.")
        if self.show != "growth":
            spans = [(str(p), p, first) for p in self._some_periods()]
        else:
            ends = self._some_periods()
            pairs = dict.fromkeys([*pairwise(ends), (ends[0], ends[-1])])
            spans = [(f"{start}–{end}", end, start) for start, end in pairs]
        return [(s, [Slot(n, s, end, start) for n, end, start in spans]) for s in scenarios]

    def _some_periods(self, most: int = 12) -> list[Period]:
        """The periods named, or as many evenly spaced ones as fit across a page."""
        if self.spec.periods is not None or len(self.periods) <= most:
            return self.periods
        steps = (2, 5, 10, 20, 25, 50, 100, len(self.periods))
        step = next(step for step in steps if len(self.periods) / step < most - 1)
        return list(dict.fromkeys([*self.periods[::step], self.periods[-1]]))

    def _column_items(self) -> list[str]:
        row = next(row for row in self.entries if row.indicator)
        before, _, after = next(iter(self.items_of(row))).partition(COLUMN)
        known = [
            item.removeprefix(before).removesuffix(after)
            for item in self.results.items(row.indicator or "", [f"{before}*{after}"])
        ]
        wanted = self.spec.items or [item for group in self.spec.groups.values() for item in group]
        return list(choose(wanted or ["*"], known, "item", f' in the indicator "{row.indicator}"'))

    def column(self, slot: Slot) -> Column:
        spec, results = self.spec, self.results
        if slot.item is not None:
            label = results.item_label(self.indicators[0], slot.item, spec.labels)
        elif spec.columns == "periods":
            label = spec.labels.get(slot.name, slot.name)
        elif spec.columns == "shocks":
            label = results.item_label("", slot.name, spec.labels)
        else:
            label = results.scenario_label(slot.name, spec.labels)
        groups = [name for name, members in spec.groups.items() if slot.name in members]
        scenario = slot.name if spec.columns == "scenarios" else ""
        return Column(label, groups[0] if groups else "", scenario)
