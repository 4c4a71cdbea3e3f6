"""Read the SAM from its file, or assemble it from source tables or national accounts."""

from pathlib import Path

from equisam.audit.jobs import Findings, Job
from equisam.io import read_parquet
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.sam import assemble_sam
from equisam.pipeline.store.sam import write_raw_sam
from equisam.pipeline.study.sam_file import SamFile


def run(job: Job) -> Findings:
    files = Layout(job.study)
    origin = SamFile.model_validate(job.settings["origin"])
    tables = {name: read_parquet(files.source(name)) for name in origin.assembly_tables()}
    raw = assemble_sam(origin, tables, Path(), files.file)
    write_raw_sam(raw, Path(files.assembled))
    return Findings(notes=list(raw.notes), warnings=list(raw.warnings))
