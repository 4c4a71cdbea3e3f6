"""Move the study's uncertain inputs until its results agree with the observed ones."""

from pathlib import Path

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.pipeline.layout import Layout
from equisam.pipeline.run import Run
from equisam.pipeline.study.load import study_from


def run(job: Job) -> Findings:
    fit = Run(study_from(job.settings["declared"], job.study)).fit
    assert fit is not None
    for name in ("inputs", "weights"):
        io.write_parquet(getattr(fit, name), Path(Layout(job.study).fitted, f"{name}.parquet"))
    return Findings(fit.notes)
