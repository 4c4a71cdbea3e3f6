"""Find the source figures to which each result is most sensitive."""

from functools import partial
from pathlib import Path

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.errors import EquisamError
from equisam.pipeline.explain.sensitivity import affordable_detail, trace_figures
from equisam.pipeline.explain.solved import read_recalibration, read_solved
from equisam.pipeline.layout import Layout
from equisam.pipeline.progress import counted


def run(job: Job) -> Findings:
    files, settings, detail = Layout(job.study), job.settings, job.settings["explain"]
    Path(files.data_explanations).mkdir(parents=True, exist_ok=True)
    if detail == "none":
        return Findings()
    solved = read_solved(files, settings)
    try:
        recalibration = read_recalibration(files, settings, solved)
        if detail == "auto":
            detail = affordable_detail(
                solved, recalibration, len(io.read_parquet(files.indicators))
            )
        found = trace_figures(
            solved, recalibration, detail, partial(counted, work="tracing figures")
        )
    except EquisamError as error:  # the results are sound, and are not withheld for this
        return Findings(notes=[f"The results could not be traced to source figures: {error}"])
    for name, frame in vars(found).items():
        io.write_parquet(frame, Path(files.data_explanations, f"{name}.parquet"))
    return Findings()
