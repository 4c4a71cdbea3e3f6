"""Solve every point of a sweep, each from its neighbours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from equisam import mcp
from equisam.errors import CheckError, EquisamError, InputError, SolveError
from equisam.mcp import Solution, State
from equisam.models.experiment import Experiment, Outcome, explained
from equisam.models.scenario import Closure, Scenario
from equisam.models.scenario.outcome import Baseline
from equisam.models.scenario.rehearsal import rehearse
from equisam.pipeline.progress import counted
from equisam.pipeline.recalibration import Recalibration, loaded
from equisam.pipeline.steps.results import compared
from equisam.pipeline.sweep.grid import Grid, Variant
from equisam.pipeline.sweep.summary import Swept, summarise, values_of

# The best size is found to this share of the grid's step.
_REFINED = 1e-4


def run_sweep(experiment: Experiment, base: Scenario, recalibration: Recalibration) -> Swept:
    """The sweep of `experiment`'s scenario. `base` is the study's own base scenario."""
    with explained(f"{experiment.where}, sweep".lstrip(", ")):
        grid = Grid(experiment.scenario, recalibration.tables)
        for figures in grid.sweep.elasticities:
            if figures.table not in (*recalibration.used, *grid.scenario_tables, *base.tables):
                raise InputError(f'the model does not read the table "{figures.table}".')
        return _Sweeper(experiment, base, recalibration, grid).run()


def rehearse_sweep(experiment: Experiment) -> None:
    """With no solve: is every name known, and do the ends of the ranges make valid shocks?"""
    with explained(f"{experiment.where}, sweep".lstrip(", ")):
        grid, outcomes = Grid(experiment.scenario, experiment.sources.tables), []
        for closure in grid.sweep.closures or [Closure()]:
            for end in (0, -1):
                scenario = grid.scenario([size.grid[end] for size in grid.sweep.size], closure)
                whole = scenario.closure.then(Closure(**closure.choices))
                scenario = scenario.model_copy(update={"closure": whole})
                outcomes = rehearse(replace(experiment, scenario=scenario, where=""))
        try:
            frame = compared(
                experiment.family, [("", outcomes)], outcomes, experiment.sources.further
            )
        except (EquisamError, ArithmeticError, ValueError):
            return  # indicators may be undefined at a point that is no solution
        for result in grid.sweep.drawn if outcomes else ():
            values_of(experiment.origin.system, result, frame.assign(point=0))


class _Sweeper:
    def __init__(
        self, experiment: Experiment, base: Scenario, recalibration: Recalibration, grid: Grid
    ) -> None:
        self.experiment, self.base, self.recalibration = experiment, base, recalibration
        self.grid = grid
        self.points: list[dict[str, Any]] = []
        self.notes: dict[str, int] = {}

    def run(self) -> Swept:
        frames, peaks = [], []
        for variant in counted(list(self.grid.variants()), "variants of the sweep"):
            try:
                economy = self._economy(variant)
            except (SolveError, CheckError) as error:
                for sizes in (sizes for line in self.grid.lines() for sizes in line):
                    self._add(variant, sizes, f"the base: {error}")
                continue
            for line in self.grid.lines():
                if (frame := self._indicators(economy, self._line(economy, variant, line))) is None:
                    continue
                frames.append(frame)
                if self.grid.sweep.objective and len(self.grid.sizes) == 1:
                    peaks += self._peak(economy, variant, frame)
        if not frames:
            raise SolveError(f"no point has a solution. At the first, {self.points[0]['failure']}")
        indicators = pd.concat([*frames, *peaks], ignore_index=True)
        system = self.experiment.origin.system
        return summarise(self.grid, system, pd.DataFrame(self.points), indicators, self.notes)

    def _economy(self, variant: Variant) -> Experiment:
        """An experiment that starts from the base of this variant."""
        experiment = replace(self.experiment, where="")
        if not (variant.figures or variant.closure.choices):
            return experiment
        family, recalibration = experiment.family, self.recalibration
        state = recalibration.system.state()
        label = ", ".join(f"{axis} {value}" for axis, value in variant.labels.items())
        with explained(f"with {label}"):
            if variant.figures:
                data = recalibration.data(variant.figures)
                tables = {**experiment.sources.tables, **data.tables}
                experiment.sources = replace(experiment.sources, tables=tables)
                calibration = family.calibrate(data, recalibration.settings)
                try:
                    state = loaded(calibration, recalibration.system)
                except InputError:  # as when an elasticity of 1 or 0 takes another equation
                    state = mcp.compile_model(family.build(calibration)).state()
            # Over several periods the base itself depends on the closure.
            named = Scenario(closure=Closure(**variant.closure.choices))
            state = replace(experiment, origin=state, scenario=named).apply(state)
            base = replace(experiment, origin=state, scenario=self.base).run()
        return replace(experiment, origin=base[0].solution)

    def _add(
        self, variant: Variant, sizes: Sequence[float], failure: str = "", *, on_grid: bool = True
    ) -> int:
        labels = dict(zip(self.grid.sizes, sizes, strict=True)) | variant.labels
        self.points.append(
            {"point": len(self.points) + 1, **labels, "on_grid": on_grid, "failure": failure}
        )
        return len(self.points)

    def _line(
        self, economy: Experiment, variant: Variant, line: Sequence[tuple[float, ...]]
    ) -> Iterator[tuple[int, list[Outcome]]]:
        trail: list[tuple[float, list[Solution]]] = []
        for sizes in counted(line, "points of the sweep"):
            scenario = self.grid.scenario(sizes, variant.closure)
            point = _FromNeighbours.of(economy, scenario, sizes[0] if sizes else 0.0, trail)
            try:
                outcomes = point.run()
            except (SolveError, CheckError) as error:
                self._add(variant, sizes, str(error))
                continue
            trail = [*trail[-2:], (point.size, point.found)]
            number = self._add(variant, sizes)
            for note in (note for outcome in outcomes for note in outcome.notes):
                self.notes.setdefault(note, number)
            yield number, outcomes

    def _indicators(
        self, economy: Experiment, solved: Iterator[tuple[int, list[Outcome]]]
    ) -> pd.DataFrame | None:
        assert isinstance(economy.origin, Baseline)
        named = ((str(number), outcomes) for number, outcomes in solved)
        frame = compared(economy.family, named, economy.origin.outcomes, economy.sources.further)
        if frame.empty:
            return None
        frame.insert(0, "point", frame.pop("scenario").astype(int))
        return frame

    def _peak(
        self, economy: Experiment, variant: Variant, line: pd.DataFrame
    ) -> list[pd.DataFrame]:
        """The indicators of a better point between the grid's best and its neighbours, if any."""
        from scipy.optimize import minimize_scalar

        sweep, system = self.grid.sweep, economy.origin.system
        assert sweep.objective is not None
        objective, sign = sweep.objective, -1 if sweep.maximise else 1
        costs = (sign * values_of(system, objective, line)["value"]).dropna()
        if len(costs) < 2:
            return []
        best = int(np.argmin(costs))
        near = costs.index[max(best - 1, 0) : best + 2]
        sizes = [self.points[point - 1][self.grid.sizes[0]] for point in near]
        low, high = sizes[0], sizes[-1]
        tried: list[tuple[float, float, pd.DataFrame]] = []

        def cost(size: float) -> float:
            outcomes = replace(economy, scenario=self.grid.scenario([size], variant.closure)).run()
            frame = self._indicators(economy, iter([(0, outcomes)]))
            assert frame is not None
            tried.append((sign * values_of(system, objective, frame)["value"].iloc[0], size, frame))
            return tried[-1][0]

        with suppress(EquisamError):
            width = _REFINED * (high - low)
            # At an end of the grid, first see whether it is any better just inside.
            if len(near) == 3 or cost(high - width if best else low + width) < costs.iloc[best]:
                minimize_scalar(
                    cost, bounds=(low, high), method="bounded", options={"xatol": width}
                )
        least, size, frame = min(tried, key=lambda trial: trial[0], default=(np.inf, 0.0, line))
        if not least < costs.iloc[best] - 1e-10 * costs.abs().max():
            return []
        return [frame.assign(point=self._add(variant, [float(size)], on_grid=False))]


