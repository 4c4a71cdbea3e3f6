step = project.step("calibrate_model")


rule calibrate_model:
    """Calibrate the study's model family, build its equations and compile them."""
    input:
        code=step.raw,
        sam=step.reads(files.sam),
        tables=step.reads(files.source("*")),
        records=step.records,
    output:
        calibration=update(files.calibration),
        system=update(files.system),
        equations=update(files.forms),
        default_report=update(files.default_report),
        record=update(files.record("calibrate_model")),
    log:
        files.log("calibrate_model"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)
