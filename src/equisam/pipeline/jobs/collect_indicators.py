"""Compare every scenario with the base."""

from pathlib import Path

import pandas as pd

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps import located
from equisam.pipeline.steps.results import (
    accuracy_frame,
    indicator_frame,
    solve_frame,
)
from equisam.pipeline.store.solutions import read_microsimulation, read_outcomes, read_system
from equisam.pipeline.study.families import load_family


def run(job: Job) -> Findings:
    files = Layout(job.study)
    family = load_family(job.settings["family"], Path(), files.file)
    system = read_system(files.system)
    outcomes = {n: read_outcomes(system, files.solution(n)) for n in job.settings["scenarios"]}
    further = read_microsimulation(files, job.settings["survey"], quiet=False)
    with located(files.file):
        indicators = indicator_frame(family, outcomes, further)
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
    return Findings()
