"""Move the study's uncertain inputs until its results agree with the observed ones."""

from dataclasses import replace
from pathlib import Path

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.models.scenario import Scenario
from equisam.pipeline.layout import Layout
from equisam.pipeline.run import Run
from equisam.pipeline.study.fit import FitSpec
from equisam.pipeline.study.load import Study, study_from


def run(job: Job) -> Findings:
    fit = Run(study_of(job)).fit
    assert fit is not None
    for name in ("inputs", "weights"):
        io.write_parquet(getattr(fit, name), Path(Layout(job.study).fitted, f"{name}.parquet"))
    return Findings(fit.notes)


def study_of(job: Job) -> Study:
    """Its scenarios come resolved, and may refer to others that the job was not given."""
    declared = dict(job.settings["declared"])
    scenarios = {n: Scenario.model_validate(keys) for n, keys in declared.pop("scenarios").items()}
    fit = FitSpec.model_validate(declared.pop("fit"))
    return replace(study_from(declared, job.study), scenarios=scenarios, fit=fit)
