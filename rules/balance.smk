step = project.step("assemble_sam")


rule assemble_sam:
    """Read the SAM from its file, or assemble it from national accounts or source tables."""
    input:
        files=step.raw,
        tables=step.reads(files.source("*")),
        records=step.records,
    output:
        matrix=update(files.matrix),
        record=update(files.record("assemble_sam")),
    log:
        files.log("assemble_sam"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("balance_sam")


rule balance_sam:
    """Aggregate, split, update and balance the SAM, and tell what moved."""
    input:
        matrix=step.reads(files.matrix),
        tables=step.reads(files.source("*")),
        households=step.reads(files.households),
        records=step.records,
    output:
        prior=update(files.prior),
        sam=update(files.sam),
        accounts=update(files.accounts),
        moves=update(files.what_moved),
        record=update(files.record("balance_sam")),
    log:
        files.log("balance_sam"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)