@dataclass
class _FromNeighbours(Experiment):
    """Starts each solve on the curve through the same solve at the last few sizes."""

    size: float = 0.0
    trail: Sequence[tuple[float, list[Solution]]] = ()
    found: list[Solution] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        economy: Experiment,
        scenario: Scenario,
        size: float,
        trail: Sequence[tuple[float, list[Solution]]],
    ) -> _FromNeighbours:
        # A search for targets makes solves of its own, which differ from point to point.
        guided = scenario.method == "levels" and not scenario.targets
        family, origin, solver = economy.family, economy.origin, economy.solver
        return cls(
            family,
            origin,
            scenario,
            "",
            solver,
            size,
            trail if guided else (),
            sources=economy.sources,
        )

    def solve(self, target: State, start: State | None = None) -> Solution:
        solution, step = None, len(self.found)
        known = {size: found[step] for size, found in self.trail if step < len(found)}
        if known:
            guess = target.copy()
            guess.variables[:] = sum(
                np.prod([(self.size - other) / (size - other) for other in known if other != size])
                * near.variables
                for size, near in known.items()
            )
            with suppress(SolveError):  # the built-in solver checks its own answer
                solution = super().solve(target, guess) if self.solver else mcp.solve(target, guess)
        self.found.append(solution or super().solve(target, start))
        return self.found[-1]
