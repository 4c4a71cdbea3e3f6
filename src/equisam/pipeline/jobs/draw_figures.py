"""Draw the figures."""

from equisam.audit.jobs import Findings, Job
from equisam.pipeline.layout import Layout
from equisam.pipeline.store.results import read_results, write_folder
from equisam.report import render_figures


def run(job: Job) -> Findings:
    files = Layout(job.study)
    write_folder(render_figures(*read_results(files, job.settings)), files.figures)
    return Findings()
