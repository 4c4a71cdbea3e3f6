"""Write the study's equations and closure as Markdown and as LaTeX."""

from equisam.audit.jobs import Findings, Job
from equisam.io.atomic import write_text
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.equations import equation_pages
from equisam.pipeline.store.solutions import read_json, read_outcomes, read_system


def run(job: Job) -> Findings:
    files = Layout(job.study)
    forms, system = read_json(files.forms), read_system(files.system)
    outcomes = {n: read_outcomes(system, files.solution(n)) for n in job.settings["scenarios"]}
    pages = equation_pages(job.settings["title"], forms, system, outcomes)
    write_text(pages["md"], files.equations_md)
    write_text(pages["tex"], files.equations_tex)
    return Findings(notes=[forms["fault"]] if "fault" in forms else [])
