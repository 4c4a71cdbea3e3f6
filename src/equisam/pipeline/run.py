"""A whole study in this process, with no Snakemake and no file written."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from equisam.errors import InputError, suggest
from equisam.models.experiment import Sources
from equisam.models.family import Calibration, Family, StudyData
from equisam.models.scenario import BASE, Scenario
from equisam.pipeline.fit.tables import with_fitted
from equisam.pipeline.recalibration import SamSource, loaded
from equisam.pipeline.steps import located, model, results, solve
from equisam.pipeline.steps.sam import RawSam, assemble_sam, balance_sam
from equisam.pipeline.steps.survey import (
    read_households,
    split_sam,
    survey_indicators,
    survey_tables,
)
from equisam.pipeline.steps.tables import read_source
from equisam.pipeline.study.families import family_settings, load_family
from equisam.pipeline.uncertainty.inputs import UncertainInputs
from equisam.pipeline.uncertainty.summary import Summary, summarise
from equisam.pipeline.uncertainty.trials import Trials

if TYPE_CHECKING:
    import pandas as pd

    from equisam.mcp import State, System
    from equisam.models.experiment import Experiment, Outcome, Solver
    from equisam.pipeline.fit.fitting import Fit
    from equisam.pipeline.study.load import Study
    from equisam.sam import Balanced


class Run:
    """The stages of a study, each computed when it is first asked for.

    `tables` replace source tables of the same name. `system` is a model compiled from data of the
    same structure; given one, the run loads its own calibration into it and builds nothing.
    `sam` is a matrix that stands in for the one that the study would read or assemble.
    """

    def __init__(
        self,
        study: Study,
        *,
        tables: Mapping[str, pd.DataFrame] | None = None,
        system: System | None = None,
        sam: pd.DataFrame | None = None,
    ) -> None:
        self.study = study
        self._given_tables = dict(tables or {})
        self._given_system = system
        self._given_sam = sam
        self._outcomes: dict[str, list[Outcome]] = {}
        for name in self._given_tables:
            if name not in study.tables:
                raise InputError(
                    f'{study.where} has no table "{name}". {suggest(name, study.tables)}'
                )

    @cached_property
    def family(self) -> Family:
        return load_family(self.study.family, self.study.root, self.study.where)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        def table(name: str) -> pd.DataFrame:
            if name in self._given_tables:
                return self._given_tables[name]
            if self.fit:
                return with_fitted(name, self.unfitted.tables[name], self.fit.inputs)
            return read_source(self.study.tables[name], self.study.root)

        return {name: table(name) for name in self.study.tables}

    @cached_property
    def unfitted(self) -> Run:
        """The study on the figures of its files, before its `fit:` moves them."""
        return Run(replace(self.study, fit=None), sam=self._given_sam)

    @cached_property
    def fit(self) -> Fit | None:
        """The inputs as fitted, if the study declares a `fit:`."""
        study = self.study
        if study.fit is None:
            return None
        from equisam.pipeline.fit.fitting import fit_inputs
        from equisam.pipeline.fit.model import Unfitted

        run = self.unfitted
        model = Unfitted(
            run.family,
            family_settings(run.family, study.settings, study.where),
            run.system,
            run.data,
            study.scenarios,
            run.sam_source,
            study.survey,
            run.households,
        )
        with located(f"{study.where}, fit"):
            return fit_inputs(study.fit, model, study.root)

    @property
    def sam_source(self) -> SamSource | None:
        """What it takes to balance the SAM again from other figures."""
        return SamSource(self.study.sam, self.raw_sam) if self.study.sam and self.raw_sam else None

    @cached_property
    def raw_sam(self) -> RawSam | None:
        study = self.study
        if self._given_sam is not None:
            return RawSam(self._given_sam, "the SAM")
        return assemble_sam(study.sam, self.tables, study.root, study.where) if study.sam else None

    @cached_property
    def balanced(self) -> Balanced | None:
        if self.study.sam is None or self.raw_sam is None:
            return None
        return balance_sam(self.raw_sam, self.study.sam, self.tables)

    @cached_property
    def households(self) -> pd.DataFrame | None:
        return self.study.survey and read_households(self.study.survey, self.study.root)

    @cached_property
    def sam(self) -> pd.DataFrame | None:
        """The balanced SAM, with the survey's groups as its households if the study asks."""
        survey = self.study.survey
        if self.balanced and survey and survey.splits:
            return split_sam(self.balanced.sam, self.households, survey, self.study.where).sam
        return self.balanced.sam if self.balanced else None

    @cached_property
    def data(self) -> StudyData:
        study, tables = self.study, self.tables
        if study.survey:
            tables = tables | survey_tables(study.survey, self.households, self.sam, study.name)
        return StudyData({name: tables[name] for name in study.model_tables}, self.sam)

    @cached_property
    def calibration(self) -> Calibration:
        return model.calibrate(self.family, self.data, self.study.settings, self.study.where)

    @cached_property
    def system(self) -> System:
        return self._given_system or model.compile_system(
            self.family, self.calibration, self.study.where
        )

    @cached_property
    def state(self) -> State:
        """The calibrated point, checked against the data that it came from."""
        if self._given_system:
            with located(f"{self.study.where}, with the `system` that was given"):
                state = loaded(self.calibration, self.system)
        else:
            state = self.system.state()
        model.benchmark_gaps(self.family, self.data, state, self.study.where)
        return state

    def experiment(self, scenario: str | Scenario) -> Experiment:
        """One of the study's scenarios by its name, or any other, ready to run from the base."""
        name, known = scenario if isinstance(scenario, str) else "", self.study.scenarios
        if isinstance(scenario, str):
            if name not in known:
                raise InputError(
                    f'{self.study.where} has no scenario "{name}". {suggest(name, known)}'
                )
            scenario = known[name]
        origin = self.state if name == BASE else self.outcomes(BASE)[0].solution
        where, sources = self.study.where, Sources(self.tables, self.further)
        return solve.prepare_experiment(
            self.family, origin, name, scenario, where, self._solver, sources
        )

    @cached_property
    def further(self) -> Callable[[pd.DataFrame], pd.DataFrame] | None:
        """Derives the survey's indicators from the model's, if the study has a survey."""
        survey = self.study.survey
        return partial(survey_indicators, self.households, survey, self.sam) if survey else None

    def outcomes(self, scenario: str) -> list[Outcome]:
        """A scenario's checked solutions, one for each period."""
        if scenario not in self._outcomes:
            self._outcomes[scenario] = self.experiment(scenario).run()
        return self._outcomes[scenario]

    def indicators(self, scenarios: Iterable[str] | None = None) -> pd.DataFrame:
        """As in indicators.parquet: the base, and the given scenarios or all of them."""
        solved = self._solved(scenarios)
        with located(self.study.where):
            return results.indicator_frame(self.family, solved, self.further)

    def solves(self, scenarios: Iterable[str] | None = None) -> pd.DataFrame:
        """As in solves.csv."""
        return results.solve_frame(self._solved(scenarios))

    def equations(self) -> dict[str, str]:
        """The equations and closures that the study uses, as Markdown (`md`) and LaTeX (`tex`)."""
        from equisam.pipeline.steps.equations import describe_model, equation_pages

        forms = describe_model(self.family.build(self.calibration), self.system)
        return equation_pages(self.study.title, forms, self.system, self._solved(None))

    def uncertainty(self, draws: int | None = None) -> Summary:
        """Intervals and drivers from `draws` draws; by default, as many as the study asks for."""
        spec = self.study.uncertainty.with_draws(draws)
        trials = self.trials
        chunks = [trials.run(numbers) for numbers in spec.chunks()]
        return summarise(chunks, trials.central, trials.inputs.listing, spec.coverage)

    @cached_property
    def trials(self) -> Trials:
        """The study, ready to be run on drawn figures."""
        study = self.study
        with located(f"{study.where}, uncertainty"):
            inputs = UncertainInputs(self.data.tables, self.sam_source, study.uncertainty)
        return Trials(
            inputs,
            self.family,
            family_settings(self.family, study.settings, study.where),
            self.system,
            {name: study.scenarios[name] for name in study.drawn_scenarios},
            self.indicators(study.drawn_scenarios),
            self.outcomes,
            self._solver,
            study.survey,
            self.households,
        )

    def _solved(self, scenarios: Iterable[str] | None) -> dict[str, list[Outcome]]:
        names = self.study.scenarios if scenarios is None else scenarios
        return {name: self.outcomes(name) for name in (BASE, *names)}

    @property
    def _solver(self) -> Solver | None:
        return solve.solver_named(self.study.solver)
