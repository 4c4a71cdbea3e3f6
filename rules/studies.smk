# Every rule, and the targets of each study.
#
# The rule `x` runs `equisam.pipeline.jobs.x`. What it reads, and the slice of the study that it
# sees, are in `equisam.pipeline.scheduler.plan`.

from equisam.pipeline.layout import INDEX, INDEX_LOG, INDEX_RECORD, Layout
from equisam.pipeline.study.names import ITEM_PATTERN, STUDY_PATTERN
from equisam.pipeline.scheduler.project import Project

project = Project(workflow, config)
files = Layout("{study}")


wildcard_constraints:
    study=STUDY_PATTERN,
    table=ITEM_PATTERN,
    scenario=ITEM_PATTERN,
    draws=r"\d+-\d+",


localrules:
    reject_study,
    write_manifest,
    write_index,


include: "ingest.smk"
include: "balance.smk"
include: "calibrate.smk"
include: "simulate.smk"
include: "uncertainty.smk"
include: "report.smk"


rule reject_study:
    """Say why a study file cannot be read, without stopping the other studies."""
    output:
        temp(files.rejection),
    message:
        "{wildcards.study}: reject_study"
    run:
        project.reject(wildcards.study)


for study_name in project.target_names():

    rule:
        name:
            study_name
        input:
            project.target(study_name),


for target_name, study_name in project.uncertainty_targets().items():

    rule:
        name:
            target_name
        input:
            project.target(study_name),


onstart:
    project.start()


onerror:
    project.repeat_errors()
