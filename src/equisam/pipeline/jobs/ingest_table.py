"""Check one source table and store it as Parquet."""

from pathlib import Path

from equisam.audit.jobs import Findings, Job
from equisam.io import read_parquet, write_parquet
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.tables import read_source
from equisam.pipeline.study.table_file import TableFile


def run(job: Job) -> Findings:
    table = read_source(TableFile.model_validate(job.settings["table"]), Path())
    files = Layout(job.study)
    if job.settings.get("fitted"):
        from equisam.pipeline.fit.tables import with_fitted

        table = with_fitted(job.item, table, read_parquet(f"{files.fitted}/inputs.parquet"))
    write_parquet(table, files.source(job.item))
    return Findings(notes=list(table.attrs.get("notes", [])))
