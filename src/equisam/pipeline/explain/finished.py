"""Explain the results and SAM cells of a finished study. Paths are from the working directory."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from equisam import io
from equisam.audit.sealed import BrokenSealError, read_sealed
from equisam.errors import InputError, listing, suggest
from equisam.models.scenario import BASE
from equisam.pipeline.explain.parameters import parameter_slopes
from equisam.pipeline.explain.sam_record import read_survey_record
from equisam.pipeline.explain.sensitivity import Progress, trace_figures
from equisam.pipeline.explain.solved import Solved, read_recalibration, read_solved
from equisam.pipeline.layout import Layout
from equisam.pipeline.recalibration import Rebalancer, SamSource, Split, splitter
from equisam.pipeline.store.results import read_explained
from equisam.pipeline.store.sam import read_raw_sam
from equisam.pipeline.study.load import study_names
from equisam.pipeline.study.sam_file import SamSection
from equisam.report.explanation.cell import CellExplainer
from equisam.report.explanation.result import Data, ResultExplainer
from equisam.report.keys import Key, plain_period
from equisam.report.results import Results
from equisam.sam.survey.spec import SurveySpec


class FinishedStudy:
    def __init__(self, name: str) -> None:
        self._files = Layout(_known(name, study_names(Path()), "study"))
        self._spec, self._study = read_explained(self._files, self._settings("write_report"))

    def _settings(self, step: str) -> dict[str, Any]:
        path, name = self._files.record(step), self._files.study
        try:
            return dict(read_sealed(Path(path))["settings"])
        except FileNotFoundError:
            problem = f'The study "{name}" has not finished'
        except BrokenSealError:
            problem = f"{path} was edited"
        raise InputError(f"{problem}, so there is nothing to explain. Run `snakemake {name}`.")

    @cached_property
    def _results(self) -> Results:
        return Results(self._spec, self._study)

    @property
    def scenarios(self) -> list[str]:
        return self._results.scenarios

    def key(
        self, scenario: str | None, indicator: str | None, item: str | None, period: str | None
    ) -> Key:
        """The result that these names choose. One that has no rival may be left out."""
        keys = list(self._results.records)
        for part, name in (("scenario", scenario), ("indicator", indicator), ("item", item)):
            of = f' in the indicator "{keys[0].indicator}"' if part == "item" else ""
            chosen = _known(name, (getattr(key, part) for key in keys), part, of)
            keys = [key for key in keys if getattr(key, part) == chosen]
        if period is None:
            return keys[-1]  # as in tables, the last period
        if keys[-1].period is None:
            raise InputError(f'"{keys[-1].indicator}" has no periods. Leave out --period.')
        dated = {str(key.period): key for key in keys}
        if (wanted := str(plain_period(period))) not in dated:
            raise InputError(
                f'There is no period "{period}". The results run from {keys[0].period} to '
                f"{keys[-1].period}: {listing(dated, 12)}."
            )
        return dated[wanted]

    def result(self, key: Key, *, trace: bool = False, progress: Progress = iter) -> Data:
        """With `trace`, every source figure is followed afresh, through the SAM too."""
        study = self._study
        if trace:
            solved = self._solved(key.scenario)
            settings = self._settings("explain_data")
            recalibration = read_recalibration(self._files, settings, solved, *self._rebalancer())
            found = trace_figures(solved, recalibration, "figures", progress, only=key)
            explanations = replace(study.explanations, **vars(found), through_sam=True)
            study = replace(study, explanations=explanations)
        return ResultExplainer(Results(self._spec, study)).explain(key)

    def parameters(self, key: Key, names: Sequence[str]) -> list[Data]:
        """The result's derivative and elasticity with respect to each entry that `names` name."""
        return parameter_slopes(self._solved(key.scenario), key, names)

    def cell(self, row: str, column: str) -> Data:
        study = self._study
        if study.sam is None:
            raise InputError(f'The study "{study.name}" has no SAM. Name a result instead.')
        final = read_survey_record(self._files)
        records = [study.sam, final] if final else [study.sam]
        accounts = [account for record in records for account in record.balanced.index]
        cell = [_known(name, accounts, "account") for name in (row, column)]
        stories = [
            CellExplainer(record, study.sources, study.units).explain(*cell)
            for record in records
            if set(cell) <= set(record.balanced.index)
        ]
        if not stories:
            raise InputError(
                f'One of "{row}" and "{column}" is a group of the survey, and the other an account '
                f"that those groups replace. Name two accounts of {self._files.sam}."
            )
        # A cell that the survey left alone has its whole story in the first balancing.
        return next(story for story in stories if story["balanced"] == stories[-1]["balanced"])

    def _solved(self, scenario: str) -> Solved:
        settings = self._settings("explain_shocks")
        details = {name: settings["scenario_details"][name] for name in (BASE, scenario)}
        return read_solved(self._files, settings | {"scenario_details": details})

    def _rebalancer(self) -> tuple[Rebalancer | None, Split | None]:
        if self._study.sam is None:
            return None, None
        files, settings = (
            self._files,
            self._settings("assemble_sam") | self._settings("balance_sam"),
        )
        section = SamSection.model_validate(settings["origin"] | settings["steps"])
        source = SamSource(section, read_raw_sam(Path(files.assembled)))
        survey = settings["survey"] and SurveySpec.model_validate(settings["survey"])
        split = splitter(survey, io.read_parquet(files.households)) if survey else None
        return Rebalancer(source, self._study.sources), split


def _known(name: str | None, known: Iterable[str], kind: str, of: str = "") -> str:
    choices: Mapping[str, None] = dict.fromkeys(known)
    if name is None:
        if len(choices) > 1:
            raise InputError(f"Name the {kind}{of}: one of {listing(choices, 40)}.")
        return next(iter(choices))
    if name not in choices:
        raise InputError(f'There is no {kind} "{name}"{of}. {suggest(name, choices)}')
    return name
