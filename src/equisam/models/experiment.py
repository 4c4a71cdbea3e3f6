"""Run one scenario on a compiled model: shock it, solve it and check the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from equisam import mcp
from equisam.errors import CheckError, EquisamError, InputError, listing, suggest
from equisam.models.scenario import BASE, Scenario, Shock
from equisam.models.scenario.aims import Aims
from equisam.models.scenario.measures import Further, Reader
from equisam.models.scenario.outcome import (
    Baseline,
    Met,
    Outcome,
    as_baseline,
    in_period,
    inherit,
    unmoved,
)
from equisam.models.scenario.yearly import Calendar
from equisam.models.shocks import apply_shock, swap_closure

if TYPE_CHECKING:
    import pandas as pd

    from equisam.mcp import Solution, State
    from equisam.mcp.targets import Point
    from equisam.models.family import Family, StudyData

__all__ = [
    "CHECK_TOLERANCE",
    "Experiment",
    "Outcome",
    "Solver",
    "Sources",
    "check_benchmark",
    "explained",
    "solve_once",
]

CHECK_TOLERANCE = 1e-8

Solver = Callable[["State", "State | None"], "Solution"]


@dataclass(frozen=True)
class Sources:
    """The study's tables, and what derives `further` indicators, such as poverty."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    further: Further | None = None


@dataclass
class Experiment:
    """A scenario, and the point that it starts from.

    `origin` is the calibrated state when the base is solved, and the base's (first) solution for
    every other scenario. `where` opens each error message.
    """

    family: Family
    origin: State
    scenario: Scenario = field(default_factory=Scenario)
    where: str = "scenario"
    solver: Solver | None = None
    sources: Sources = field(default_factory=Sources, kw_only=True)

    @cached_property
    def calendar(self) -> Calendar:
        first = self.origin.outcomes[0].period if isinstance(self.origin, Baseline) else None
        return Calendar(self.origin, self.sources.tables, first)

    def apply(
        self, state: State, period: int | None = None, shocks: Sequence[Shock] | None = None
    ) -> State:
        """A copy of `state` under the scenario's closure and the shocks in force in `period`."""
        if self.calendar.first is None:
            self.calendar.first = period
        unshocked = state
        if isinstance(self.origin, Baseline) and period is not None:
            inherit(unshocked := state.copy(), self.origin.outcomes, period)
        target = unshocked.copy()
        with explained("closure"):
            self._close(target)
        for number, shock in enumerate(self.scenario.shocks if shocks is None else shocks, 1):
            with explained(f"shock {number}"):
                apply_shock(target, shock, unshocked, period, self.calendar)
        return target

    def _close(self, state: State) -> None:
        if choices := self.scenario.closure.choices:
            if not hasattr(self.family, "close"):
                raise InputError(
                    f"in this model a scenario's closure takes `fix` and `free`, not "
                    f"{listing(choices)}. To change a key of `model:`, write a study that "
                    "`extends` this one."
                )
            self.family.close(state, choices)
        swap_closure(state, self.scenario.closure)

    def solve(self, target: State, start: State | None = None) -> Solution:
        """One solve by the scenario's method; `start` is a solved point, if there is one."""
        if self.scenario.method != "levels":
            from equisam.mcp.linearised import solve_linearised

            start = start or mcp.solve(self.origin)
            return solve_linearised(target, start, self.scenario.method, self.scenario.steps)
        solution = (self.solver or mcp.solve)(target, start)
        mcp.check_solution(solution, CHECK_TOLERANCE)
        return solution

    def refuse_options(self) -> None:
        """For a family that reads none, so that they are not ignored."""
        if self.scenario.options:
            names = listing(self.scenario.options)
            raise InputError(f"this model takes no scenario `options`. Remove {names}.")

    def meet(self, aims: Aims, start: State | None) -> Point:
        """Solve with the instruments moved so that the targets hold."""
        # A linearised solution depends on where it starts, so each starts from the same point.
        exact = self.scenario.method == "levels"
        return aims.search(lambda state, near: self.solve(state, near if near and exact else start))

    def other(self, scenario: Scenario) -> list[Outcome]:
        """The run of a scenario that a target refers to."""
        plain = Experiment(self.family, self.origin, scenario, solver=self.solver)
        return list(replace(plain, sources=self.sources).sequence())

    def sequence(self) -> Iterator[Outcome]:
        """The solution of each period as it is found, before the family's checks."""
        return _Course(self).outcomes()

    def run(self) -> list[Outcome]:
        """One checked solution for each period; a static model has one, for the period None."""
        with explained(self.where):
            return self.linked([self._checked(outcome) for outcome in self.sequence()])

    def linked(self, outcomes: list[Outcome]) -> list[Outcome]:
        """The base's outcomes are tied to the first of them, where other scenarios start."""
        return as_baseline(outcomes) if self.is_base else outcomes

    @property
    def is_base(self) -> bool:
        return not isinstance(self.origin, mcp.Solution)

    def _checked(self, outcome: Outcome) -> Outcome:
        period, solution = outcome.period, outcome.solution
        checks = self.family.checks(solution) if hasattr(self.family, "checks") else {}
        # A linearised solution is an approximation by design: its gaps are reported, not refused.
        if (failed := _failures(checks)) and self.scenario.method == "levels":
            when = "" if period is None else f" in {period}"
            cure = _diagnosis(self.family, solution) or (
                "Look for a shock that breaks an identity, such as shares that do not add to one."
            )
            raise CheckError(
                f"the solver's answer{when} fails the model's own checks ({failed}). {cure}"
            )
        notes = self.family.warnings(solution) if hasattr(self.family, "warnings") else []
        return replace(outcome, checks=checks, notes=notes)


