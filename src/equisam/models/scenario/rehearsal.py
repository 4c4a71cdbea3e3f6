"""Go through a scenario with no solve, to find what is misspelt before any time is spent."""

import numpy as np

from equisam.errors import EquisamError, InputError
from equisam.mcp import Solution, State
from equisam.mcp.targets import Point
from equisam.models.experiment import Experiment, Outcome, explained
from equisam.models.scenario import Scenario
from equisam.models.scenario.aims import Aims


def rehearse(experiment: Experiment) -> list[Outcome]:
    """Raise the InputError that running `experiment` would, where it does not need a solution.

    The outcomes have the names and the shape of the real ones, and numbers that mean nothing.
    """
    with explained(experiment.where):
        try:
            return list(_Unsolved(experiment).sequence())
        except InputError:
            raise
        except (EquisamError, ArithmeticError, ValueError):
            return []  # a family may stumble over a point that is no solution


class _Unsolved(Experiment):
    """Takes each state for its own solution."""

    def __init__(self, of: Experiment) -> None:
        super().__init__(of.family, of.origin, of.scenario, of.where, sources=of.sources)

    def solve(self, target: State, start: State | None = None) -> Solution:
        return Solution(target, "none", np.nan, 0)

    def meet(self, aims: Aims, start: State | None) -> Point:
        solution = self.solve(aims.state)
        return Point(np.zeros(len(aims.each)), solution, aims.read(solution))

    def other(self, scenario: Scenario) -> list[Outcome]:
        plain = Experiment(self.family, self.origin, scenario, sources=self.sources)
        return list(_Unsolved(plain).sequence())
