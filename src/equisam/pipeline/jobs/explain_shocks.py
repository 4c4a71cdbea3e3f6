"""Split every result among its scenario's shocks, and find the inequalities that bind."""

from pathlib import Path

import pandas as pd

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.pipeline.explain.shocks import constraints, split_by_shock
from equisam.pipeline.explain.solved import read_solved
from equisam.pipeline.layout import Layout
from equisam.pipeline.store.solutions import read_microsimulation


def run(job: Job) -> Findings:
    files = Layout(job.study)
    solved = read_solved(files, job.settings)
    decomposed = [name for name, e in solved.experiments.items() if e.scenario.decompose]
    known = {name: io.read_parquet(files.decomposition(name)) for name in decomposed}
    parts, reasons = split_by_shock(
        solved, known, read_microsimulation(files, job.settings["survey"])
    )
    unsplit = pd.DataFrame(reasons.items(), columns=["scenario", "reason"], dtype=str)
    frames = {"contributions": parts, "unsplit": unsplit, "constraints": constraints(solved)}
    for name, frame in frames.items():
        io.write_parquet(frame, Path(files.shock_explanations, f"{name}.parquet"))
    return Findings(
        notes=[
            f'The results of scenario "{name}" could not be split among its shocks: {reason}'
            for name, reason in reasons.items()
        ]
    )
