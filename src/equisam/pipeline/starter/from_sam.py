"""A project for a user's own SAM."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from equisam.errors import EquisamError
from equisam.io import MatrixRead, csv_text
from equisam.pipeline.layout import STUDIES, Layout
from equisam.pipeline.run import Run
from equisam.pipeline.starter.draft import Draft
from equisam.pipeline.starter.scaffold import write_project
from equisam.pipeline.starter.wording import render
from equisam.pipeline.study.load import load_study
from equisam.sam.spec import BalanceSpec


def start_study(
    folder: Path,
    name: str,
    file: Path,
    read: MatrixRead,
    options: Mapping[str, str],
    transpose: bool,
) -> Draft:
    """Write a study of the SAM that was `read` from `file` with the reader's `options`."""
    draft = Draft(read.frame.T if transpose else read.frame, read.descriptions)
    layout = Layout(name)
    tables = {
        "elasticities.csv": csv_text(draft.elasticities()).encode("utf-8"),
        "growth.csv": render("growth.csv", draft=draft),
    }
    # Snakemake reads braces in a path as a wildcard, and Windows refuses several other marks.
    copy = re.sub(r"[^\w.-]+", "_", file.name).lstrip(".")
    copy = f"sam_{copy}" if copy.lower() in tables else copy
    files = {f"{layout.raw}/{table}": content for table, content in tables.items()}
    files[f"{layout.raw}/{copy}"] = file.read_bytes()
    if draft.labels:
        files[f"{STUDIES}/{name}/report.yaml"] = render("report.yaml", draft=draft)
    files[layout.file] = render(
        "study.yaml", name=name, file=copy, options=options, transpose=transpose, draft=draft
    )
    write_project(folder, name, files)
    return draft


def obstacle(folder: Path, name: str) -> str | None:
    """Why the study cannot be calibrated as it stands, if it cannot."""
    try:
        study = load_study(name, folder)
        assert study.sam is not None
        quick = study.sam.model_copy(update={"balance": BalanceSpec(engine="newton")})
        _ = Run(replace(study, sam=quick)).calibration
    except EquisamError as error:
        return str(error)
    return None
