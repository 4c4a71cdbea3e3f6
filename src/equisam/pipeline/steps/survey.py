"""A household survey: its groups in the SAM, and poverty after each scenario."""

import math
import warnings
from collections import deque
from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from equisam.io.options import options_as_keys
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps import located
from equisam.sam import survey
from equisam.sam.survey.spec import ESTIMATES, POPULATION, SurveySpec

if TYPE_CHECKING:
    from equisam.sam import Balanced
    from equisam.sam.survey.microsimulation import Microsimulation

_LAST: "deque[tuple[pd.DataFrame, SurveySpec, pd.DataFrame, Microsimulation]]" = deque(maxlen=1)


def read_households(spec: SurveySpec, root: Path) -> pd.DataFrame:
    assert spec.file is not None
    with chdir(root):
        return read_survey(spec.file, spec)


def read_survey(file: str | Path, spec: SurveySpec) -> pd.DataFrame:
    with options_as_keys():
        return survey.read_survey(spec.model_copy(update={"file": str(file)}))


def survey_tables(
    spec: SurveySpec, households: pd.DataFrame, sam: pd.DataFrame, study: str
) -> dict[str, pd.DataFrame]:
    """The source tables that a survey adds to its study."""
    tables = {POPULATION: survey.population_table(households)}
    if spec.demand:
        from equisam.pipeline.steps.demand import estimate_demand

        with located(f"{Layout(study).file}, survey.demand"):
            demand = estimate_demand(households, spec)
            tables[ESTIMATES] = demand.source_table(sam, Layout(study).demand)
        for doubt in demand.warnings:
            warnings.warn(doubt, stacklevel=1)
    return tables


def split_sam(
    sam: pd.DataFrame, households: pd.DataFrame, spec: SurveySpec, where: str
) -> "Balanced":
    with located(f"{where}, survey"):
        return survey.split_households(sam, households, spec)


def survey_indicators(
    households: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame, indicators: pd.DataFrame
) -> pd.DataFrame:
    """Poverty and inequality, from the model's indicators for one solution."""
    with located("survey"):
        rows = _microsimulation(households, spec, sam).indicators(indicators)
    return _with_poverty_per_cost(rows, indicators, households["people"].sum())


def _with_poverty_per_cost(
    rows: pd.DataFrame, indicators: pd.DataFrame, people: float
) -> pd.DataFrame:
    """People lifted over the line for each unit spent, where the model states a policy's cost."""
    costs = indicators[indicators["indicator"].to_numpy() == "policy_cost"]
    if costs.empty:
        return rows
    poor = rows[(rows["indicator"] == "poverty_headcount") & (rows["item"] == "all")]
    costs = costs[costs["item"] == "all"]
    if poor.empty or costs.empty:
        return rows
    cost = costs["value"].item()  # exactly 0 where nothing is spent
    lifted = people * (poor["base"].item() - poor["value"].item()) / 100
    row = ("poverty_per_cost", "all", math.nan, lifted / cost if cost else math.nan)
    return pd.concat([rows, pd.DataFrame([row], columns=rows.columns)], ignore_index=True)


def _microsimulation(
    households: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame
) -> "Microsimulation":
    """Targets and sweeps ask hundreds of times with the same survey and SAM."""
    from equisam.sam.survey.microsimulation import Microsimulation

    for last_households, last_spec, last_sam, prepared in _LAST:
        if households is last_households and spec is last_spec and sam.equals(last_sam):
            return prepared
    prepared = Microsimulation(households, spec, sam := sam.copy())
    _LAST.append((households, spec, sam, prepared))
    return prepared


def quiet_survey_indicators(
    households: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame, indicators: pd.DataFrame
) -> pd.DataFrame:
    """For draws and explanations, which would repeat what the central run has warned of."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return survey_indicators(households, spec, sam, indicators)
