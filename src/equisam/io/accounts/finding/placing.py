"""Where the products and industries of the use table are in each other panel."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from equisam.io.accounts.finding.outline import FINAL, Outline
from equisam.io.accounts.finding.panels import Panel
from equisam.io.accounts.labels import Label, match

Lines = dict[int, int]  # a row or column of the sheet -> its place among products or industries


@dataclass(eq=False)
class Table:
    """A panel with the outlines of its rows (`down`) and columns, and its place in the files."""

    panel: Panel
    down: Outline
    across: Outline
    order: int

    @classmethod
    def of(cls, panel: Panel, order: int) -> "Table":
        """Turned, if the final uses are its rows."""
        table = cls(panel, Outline(panel.turned), Outline(panel), order)
        down, across = (len({*o.kinds.values()} & {*FINAL}) for o in (table.down, table.across))
        return table.turned if down > max(across, 2) and not panel.sheet.coded else table

    @cached_property
    def turned(self) -> "Table":
        return Table(self.down.panel, self.across, self.down, self.order)


@dataclass(eq=False)
class Placed:
    table: Table
    rows: Lines
    columns: Lines
    _kinds: dict[bool, dict[int, str]] = field(default_factory=dict)

    @property
    def panel(self) -> Panel:
        return self.table.panel

    def kinds(self, of_rows: bool) -> dict[int, str]:
        """Of the rows that are not products, or the columns that are not industries."""
        if of_rows not in self._kinds:
            outline = self.table.down if of_rows else self.table.across
            own, along = (self.rows, self.columns) if of_rows else (self.columns, self.rows)
            crossing = self.table.across if of_rows else self.table.down
            self._kinds[of_rows] = outline.others(own, list(along) or crossing.lines)
        return self._kinds[of_rows]


def leaves(outline: Outline, crossing: Outline, span: list[int], along: list[int]) -> list[int]:
    """Sums are tested on the matrix and on the lines beside it that are known to add up."""
    known = [line for line, kind in crossing.kinds.items() if kind not in (None, "memo")]
    return outline.leaves(span, sorted({*along, *known}))


def locate(outline: Outline, known: list[Label], taken: Collection[int] = ()) -> Lines:
    """By their labels or else, if a run of lines is as long as `known`, by their order."""
    lines = [line for line in outline.lines if line not in taken]
    places = match([outline.labels[line] for line in lines], known) or []
    found = {line: at for line, at in zip(lines, places, strict=False) if at is not None}
    if len(found) == len(known):
        return found
    for span in outline.spans:
        if len(span) > len(known):
            span = outline.leaves(span, outline.panel.rows)
        if len(span) == len(known) and set(span).isdisjoint(taken):
            if all(found.get(line, at) == at for at, line in enumerate(span)):
                return {line: at for at, line in enumerate(span)}
            if found and set(found) <= set(span):  # reordered, and a few are worded otherwise
                left = iter(sorted(set(range(len(known))) - set(found.values())))
                return {line: found[line] if line in found else next(left) for line in span}
    return found if len(found) > 0.7 * len(known) else {}


def extend(
    outline: Outline, found: Lines, along: list[int], known: list[Label], dropped: list[Label]
) -> Lines:
    """Add to `known` what only the matrix of output has, such as trade that is all margins."""
    values = np.nan_to_num(outline.panel.sheet.values[along])
    spans = [s for s in outline.spans if set(found) <= set(s)]
    if not spans:
        return found
    span = spans[-1]
    places = match([outline.labels[line] for line in span], known + dropped) or []
    new = [
        line
        for line, place in zip(span, places, strict=False)
        if place is None and line not in found and values[:, line].any()
    ]
    found = dict(found)
    for line in sorted(set(new) & set(outline.leaves(span, along))) if new else ():
        found[line] = len(known)
        known.append(outline.labels[line])
    return dict(sorted(found.items()))
