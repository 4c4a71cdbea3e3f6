"""What the jobs that make draws and sum them up have in common."""

from pathlib import Path

import pandas as pd

from equisam import io
from equisam.audit.jobs import Job
from equisam.pipeline.layout import Layout
from equisam.pipeline.recalibration import SamSource
from equisam.pipeline.steps import located
from equisam.pipeline.store.sam import read_raw_sam
from equisam.pipeline.study.sam_file import SamSection
from equisam.pipeline.study.uncertainty import Sampling
from equisam.pipeline.uncertainty.inputs import UncertainInputs


def read_inputs(job: Job) -> UncertainInputs:
    files, settings = Layout(job.study), job.settings
    tables = {name: io.read_parquet(files.source(name)) for name in settings["tables"]}
    source = None
    if settings["sam"]:
        section = SamSection.model_validate(settings["sam"])
        source = SamSource(section, read_raw_sam(Path(files.assembled)))
    with located(f"{files.file}, uncertainty"):
        return UncertainInputs(tables, source, Sampling.model_validate(settings["sampling"]))


def read_central(job: Job) -> pd.DataFrame:
    """The study's own results, for the scenarios that are drawn."""
    indicators = io.read_parquet(Layout(job.study).indicators)
    drawn = indicators["scenario"].isin(list(job.settings["scenarios"]))
    return indicators[drawn].reset_index(drop=True)
