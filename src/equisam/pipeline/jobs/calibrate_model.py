"""Calibrate the study's model family, build its equations and compile them."""

from pathlib import Path

from pydantic import BaseModel

from equisam import io
from equisam.audit.jobs import Check, Findings, Job
from equisam.io.atomic import write_json
from equisam.models.experiment import CHECK_TOLERANCE
from equisam.models.family import StudyData
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps import located
from equisam.pipeline.steps.equations import describe_model
from equisam.pipeline.steps.model import benchmark_gaps, calibrate, compile_built, default_report
from equisam.pipeline.study.families import family_settings, load_family


def run(job: Job) -> Findings:
    files, settings = Layout(job.study), job.settings
    family = load_family(settings["family"], Path(), files.file)
    data = StudyData(
        tables={name: io.read_parquet(files.source(name)) for name in settings["tables"]},
        sam=io.read_matrix(files.sam).frame if settings["has_sam"] else None,
    )
    calibration = calibrate(family, data, settings["model"], files.file)
    with located(f"{files.file}, model"):
        model = family.build(calibration)
        system = compile_built(model)
    gaps = benchmark_gaps(family, data, system.state(), files.file)
    write_json(calibration.to_json(), files.calibration)
    write_json(default_report(family, calibration), files.default_report)
    io.write_arrays(system.to_arrays(), files.system)
    write_json(describe_model(model, system), f"{files.models}/equations.json")

    resolved = family_settings(family, settings["model"], files.file)
    if isinstance(resolved, BaseModel):
        resolved = resolved.model_dump(mode="json", by_alias=True)
    checks = [
        Check(check=f"calibration: {name}", value=float(gap), limit=CHECK_TOLERANCE)
        for name, gap in gaps.items()
    ]
    return Findings(list(calibration.notes), checks, facts={"model": resolved})
