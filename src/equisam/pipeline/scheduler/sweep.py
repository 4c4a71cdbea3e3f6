"""Remove results that are no longer true, before any job runs."""

from collections.abc import Collection, Sequence
from pathlib import Path

from equisam.audit.jobs import Job
from equisam.audit.records import files_under
from equisam.pipeline.layout import INDEX, INDEX_RECORD, Layout
from equisam.pipeline.scheduler.launch import remove
from equisam.pipeline.scheduler.plan import outputs_of

_OPTIONAL_STEPS = ("ingest_survey", "assemble_sam", "balance_sam", "summarise_draws")
# Last first, so that a run killed part of the way through leaves no manifest.
_STEPS_FOR_READERS = (
    "write_manifest",
    "write_report",
    "draw_figures",
    "write_tables",
    "summarise_draws",
    "explain_data",
    "explain_shocks",
    "collect_indicators",
)


def withdraw_results(study: str, root: Path) -> None:
    """Remove what people read. Solutions stay, and are used again if they prove current."""
    files = Layout(study)
    for step in _STEPS_FOR_READERS:
        remove([files.record(step), *outputs_of(step, files)], root)
    remove([INDEX_RECORD, INDEX], root)


def sweep_study(jobs: Sequence[Job], due: Collection[str], root: Path) -> None:
    """Remove what came of jobs that are due or no longer among `jobs`, and of killed writes."""
    for job in reversed(jobs):
        if job.record in due:
            remove([job.record, *job.outputs, job.log], root)
    files = Layout(jobs[0].study)
    planned = {path for job in jobs for path in (job.record, *job.outputs)}
    generated = files_under([files.sources, files.solutions, files.records], root)
    generated += [path for step in _OPTIONAL_STEPS for path in outputs_of(step, files)]
    generated += [files.chunk(folder.name) for folder in (root / files.draws).glob("*")]
    remove([path for path in generated if path not in planned], root)
    scratch = list((root / "results").glob(".*.partial*"))
    for folder in (files.processed, files.models, files.results, files.history):
        scratch += (root / folder).rglob(".*.partial*")
    remove([path.relative_to(root).as_posix() for path in scratch], root)
