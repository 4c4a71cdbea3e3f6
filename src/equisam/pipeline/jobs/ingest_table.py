"""Check one source table and store it as Parquet."""

from pathlib import Path

from equisam.audit.jobs import Findings, Job
from equisam.io import write_parquet
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.tables import read_source
from equisam.pipeline.study.table_file import TableFile

SHARES_PROCESS = True


def run(job: Job) -> Findings:
    table = read_source(TableFile.model_validate(job.settings["table"]), Path())
    write_parquet(table, Layout(job.study).source(job.item))
    return Findings(notes=list(table.attrs.get("notes", [])))
