from equisam.sam.survey.spec import POPULATION

step = project.step("ingest_table")


rule ingest_table:
    """Check one source table and store it as Parquet."""
    input:
        file=step.raw,
        fitted=step.reads(f"{files.fitted}/inputs.parquet"),
        records=step.records,
    output:
        table=update(files.source("{table}")),
        record=update(files.record("ingest_table", "{table}")),
    log:
        files.log("ingest_table", "{table}"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("ingest_survey")


rule ingest_survey:
    """Read the household survey and put its households into groups."""
    input:
        files=step.raw,
    output:
        households=update(files.households),
        groups=update(files.survey_groups),
        population=update(files.source(POPULATION)),
        record=update(files.record("ingest_survey")),
    log:
        files.log("ingest_survey"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)
