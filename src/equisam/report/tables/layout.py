"""Lay a table specification out over a study's results."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from equisam.report.digits import MISSING, level_decimals
from equisam.report.instruments import instruments_of
from equisam.report.keys import BASE, Absent, Key, located
from equisam.report.results import INSTRUMENT, Results
from equisam.report.spec import RowSpec, Show, TableSpec
from equisam.report.tables.outline import COLUMN, Outline, Slot
from equisam.report.tables.table import PERCENT_DECIMALS, Cell, Note, Row, Table
from equisam.report.wording import NEGATIVE_BASE, period_phrase

_MARKS: dict[Show, str] = {
    "level": "†",
    "difference": "‡",
    "change": "§",
    "growth": "¶",
    "base": "*",
}
_NEGATIVE = "#"
_DUST = 1e-8


def build_tables(results: Results) -> list[Table]:
    """The report's tables; one for each indicator if it declares none."""
    specs = results.spec.tables
    if not specs and results.spec.defaults:
        specs = {
            f"table_{number}" if not name.isidentifier() else name: TableSpec(
                rows=[RowSpec(indicator=name)]
            )
            for number, name in enumerate(results.indicators, 1)
        }
    if specs and INSTRUMENT in results.indicators and results.spec.defaults:
        specs = {**specs, "instruments": specs.get("instruments", _instruments(results))}
    tables = []
    for name, spec in specs.items():
        if spec is None:
            continue
        try:
            with located(results.study, f"tables.{name}"):
                tables.append(_Layout(spec, results).table(name))
        except Absent:
            if not spec.optional:
                raise
    return [table for table in tables if table.rows]


def _instruments(results: Results) -> TableSpec:
    rows = [
        RowSpec(indicator=INSTRUMENT, items=[item], label=label)
        for item, label in instruments_of(results)
    ]
    return TableSpec(title="What had to move to meet the targets", show="level", rows=rows)


