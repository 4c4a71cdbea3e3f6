"""What a run gives for each period, and the path of the base that other scenarios follow."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from equisam.errors import InputError
from equisam.mcp import Solution, State
from equisam.mcp.compiled.blocks import label


class Met(NamedTuple):
    """A target as it was met. `move` is zero if the instrument stayed where it was."""

    result: str
    goal: float
    side: int  # 1 for at least, -1 for at most, 0 for exactly
    value: float
    move: float
    parameter: str
    offsets: list[int]
    setting: str  # where the instrument ended, in words

    def __str__(self) -> str:
        if not self.move and self.side:
            return (
                f"{self.result} is {self.value:.6g}, within its bound of {self.goal:.6g}, so the "
                f"instrument is left alone: {self.setting}."
            )
        stepped = abs(self.value - self.goal) > 1e-6 * max(abs(self.goal), 1)
        step = f" It moves in steps, and this is the first one past {self.goal:.6g}." * stepped
        value = self.value if stepped else self.goal
        return f"{self.result} is {value:.6g} with {self.setting}.{step}"


@dataclass(frozen=True)
class Outcome:
    """`unmoved` is kept for a base that follows a path of its own: for each number that its shocks
    and targets moved, by its place among variables and then parameters, what it would have been.
    """

    period: int | None
    solution: Solution
    checks: dict[str, float]
    notes: list[str] = field(default_factory=list)
    targets: list[Met] = field(default_factory=list)
    unmoved: dict[int, float] = field(default_factory=dict)


class Baseline(Solution):
    """The base's first solution, from which every scenario starts, with the rest of its path."""

    outcomes: Sequence[Outcome]


def as_baseline(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The same outcomes, with a first solution that knows them all."""
    known = outcomes[0].solution
    first = Baseline(known, known.solver, known.residual, known.iterations, known.accuracy)
    first.outcomes = linked = [replace(outcomes[0], solution=first), *outcomes[1:]]
    return list(linked)


def in_period(outcomes: Sequence[Outcome], period: int | None) -> Outcome:
    """That of the period, or else the last."""
    return next((outcome for outcome in outcomes if outcome.period == period), outcomes[-1])


def unmoved(before: State, solution: State) -> dict[int, float]:
    old, new = (np.concatenate([state.variables, state.parameters]) for state in (before, solution))
    moved = (old != new) & ~np.isnan(old)
    moved[: len(solution.fixed)] &= solution.fixed
    return {int(place): float(old[place]) for place in np.flatnonzero(moved)}


def inherit(state: State, base: Sequence[Outcome], period: int | None) -> None:
    """Move `state` as the base moved itself in `period`: rates and zeros by the same amount, and
    other numbers in the same proportion. So a scenario's own growth rates still count.
    """
    if period is None or len(base) == 1:
        return
    system, count = state.system, len(state.variables)
    for place in base[0].unmoved:
        blocks = system.variables if place < count else system.parameters
        raise InputError(
            f"the base changes {label(blocks, place - count * (place >= count))} in "
            f"{base[0].period}, the year of the data. Give its shocks and targets a later `start`."
        )
    outcome = in_period(base, period)
    if not outcome.unmoved:
        return
    rates = np.zeros(count + len(state.parameters), dtype=bool)
    for name in system.metadata.get("rates", ()):
        of_variables = name in system.variables
        blocks, part = (
            (system.variables, rates) if of_variables else (system.parameters, rates[count:])
        )
        part[blocks[name].slice] = True
    for place, before in outcome.unmoved.items():
        kind, at = ("variables", place) if place < count else ("parameters", place - count)
        values, after = getattr(state, kind), getattr(outcome.solution, kind)[at]
        if rates[place] or not before:
            values[at] = after + (values[at] - before)
        else:
            values[at] = after * (values[at] / before)