class _Course(Experiment):
    """What a family's `run` is given: the experiment, with the targets met in each solve."""

    def __init__(self, of: Experiment) -> None:
        super().__init__(of.family, of.origin, of.scenario, of.where, of.solver, sources=of.sources)
        self._of = of
        self._reader = Reader(of.family, of.sources.further)
        # For each state that `apply` gave: its period, and what it was before the shocks.
        self._applied: WeakKeyDictionary[State, tuple[int | None, State]] = WeakKeyDictionary()
        self._met: list[Met] = []
        self._unmoved: dict[int, float] = {}
        self._aimed: set[int] = set()
        self._others: dict[str, Sequence[Outcome]] = {}
        if isinstance(of.origin, Baseline):
            self._others[BASE] = of.origin.outcomes

    def outcomes(self) -> Iterator[Outcome]:
        for period, solution in getattr(self.family, "run", solve_once)(self):
            yield Outcome(period, solution, {}, [], self._met, self._unmoved)
        for number in set(range(1, len(self.scenario.targets) + 1)) - self._aimed:
            raise InputError(f"target {number} applies in none of the periods. Change its years.")

    def apply(
        self, state: State, period: int | None = None, shocks: Sequence[Shock] | None = None
    ) -> State:
        target = self._of.apply(state, period, shocks)
        self._applied[target] = period, state
        return target

    def solve(self, target: State, start: State | None = None) -> Solution:
        targets = self.scenario.targets
        if targets and target not in self._applied:
            raise InputError(
                "targets need one solve for each period, and here agents plan afresh each year. "
                "Remove the targets, or the `horizon` and `notice` of a rolling plan."
            )
        period, before = self._applied.get(target, (None, target))
        aims = Aims(targets, target, period, self._of.calendar, self._reader, self._solution_of)
        if aims.each:
            point = self._of.meet(aims, start)
            solution, self._met = point.solution, aims.record(point)
            self._aimed |= {aim.number for aim in aims.each}
        else:
            solution, self._met = self._of.solve(target, start), []
        if self.is_base and period is not None and (targets or self.scenario.shocks):
            self._unmoved = unmoved(before, solution)
        return solution

    def _solution_of(self, name: str, period: int | None) -> Solution:
        if name not in self._others:
            known = {BASE: Scenario(), **self.scenario.matched}
            if name not in known:
                raise InputError(f'there is no scenario "{name}". {suggest(name, known)}')
            with explained(f'scenario "{name}"'):
                self._others[name] = self._of.other(known[name])
        return in_period(self._others[name], period).solution


def check_benchmark(family: Family, data: StudyData, state: State) -> dict[str, float]:
    """Before any shock: does the calibrated model give back the data that it came from?"""
    gaps = family.benchmark(data, state) if hasattr(family, "benchmark") else {}
    if failed := _failures(gaps):
        message = f"The calibrated model does not give back its base data ({failed})."
        raise CheckError(f"{message} {_diagnosis(family, state)}".strip())
    return gaps


def _diagnosis(family: Family, state: State) -> str:
    return family.diagnose(state) if hasattr(family, "diagnose") else ""


def _failures(gaps: dict[str, float]) -> str:
    failed = [f"{name} {gap:.1e}" for name, gap in gaps.items() if not gap < CHECK_TOLERANCE]
    return f"{', '.join(failed)}; the limit is {CHECK_TOLERANCE:g}" if failed else ""


def solve_once(experiment: Experiment) -> Iterator[tuple[int | None, Solution]]:
    """The run of a model that takes one solve."""
    experiment.refuse_options()
    for number, shock in enumerate(experiment.scenario.shocks, 1):
        if (shock.start is not None or shock.end is not None) and not shock.is_yearly:
            raise InputError(
                f"shock {number}: `start`, `full` and `end` need a model that is solved period by "
                "period, and this one is solved once. Remove them."
            )
    origin = experiment.origin
    start = origin if isinstance(origin, mcp.Solution) else None
    yield None, experiment.solve(experiment.apply(origin), start)


@contextmanager
def explained(where: str) -> Iterator[None]:
    try:
        yield
    except EquisamError as error:
        if where:
            error.args = (f"{where}: {error}",)
        raise
