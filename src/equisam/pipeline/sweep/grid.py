"""The points of a sweep: for each, the scenario and the economy that it is run in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from equisam.errors import InputError, listing, suggest
from equisam.models.family import place
from equisam.models.scenario import Closure, Scenario
from equisam.models.scenario.changes import Change
from equisam.models.scenario.sweep import Figures, Size
from equisam.pipeline.steps.wording import describe_closure

if TYPE_CHECKING:
    import pandas as pd

CLOSURE = "closure"
_COLUMNS = ("point", "on_grid", "failure", "result", "base", "value", "change_pct", CLOSURE)
_OPERATIONS = {"scale": " times", "add": " plus", "grow": " growing by"}


@dataclass(frozen=True)
class Variant:
    """One choice of elasticities and closure. `figures` are the new values of each table."""

    labels: dict[str, float | str]
    figures: dict[str, np.ndarray]
    closure: Closure


class Grid:
    """`sizes` and `others` name the axes: those of shocks and targets, and those of variants."""

    def __init__(self, scenario: Scenario, tables: Mapping[str, pd.DataFrame]) -> None:
        assert scenario.sweep is not None
        self.sweep = sweep = scenario.sweep
        self._scenario, self._tables = scenario.model_copy(update={"sweep": None}), tables
        self.title, self.scenario_tables = scenario.title, self._scenario.tables
        self._swept = [_swept(size, scenario) for size in sweep.size]
        self._rows = [_rows(figures, tables) for figures in sweep.elasticities]
        self.sizes = [c[0].label + _OPERATIONS.get(c[0].operation, "") for c in self._swept]
        self.others = [f.label for f in sweep.elasticities] + [CLOSURE] * bool(sweep.closures)
        self.sizes = [f"{name} set to" if name in _COLUMNS else name for name in self.sizes]
        if twice := {name for name in self.axes if self.axes.count(name) > 1}:
            raise InputError(f"it runs over {listing(twice)} twice. Keep one.")

    @property
    def axes(self) -> list[str]:
        return [*self.sizes, *self.others]

    def variants(self) -> Iterator[Variant]:
        axes, closures = self.sweep.elasticities, self.sweep.closures
        for amounts in product(*(axis.grid for axis in axes)):
            figures = {a.table: self._tables[a.table]["value"].to_numpy(copy=True) for a in axes}
            for axis, rows, amount in zip(axes, self._rows, amounts, strict=True):
                values = figures[axis.table]
                values[rows] = values[rows] * amount if axis.scale else amount
            for closure in closures or [Closure()]:
                words = "; ".join(describe_closure(closure)) or "unchanged"
                labels: dict[str, Any] = dict(zip(self.others, [*amounts, words], strict=False))
                yield Variant(labels, figures, closure)

    def lines(self) -> Iterator[list[tuple[float, ...]]]:
        """The sizes, in runs along the first axis, so that each point has a neighbour."""
        grids = [size.grid for size in self.sweep.size]
        for rest in product(*grids[1:]):
            yield [(first, *rest) for first in grids[0]] if grids else [()]

    def scenario(self, sizes: Sequence[float], closure: Closure) -> Scenario:
        """At these sizes. The named choices of `closure` are the economy's, and are left to it."""
        amounts = {
            id(c): size for swept, size in zip(self._swept, sizes, strict=True) for c in swept
        }

        def resized(changes: Sequence[Change]) -> list[Change]:
            return [
                c.model_copy(update={c.operation: float(amounts[id(c)])}) if id(c) in amounts else c
                for c in changes
            ]

        own = self._scenario
        choices = {k: word for k, word in own.closure.choices.items() if k not in closure.choices}
        swaps = own.closure.then(closure)
        return own.model_copy(
            update={
                "shocks": resized(own.shocks),
                "targets": resized(own.targets),
                "closure": Closure(fix=swaps.fix, free=swaps.free, **choices),
            }
        )


def _swept(size: Size, scenario: Scenario) -> Sequence[Change]:
    """The shocks or targets that a size is for. Left unnamed, it is the scenario's only shock."""
    of_targets = bool(size.target) or not (size.shock or scenario.shocks)
    kind, changes = ("target", scenario.targets) if of_targets else ("shock", scenario.shocks)
    labels = list(dict.fromkeys(change.label for change in changes))
    name = size.target or size.shock or (labels[0] if len(labels) == 1 else None)
    if not labels:
        raise InputError(f"`size` needs a {kind} to resize, and the scenario has none. Add one.")
    if name is None:
        raise InputError(f"say which to resize, as in `{kind}: {labels[0]}`. {suggest('', labels)}")
    if name not in labels:
        raise InputError(f'the scenario has no {kind} "{name}". {suggest(name, labels)}')
    chosen = [change for change in changes if change.label == name]
    if len({change.operation for change in chosen}) > 1 or not all(
        isinstance(change.amount, float) for change in chosen
    ):
        raise InputError(
            f'to take a size, each {kind} "{name}" must have a plain number, under the same one of '
            "`set`, `scale` and `add`. Tell shocks apart with `group`."
        )
    return chosen


def _rows(figures: Figures, tables: Mapping[str, pd.DataFrame]) -> np.ndarray:
    from equisam.io.tables.sources import key_columns

    if figures.table not in tables:
        raise InputError(f'there is no table "{figures.table}". {suggest(figures.table, tables)}')
    table = tables[figures.table]
    keys, rows = table[key_columns(table)].to_numpy(), np.ones(len(table), dtype=bool)
    for label in figures.rows:
        known = dict.fromkeys(keys[rows].ravel())
        if label not in known:
            where = place(table, figures.table)
            raise InputError(f'{where} has no such row for "{label}". {suggest(label, known)}')
        rows &= (keys == label).any(axis=1)
    return rows
