"""From changed figures to a new calibration of the model that is already compiled.

Draws, explanations and fits all take this one step: put the figures into their tables, assemble
and balance the SAM again, calibrate, and load the numbers into the compiled system.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from equisam.errors import BalanceError, InputError, listing
from equisam.models.family import Calibration, Family, StudyData
from equisam.pipeline.steps.sam import RawSam, balance_sam

if TYPE_CHECKING:
    import pandas as pd

    from equisam.mcp import State, System
    from equisam.pipeline.study.sam_file import SamSection
    from equisam.sam import Control
    from equisam.sam.survey.spec import SurveySpec

Tables = Mapping[str, "pd.DataFrame"]
Figures = Mapping[str, np.ndarray]  # the new `value` column of each table that changes
Split = Callable[["pd.DataFrame"], "pd.DataFrame"]


class Recalibration:
    """`settings` are the family's, already checked, and `data` are the study's own.

    With `sam`, figures act through the SAM too, and `split` then divides its households; without,
    the SAM is held as it is.
    """

    def __init__(
        self,
        family: Family,
        settings: Any,
        system: System,
        data: StudyData,
        sam: Rebalancer | None = None,
        split: Split | None = None,
    ) -> None:
        self.family, self.settings, self.system, self.tables = family, settings, system, data.tables
        self._rebalancer, self._split = sam, split or (lambda sam: sam)
        self._sam = self._split(sam.central.sam) if sam else data.sam
        self._copies: dict[str, pd.DataFrame] = {}

    def data(self, figures: Figures) -> StudyData:
        """Its tables hold these figures only until the next call, since copies are slow."""
        tables = dict(self.tables)
        for name in figures.keys() & tables.keys():
            if name not in self._copies:
                self._copies[name] = tables[name].copy()
            tables[name] = self._copies[name]
            tables[name]["value"] = figures[name]
        if self._rebalancer and not figures.keys().isdisjoint(self._rebalancer.reads):
            return StudyData(tables, self._split(self._rebalancer.balanced(tables, figures)))
        return StudyData(tables, self._sam)

    def state(self, data: StudyData) -> State:
        return loaded(self.family.calibrate(data, self.settings), self.system)

    def __call__(self, figures: Figures) -> State:
        return self.state(self.data(figures))

    @property
    def origin(self) -> State:
        """The state that the study's own figures give."""
        return self._central[0]

    @property
    def used(self) -> dict[str, pd.DataFrame]:
        """The tables that can move it."""
        read = self._central[1].union(self._rebalancer.reads if self._rebalancer else ())
        return {name: table for name, table in self.tables.items() if name in read}

    @cached_property
    def _central(self) -> tuple[State, set[str]]:
        watched = _Watched(self.tables)
        return self.state(StudyData(watched, self._sam)), watched.read


def loaded(calibration: Calibration, system: System) -> State:
    """The calibration's numbers in `system`, whose equations would ignore any other difference."""
    state, built = calibration.state(system), system.metadata
    options = built.get("options", calibration.options)
    names = [n for n in options | calibration.options if _differ(options, calibration.options, n)]
    for kind, given in (("sets", calibration.sets), ("groups", calibration.groups)):
        known = built.get(kind, given)
        names += [name for name in known | given if _differ(known, given, name)]
    entries = calibration.parameters | calibration.variables
    names += [name for name in built.get("dimensions", ()) if name not in entries]
    for name, entry in calibration.variables.items():
        if built.get("ranges", {}).get(name, [entry.low, entry.high]) != [entry.low, entry.high]:
            names.append(f"the bounds of {name}")
        if name in system.variables and _other_closure(name, calibration, system):
            names.append(f"whether {name} is fixed")
    if names:
        raise InputError(
            f"These data or settings change the model's structure ({listing(names)}), so the "
            "model would have to be built again."
        )
    return state


def _differ(built: Mapping[str, Any], given: Mapping[str, Any], name: str) -> bool:
    """What was built has been through JSON, which turns tuples into lists."""
    old, new = built.get(name), given.get(name)
    return old != new and old != json.loads(json.dumps(new, default=lambda number: number.item()))


def _other_closure(name: str, calibration: Calibration, system: System) -> bool:
    entry, block = calibration.variables[name], system.variables[name]
    if not all(system.built_fixed[block.position(key)] for key in entry.fixed):
        return True
    # A family's `build` may fix more than its calibration did, so only the latter are counted.
    return system.metadata.get("fixed", {}).get(name, len(entry.fixed)) != len(entry.fixed)


def splitter(survey: SurveySpec | None, households: pd.DataFrame | None) -> Split | None:
    if not (survey and survey.splits):
        return None
    from equisam.sam.survey import split_households

    return lambda sam: split_households(sam, households, survey).sam


def microsimulation(
    survey: SurveySpec | None, households: pd.DataFrame | None, sam: pd.DataFrame | None
) -> Callable[[pd.DataFrame], pd.DataFrame] | None:
    """What derives a survey's indicators, such as poverty, from the model's."""
    if not survey:
        return None
    from equisam.pipeline.steps.survey import quiet_survey_indicators

    return partial(quiet_survey_indicators, households, survey, sam)


@dataclass(frozen=True)
class SamSource:
    section: SamSection
    raw: RawSam


class Rebalancer:
    """Assembles and balances a SAM again, with the reliabilities that `tables` gave it.

    `reads` are the figures that can move it, and `central` is its answer for `tables`.
    """

    def __init__(self, source: SamSource, tables: Tables) -> None:
        section, self._raw = source.section, source.raw
        balance = section.balance.model_copy(update={"engine": "newton"})
        self._steps = section.model_copy(update={"balance": balance})
        self._plan = None
        if section.assemble:
            from equisam.sam.assembly import AssemblyPlan

            self._plan = AssemblyPlan(section.assemble, tables)
        self.reads = {*section.assembly_tables(), *section.step_tables()}
        self.central = balance_sam(self._assembled(tables), self._steps, tables)

    def balanced(self, tables: Tables, figures: Figures) -> pd.DataFrame:
        """For figures so near the central ones that the same bounds bind.

        The search for those bounds is most of the work, and is made only if they do not serve.
        """
        raw = self._assembled(tables)
        with suppress(BalanceError):
            held = replace(raw, controls=list(_held(raw.controls, self._binding)))
            return balance_sam(held, self._steps, tables).sam
        return balance_sam(raw, self._steps, tables).sam

    def _assembled(self, tables: Tables, *, soft: bool = False) -> RawSam:
        if self._plan is None:
            return self._raw
        made = self._plan.evaluate(tables, soft=soft)
        return replace(
            self._raw, frame=made.prior, reliability=made.reliability, controls=made.controls
        )

    @cached_property
    def _binding(self) -> dict[str, float]:
        controls = self.central.controls
        binding = controls[controls["binds"].astype(bool)]
        return dict(zip(binding["name"], binding["balanced"], strict=True))


def _held(controls: Iterable[Control], levels: Mapping[str, float]) -> Iterator[Control]:
    """A bounded control becomes exact at the bound nearest its level, or goes if it has none."""
    for control in controls:
        bounds = [bound for bound in (control.low, control.high) if bound is not None]
        if not bounds:
            yield control
        elif control.name in levels:
            _, bound = min((abs(bound - levels[control.name]), bound) for bound in bounds)
            yield replace(control, value=bound, low=None, high=None)


class _Watched(Tables):
    """Tables that remember which of them were read."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> pd.DataFrame:
        self.read.add(name)
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)
