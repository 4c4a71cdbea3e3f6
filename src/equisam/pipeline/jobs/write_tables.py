"""Write the tables, and the scorecard of a study with published results."""

from equisam import report
from equisam.audit.jobs import Findings, Job
from equisam.io import write_csv
from equisam.pipeline.layout import Layout
from equisam.pipeline.store.results import read_results, write_folder


def run(job: Job) -> Findings:
    files = Layout(job.study)
    spec, study = read_results(files, job.settings)
    write_folder(report.render_tables(spec, study), files.tables)
    if spec.published:
        write_csv(report.build_scorecard(study), files.scorecard)
    return Findings()
