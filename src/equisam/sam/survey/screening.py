"""A survey's missing values, repeated ids and impossible figures: each is refused or noted."""

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.survey.spec import SurveySpec
from equisam.sam.survey.stored import counted


def without_missing(figures: pd.DataFrame, spec: SurveySpec, notes: list[str]) -> np.ndarray:
    gaps = figures.isna()
    found = {
        name: f'"{name}" is missing for {counted(gaps[name])}' for name in gaps if gaps[name].any()
    }
    if not found:
        return np.ones(len(figures), dtype=bool)
    if spec.missing == "error":
        raise InputError(
            f"{'; '.join(found.values())}. Fill them in, or set `missing: zero` (a blank amount "
            "means none) or `missing: drop` (leave those households out)."
        )
    # Zero is a meaning for an amount, but not for a weight, a size or a poverty line.
    zeroed = spec.amount_columns() if spec.missing == "zero" else []
    for name, text in found.items():
        notes.append(f"{text}: {'taken as zero' if name in zeroed else 'left out'}.")
    return ~gaps.drop(columns=zeroed).any(axis=1).to_numpy()


def without_repeats(ids: pd.Series, spec: SurveySpec, notes: list[str]) -> np.ndarray:
    again = ids.duplicated() & (ids != "")
    if spec.id and (ids == "").any():
        notes.append(f"The id is missing for {counted(ids == '')}: kept.")
    if again.any():
        examples = listing(ids[again].unique(), 3)
        text = f"An earlier id is repeated by {counted(again)}, such as {examples}"
        if spec.repeated_ids == "error":
            raise InputError(f"{text}. Give one row a household, or list more columns under `id`.")
        done = (
            "left out" if spec.repeated_ids == "first" else "each row counts (see `repeated_ids`)"
        )
        notes.append(f"{text}: {done}.")
    return ~again.to_numpy() | (spec.repeated_ids == "keep")


def check_ranges(figures: pd.DataFrame, spec: SurveySpec, notes: list[str]) -> None:
    cure = "Mend it; if it is a code for a missing value, list it under `missing_codes`."
    if spec.weight and (wrong := figures[spec.weight] < 0).any():
        raise InputError(f'the weight "{spec.weight}" is negative for {counted(wrong)}. {cure}')
    for name in (spec.size, spec.poverty_line):
        if isinstance(name, str) and (wrong := figures[name] <= 0).any():
            raise InputError(f'"{name}" is not above zero for {counted(wrong)}. {cure}')
    if spec.weight and (idle := figures[spec.weight] == 0).any():
        notes.append(f"The weight is zero for {counted(idle)}, which therefore do not count.")
    for name in spec.amount_columns():
        if (negative := figures[name] < 0).any():
            notes.append(f'"{name}" is negative for {counted(negative)}: kept as it is.')
    if spec.welfare and (nothing := figures[spec.welfare] == 0).any():
        notes.append(f'"{spec.welfare}" is zero for {counted(nothing)}: kept as it is.')
