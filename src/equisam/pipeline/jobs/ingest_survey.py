"""Read the household survey and put its households into groups."""

from pathlib import Path

from equisam.audit.jobs import Findings, Job
from equisam.io import write_csv, write_parquet
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.survey import read_households
from equisam.sam.survey import SurveySpec, group_table, population_table
from equisam.sam.survey.spec import POPULATION


def run(job: Job) -> Findings:
    files = Layout(job.study)
    households = read_households(SurveySpec.model_validate(job.settings["survey"]), Path())
    write_parquet(households, files.households)
    write_parquet(population_table(households), files.source(POPULATION))
    write_csv(group_table(households), files.survey_groups, index=True, for_spreadsheet=True)
    return Findings(notes=list(households.attrs["notes"]))
