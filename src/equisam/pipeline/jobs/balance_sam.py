"""Aggregate, split, update and balance the SAM, and tell what moved."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from equisam import io, sam
from equisam.audit.jobs import Check, Findings, Job
from equisam.io.atomic import write_bytes, write_json
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps import located
from equisam.pipeline.steps.sam import RawSam, balance_sam, imbalance_warnings
from equisam.pipeline.store.sam import read_raw_sam
from equisam.sam.rearrange import rearranged
from equisam.sam.spec import SamSteps
from equisam.sam.workbook import balancing_workbook

_BALANCE_LIMIT = 1e-10


def run(job: Job) -> Findings:
    files = Layout(job.study)
    steps = SamSteps.model_validate(job.settings["steps"])
    tables = {name: io.read_parquet(files.source(name)) for name in steps.step_tables()}
    raw = read_raw_sam(Path(files.assembled))
    final = balanced = balance_sam(raw, steps, tables)
    _write_moves(balanced, Path(files.balancing))
    if job.settings["survey"]:
        from equisam.pipeline.steps.survey import SurveySpec, split_sam

        spec = SurveySpec.model_validate(job.settings["survey"])
        final = split_sam(balanced.sam, io.read_parquet(files.households), spec, files.file)
        _write_matrices(balanced, Path(files.unsplit))
        _write_moves(final, Path(files.balancing, "survey"))
    _write_matrices(final, Path(files.processed))
    write_json({name: raw.descriptions.get(name, "") for name in final.sam.index}, files.accounts)
    if steps.multipliers is not None:
        with located(f"{files.file}, sam.multipliers"):
            matrix = sam.multipliers(final.sam, exogenous=steps.multipliers.exogenous).matrix
        io.write_csv(matrix, files.multipliers, index=True, for_spreadsheet=True)
    return Findings(
        notes=[*balanced.notes, *final.notes],
        checks=[_largest_imbalance(final.sam)],
        facts={"solvers": {"balancing": balanced.solver}},
        warnings=[*steps.warnings(), *imbalance_warnings(_without_dust(raw, steps), steps)],
    )


def _without_dust(raw: RawSam, steps: SamSteps) -> RawSam:
    return replace(raw, frame=rearranged(raw.frame, SamSteps(drop=steps.drop))[0])


def _write_matrices(balanced: sam.Balanced, folder: Path) -> None:
    # Cells that the study declares unknown have no prior.
    io.write_matrix(balanced.prior.fillna(0.0), folder / "sam_prior.csv")
    io.write_matrix(balanced.sam, folder / "sam.csv")


def _write_moves(balanced: sam.Balanced, folder: Path) -> None:
    for name in ("moves", "accounts", "controls"):
        io.write_csv(getattr(balanced, name), folder / f"{name}.csv", for_spreadsheet=True)
    io.write_parquet(balanced.duals.reset_index(), folder / "duals.parquet")
    io.write_parquet(balanced.explanations, folder / "explanations.parquet")
    write_bytes(balancing_workbook(balanced), folder / "what_moved.xlsx")


def _largest_imbalance(cells: pd.DataFrame) -> Check:
    size = cells.abs().sum(axis=1)
    gap = ((cells.sum(axis=1) - cells.sum(axis=0)).abs() / size.where(size > 0)).max()
    return Check(check="SAM: largest relative imbalance", value=float(gap), limit=_BALANCE_LIMIT)
