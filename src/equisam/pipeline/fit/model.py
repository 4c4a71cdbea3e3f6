"""A study as a function of its inputs' moves, through balancing, calibration and its solves."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from equisam.errors import EquisamError
from equisam.models.experiment import Experiment, Outcome, Sources, check_benchmark
from equisam.models.family import Family, StudyData
from equisam.models.scenario import BASE, Scenario
from equisam.pipeline.explain.slopes import Slopes
from equisam.pipeline.explain.solved import Solved
from equisam.pipeline.fit.observed import Measures
from equisam.pipeline.fit.prior import Prior
from equisam.pipeline.progress import counted
from equisam.pipeline.recalibration import (
    Rebalancer,
    Recalibration,
    SamSource,
    microsimulation,
    splitter,
)
from equisam.pipeline.steps.results import indicator_frame

if TYPE_CHECKING:
    from equisam.mcp import System
    from equisam.sam.survey.spec import SurveySpec

# In standard deviations, most of which are 10 to 30% of their figures.
_NUDGE = 1e-4
# Beside the result or 1, a change this small is the rounding of a nudge that has no effect.
_ROUNDING = 1e-12
# Moved figures may lie where a family's arithmetic never expected them.
FAILURES = (EquisamError, ArithmeticError, ValueError)


@dataclass(frozen=True)
class Unfitted:
    """A study before its fit. `settings` are the family's, already checked."""

    family: Family
    settings: Any
    system: System
    data: StudyData
    scenarios: Mapping[str, Scenario]
    sam: SamSource | None = None
    survey: SurveySpec | None = None
    households: pd.DataFrame | None = None

    def recalibration(self, tables: Mapping[str, pd.DataFrame]) -> Recalibration:
        """Assembly weighs cells by the figures behind them, so it is planned for these tables."""
        sam = Rebalancer(self.sam, tables) if self.sam else None
        data, split = StudyData(tables), splitter(self.survey, self.households)
        return Recalibration(self.family, self.settings, self.system, data, sam, split)


class Trial:
    """The study after `moves`, solved as its own jobs would solve it. `results` are as observed."""

    def __init__(
        self, study: Unfitted, prior: Prior, observed: pd.DataFrame, moves: np.ndarray
    ) -> None:
        self._prior, self._moves = prior, moves
        tables = dict(study.data.tables)
        for name, values in prior.figures(moves, unlike=0 * moves).items():
            tables[name] = tables[name].assign(value=values)
        self._recalibration = study.recalibration(tables)
        origin = self._recalibration.origin
        data = self._recalibration.data({})
        check_benchmark(study.family, data, origin)
        # Scenarios may take their shocks from tables, which `slopes` changes under them.
        self._tables = dict(tables)
        sources = Sources(self._tables, microsimulation(study.survey, study.households, data.sam))
        experiments: dict[str, Experiment] = {}
        outcomes: dict[str, list[Outcome]] = {}
        for name, scenario in study.scenarios.items():
            start = origin if name == BASE else outcomes[BASE][0].solution
            experiments[name] = Experiment(
                study.family, start, scenario, f'scenario "{name}"', sources=sources
            )
            outcomes[name] = experiments[name].run()
        self._solved = Solved(study.family, study.system, experiments, outcomes)
        indicators = indicator_frame(study.family, outcomes)
        self.measures = Measures(observed, indicators)
        self.results = self.measures.of(indicators[["base", "value"]].to_numpy())

    def slopes(self, directions: np.ndarray) -> np.ndarray:
        """No slope takes a solve: each uses the factors of the solutions' Jacobians."""
        here = self.measures.of(self._slopes.at_origin)
        changes = np.zeros((len(here), directions.shape[1]))
        for column in counted(range(directions.shape[1]), "slopes for the fit"):
            figures = self._prior.figures(self._moves + _NUDGE * directions[:, column], self._moves)
            try:
                data = self._recalibration.data(figures)
                self._tables.update(data.tables)
                numbers, _ = self._slopes.numbers(self._recalibration.state(data))
                changes[:, column] = self.measures.of(numbers) - here
            except FAILURES:
                changes[:, column] = np.nan
        changes[np.abs(changes) < _ROUNDING * np.abs(here).clip(100)[:, None]] = 0.0
        return changes / _NUDGE

    @cached_property
    def _slopes(self) -> Slopes:
        return Slopes(self._solved, self._recalibration.origin)
