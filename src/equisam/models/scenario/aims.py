"""A scenario's targets as numbers for one solve, and the words for what came of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from equisam.errors import EquisamError, InputError, SolveError, listing
from equisam.mcp import Block, Solution, State
from equisam.mcp.targets import Goal, MissedError, Point, Search
from equisam.models.scenario.changes import Elsewhere, Instrument, Target
from equisam.models.scenario.measures import Measure, Reader
from equisam.models.scenario.outcome import Met
from equisam.models.scenario.spec import BASE
from equisam.models.scenario.yearly import Calendar
from equisam.models.shocks import entry_name, exogenous, is_rate, limits, narrowed, years_of

_SIDES = {None: 0, "at_least": 1, "at_most": -1}
# The share of the way to a limit that is left untried, where the limit itself is not allowed.
_MARGIN = 1e-4


class Lever:
    """An instrument's entries at a move θ: p + θ for `add`, and p (1 + θ) for `scale`."""

    def __init__(self, state: State, by: Instrument, item: str | None, year: int | None) -> None:
        system = state.system
        self.block: Block
        self.block, offsets = exogenous(state, by.parameter, by.items)
        if year is not None and not years_of(system, self.block):
            raise InputError(
                f'"{by.parameter}" is the same in all years, so it cannot meet a target for each.'
            )
        self.offsets = narrowed(system, self.block, offsets, item, year)
        self.names = [entry_name(self.block, offset) for offset in self.offsets]
        self.before = before = state.array(by.parameter)[self.offsets]
        if not self.offsets:
            raise InputError(f'`by` leaves "{by.parameter}" no entry for {item or year}.')
        if not np.isfinite(before).all():
            raise InputError(
                f'"{by.parameter}" is infinite. Give it a value under `shocks:` first.'
            )
        if by.move == "scale" and not before.any():
            raise InputError(f'"{by.parameter}" is 0, so it cannot be scaled. Use `move: add`.')
        rate = is_rate(system, by.parameter)
        self.adds = by.move == "add" or (by.move is None and (rate or not before.any()))
        self.weights = np.ones(len(before)) if self.adds else before
        # An amount that starts from zero may be money, in units of any size.
        self.reach = 1e15 if self.adds and not rate else 1e3
        moving = self.weights != 0
        self.low, self.high = -np.inf, np.inf
        for limit, side, closed in limits(system, by.parameter):
            room = (limit - before[moving]) / self.weights[moving] * (1 if closed else 1 - _MARGIN)
            upward = side * self.weights[moving] > 0
            self.high = min(self.high, room[upward].clip(min=0).min(initial=np.inf))
            self.low = max(self.low, room[~upward].clip(max=0).max(initial=-np.inf))

    def at(self, move: float) -> np.ndarray:
        return self.before + move * self.weights

    def __str__(self) -> str:
        return self.names[0] if len(self.names) == 1 else f'"{self.block.name}"'

    def describe(self, move: float) -> str:
        if len(self.names) == 1:
            return f"{self} at {self.at(move)[0]:.6g}"
        if not move:
            return f"{self} as it was"
        change = f"{move:+.6g} added to" if self.adds else f"{1 + move:.6g} times"
        return f"{change} each of {len(self.names)} entries of {self}"


@dataclass(frozen=True)
class Aim:
    number: int
    measure: Measure
    goal: float
    side: int
    lever: Lever


