"""Tell what the fit moved, and how near the study comes to fitted and to held-out results."""

from pathlib import Path

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.pipeline.fit.scores import listed_inputs, remarks, score
from equisam.pipeline.jobs.fit_inputs import study_of
from equisam.pipeline.layout import Layout
from equisam.pipeline.run import Run
from equisam.pipeline.steps import located


def run(job: Job) -> Findings:
    files, study = Layout(job.study), study_of(job)
    assert study.fit is not None
    inputs, weights = (
        io.read_parquet(f"{files.fitted}/{n}.parquet") for n in ("inputs", "weights")
    )
    with located(f"{files.file}, fit"):
        unfitted = Run(study).unfitted.indicators
        found = score(study.fit, Path(), unfitted, io.read_parquet(files.indicators))
    frames = {"inputs": listed_inputs(inputs), "weights": weights, **vars(found)}
    for name, frame in frames.items():
        io.write_csv(frame, Path(files.fit, f"{name}.csv"), for_spreadsheet=True)
    notes, warnings = remarks(study.fit, inputs, found.scores)
    return Findings(notes, warnings=warnings)
