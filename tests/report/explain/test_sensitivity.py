"""Slopes against central differences of whole runs, which calibrate and solve afresh."""

import numpy as np
import pytest

from equisam.pipeline import Run, load_study
from equisam.pipeline.explain.figures import bundles
from equisam.pipeline.explain.sensitivity import trace_figures
from equisam.pipeline.explain.solved import Solved
from equisam.pipeline.recalibration import Recalibration
from equisam.pipeline.study.families import family_settings

KEYS = ["scenario", "period", "indicator", "item"]
STEP = 1e-4


def traced(run, scenario, detail="figures"):
    names = ["base", scenario]
    experiments, outcomes = ({n: get(n) for n in names} for get in (run.experiment, run.outcomes))
    solved = Solved(run.family, run.system, experiments, outcomes)
    settings = family_settings(run.family, run.study.settings, "")
    return trace_figures(solved, Recalibration(run.family, settings, run.system, run.data), detail)


def differenced(run, scenario, table, line):
    """The move in each result's value and percent change for 1% in one figure."""
    ends = []
    for factor in (1 + STEP, 1 - STEP):
        rows = run.tables[table].copy()
        rows.loc[rows["line"] == line, "value"] *= factor
        again = Run(run.study, tables=run.tables | {table: rows}, system=run.system)
        ends.append(again.indicators([scenario]).set_index(KEYS)[["value", "change_pct"]])
    return (ends[0] - ends[1]) / (2 * STEP) / 100


def check_strongest_figures(run, scenario):
    found = traced(run, scenario)
    effects = found.sensitivities.merge(found.shares[[*KEYS, "measure"]], on=KEYS)
    changes = effects[effects["measure"] == "change"]
    strongest = changes["effect"].abs().groupby(changes["figure"]).sum().nlargest(2).index
    assert len(strongest) == 2
    for number in strongest:
        figure, own = found.figures.iloc[number], effects[effects["figure"] == number]
        moves = differenced(run, scenario, figure["table"], figure["line"]).reset_index()
        own = own.merge(moves, on=KEYS)
        expected = np.where(own["measure"] == "level", own["value"], own["change_pct"])
        assert own["effect"].to_numpy() == pytest.approx(expected, rel=1e-3, abs=2e-5)


@pytest.mark.parametrize("name", ["stylised", "simple", "natural_capital"])
def test_slopes_match_differences_in_each_family(repository, name):
    run = Run(load_study(name, repository))
    check_strongest_figures(run, list(run.study.scenarios)[-1])


def test_slopes_pass_from_one_period_to_the_next(years):
    check_strongest_figures(years, "squeeze")


def test_the_assumed_share_weighs_each_figure_by_its_effect(years):
    found = traced(years, "squeeze")
    share = found.shares.set_index(KEYS).loc["squeeze", 2031, "price", "grain"]
    # ln p = (ln k − r ln(k / s) / e) / e, with an assumed e = 0.5 and a derived r = 0.2.
    by_response = 0.2 * np.log(1.375) / 0.5**2
    by_elasticity = abs(2 * by_response - np.log(1.1) / 0.5)
    whole = by_response + by_elasticity
    assert share["assumed"] == pytest.approx(by_elasticity / whole, rel=1e-4)
    assert share["derived"] == pytest.approx(by_response / whole, rel=1e-4)
    assert share["published"] == 0
    assert "unused, all" not in set(found.figures["name"])


def test_a_result_on_a_bound_answers_only_to_the_bound(market):
    found = traced(market, "famine")
    price = found.sensitivities.query("scenario == 'famine' and indicator == 'price'")
    assert list(found.figures["name"][price["figure"]]) == ["ceiling, all"]
    assert list(price["effect"]) == [pytest.approx(3.0)]


def test_bundles_never_mix_statuses(market):
    tables = {"flows": market.tables["flows"]}
    found = {bundle.status: bundle.rows for bundle in bundles(tables, "tables")}
    assert found == {"published": [0, 2], "assumed": [1, 5], "derived": [3, 4]}


def test_a_figure_that_cannot_move_alone_is_listed(market):
    class Strict:
        def __getattr__(self, name):
            return getattr(market.family, name)

        def calibrate(self, data, settings):
            calibration = market.family.calibrate(data, settings)
            calibration.options["ceiling"] = calibration.parameters["ceiling"][()]
            return calibration

    run = Run(market.study)
    run.family = Strict()
    found = traced(run, "drought")
    assert set(found.figures["name"][found.untraced["figure"]]) == {"ceiling, all"}
    assert found.untraced["reason"].str.contains("structure").all()
