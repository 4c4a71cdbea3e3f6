"""With small errors, Monte Carlo intervals are those that the Jacobian gives.

The first-order side solves nothing: it moves the study's own solutions along their tangents.
"""

from dataclasses import replace

import numpy as np
import pytest

from equisam.mcp.linearised import tangent
from equisam.models.experiment import Experiment
from equisam.pipeline import Run, load_study


def small_errors(name, scenario, repository):
    study = load_study(name, repository)
    spec = study.uncertainty.model_copy(update={"scale": 1e-4, "scenarios": [scenario]})
    return Run(replace(study, uncertainty=spec))


class FirstOrder:
    """Percent changes as a function of the figures, linear in the model's equations."""

    def __init__(self, run, scenario):
        self.run, self.scenario = run, run.study.scenarios[scenario]
        self.central = {name: table["value"].to_numpy() for name, table in run.data.tables.items()}
        start = self._calibrated(self.central)
        self.solution = Experiment(run.family, start, self.scenario).run()[0].solution

    def changes(self, figures):
        base = self._calibrated(self.central | figures)
        target = Experiment(self.run.family, base, self.scenario).apply(base)
        frame = self.run.family.indicators(base, tangent(target, self.solution))
        return (100 * (frame["value"] / frame["base"].replace(0, np.nan) - 1)).to_numpy()

    def _calibrated(self, figures):
        return self.run.trials.recalibration(figures)


def uncertain_results(summary, scenario):
    rows = summary.intervals.query("scenario == @scenario").reset_index()
    return rows[rows["sd"] > 1e-7]


def test_intervals_are_the_jacobians_standard_errors_added_in_squares(repository):
    scenario = "subfactors_20"
    run = small_errors("stylised", scenario, repository)
    linear, inputs = FirstOrder(run, scenario), run.trials.inputs
    errors = inputs.listing
    low, peak, high = errors["low"], errors["value"], errors["high"]
    triangular = (((high - low) ** 2 + (peak - low) ** 2 + (high - peak) ** 2) / 36) ** 0.5
    moved = [
        (name, row)
        for name, drawn in inputs.draw(1).items()
        for row in np.flatnonzero(drawn != linear.central[name])
    ]
    centre, effects = linear.changes({}), []
    for (name, row), sd in zip(moved, errors["sd"].fillna(triangular), strict=True):
        figures = linear.central[name].copy()
        figures[row] += sd
        effects.append(linear.changes({name: figures}) - centre)

    summary = run.uncertainty(200)
    rows = uncertain_results(summary, scenario)
    variances = np.array(effects)[:, rows.index] ** 2
    sd = np.sqrt(variances.sum(axis=0))
    assert len(rows) > 30 and summary.failed == 0
    # 200 draws give a standard deviation to 5%, and the width of a 90% interval to 6%.
    assert list(rows["sd"]) == pytest.approx(sd, rel=3 * 0.05)
    assert list(rows["high"] - rows["low"]) == pytest.approx(2 * 1.645 * sd, rel=3 * 0.06)
    assert ((rows["low"] < rows["change_pct"]) & (rows["change_pct"] < rows["high"])).all()

    dominated = variances.max(axis=0) > 0.6 * sd**2
    first = summary.drivers.query("scenario == @scenario").groupby(["indicator", "item"]).first()
    found = rows[dominated].join(first["input"], on=["indicator", "item"])["input"]
    assert len(found) and list(found) == list(errors["input"][variances.argmax(axis=0)[dominated]])


def test_egypts_intervals_are_the_first_order_ones_of_the_same_draws(repository):
    run = small_errors("egypt", "sim4", repository)
    linear = FirstOrder(run, "sim4")
    rows = uncertain_results(run.uncertainty(8), "sim4")
    changes = np.array([linear.changes(run.trials.inputs.draw(n)) for n in range(1, 9)])
    ends = np.quantile(changes[:, rows.index], [0.05, 0.95], axis=0)
    assert len(rows) > 200
    assert (np.abs(rows["low"] - rows["change_pct"]) < 10 * rows["sd"]).all()
    assert np.abs((rows[["low", "high"]].to_numpy().T - ends) / (ends[1] - ends[0])).max() < 0.01
