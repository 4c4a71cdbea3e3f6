"""A project for a user's own SAM."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from equisam.errors import EquisamError, InputError, SolveError, listing
from equisam.io import MatrixRead, csv_text
from equisam.models.scenario import Scenario
from equisam.pipeline.layout import STUDIES, Layout
from equisam.pipeline.run import Run
from equisam.pipeline.starter.draft import Draft
from equisam.pipeline.starter.origin import Origin
from equisam.pipeline.starter.scaffold import write_project
from equisam.pipeline.starter.scenarios import scenario_ideas
from equisam.pipeline.starter.wording import render, text
from equisam.pipeline.study.load import load_study, study_from
from equisam.sam.proposal.tidying import question
from equisam.sam.spec import SamSteps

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


@dataclass(frozen=True)
class Proposed:
    """The study that `equisam init` would write. Its `sam.file` and `tables` name no real file."""

    keys: dict[str, Any]  # as in the study file, with the report inlined
    tables: dict[str, pd.DataFrame]
    warnings: list[str]


def proposed_study(
    frame: pd.DataFrame,
    descriptions: Mapping[str, str] | None = None,
    *,
    name: str = "study",
    country: str | None = None,
    preset: str | None = None,
) -> Proposed:
    origin = Origin(frame, "file: sam.csv", {}, descriptions or {})
    draft = _draft(origin, country, preset)
    keys = _keys(name, origin, draft)
    if draft.labels:
        keys["report"] = {"labels": draft.labels}
    return Proposed(keys, {"elasticities": draft.elasticities()}, cautions(draft))


def cautions(draft: Draft) -> list[str]:
    """What the user should look into before trusting the study."""
    found = SamSteps(unconfirmed=list(draft.doubts)).warnings()
    found += [question(step) for step in draft.steps if not step.sure]
    if odd := draft.portrait.implausible():
        found.append(
            f"This economy is implausible: {'; '.join(odd)}. A role, or the SAM, may be wrong."
        )
    if draft.unsolved:
        found.append(f"Left out {listing(draft.unsolved.values())}, which did not solve.")
    return found


def _keys(name: str, origin: Origin, draft: Draft) -> dict[str, Any]:
    return yaml.safe_load(render("study.yaml", name=name, origin=origin, draft=draft))


def _draft(origin: Origin, country: str | None, preset: str | None) -> Draft:
    draft = Draft(
        origin.frame,
        origin.descriptions,
        country=country,
        preset=preset,
        roles=origin.roles,
        groups=origin.groups,
    )
    if draft.portrait.implausible():
        with suppress(InputError):  # `obstacle` tells of a study that cannot be calibrated
            _set_aside_what_fails(draft)
    return draft


def _set_aside_what_fails(draft: Draft) -> None:
    """An odd economy may have no equilibrium after an ordinary shock, so each is tried."""
    origin = Origin(draft.sam, "file: sam.csv", {})
    keys = _keys("trial", origin, draft)
    keys |= {"sam": {"file": "sam.csv", "balance": {"engine": "newton"}}, "report": {}}
    tables = {"elasticities": draft.elasticities()}
    run = Run(study_from(keys, "trial"), tables=tables, sam=draft.sam)
    for idea in scenario_ideas(draft):
        if idea in draft.scenarios():
            try:
                run.experiment(Scenario.model_validate({"shocks": [idea.shock]})).run()
            except SolveError:
                draft.unsolved[idea.name] = idea.title


def start_study(
    folder: Path, name: str, origin: Origin, country: str | None = None, preset: str | None = None
) -> Draft:
    draft = _draft(origin, country, preset)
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
