step = project.step("solve_draws")


rule solve_draws:
    """Draw the data, rebalance, recalibrate and solve, for one chunk of draws."""
    input:
        matrix=step.reads(files.matrix),
        tables=step.reads(files.source("*")),
        system=step.reads(files.system),
        solutions=step.reads(files.solution("*")),
        indicators=step.reads(files.indicators),
        records=step.records,
    output:
        results=update(f"{files.chunk('{draws}')}/results.npy"),
        record=update(files.record("solve_draws", "{draws}")),
    log:
        files.log("solve_draws", "{draws}"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("summarise_draws")


rule summarise_draws:
    """Find the intervals, how often each sign holds and which inputs matter most."""
    input:
        indicators=step.reads(files.indicators),
        records=step.records,
    output:
        intervals=update(files.intervals),
        record=update(files.record("summarise_draws")),
    log:
        files.log("summarise_draws"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


rule uncertainty:
    """As `all`, with Monte Carlo intervals. `project` sees that this target was asked for."""
    input:
        project.everything,
