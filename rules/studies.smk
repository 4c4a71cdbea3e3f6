# Every rule, and the targets of each study.
#
# The rule `x` runs `equisam.pipeline.jobs.x`, with the slice of the study that
# `equisam.pipeline.scheduler.plan` gives it. An input is empty in a study that has no such file.
# Outputs are `update`d: a job replaces each one only when it has the new one.

from equisam.pipeline.layout import FOLDERS, FURTHER_FILES, INDEX, INDEX_LOG, INDEX_RECORD, Layout
from equisam.pipeline.scheduler.project import Project
from equisam.pipeline.study.names import ITEM_PATTERN, STUDY_PATTERN

project = Project(workflow, config)
files = Layout("{study}")

# The long jobs, and all that they wait for, go first, so that none is left to run alone at the end.
EARLY, LONG = 2, 1


wildcard_constraints:
    study=STUDY_PATTERN,
    table=ITEM_PATTERN,
    scenario=ITEM_PATTERN,
    draws=r"\d+-\d+",


include: "ingest.smk"
include: "balance.smk"
include: "estimate.smk"
include: "calibrate.smk"
include: "simulate.smk"
include: "uncertainty.smk"
include: "report.smk"
include: "further.smk"


rule reject_study:
    """Say why a study file cannot be read, without stopping the other studies."""
    output:
        temp(files.rejection),
    localrule: True
    params:
        summary=project.refusal,
    message:
        "{params.summary}"
    run:
        project.reject(wildcards.study)


for target_name, study_name in project.targets().items():

    rule:
        name:
            target_name
        input:
            project.target(study_name),


project.rules_are_defined()
