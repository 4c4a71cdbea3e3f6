"""Write the study's page and brief, with the notes and checks of every earlier job."""

import gc
from dataclasses import replace
from pathlib import Path

import pandas as pd

from equisam.audit.jobs import Findings, Job
from equisam.audit.sealed import read_sealed
from equisam.io import write_csv
from equisam.io.atomic import write_bytes, write_text
from equisam.pipeline.layout import Layout
from equisam.pipeline.store.results import read_csv, read_explained
from equisam.report import Report

_HEADINGS = {
    "ingest_table": "Reading",
    "ingest_survey": "Survey",
    "estimate_demand": "Demand estimates",
    "assemble_sam": "Reading",
    "balance_sam": "Balancing",
    "calibrate_model": "Calibration",
    "solve_scenario": "Solving",
    "explain_shocks": "Explanations",
    "explain_data": "Explanations",
    "summarise_draws": "Uncertainty",
}


def run(job: Job) -> Findings:
    """A page makes a million small objects and no cycles, so the search for garbage is put off."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        return _write(job)
    finally:
        if collecting:
            gc.enable()


def _write(job: Job) -> Findings:
    files = Layout(job.study)
    records = [read_sealed(Path(path)) for path in job.needs]
    notes = pd.DataFrame(
        [(_HEADINGS.get(r["step"], "Results"), note) for r in records for note in r["notes"]],
        columns=["stage", "note"],
    ).drop_duplicates("note")  # a later job may meet what an earlier one has told
    checks = pd.DataFrame(
        [check for record in records for check in record["checks"]],
        columns=["check", "value", "limit"],
    ).astype({"value": float, "limit": float})

    warnings = [warning for record in records for warning in record["warnings"]]
    lesser = notes[~notes["note"].isin(warnings)]
    model = next(record for record in records if record["step"] == "calibrate_model")

    spec, study = read_explained(files, job.settings)
    study = replace(
        study,
        solves=read_csv(files.solves),
        checks=checks.dropna(subset="limit"),
        notes={
            str(stage): list(rows["note"]) for stage, rows in lesser.groupby("stage", sort=False)
        },
        warnings=warnings,
        model={"family": model["settings"]["family"], **(model["facts"]["model"] or {})},
    )
    report = Report(spec, study)
    write_text(report.page(), files.report)
    write_bytes(report.brief(), files.brief)
    write_bytes(report.chart(), files.answer_chart)
    write_csv(notes, files.notes)
    write_csv(checks, files.checks)
    return Findings(facts={"headlines": report.headlines(), "question": report.question})
