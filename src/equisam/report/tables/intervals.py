"""The intervals that random draws give each result, and tables that show them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from equisam.report.digits import brief, count
from equisam.report.inputs import Study, Uncertainty
from equisam.report.keys import Key, floats, keys_of
from equisam.report.spec import Show
from equisam.report.tables.table import Cell, Note, Row, Table

Intervals = Mapping[Key, Mapping[str, float]]

_ENDS = ((0, "Low"), (1, "High"))
_SIGN = "Sign of the change holds (% of draws)"


def intervals_by_key(study: Study) -> Intervals:
    if study.uncertainty is None:
        return {}
    frame = study.uncertainty.intervals
    known = ("low", "high", "value_low", "value_high", "sign_share", "draws")
    names = [name for name in known if name in frame]
    rows = zip(*(floats(frame[name]) for name in names), strict=True)
    return {
        key: dict(zip(names, row, strict=True))
        for key, row in zip(keys_of(frame), rows, strict=True)
    }


def main_drivers(study: Study) -> dict[Key, str]:
    """For each result, the input with the largest share of its variance."""
    if study.uncertainty is None or study.uncertainty.drivers is None:
        return {}
    frame = study.uncertainty.drivers.sort_values("share", kind="stable")
    rows = zip(keys_of(frame), frame["input"].tolist(), floats(frame["share"]), strict=True)
    return {key: f"{name} ({share:.0%})" for key, name, share in rows}


def interval_of(found: Mapping[str, float] | None, show: Show) -> tuple[float, float] | None:
    """The interval of a result as `show` measures it, where the draws give one."""
    prefix = {"change": "", "level": "value_", "base": "value_"}.get(show)
    if found is None or prefix is None:
        return None
    low, high = (found.get(prefix + end, math.nan) for end in ("low", "high"))
    return (low, high) if math.isfinite(low) and math.isfinite(high) else None


def cell_interval(
    cell: Cell, intervals: Intervals, versus: str | None
) -> tuple[float, float] | None:
    """In the cell's own units. Draws are compared with the base, and with no other scenario."""
    if cell.key is None or cell.is_part or (versus and cell.show == "change"):
        return None
    ends = interval_of(intervals.get(cell.key), cell.show)
    return ends and (cell.scale * ends[0], cell.scale * ends[1])


def with_intervals(table: Table, intervals: Intervals, draws: Uncertainty) -> Table | None:
    """The table with the ends of each interval under its result; None if it has no interval."""
    rows = [line for row in table.rows for line in (row, *_ends(row, table.versus, intervals))]
    if len(rows) == len(table.rows):
        return None
    text = (
        f"Low and high enclose {brief(100 * draws.coverage)}% of the solved draws, out of "
        f"{count(draws.draws, 'random draw')} of the inputs; {draws.failed or 'none'} failed."
    )
    return replace(table, rows=rows, notes=[*table.notes, Note("", text)])


def _ends(row: Row, versus: str | None, intervals: Intervals) -> Iterator[Row]:
    found = [cell_interval(cell, intervals, versus) for cell in row.cells]
    if not any(found):
        return
    lines = {label: [ends[n] if ends else math.nan for ends in found] for n, label in _ENDS}
    lines[_SIGN] = [
        100 * intervals[cell.key].get("sign_share", math.nan)
        if ends and cell.key and cell.show != "base"
        else math.nan
        for cell, ends in zip(row.cells, found, strict=True)
    ]
    for label, values in lines.items():
        cells = [
            cell._replace(value=value, key=None, blank=math.isnan(value))
            for cell, value in zip(row.cells, values, strict=True)
        ]
        if label == _SIGN:
            cells = [cell._replace(decimals=1) for cell in cells]
        if not all(cell.blank for cell in cells):
            yield replace(row, label=label, indent=row.indent + 1, bold=False, mark="", cells=cells)
