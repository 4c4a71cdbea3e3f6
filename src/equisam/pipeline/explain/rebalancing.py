"""Assemble and balance a finished study's SAM again, from figures that differ a little."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from equisam import io
from equisam.errors import BalanceError
from equisam.pipeline.explain.figures import Rebalancer, Tables
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.sam import RawSam, balance_sam
from equisam.pipeline.steps.survey import SurveySpec, split_sam
from equisam.pipeline.store.sam import read_raw_sam
from equisam.pipeline.study.sam_file import SamFile
from equisam.sam import Control
from equisam.sam.assembly import AssemblyPlan
from equisam.sam.spec import SamSteps


def read_rebalancer(
    files: Layout, settings: Mapping[str, Any], sources: Tables, controls: pd.DataFrame
) -> Rebalancer:
    """`settings` are those of assembly and balancing, and `controls` what balancing made of its
    controls. Reliabilities stay as they were.
    """
    origin = SamFile.model_validate(settings["origin"])
    steps = SamSteps.model_validate(settings["steps"])
    steps = steps.model_copy(
        update={"balance": steps.balance.model_copy(update={"engine": "newton"})}
    )
    first = read_raw_sam(Path(files.assembled))
    plan = origin.assemble and AssemblyPlan(origin.assemble, sources)
    survey = settings["survey"] and SurveySpec.model_validate(settings["survey"])
    households = io.read_parquet(files.households) if survey else None
    binding = controls[controls["binds"].astype(bool)]
    levels = dict(zip(binding["name"], binding["balanced"], strict=True))

    def balanced(raw: RawSam, tables: Tables) -> pd.DataFrame:
        # The search for the bounds that bind is most of the work, and a nudge does not alter them.
        with suppress(BalanceError):
            return balance_sam(
                replace(raw, controls=[*_held(raw.controls, levels)]), steps, tables
            ).sam
        return balance_sam(raw, steps, tables).sam

    def balance(tables: Tables) -> pd.DataFrame:
        raw = first
        if plan:
            assembly = plan.evaluate(tables)
            raw = replace(first, frame=assembly.prior, controls=assembly.controls)
        sam = balanced(raw, tables)
        return split_sam(sam, households, survey, files.file).sam if survey else sam

    return Rebalancer(balance, [*origin.assembly_tables(), *steps.step_tables()])


def _held(controls: Iterable[Control], levels: Mapping[str, float]) -> Iterator[Control]:
    """A bounded control becomes exact at the bound nearest its level, or goes if it has none."""
    for control in controls:
        bounds = [bound for bound in (control.low, control.high) if bound is not None]
        if not bounds:
            yield control
        elif control.name in levels:
            _, bound = min((abs(bound - levels[control.name]), bound) for bound in bounds)
            yield Control(control.name, control.cells, value=bound)
