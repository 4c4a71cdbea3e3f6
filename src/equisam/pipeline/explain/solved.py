"""A study's scenarios with their solutions, which every explanation starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from equisam import io
from equisam.mcp import System
from equisam.models.experiment import Experiment, Outcome
from equisam.models.family import Family, StudyData
from equisam.models.scenario import BASE, Scenario
from equisam.pipeline.layout import Layout
from equisam.pipeline.recalibration import Rebalancer, Recalibration, Split
from equisam.pipeline.steps.solve import prepare_experiment
from equisam.pipeline.store.matrix import read_stored_matrix
from equisam.pipeline.store.solutions import read_outcomes, read_sources, read_system
from equisam.pipeline.study.families import family_settings, load_family


@dataclass(frozen=True)
class Solved:
    """`experiments` and `outcomes` have the same names, the base first."""

    family: Family
    system: System
    experiments: Mapping[str, Experiment]
    outcomes: Mapping[str, Sequence[Outcome]]


def read_solved(files: Layout, settings: Mapping[str, Any]) -> Solved:
    family = load_family(settings["family"], Path(), files.file)
    system = read_system(files.system)
    details = settings["scenario_details"]
    outcomes = {name: read_outcomes(system, files.solution(name)) for name in details}
    scenarios = {name: Scenario.model_validate(keys) for name, keys in details.items()}
    needs_survey = any(scenario.reads_indicators for scenario in scenarios.values())
    survey = settings.get("survey") if needs_survey else None
    sources = read_sources(files, scenarios.values(), survey)
    experiments = {
        name: prepare_experiment(
            family,
            system.state() if name == BASE else outcomes[BASE][0].solution,
            name,
            scenario,
            files.file,
            sources=sources,
        )
        for name, scenario in scenarios.items()
    }
    return Solved(family, system, experiments, outcomes)


def read_recalibration(
    files: Layout,
    settings: Mapping[str, Any],
    solved: Solved,
    sam: Rebalancer | None = None,
    split: Split | None = None,
) -> Recalibration:
    data = StudyData(
        tables={name: io.read_parquet(files.source(name)) for name in settings["tables"]},
        sam=read_stored_matrix(files.sam) if settings["has_sam"] else None,
    )
    checked = family_settings(solved.family, settings["model"], files.file)
    return Recalibration(solved.family, checked, solved.system, data, sam, split)
