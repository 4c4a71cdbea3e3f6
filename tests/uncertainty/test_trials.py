"""Draws taken through a study whose answers are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from equisam.errors import SolveError
from equisam.pipeline import progress

KEYS = ["scenario", "indicator", "item"]
CALIBRATED = "    return calibration\n"


def drawn_elasticities(run, draws):
    return np.array([run.trials.inputs.draw(n)["elasticities"][0] for n in range(1, draws + 1)])


def test_the_interval_of_a_price_is_that_of_its_closed_form(market):
    run = market("scenarios: drought, cell_reliability: 0, coverage: 0.8")
    run.system  # noqa: B018
    run.family.build = None  # it must not be called again
    summary = run.uncertainty(300)
    price = summary.intervals.set_index(KEYS).loc["drought", "price", "grain"]
    changes = 100 * (0.64 ** (-1 / drawn_elasticities(run, 300)) - 1)
    assert [price["low"], price["high"]] == pytest.approx(np.quantile(changes, [0.1, 0.9]))
    ends = stats.triang(1 / 3, 0.3, 0.6).ppf([0.9, 0.1])
    assert [price["value_low"], price["value_high"]] == pytest.approx(0.64 ** (-1 / ends), rel=0.05)
    assert (price["sign_share"], price["draws"], summary.failed) == (1, 300, 0)
    assert set(summary.intervals["scenario"]) == {"base", "drought"}
    assert summary.drivers[[*KEYS, "input", "direction"]].to_numpy().tolist() == [
        ["drought", "price", "grain", "elasticities: grain", -1]
    ]


def test_a_sign_holds_as_often_as_the_input_that_decides_it(market):
    """The price is 0.64^-e here, which falls when e is negative."""
    power = ("market.py", "** -m.elasticity[g]", "** (-1 / m.elasticity[g])")
    run = market("scenarios: drought", power, ("elasticities.csv", "0.3,0.9", "-0.5,0.9"))
    signs = run.uncertainty(60).intervals.set_index(KEYS)["sign_share"]
    assert 0.5 < signs["drought", "price", "grain"] == (drawn_elasticities(run, 60) > 0).mean() < 1
    assert np.isnan(signs["drought", "price", "fish"])


def test_chunking_changes_no_digit(market):
    whole, split = (market(f"chunk: {size}").uncertainty(14) for size in (100, 3))
    for name in ("intervals", "drivers", "inputs"):
        pd.testing.assert_frame_equal(getattr(whole, name), getattr(split, name), check_exact=True)
    assert not whole.intervals.equals(market("seed: 5").uncertainty(14).intervals)


def test_failed_draws_are_counted_with_their_reasons_and_other_scenarios_keep_them(market):
    refusal = """    import math
    math.log(0.7 - elasticity["grain"])
"""
    check = """def checks(solution):
    return {"famine": float(solution.value("price", "grain") > 2.8)}

def indicators("""
    edits = ("market.py", CALIBRATED, refusal + CALIBRATED), ("market.py", "def indicators(", check)
    run = market("", *edits)
    summary, drawn = run.uncertainty(40), drawn_elasticities(run, 40)
    refused, famine = (1 + np.flatnonzero(x) for x in (drawn > 0.7, 0.64 ** (-1 / drawn) > 2.8))
    assert len(refused) and len(famine)
    assert summary.failures.groupby(["stage", "scenario"])["draw"].agg(list).to_dict() == {
        ("calibration", ""): list(refused),
        ("solving", "drought"): list(famine),
    }
    assert summary.failures["reason"].str.contains("ValueError: |famine").all()
    assert (summary.draws, summary.failed) == (40, len(refused) + len(famine))
    counts = summary.intervals.groupby("scenario")["draws"].max()
    assert (counts["boom"], counts["drought"]) == (40 - len(refused), 40 - summary.failed)


def test_a_number_that_is_built_into_the_equations_is_not_silently_ignored(market):
    option = '    calibration.options["power"] = float(elasticity["grain"])\n'
    with pytest.raises(SolveError, match=r'All 3 draws failed.*structure \("power"\)'):
        market("", ("market.py", CALIBRATED, option + CALIBRATED)).uncertainty(3)


def test_each_period_has_its_own_interval(market):
    sequence = """def run(experiment):
    for year in (2020, 2021):
        yield year, experiment.solve(experiment.apply(experiment.origin, year))

def indicators("""
    later = ("market.yaml", "scale: 4", "scale: 4, start: 2021")
    run = market("scenarios: boom", ("market.py", "def indicators(", sequence), later)
    rows = run.uncertainty(11).intervals.query("scenario == 'boom' and indicator == 'price'")
    low = rows.set_index(["period", "item"])["value_low"]
    assert low[2020, "grain"] == pytest.approx(1)
    prices = 4 ** (-1 / drawn_elasticities(run, 11))
    assert low[2021, "grain"] == pytest.approx(np.quantile(prices, 0.05))


def test_long_work_tells_its_progress(market, monkeypatch):
    told = []
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(progress, "_listeners", [told.append])
    market().uncertainty(3)
    assert [text.split(",")[0] for text in told] == [f"draws 1 to 3: {n} of 3 done" for n in (1, 2)]


def test_each_draw_meets_a_target_with_its_own_instrument(market):
    """To double the price, the harvest must be scaled by 2^-e."""
    by = "{parameter: harvest, items: grain}"
    aim = f"targets: [{{variable: price, items: grain, set: 2, by: {by}}}]"
    edit = ("market.yaml", "shocks: [{parameter: harvest, scale: 4}]", aim)
    run = market("scenarios: boom, coverage: 0.8", edit)
    rows = run.uncertainty(12).intervals.set_index(KEYS)
    assert rows.loc["boom", "price", "grain"]["value_sd"] < 1e-8
    changes = 100 * (2 ** -drawn_elasticities(run, 12) - 1)
    harvest = rows.loc["boom", "harvest", "grain"]
    assert [harvest["low"], harvest["high"]] == pytest.approx(np.quantile(changes, [0.1, 0.9]))
