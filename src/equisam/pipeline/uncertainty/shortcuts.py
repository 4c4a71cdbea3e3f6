"""Work that a draw can save, without changing its answer or what the answer is checked for."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from equisam import mcp
from equisam.errors import SolveError
from equisam.mcp.solvers.nearby import Nearby
from equisam.models.experiment import Experiment

if TYPE_CHECKING:
    from equisam.mcp import Solution, State
    from equisam.models.family import Family


class Guide:
    """How a scenario moved the study's own solution, as a guess at how it moves a draw's."""

    def __init__(self, before: State, after: Solution) -> None:
        old, self._new = before.variables, after.variables
        self._in_proportion = (old * self._new > 0) & (np.abs(self._new) < 10 * np.abs(old))
        self._factor = np.divide(self._new, old, out=np.ones(len(old)), where=self._in_proportion)
        self._nearby = Nearby(after)

    def solve(self, target: State, start: State) -> Solution:
        guess = target.copy()
        moved = np.where(self._in_proportion, start.variables * self._factor, self._new)
        guess.variables[:] = np.where(target.fixed, target.variables, moved)
        return self._nearby.solve(guess) or mcp.solve(target, guess)


@dataclass
class DrawnExperiment(Experiment):
    guide: Guide | None = None

    def solve(self, target: State, start: State | None = None) -> Solution:
        """The built-in solver runs the independent check itself, so it is not run again."""
        if self.solver or self.scenario.method != "levels":
            return super().solve(target, start)
        if self.guide and start is not None:
            with suppress(SolveError):
                return self.guide.solve(target, start)
        # A model that is calibrated to its base needs no solve there.
        if start is None and (residual := mcp.check_solution(target)) < 1e-12:
            return mcp.Solution(target, "builtin", residual, 0)
        return mcp.solve(target, start)


class Unwarning:
    """A family that words no warnings, since nobody reads those of a thousand draws."""

    def __init__(self, family: Family) -> None:
        self._family = family

    def __getattr__(self, name: str) -> Any:
        return getattr(self._family, name)

    def warnings(self, solution: Solution) -> list[str]:
        return []
