"""Read the result that a target names from a solution."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from equisam.errors import InputError, suggest
from equisam.mcp import Block, Solution, System
from equisam.models.scenario.changes import Items
from equisam.models.shocks import narrowed, select, years_of

if TYPE_CHECKING:
    import pandas as pd

    from equisam.models.family import Family

Further = Callable[["pd.DataFrame"], "pd.DataFrame"]


@dataclass(frozen=True)
class Measure:
    """The sum of some entries of a variable or indicator; `item` and `year` narrow `items`."""

    variable: str | None
    indicator: str | None
    items: Items = None
    item: str | None = None
    year: int | None = None

    def only(self, item: str | None, year: int | None) -> Measure:
        return replace(self, item=item, year=year)

    def __str__(self) -> str:
        items = self.items or []
        labels = (
            [n for names in items.values() for n in names] if isinstance(items, dict) else items
        )
        labels = [self.item] if self.item else labels
        labels = [*labels, str(self.year)] if self.year is not None else labels
        name = self.variable or self.indicator or ""
        return f"{name}[{', '.join(labels)}]" if labels else name


class Reader:
    """Reads measures, and works out the indicators of a solution once for all of them."""

    def __init__(self, family: Family, further: Further | None) -> None:
        self._family, self._further = family, further
        self._pair: tuple[Solution, Solution] | None = None
        self._frames: list[pd.DataFrame] = []

    def read(self, measure: Measure, base: Callable[[], Solution], solution: Solution) -> float:
        """`base` gives the solution that indicators are compared with."""
        system = solution.system
        if measure.variable:
            block, offsets = variable_entries(system, measure)
            return float(solution.array(block.name)[offsets].sum())
        rows = self._rows(measure, base(), solution)
        if measure.year is not None:
            rows = rows[rows["period"] == measure.year]
        return float(item_rows(system, measure, rows)["value"].to_numpy(dtype=float).sum())

    def years(self, measure: Measure, base: Callable[[], Solution]) -> list[int]:
        """Those of a result in a model that holds all its years at once."""
        if measure.variable:
            system = base().system
            return years_of(system, variable_entries(system, measure)[0])
        rows = self._rows(measure, base(), base())
        return sorted(map(int, rows["period"].dropna().unique())) if "period" in rows else []

    def _rows(self, measure: Measure, base: Solution, solution: Solution) -> pd.DataFrame:
        if self._pair != (base, solution):
            self._pair, self._frames = (base, solution), [self._family.indicators(base, solution)]
        frames, name = self._frames, measure.indicator
        if len(frames) == 1 and self._further and not (frames[0]["indicator"] == name).any():
            frames.append(self._further(frames[0]))
        return indicator_rows(solution.system, name or "", frames)


def indicator_rows(system: System, name: str, frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    for frame in frames:
        if (chosen := frame["indicator"] == name).any():
            return frame[chosen]
    cure = suggest(name, dict.fromkeys(name for frame in frames for name in frame["indicator"]))
    if name in system.variables | system.expressions:
        cure += f' "{name}" is a variable, which a target names as `variable: {name}`.'
    raise InputError(f'the model has no indicator "{name}". {cure}')


def variable_entries(system: System, measure: Measure) -> tuple[Block, list[int]]:
    name, blocks = measure.variable or "", system.variables | system.expressions
    if name not in blocks:
        cure = f"{suggest(name, blocks)} A result of the report's tables is an `indicator`."
        if name in system.parameters:
            cure = "It is a parameter; change it under `shocks:`."
        raise InputError(f'the model has no variable "{name}". {cure}')
    block = blocks[name]
    offsets = select(system, block, measure.items)
    offsets = narrowed(system, block, offsets, measure.item, measure.year)
    if not offsets:
        raise InputError(f"the model has no entry {measure}.")
    return block, offsets


def item_rows(system: System, measure: Measure, rows: pd.DataFrame) -> pd.DataFrame:
    """An indicator's items may hold totals beside their parts, so none are summed unasked."""
    dated = "period" in rows and rows["period"].notna().all()
    labels = [rows["item"].tolist(), *([rows["period"].tolist()] if dated else [])]
    block = Block(measure.indicator or "", list(zip(*labels, strict=True)), slice(0, len(rows)))
    items = [measure.item] if measure.item else measure.items
    known = dict.fromkeys(labels[0])
    if items is None and len(known) > 1:
        if "all" not in known:
            raise InputError(
                f'"{block.name}" has several items. Name one under `items`. {suggest("", known)}'
            )
        items = ["all"]
    wanted = items if isinstance(items, dict) else {"item": items} if items else {}
    chosen = np.ones(len(rows), dtype=bool)
    for dimension, names in wanted.items():
        dimensions = ("item", "year")[: len(labels)]
        if dimension not in dimensions:
            raise InputError(
                f'"{block.name}" has no dimension "{dimension}". {suggest(dimension, dimensions)}'
            )
        axis = dimensions.index(dimension)
        side = Block(block.name, [(key[axis],) for key in block.keys], block.slice)
        chosen &= np.isin(np.arange(len(rows)), select(system, side, names))
    if not chosen.any():
        raise InputError(f"the model has no result {measure}.")
    return rows[chosen]
