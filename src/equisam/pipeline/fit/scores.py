"""How near a study comes to fitted and to held-out results, before and after its fit."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from equisam.errors import SolveError, listing
from equisam.pipeline.fit.observed import Measures, read_observed, refuse
from equisam.pipeline.steps.results import KEYS
from equisam.pipeline.study.fit import FitSpec

FITTED, HELD_OUT = "fitted", "held out"
INPUT_COLUMNS = ["table", "line", "item", "status", "before", "after", "move_sd", "informed"]
_NUMBERS = ["base", "value"]
UNINFORMED = 0.01  # the data say nothing about an input if they remove less of its variance
LARGE_MOVE = 3.0  # standard deviations
CLEAR_CHANGE = 0.5  # an observed change smaller than this is too near zero for its sign to count


@dataclass(frozen=True)
class Scores:
    """The frames that docs/fit.md describes."""

    results: pd.DataFrame
    scores: pd.DataFrame


def score(
    spec: FitSpec, root: Path, unfitted: Callable[[list[str]], pd.DataFrame], fitted: pd.DataFrame
) -> Scores:
    """`fitted` are the study's indicators, and `unfitted` gives those before the fit."""
    parts = [
        read_observed(files, root).assign(use=use)
        for use, files in ((FITTED, spec.observed), (HELD_OUT, spec.held_out))
        if files
    ]
    rows = pd.concat(parts, ignore_index=True)
    measures = Measures(rows, fitted)
    keys, held = pd.Series(measures.keys, dtype=object), rows["use"] == HELD_OUT
    seen = set(keys[~held])
    refuse(
        rows,
        held & np.array([key in seen for key in keys]),
        "this result is both fitted and held out. Keep them apart with `where:`.",
    )
    before = pd.Series(np.nan, rows.index)
    for scenario, part in rows.groupby("scenario", sort=False):
        with suppress(SolveError):  # the scenario may have a solution only once it is fitted
            indicators = unfitted([scenario])
            before[part.index] = Measures(part, indicators).of(indicators[_NUMBERS].to_numpy())
    results = rows.assign(
        period=pd.Series([key.period for key in measures.keys], dtype=object),
        standard_error=rows["standard_error"].where(rows["standard_error"] > 0),
        before=before,
        after=measures.of(fitted[_NUMBERS].to_numpy()),
    )[["use", "name", *KEYS, "unit", "observed", "standard_error", "before", "after"]]
    groups = results.groupby(["use", "name"], sort=False)
    scores = [{"use": use, "name": name, **_errors(part)} for (use, name), part in groups]
    return Scores(results, pd.DataFrame(scores))


def _errors(rows: pd.DataFrame) -> dict[str, float]:
    observed, is_change = rows["observed"], rows["unit"] != "level"
    clear = is_change & (observed.abs() >= CLEAR_CHANGE)
    return {
        "results": len(rows),
        "error_before": (rows["before"] - observed).abs().mean(skipna=False),
        "error_after": (rows["after"] - observed).abs().mean(skipna=False),
        "error_of_no_change": observed.abs().mean() if is_change.all() else np.nan,
        "signs_right": int((clear & (observed * rows["after"] > 0)).sum()),
        "signs_tested": int(clear.sum()),
    }


def listed_inputs(inputs: pd.DataFrame) -> pd.DataFrame:
    """What people read of a fit's inputs, the largest move first."""
    rows = inputs.sort_values("move_sd", key=np.abs, ascending=False, kind="stable")
    return rows[[*INPUT_COLUMNS, "outside_range", "source"]].reset_index(drop=True)


def remarks(
    spec: FitSpec, inputs: pd.DataFrame, scores: pd.DataFrame
) -> tuple[list[str], list[str]]:
    """Notes on a fit, and the warnings that put it in doubt."""
    rows = inputs.sort_values("move_sd", key=np.abs, ascending=False, kind="stable")
    names = rows["table"] + ": " + rows["item"]
    notes: list[str] = []
    warnings: list[str] = []
    uninformed = ~rows["stuck"] & (rows["informed"] < UNINFORMED)
    far = f"moved by over {LARGE_MOVE:g} standard deviations, a hint that the model lacks something"
    for found, chosen, words in (
        (notes, rows["stuck"], "cannot move alone, and were held"),
        (notes, uninformed, "the observations say nothing about"),
        (notes, rows["outside_range"], "left their stated ranges"),
        (warnings, rows["move_sd"].abs() > LARGE_MOVE, far),
    ):
        if chosen.any():
            count = f"{chosen.sum():,} of {len(rows):,}"
            found.append(f"Inputs of the fit that {words} ({count}): {listing(names[chosen], 3)}.")
    if not spec.held_out:
        warnings.append("No result was held out of the fit, so nothing here tests the model.")
    worse = scores[(scores["use"] == HELD_OUT) & (scores["error_after"] > scores["error_before"])]
    warnings += [
        f'The fit raised the mean error on the held-out results "{row.name}" from '
        f"{row.error_before:.3g} to {row.error_after:.3g}."
        for row in worse.itertuples()
    ]
    return notes, warnings
