"""Each result's sensitivity to the source figures, and how much of it falls on assumed ones.

With eₖ the move in a result when figure k rises by 1%, the share of a status is

    Σ_{k of that status} |eₖ| / Σₖ |eₖ|.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from equisam.errors import EquisamError
from equisam.io.tables.sources import statuses_shown
from equisam.mcp import State
from equisam.models.replay import NUDGE
from equisam.models.scenario import BASE
from equisam.pipeline.explain.figures import Bundle, bundles, describe
from equisam.pipeline.explain.slopes import Slopes, row_of
from equisam.pipeline.explain.solved import Solved
from equisam.pipeline.recalibration import Recalibration
from equisam.pipeline.steps.results import KEYS, percent_change
from equisam.report.keys import Key

MOST_KEPT = 8  # figures of each result
# `explain: auto` takes the finest detail that stays under this much work, which is counted in
# graph nodes evaluated. It is a count and not a time, so every machine makes the same choice.
_MOST_WORK = 220e6
_NODES_PER_RESULT = 150
# An effect below this, in points or in percent of the level, is within the error of a nudge.
_NOISE = 1e-6
_FIGURE_COLUMNS = ["table", "line", "name", "count", "value", "unit", "status", "source"]

Progress = Callable[[list[Bundle]], Iterable[Bundle]]


@dataclass(frozen=True)
class Sensitivities:
    """The frames of the same names in `equisam.report.Explanations`."""

    figures: pd.DataFrame
    sensitivities: pd.DataFrame
    shares: pd.DataFrame
    untraced: pd.DataFrame


def affordable_detail(solved: Solved, recalibration: Recalibration, results: int) -> str:
    solves = sum(map(len, solved.outcomes.values()))
    work = solves * len(solved.system.graph) + _NODES_PER_RESULT * results
    for detail in ("figures", "kinds"):
        if len(bundles(recalibration.used, detail)) * work <= _MOST_WORK:
            return detail
    return "tables"


def trace_figures(
    solved: Solved,
    recalibration: Recalibration,
    detail: str,
    progress: Progress = iter,
    only: Key | None = None,
) -> Sensitivities:
    """Calibrate again for each bundle of figures, and follow it through every scenario.

    Each result keeps its largest effects. With `only`, that result alone keeps them all.
    """
    slopes = Slopes(solved, recalibration.origin)
    rows = slice(None) if only is None else [row_of(slopes.results, only)]
    results, moved = slopes.results.iloc[rows], bundles(recalibration.used, detail)
    # The base has no change to explain, and nor has a result that starts from zero.
    in_levels = ((results["scenario"] == BASE) | results["change_pct"].isna()).to_numpy()
    noise = _NOISE * np.where(in_levels, results["value"].abs().clip(1.0) / 100, 1.0)
    statuses = statuses_shown({bundle.status for bundle in moved})
    tally = _Tally(len(results), MOST_KEPT if only is None else len(moved) + 1, statuses)

    def measured(numbers: np.ndarray) -> np.ndarray:
        base, value = numbers[rows].T
        return np.where(in_levels, value, percent_change(base, value))

    listed: list[dict[str, object]] = []
    untraced = []
    for bundle in progress(moved):
        try:
            origin = recalibration(bundle.nudged(recalibration.tables))
            if _same(origin, recalibration.origin):
                continue  # the model does not use it
            numbers, reasons = slopes.numbers(origin)
        except (EquisamError, ArithmeticError, np.linalg.LinAlgError) as error:
            reasons = dict.fromkeys(solved.outcomes, f"it cannot move alone ({error})")
        else:
            effects = (measured(numbers) - measured(slopes.at_origin)) * 0.01 / NUDGE
            tally.add(len(listed), bundle.status, np.where(np.abs(effects) > noise, effects, 0.0))
        untraced += [(scenario, len(listed), reason) for scenario, reason in reasons.items()]
        listed.append(describe(bundle, recalibration.tables))

    keys = results[KEYS]
    figures = pd.DataFrame(listed, columns=_FIGURE_COLUMNS)
    return Sensitivities(
        figures.astype({"line": "Int64", "count": int, "value": float}),
        tally.largest(keys),
        keys.assign(measure=np.where(in_levels, "level", "change"), **tally.shares()),
        pd.DataFrame(untraced, columns=["scenario", "figure", "reason"]).astype({"figure": int}),
    )


def _same(one: State, other: State) -> bool:
    return np.array_equal(one.variables, other.variables) and np.array_equal(
        one.parameters, other.parameters, equal_nan=True
    )


class _Tally:
    """Each result's largest effects and its sums by status, in memory that does not grow."""

    def __init__(self, results: int, most: int, statuses: Iterable[str]) -> None:
        self._effects = np.zeros((results, most))
        self._figures = np.zeros((results, most), dtype=int)
        self._sums = {status: np.zeros(results) for status in statuses}

    def add(self, figure: int, status: str, effects: np.ndarray) -> None:
        self._sums[status] += np.abs(effects)
        rows, weakest = np.arange(len(effects)), np.abs(self._effects).argmin(axis=1)
        better = np.abs(effects) > np.abs(self._effects[rows, weakest])
        self._effects[rows[better], weakest[better]] = effects[better]
        self._figures[rows[better], weakest[better]] = figure

    def largest(self, keys: pd.DataFrame) -> pd.DataFrame:
        order = np.argsort(-np.abs(self._effects), axis=1, kind="stable")
        effects, figures = (np.take_along_axis(a, order, 1) for a in (self._effects, self._figures))
        kept = effects != 0
        frame = keys.iloc[np.nonzero(kept)[0]].reset_index(drop=True)
        return frame.assign(figure=figures[kept], effect=effects[kept])

    def shares(self) -> dict[str, np.ndarray]:
        total = np.sum(list(self._sums.values()), axis=0)
        whole = np.where(total > 0, total, np.nan)
        return {"total": total} | {status: part / whole for status, part in self._sums.items()}
