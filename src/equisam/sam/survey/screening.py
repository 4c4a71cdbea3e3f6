"""A survey's missing values, repeated ids and impossible figures: each is refused or noted."""

import re

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.io.cells.grid import cell_text
from equisam.sam.survey.spec import SurveySpec


def counted(rows: pd.Series) -> str:
    """How many rows are marked, and where the first is."""
    count = int(rows.sum())
    first = f"{rows.index.name or 'row'} {rows.idxmax()}"
    return f"1 household ({first})" if count == 1 else f"{count:,} households (first at {first})"


def read_figures(table: pd.DataFrame, spec: SurveySpec) -> pd.DataFrame:
    options = spec.read_options()
    for name in options["required"]:
        if name not in table:
            raise InputError(f'there is no column "{name}". {suggest(name, table.columns)}')
    raw = table[list(dict.fromkeys(options["numeric"]))]
    figures = raw.apply(pd.to_numeric, errors="coerce").astype(float)
    for name in figures:
        if (wrong := raw[name].notna() & ~np.isfinite(figures[name])).any():
            raise InputError(f'"{name}" is not a number for {counted(wrong)}. Mend or blank it.')
    return figures.mask(figures.isin(spec.missing_codes))


def read_labels(table: pd.DataFrame, names: list[str]) -> pd.Series:
    """The named columns as one text; a code 1.0 is "1", and a missing value is blank."""

    def text(value: object) -> str:
        label = "" if pd.isna(value) else cell_text(str(value))
        return "" if label in ("NA", ".") else re.sub(r"^(-?\d+)\.0+$", r"\1", label)

    labels = pd.Series("", index=table.index, dtype=str)
    for name in names:
        codes, values = pd.factorize(table[name], use_na_sentinel=False)
        labels = labels + "/" + np.array(list(map(text, values)), dtype=object)[codes]
    return labels.str.strip("/")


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
