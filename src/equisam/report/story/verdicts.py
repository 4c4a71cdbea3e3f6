"""What was checked, a line for each: the solves, the SAM, a publication and the sources."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from equisam.io.tables.sources import statuses_shown
from equisam.report.digits import brief, count, typeset
from equisam.report.inputs import SamRecord, Study
from equisam.report.tables.scorecard import CLEAR_CHANGE, Comparison, summarise

_UNMOVED = 1e-12  # of the largest cell


class Verdict(NamedTuple):
    """One line on how far the results can be trusted; `good` is None where it is no test."""

    section: str
    good: bool | None
    text: str


def checks_with_outcome(study: Study) -> pd.DataFrame | None:
    checks = study.checks
    if checks is None or checks.empty or "passed" in checks:
        return checks
    return checks.assign(passed=checks["value"].abs() <= checks["limit"])


def build_verdicts(
    study: Study, published: str | None, comparisons: list[Comparison]
) -> list[Verdict]:
    verdicts = []
    if study.solves is not None and len(study.solves):
        solved, residual = study.solves["status"] == "solved", study.solves["residual"].max()
        text = f"{solved.sum():,} of {count(len(solved), 'solve')} succeeded"
        text += f"; the largest residual is {brief(float(residual), 2)}."
        verdicts.append(Verdict("checks", bool(solved.all()), text))
    checks = checks_with_outcome(study)
    if checks is not None and len(checks):
        text = f"{checks['passed'].sum():,} of {count(len(checks), 'check')} passed."
        verdicts.append(Verdict("checks", bool(checks["passed"].all()), text))
    if study.sam is not None:
        verdicts.append(Verdict("sam", None, _largest_move(study.sam)))
    changes = [c for c in comparisons if c.is_rate]
    if changes:
        summary = summarise(changes)
        text = (
            f"Against {count(summary.cells, 'published change')}, the mean absolute gap"
            f" is {typeset(summary.mean_gap, 2)} points"
        )
        if summary.signs[1]:
            text += "; {} of the {} that reach {} have our sign".format(
                *summary.signs, CLEAR_CHANGE
            )
        if summary.within[1]:
            text += "; {} of {} lie within our interval".format(*summary.within)
        text += ". The study was fitted, so agreement with fitted figures is no test" * bool(
            study.fitted_to
        )
        verdicts.append(Verdict("scorecard", None, text + "."))
    inputs = (frame for name, frame in study.sources.items() if name != published)
    found = Counter(
        status for frame in inputs if "status" in frame for status in frame["status"].tolist()
    )
    counts = {status: found[status] for status in statuses_shown(found)}
    if sum(counts.values()):
        parts = ", ".join(f"{number:,} {status}" for status, number in counts.items())
        text = f"The source tables hold {count(sum(counts.values()), 'figure')}: {parts}."
        verdicts.append(Verdict("sources", None, text))
    if study.uncertainty is not None:
        draws, failed = study.uncertainty.draws, study.uncertainty.failed
        text = f"Intervals come from {count(draws, 'random draw')} of the inputs"
        text += f", of which {failed:,} failed." if failed else "; none failed."
        verdicts.append(Verdict("uncertainty", failed == 0, text))
    return verdicts


def _largest_move(sam: SamRecord) -> str:
    prior, after = sam.prior.reindex_like(sam.balanced).fillna(0.0), sam.balanced
    moves = np.abs(after.to_numpy(dtype=float) - prior.to_numpy(dtype=float))
    if moves.max() <= _UNMOVED * np.abs(after.to_numpy(dtype=float)).max():
        return "Balancing moved no cell of the SAM."
    down, across = divmod(int(moves.argmax()), len(after.columns))
    row, column = after.index[down], after.columns[across]
    old, new = float(prior.at[row, column]), float(after.at[row, column])
    share = f" ({typeset(100 * (new - old) / abs(old), 2, signed=True)}%)" if old else ""
    return (
        f"The largest move in balancing the SAM took what “{column}” pays “{row}” from "
        f"{brief(old, 6)} to {brief(new, 6)}{share}."
    )