@dataclass
class Aims:
    """The targets in force in one period. `solution_of` gives a scenario's solution in a period."""

    targets: Sequence[Target]
    state: State
    period: int | None
    calendar: Calendar
    reader: Reader
    solution_of: Callable[[str, int | None], Solution]

    @cached_property
    def each(self) -> list[Aim]:
        aims: list[Aim] = []
        for number, target in enumerate(self.targets, 1):
            try:
                aims += self._stated(number, target)
            except EquisamError as error:
                raise type(error)(f"target {number}: {error}") from None
        users: dict[frozenset[str], Aim] = {}
        for aim in aims:
            other = users.setdefault(frozenset(aim.lever.names), aim)
            if other is not aim and not aim.side * other.side:
                raise InputError(
                    f"targets {other.number} and {aim.number} both move {aim.lever}, and one "
                    "instrument can meet only one target. Give each its own."
                )
        return aims

    def shifted(self, moves: np.ndarray) -> State:
        state = self.state.copy()
        for aim, move in zip(self.each, moves, strict=True):
            state.array(aim.lever.block.name)[aim.lever.offsets] += move * aim.lever.weights
        return state

    def read(self, solution: Solution) -> np.ndarray:
        return np.array([self.reader.read(aim.measure, self._base, solution) for aim in self.each])

    def search(self, solve: Callable[[State, Solution | None], Solution]) -> Point:
        """`solve` takes a state, and a solution near it once there is one."""
        goals = [Goal(a.goal, a.side, a.lever.low, a.lever.high, a.lever.reach) for a in self.each]
        try:
            return Search(lambda m, near: solve(self.shifted(m), near), self.read, goals).run()
        except MissedError as missed:
            raise SolveError(self._why(missed)) from None

    def record(self, point: Point) -> list[Met]:
        return [
            Met(
                str(aim.measure),
                aim.goal,
                aim.side,
                float(value),
                float(move),
                aim.lever.block.name,
                aim.lever.offsets,
                aim.lever.describe(move),
            )
            for aim, move, value in zip(self.each, point.moves, point.values, strict=True)
        ]

    def _base(self) -> Solution:
        return self.solution_of(BASE, self.period)

    def _stated(self, number: int, target: Target) -> Iterator[Aim]:
        whole = Measure(target.variable, target.indicator, target.items)
        rows: list[tuple[str | None, int | None, float | Elsewhere]] = []
        if target.is_yearly:
            within = self.reader.years(whole, self._base) if self.period is None else []
            amounts = self.calendar.amounts(target, self.period, within)
            rows += [(item, year if within else None, amount) for item, year, amount in amounts]
        elif self.period is None and (target.start, target.end) != (None, None):
            raise InputError(
                "`start` and `end` need a model that is solved period by period, and this one is "
                "solved once. Remove them."
            )
        elif target.strength(self.period):
            rows.append((None, None, getattr(target, target.operation)))
        for item, year, amount in rows:
            measure = whole.only(item, year)
            lever = Lever(self.state, target.by, item, year)
            goal = self._goal(target, measure, amount)
            if not np.isfinite(goal):
                raise SolveError(f"{measure} has no value to start from. Give one with `set`.")
            yield Aim(number, measure, goal, _SIDES[target.bound], lever)

    def _goal(self, target: Target, measure: Measure, amount: float | Elsewhere) -> float:
        def value(what: Measure, scenario: str = BASE, period: int | None = self.period) -> float:
            base = self.solution_of(BASE, period)
            return self.reader.read(what, lambda: base, self.solution_of(scenario, period))

        if isinstance(amount, Elsewhere):
            other = measure
            if amount.variable or amount.indicator:
                other = Measure(amount.variable, amount.indicator, amount.items)
            elif amount.items is not None:
                other = Measure(measure.variable, measure.indicator, amount.items)
            there = value(other, amount.scenario)
            if target.operation == "set":
                return there
            before = value(other)
            if target.operation == "scale" and not before:
                raise SolveError(f"{other} is 0 in the base, so it gives no ratio. Use `add`.")
            amount = there - before if target.operation == "add" else there / before
        if target.is_path:
            return amount * value(measure, period=self.calendar.first)
        if target.operation == "set":
            return amount
        return value(measure) + amount if target.operation == "add" else value(measure) * amount

    def _why(self, missed: MissedError) -> str:
        aim, nearest = self.each[missed.index], missed.nearest
        value, lever = nearest.values[missed.index], aim.lever
        wanted = f"{('', 'at least ', 'at most ')[aim.side]}{aim.goal:.6g}"
        if missed.reason == "no effect":
            later = " One that acts only on later periods cannot serve." * (self.period is not None)
            return (
                f"target {aim.number}: {lever} does not affect {aim.measure}, which stays at "
                f"{value:.6g} and should be {wanted}. Choose another instrument, or a closure "
                f"that lets this result move.{later}"
            )
        others = dict.fromkeys(str(other.measure) for other in self.each if other is not aim)
        why = {
            "limit": "There the instrument is at the end of its range.",
            "no solution": "Beyond that no solution of the model was found.",
            "turns back": "Beyond that the result turns back.",
            "levels off": "Moving the instrument further gains next to nothing.",
            "jump": "There the solution jumps across the target.",
            "clash": f"It cannot be met together with {listing(others, 3)}.",
        }[missed.reason]
        return (
            f"target {aim.number} is out of reach: {aim.measure} should be {wanted}, and the "
            f"nearest it got is {value:.6g}, with {lever.describe(nearest.moves[missed.index])}. "
            f"{why} Change the target, or choose another instrument."
        )
