step = project.step("explain_shocks")


rule explain_shocks:
    """Find each shock's part in each result, and the constraints that bind."""
    input:
        system=step.reads(files.system),
        solutions=step.reads(files.solution("*")),
        indicators=step.reads(files.indicators),
        records=step.records,
    output:
        record=update(files.record("explain_shocks")),
    log:
        files.log("explain_shocks"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("explain_data")


rule explain_data:
    """Find the parameters and source figures to which each result is most sensitive."""
    input:
        tables=step.reads(files.source("*")),
        sam=step.reads(files.sam),
        system=step.reads(files.system),
        solutions=step.reads(files.solution("*")),
        indicators=step.reads(files.indicators),
        records=step.records,
    output:
        record=update(files.record("explain_data")),
    log:
        files.log("explain_data"),
    priority: LONG
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("write_equations")


rule write_equations:
    """Typeset the equations and the closures that the study used."""
    input:
        equations=step.reads(files.forms),
        system=step.reads(files.system),
        solutions=step.reads(files.solution("*")),
        records=step.records,
    output:
        markdown=update(files.equations_md),
        latex=update(files.equations_tex),
        record=update(files.record("write_equations")),
    log:
        files.log("write_equations"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("write_tables")


rule write_tables:
    """Write the tables, and the scorecard of a study with published results."""
    input:
        indicators=step.reads(files.indicators),
        intervals=step.reads(files.intervals),
        published=step.reads(files.source("*")),
        records=step.records,
    output:
        workbook=report(update(files.workbook), category="{study}"),
        record=update(files.record("write_tables")),
    log:
        files.log("write_tables"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("draw_figures")


rule draw_figures:
    """Draw the figures. The study names them, and the record lists them."""
    input:
        indicators=step.reads(files.indicators),
        intervals=step.reads(files.intervals),
        records=step.records,
    output:
        record=update(files.record("draw_figures")),
    log:
        files.log("draw_figures"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("write_report")


rule write_report:
    """Write the study's page, with the notes and checks of every earlier job."""
    input:
        tables=step.reads(files.source("*")),
        sam=step.reads(files.sam),
        indicators=step.reads(files.indicators),
        solves=step.reads(files.solves),
        intervals=step.reads(files.intervals),
        records=step.records,
    output:
        page=report(update(files.report), category="{study}"),
        brief=report(update(files.brief), category="{study}"),
        chart=report(update(files.answer_chart), category="{study}"),
        notes=update(files.notes),
        checks=update(files.checks),
        record=update(files.record("write_report")),
    log:
        files.log("write_report"),
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("write_manifest")


rule write_manifest:
    """Record the finished run, and add it to the study's history."""
    input:
        study=step.raw,
        page=step.reads(files.report),
        records=step.records,
    output:
        manifest=update(files.manifest),
        record=update(files.record("write_manifest")),
    log:
        files.log("write_manifest"),
    localrule: True
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)


step = project.step("write_index")


rule write_index:
    """Link each study's report, and say whether it is current."""
    input:
        manifests=step.reads(files.manifest),
        records=step.records,
    output:
        page=update(INDEX),
        record=update(INDEX_RECORD),
    log:
        INDEX_LOG,
    localrule: True
    params:
        summary=project.summary,
    message:
        "{params.summary}"
    run:
        project.run(output.record)
