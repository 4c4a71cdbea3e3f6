from equisam.sam.survey.spec import ESTIMATES

step = project.step("estimate_demand")


rule estimate_demand:
    """Estimate demand elasticities from the survey, as a source table that calibration reads."""
    input:
        households=step.reads(files.households),
        sam=step.reads(files.sam),
        records=step.records,
    output:
        elasticities=update(files.source(ESTIMATES)),
        record=update(files.record("estimate_demand")),
    log:
        files.log("estimate_demand"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("fit_inputs")


rule fit_inputs:
    """Move the uncertain inputs until the results agree with those observed."""
    input:
        files=step.raw,
    output:
        inputs=update(f"{files.fitted}/inputs.parquet"),
        record=update(files.record("fit_inputs")),
    log:
        files.log("fit_inputs"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("score_fit")


rule score_fit:
    """Tell what the fit moved, and its error on fitted and on held-out results."""
    input:
        files=step.raw,
        fitted=step.reads(f"{files.fitted}/inputs.parquet"),
        indicators=step.reads(files.indicators),
        records=step.records,
    output:
        scores=update(f"{files.fit}/scores.csv"),
        record=update(files.record("score_fit")),
    log:
        files.log("score_fit"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)
