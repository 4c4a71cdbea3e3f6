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
from equisam.pipeline.starter.origin import Origin
from equisam.pipeline.starter.scaffold import write_project
from equisam.pipeline.starter.wording import render, text
from equisam.pipeline.study.load import load_study

_OWN_TABLES = ("elasticities.csv", "growth.csv")


def copy_name(file: Path) -> str:
    """The name of a user's file in raw_data/<study>/."""
    # Snakemake reads braces in a path as a wildcard, and Windows refuses several other marks.
    copy = re.sub(r"[^\w.-]+", "_", file.name).lstrip(".")
    return f"sam_{copy}" if copy.lower() in _OWN_TABLES else copy


def sam_origin(file: Path, read: MatrixRead, options: Mapping[str, str], transpose: bool) -> Origin:
    """The SAM that was `read` from `file` with the reader's `options`."""
    copy = copy_name(file)
    lines = [f"{key}: {text(value)}" for key, value in {"file": copy, **options}.items()]
    if transpose:
        lines.append("transpose: true  # in the file, the row pays the column")
    frame = read.frame.T if transpose else read.frame
    return Origin(frame, "\n".join(lines), {copy: file.read_bytes()}, read.descriptions)


def start_study(folder: Path, name: str, origin: Origin) -> Draft:
    draft = Draft(origin.frame, origin.descriptions, roles=origin.roles, groups=origin.groups)
    layout = Layout(name)
    raw = {
        "elasticities.csv": csv_text(draft.elasticities()).encode("utf-8"),
        "growth.csv": render("growth.csv", draft=draft),
        **origin.files,
    }
    files = {f"{layout.raw}/{file}": content for file, content in raw.items()}
    if draft.labels:
        files[f"{STUDIES}/{name}/report.yaml"] = render("report.yaml", draft=draft)
    files[layout.file] = render("study.yaml", name=name, origin=origin, draft=draft)
    write_project(folder, name, files)
    return draft


def obstacle(folder: Path, name: str) -> str | None:
    """Why the study cannot be calibrated as it stands, if it cannot."""
    try:
        study = load_study(name, folder)
        assert study.sam is not None
        balance = study.sam.balance.model_copy(update={"engine": "newton"})
        quick = study.sam.model_copy(update={"balance": balance})
        _ = Run(replace(study, sam=quick)).calibration
    except EquisamError as error:
        return str(error)
    return None
