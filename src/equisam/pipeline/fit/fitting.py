"""Fit a study's inputs to its observed results."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from equisam.errors import InputError, suggest
from equisam.estimate.fitting import fit
from equisam.models.scenario import BASE
from equisam.pipeline.fit.model import FAILURES, Trial, Unfitted
from equisam.pipeline.fit.observed import read_observed, refuse
from equisam.pipeline.fit.prior import Prior
from equisam.pipeline.study.fit import FitSpec


@dataclass(frozen=True)
class Fit:
    """The frames that docs/fit.md describes, and what a user should know of the search."""

    inputs: pd.DataFrame
    weights: pd.DataFrame
    notes: list[str]


def fit_inputs(spec: FitSpec, study: Unfitted, root: Path) -> Fit:
    """Results that are held out are not read, and their scenarios are not solved."""
    observed = read_observed(spec.observed, root)
    _check(observed, spec, list(study.scenarios))
    named = {BASE, *observed["scenario"]}
    study = replace(study, scenarios={n: s for n, s in study.scenarios.items() if n in named})
    prior = Prior(spec, study.data.tables, study.sam.section.assemble if study.sam else None)

    count = len(prior.listing)
    start = Trial(study, prior, observed, np.zeros(count))
    refuse(
        observed,
        ~np.isfinite(start.results),
        "the model has no such number, as the result starts from zero or changes sign. Give it as "
        "a `level` or a `difference`.",
    )
    twice = pd.Series(list(zip(start.measures.keys, observed["unit"], strict=True))).duplicated()
    refuse(observed, twice, "this result is observed twice, and would count double. Keep one.")
    refusals: list[str] = []

    def model(moves: np.ndarray) -> Trial | None:
        try:
            return Trial(study, prior, observed, moves)
        except FAILURES as error:
            refusals.append(str(error))
            return None

    found = fit(
        model,
        start,
        count,
        observed["observed"].to_numpy(float),
        observed["standard_error"].to_numpy(float),
        weights=spec.prior_weight,
        groups=observed["scenario"].to_numpy(str),
        rounds=spec.rounds,
    )
    after = prior.values(found.moves)
    inputs = prior.listing.assign(
        after=after,
        move_sd=prior.standardised(after),
        informed=found.informed,
        outside_range=(after < prior.listing["low"]) | (after > prior.listing["high"]),
        stuck=found.stuck,
        keeps_sign=prior.keeps_sign,
        loadings=list(prior.loadings(after, found.spread)),
    )
    tried = spec.prior_weight if len(found.left_out) else []
    weights = pd.DataFrame(found.left_out, columns=["left_out_error", "standard_error"])
    weights.insert(0, "prior_weight", np.array(tried, dtype=float))
    notes = []
    if not found.settled:
        notes.append(
            f"The fit stopped before it came to rest, so other inputs may fit better. It had "
            f"{spec.rounds} `rounds`."
            + (f" The last step with no solution met this: {refusals[-1]}" if refusals else "")
        )
    return Fit(inputs, weights.assign(chosen=weights["prior_weight"] == found.weight), notes)


def _check(observed: pd.DataFrame, spec: FitSpec, scenarios: list[str]) -> None:
    for name in observed["scenario"][~observed["scenario"].isin(scenarios)]:
        problem = f'there is no scenario "{name}". {suggest(name, scenarios)}'
        refuse(observed, observed["scenario"] == name, problem)
    refuse(
        observed,
        ~(observed["standard_error"] > 0),
        "the result needs a standard error above zero. Give it in a column `standard_error`, or "
        "under that key beside the file's name.",
    )
    if len(spec.prior_weight) > 1 and observed["scenario"].nunique() < 2:
        raise InputError(
            "a `prior_weight` is chosen by leaving out each scenario in turn, and only one is "
            "observed. Give one weight."
        )
