"""Estimate demand from the survey, and store it as a source table."""

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps import located
from equisam.pipeline.steps.demand import estimate_demand
from equisam.pipeline.store.matrix import read_stored_matrix
from equisam.sam.survey.spec import ESTIMATES, SurveySpec


def run(job: Job) -> Findings:
    files, spec = Layout(job.study), SurveySpec.model_validate(job.settings["survey"])
    with located(f"{files.file}, survey.demand"):
        demand = estimate_demand(io.read_parquet(files.households), spec)
        table = demand.source_table(read_stored_matrix(files.sam), files.demand)
    for name in ("coefficients", "elasticities"):
        io.write_csv(demand.table(name), f"{files.demand}/{name}.csv", for_spreadsheet=True)
    io.write_parquet(table, files.source(ESTIMATES))
    return Findings(notes=demand.notes, warnings=demand.warnings)
