"""Take draws through the study, in the model that is already compiled."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from equisam.errors import CheckError, EquisamError
from equisam.models.experiment import Outcome, Solver, Sources, check_benchmark
from equisam.models.family import Family, StudyData
from equisam.models.scenario import BASE, Scenario
from equisam.pipeline.progress import counted
from equisam.pipeline.recalibration import Figures, Recalibration, microsimulation, splitter
from equisam.pipeline.steps.results import KEYS, indicator_parts
from equisam.pipeline.uncertainty.chunks import Chunk, Failure
from equisam.pipeline.uncertainty.inputs import UncertainInputs
from equisam.pipeline.uncertainty.shortcuts import DrawnExperiment, Guide, Unwarning

if TYPE_CHECKING:
    from equisam.mcp import System
    from equisam.sam.survey.spec import SurveySpec

_NUMBERS = ("base", "value")


@dataclass
class Trials:
    """`central` is the study's own indicators for `scenarios`, and gives the results their order.

    `outcomes` gives its own solutions of a scenario. `settings` are the family's, already checked.
    """

    inputs: UncertainInputs
    family: Family
    settings: Any
    system: System
    scenarios: Mapping[str, Scenario]
    central: pd.DataFrame
    outcomes: Callable[[str], Sequence[Outcome]]
    solver: Solver | None = None
    survey: SurveySpec | None = None
    households: pd.DataFrame | None = None
    _last_rows: dict[Any, tuple[Sequence[Any], np.ndarray]] = field(
        default_factory=dict, init=False
    )

    def run(self, numbers: range) -> Chunk:
        """Every draw starts afresh, so that its results do not depend on the chunk it is in."""
        inputs = np.empty((len(self.inputs.listing), len(numbers)))
        results = np.full((len(self.central), len(numbers), 2), np.nan)
        failures: list[Failure] = []
        for column, number in enumerate(counted(numbers, f"draws {numbers[0]} to {numbers[-1]}")):
            figures = self.inputs.draw(number)
            inputs[:, column] = self.inputs.listed(figures)
            failures += [Failure(number, *f) for f in self._try(figures, results[:, column])]
        return Chunk(inputs, results, failures)

    def _try(self, figures: Figures, results: np.ndarray) -> list[tuple[str, str, str]]:
        """Fill in `results`, and return the stage, scenario and reason of each failure."""
        failures: list[tuple[str, str, str]] = []

        @contextmanager
        def stage(name: str, scenario: str = "") -> Iterator[None]:
            try:
                yield
            except EquisamError as error:
                failures.append((name, scenario, str(error).removeprefix(f"{scenario}: ")))
            # Drawn figures may lie where a family's arithmetic never expected them.
            except (ArithmeticError, ValueError) as error:
                failures.append((name, scenario, f"{type(error).__name__}: {error}."))

        with stage("balancing"):
            data = self.recalibration.data(figures)
        if failures:
            return failures
        with stage("calibration"):
            origin = self.recalibration.state(data)
            check_benchmark(self.family, data, origin)
        if failures:
            return failures
        solved: dict[str, list[Outcome]] = {}
        family = cast(Family, Unwarning(self.family))
        sources = Sources(data.tables, microsimulation(self.survey, self.households, data.sam))
        for name, scenario in self.scenarios.items():
            with stage("solving", name):
                start = origin if name == BASE else solved[BASE][0].solution
                guide = self._guides.get(name)
                solved[name] = DrawnExperiment(
                    family, start, scenario, name, self.solver, guide=guide, sources=sources
                ).run()
                self._store(name, solved, sources, results)
            if BASE not in solved:
                break
        return failures

    @cached_property
    def recalibration(self) -> Recalibration:
        data, split = StudyData(self.inputs.tables), splitter(self.survey, self.households)
        return Recalibration(self.family, self.settings, self.system, data, self.inputs.sam, split)

    def _store(
        self, name: str, solved: Mapping[str, Sequence[Outcome]], sources: Sources, into: np.ndarray
    ) -> None:
        parts = list(indicator_parts(self.family, solved[name], solved[BASE], sources.further))
        rows = np.concatenate([self._rows_of(name, at, *part) for at, part in enumerate(parts)])
        columns = [[part[column].to_numpy(float) for _, part in parts] for column in _NUMBERS]
        numbers = np.column_stack([np.concatenate(column) for column in columns])
        if np.isinf(numbers).any():
            raise CheckError("the family's `indicators` gave an infinite result.")
        # A result that the study itself does not report has no place in its tables.
        into[rows[rows >= 0]] = numbers[rows >= 0]

    def _rows_of(self, name: str, at: int, period: int | None, part: pd.DataFrame) -> np.ndarray:
        """Where a part's results belong. Most draws name the same ones as the draw before."""
        labels = [part[column].array for column in KEYS[1:] if column in part]
        known, rows = self._last_rows.get((name, at, period), ((), np.empty(0)))
        if len(known) != len(labels) or not all(map(_same, known, labels)):
            periods = _periods(part["period"]) if "period" in part else repeat(period)
            names = (map(str, column.tolist()) for column in labels[-2:])
            keys = zip(repeat(name), periods, *names, strict=False)
            rows = np.array([self._rows.get(key, -1) for key in keys], dtype=int)
            self._last_rows[name, at, period] = labels, rows
        return rows

    @cached_property
    def _guides(self) -> dict[str, Guide]:
        """A sequence of solves, or a search for targets, starts each from the one before."""
        base = self.outcomes(BASE)
        plain = [n for n, scenario in self.scenarios.items() if n != BASE and not scenario.targets]
        shocked = plain if base[0].period is None else []
        return {name: Guide(base[0].solution, self.outcomes(name)[0].solution) for name in shocked}

    @cached_property
    def _rows(self) -> dict[tuple[Any, ...], int]:
        keys = [_periods(self.central[k]) if k == "period" else self.central[k] for k in KEYS]
        return {key: row for row, key in enumerate(zip(*keys, strict=True))}


def _same(one: Any, other: Any) -> bool:
    return one.dtype == other.dtype and one.equals(other)


def _periods(column: pd.Series) -> list[Any]:
    return column.astype(object).where(column.notna(), None).tolist()
