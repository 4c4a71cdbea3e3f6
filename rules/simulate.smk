step = project.step("solve_scenario")


rule solve_scenario:
    """Solve one scenario from the base, and check the answer. The first checks every name."""
    input:
        system=step.reads(files.system),
        base=step.reads(files.solution("base")),
        tables=step.reads(files.source("*")),
        records=step.records,
    output:
        solution=update(files.solution("{scenario}")),
        record=update(files.record("solve_scenario", "{scenario}")),
    log:
        files.log("solve_scenario", "{scenario}"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("sweep_scenario")


rule sweep_scenario:
    """Solve a scenario over a grid of shock sizes, elasticities or closures."""
    input:
        code=step.raw,
        system=step.reads(files.system),
        base=step.reads(files.solution("base")),
        tables=step.reads(files.source("*")),
        sam=step.reads(files.sam),
        records=step.records,
    output:
        record=update(files.record("sweep_scenario", "{scenario}")),
    log:
        files.log("sweep_scenario", "{scenario}"),
    priority: LONG
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("collect_indicators")


rule collect_indicators:
    """Compare every scenario with the base."""
    input:
        system=step.reads(files.system),
        solutions=step.reads(files.solution("*")),
        sam=step.reads(files.sam),
        households=step.reads(files.households),
        records=step.records,
    output:
        indicators=update(files.indicators),
        solves=update(files.solves),
        record=update(files.record("collect_indicators")),
    log:
        files.log("collect_indicators"),
    priority: EARLY
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)