class _Layout(Outline):
    def __init__(self, spec: TableSpec, results: Results) -> None:
        super().__init__(spec, results)
        self.marked: dict[str, str] = {}  # each automatic mark in use, with its note

    def table(self, name: str) -> Table:
        spec, results = self.spec, self.results
        if not self.indicators:
            return Table(name, "", "", [], [], [])
        sections = self.sections()
        rows: list[Row] = []
        for scenario, slots in sections:
            lines = list(self._rows(slots))
            if lines and len(sections) > 1:
                rows.append(Row(results.scenario_label(scenario, spec.labels), bold=True))
                lines = [replace(line, indent=line.indent + 1) for line in lines]
            rows += lines
        scenario, slots = sections[0]
        facts = [self._measure(), self._when()]
        if len(sections) == 1 and spec.columns != "scenarios" and self.show != "base":
            facts.append(results.scenario_label(scenario, spec.labels))
        title = spec.title or ", ".join(map(results.indicator_label, self.indicators[:3]))
        subtitle = ". ".join(fact for fact in facts if fact)
        columns = [self.column(slot) for slot in slots]
        return Table(name, title, subtitle, columns, rows, self._notes(rows), spec.versus)

    def _rows(self, slots: Sequence[Slot]) -> Iterator[Row]:
        """Headings and rows, adding the names and units that the specification leaves out."""
        blocks: list[tuple[RowSpec | None, list[RowSpec]]] = [(None, [])]
        for entry in self.entries:
            if entry.indicator:
                blocks[-1][1].append(entry)
            else:
                blocks.append((entry, []))
        for heading, entries in blocks:
            if not (entries := [entry for entry in entries if self._worth_showing(entry, slots)]):
                continue
            units = {self.unit_of(entry) for entry in entries}
            rates = all(self.show_of(entry) in ("change", "growth") for entry in entries)
            stated = self.unit is not None or (rates and not slots[0].is_base)
            if heading:
                text = heading.heading or ""
                if not stated and len(units) == 1:
                    text = _with_unit(text, units.pop())
                stated = stated or "(" in text
                yield Row(text, heading.indent, bold=True, mark=heading.mark or "")
            alone = len({entry.indicator for entry in entries}) == 1
            named = alone and (heading is not None or len(self.indicators) == 1)
            for entry in entries:
                yield from self._entry(entry, slots, named, "" if stated else self.unit_of(entry))

    def _worth_showing(self, row: RowSpec, slots: Sequence[Slot]) -> dict[str, str]:
        """The row's items, less those that `hide_zeros` leaves out."""
        items = self.items_of(row)
        if not row.hide_zeros:
            return items
        sizes = {
            item: [
                abs(level)
                for slot in slots
                for level in self.results.record(self._key(slot, row, item), self.spec.versus)[:2]
                if math.isfinite(level)
            ]
            for item in items
        }
        # What a solver leaves of a zero is small beside the row's other items, or beside one.
        dust = _DUST * max(1.0, *(max(levels, default=0.0) for levels in sizes.values()))
        return {
            item: items[item] for item, levels in sizes.items() if max(levels, default=0) > dust
        }

    def _entry(self, row: RowSpec, slots: Sequence[Slot], named: bool, unit: str) -> Iterator[Row]:
        """One entry's rows; `named` says that a title or heading already names its indicator."""
        results, labels, indicator = self.results, self.spec.labels, row.indicator or ""
        items, indent = self._worth_showing(row, slots), row.indent
        several = len(self.items_of(row)) > 1
        headed: Show = self.show  # how the nearest heading says that its rows are measured
        if several and (row.label or not named):
            heading = row.label or results.indicator_label(indicator)
            headed = self.show if row.mark else self.show_of(row)
            yield Row(_with_unit(heading, unit), indent, True, self._mark(headed, self.show))
            indent, unit = indent + 1, ""
        keys = {item: [self._key(slot, row, item) for slot in slots] for item in items}
        scale = row.scale or self.spec.scale
        digits = level_decimals(
            scale * results.record(key).value for line in keys.values() for key in line
        )
        for item, pattern in items.items():
            if row.label and not several:
                label = row.label
            elif COLUMN in item:
                rest = item.replace(COLUMN, "").strip("/")
                label = results.item_label(indicator, rest, labels)
                label = label or results.indicator_label(indicator)
            elif several or (named and len(results.items(indicator)) > 1):
                label = results.item_label(indicator, item, labels, pattern)
            else:
                label = results.result_label(indicator, item, labels)
            show = self.show_of(row)
            if show == "change" and results.starts_from_zero(keys[item], self.spec.versus):
                show = "level"
            # With no base column, this row may be the only one that has a unit.
            own_unit = (
                self.unit_of(row) if show != self.show_of(row) and not slots[0].is_base else unit
            )
            cells = [
                self._cell(row, slot, key, show, digits)
                for slot, key in zip(slots, keys[item], strict=True)
            ]
            mark = row.mark or self._mark(show, headed)
            if show == "change":
                mark += self._negative_mark(keys[item])
            yield Row(_with_unit(label, own_unit), indent, row.bold, mark, cells, indicator, item)

    def _mark(self, show: Show, expected: Show) -> str:
        if show == expected:
            return ""
        measure = self.results.measure_label(show, self.spec.versus)
        self.marked[_MARKS[show]] = f"{measure}, unlike the other rows."
        return _MARKS[show]

    def _negative_mark(self, keys: Sequence[Key]) -> str:
        if not self.results.has_negative_base(keys, self.spec.versus):
            return ""
        self.marked[_NEGATIVE] = NEGATIVE_BASE
        return _NEGATIVE

    def _key(self, slot: Slot, row: RowSpec, item: str) -> Key:
        indicator = row.indicator or ""
        if slot.item is not None:
            item = item.replace(COLUMN, slot.item)
            if not row.optional:
                self.results.items(indicator, [item])
        return self.results.key(slot.scenario, slot.period, indicator, item)

    def _cell(self, row: RowSpec, slot: Slot, key: Key, show: Show, digits: int) -> Cell:
        show = "base" if slot.is_base else show
        value = self.results.measure(key, show, self.spec.versus, slot.start)
        if slot.is_base and key not in self.results.records:  # only some scenarios have it
            others = (key._replace(scenario=name) for name in self.results.scenarios)
            found = next((other for other in others if other in self.results.records), key)
            value = self.results.measure(found, show, self.spec.versus)
        if slot.shock is not None:
            part = self.results.contributions.get(key, {}).get(slot.shock)
            value = part.shown(show) if part else math.nan
        scale = 1.0
        if show in ("change", "growth"):
            choices = [row.decimals, self.spec.decimals, PERCENT_DECIMALS]
        else:
            scale = row.scale or self.spec.scale
            usual = self.results.about(key.indicator).decimals
            choices = [row.decimals, self.spec.decimals, usual, digits]
        decimals = next(choice for choice in choices if choice is not None)
        blank = row.blank_zeros and not abs(round(scale * value, decimals)) > 0
        if show == "base":
            key = key._replace(scenario=self.spec.versus or BASE)
        explained = key in self.results.records and not blank
        cell = Cell(scale * value, decimals, show, key if explained else None, blank, scale)
        return cell._replace(is_part=slot.shock is not None)

    def _measure(self) -> str:
        text = self.results.measure_label(self.show, self.spec.versus)
        if self.spec.columns == "shocks" and self.show == "change":
            return "Contributions to the percent change from base, in percentage points"
        if self.spec.columns == "shocks":
            return "Contributions to the difference from base" + f", {self.unit}" * bool(self.unit)
        if self.show == "level" and not (self.unit or self.marked):
            return ""  # each row states its own unit
        if self.show in ("level", "base", "difference"):
            return f"{text}, {self.unit}" if self.unit else text
        if self.show == "change" and self.spec.base and self.spec.columns == "scenarios":
            if self.unit and "=" in self.unit:
                return f"{text}; first column is an index, {self.unit}"
            return f"{text}; first column in {self.unit or 'levels'}"
        return text

    def _when(self) -> str:
        if self.period is None or self.spec.columns == "periods":
            return ""
        if self.show == "growth":
            return f"From {self.periods[0]} to {self.period}"
        return period_phrase(self.period, self.spec.title)

    def _notes(self, rows: Sequence[Row]) -> list[Note]:
        notes = []
        for text in self.spec.notes:
            mark, _, rest = text.partition(" ")
            notes.append(Note(mark[1:], rest) if mark.startswith("^") else Note("", text))
        notes += [Note(mark, text) for mark, text in self.marked.items()]
        if any(math.isnan(cell.value) and not cell.blank for row in rows for cell in row.cells):
            notes.append(Note("", f"{MISSING} No figure: it starts from zero, or is not reported."))
        return notes + [Note("", text) for text in self.results.study.notices]


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit and not label.endswith(")") else label
