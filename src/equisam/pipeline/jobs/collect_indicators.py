"""Compare every scenario with the base."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.errors import listing
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps import located
from equisam.pipeline.steps.results import (
    accuracy_frame,
    idle_scenarios,
    indicator_frame,
    solve_frame,
)
from equisam.pipeline.store.solutions import read_outcomes, read_system
from equisam.pipeline.study.families import load_family


def run(job: Job) -> Findings:
    files = Layout(job.study)
    family = load_family(job.settings["family"], Path(), files.file)
    system = read_system(files.system)
    outcomes = {n: read_outcomes(system, files.solution(n)) for n in job.settings["scenarios"]}
    with located(files.file):
        indicators = indicator_frame(family, outcomes, _microsimulation(job, files))
    io.write_parquet(indicators, files.indicators)
    io.write_csv(solve_frame(outcomes), files.solves)
    if linearised := job.settings["linearised"]:
        io.write_csv(accuracy_frame({name: outcomes[name] for name in linearised}), files.accuracy)

    paths = {name: files.decomposition(name) for name in outcomes}
    if parts := {
        name: io.read_parquet(path) for name, path in paths.items() if Path(path).exists()
    }:
        stacked = pd.concat(parts, names=["scenario"]).reset_index("scenario")
        io.write_csv(stacked, files.contributions)
    return Findings(warnings=_idle_warnings(idle_scenarios(indicators)))


def _idle_warnings(names: list[str]) -> list[str]:
    if not names:
        return []
    which = "scenario" if len(names) == 1 else "scenarios"
    return [
        f"No result differs from the base in {which} {listing(names, 20)}. Check that there are "
        "shocks, that they do not scale a zero or move a limit that does not bind, and that the "
        "closure neither undoes nor ignores them."
    ]


def _microsimulation(job: Job, files: Layout) -> Callable[[pd.DataFrame], pd.DataFrame] | None:
    if not job.settings["survey"]:
        return None
    from equisam.pipeline.steps.survey import SurveySpec, survey_indicators

    spec = SurveySpec.model_validate(job.settings["survey"])
    sam = io.read_matrix(files.sam).frame
    return partial(survey_indicators, io.read_parquet(files.households), spec, sam)
