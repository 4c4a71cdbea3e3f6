"""Which figures are drawn, and from what."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from equisam.errors import InputError
from equisam.pipeline.study.uncertainty import MOST_CHUNKS, UncertaintySpec
from equisam.pipeline.uncertainty.errors import Sampler, table_errors
from equisam.sam import Control

BALANCE = "balance: {engine: newton, totals: totals}"


def sample(scale=1.0, **row):
    """One draw of many rows that are alike."""
    table = pd.DataFrame({"item": [str(n) for n in range(5000)], "status": "assumed", **row})
    return Sampler("t", table_errors("t", table, {"assumed": 0.0}), 0, scale).draw(1)


def lognormal(mean, relative_error):
    law = stats.lognorm(np.sqrt(np.log1p(relative_error**2)))
    law = stats.lognorm(law.args[0], scale=mean / law.mean())
    assert law.std() == pytest.approx(mean * relative_error)
    return law


@pytest.mark.parametrize("sign", [1, -1])
def test_a_reliability_is_a_relative_standard_error_and_keeps_the_sign(sign):
    drawn = sign * sample(value=sign * 40.0, reliability=0.6)
    assert stats.kstest(drawn, lognormal(40, 0.6).cdf).pvalue > 0.01


@pytest.mark.parametrize("sign", [1, -1])
def test_a_range_beside_a_reliability_cuts_it_off(sign):
    law = lognormal(0.9, 0.2)
    drawn = sign * sample(
        value=sign * 0.9, reliability=0.2, **{"high" if sign > 0 else "low": sign}
    )
    assert drawn.max() <= 1
    assert stats.kstest(drawn, lambda x: law.cdf(x) / law.cdf(1)).pvalue > 0.01


@pytest.mark.parametrize(
    ("row", "scale", "low", "high"),
    [
        ({"low": -1, "high": 5}, 1, -1, 5),
        ({"low": -1, "high": 5}, 0.5, 0, 3),
        ({"high": 3}, 1, 1, 3),
    ],
)
def test_a_range_is_triangular_with_its_peak_at_the_value(row, scale, low, high):
    law = stats.triang((1 - low) / (high - low), low, high - low)
    assert stats.kstest(sample(scale, value=1.0, **row), law.cdf).pvalue > 0.01


@pytest.mark.parametrize(
    "row", [{}, {"reliability": 0}, {"low": 7, "high": 7}, {"value": 0, "reliability": 0.1}]
)
def test_a_figure_with_no_error_is_held(row):
    row = {"value": 7} | row
    assert (sample(**row) == row["value"]).all()


def test_rows_that_state_no_error_are_counted_or_take_the_studys_default(market):
    held = market().trials.inputs
    assert "elasticities: fish" not in set(held.listing["input"])
    assert any(note.startswith("3 source figures state no error") for note in held.notes)

    inputs = market("reliability: {assumed: 0.1}, hold: totals").trials.inputs
    listing = inputs.listing.set_index("input")
    assert listing.loc["elasticities: fish", "sd"] == pytest.approx(0.2)
    assert listing.loc["elasticities: grain", "distribution"] == "triangular"
    assert not listing.index.str.startswith(("totals", "paper")).any()


def test_a_draw_of_one_table_does_not_depend_on_the_others(market):
    first = market().trials.inputs.draw(7)
    second = market("reliability: {assumed: 0.1}, cell_reliability: 0").trials.inputs.draw(7)
    assert first["elasticities"][0] == second["elasticities"][0]
    assert first["elasticities"][0] != market("seed: 1").trials.inputs.draw(7)["elasticities"][0]


def test_cells_are_drawn_by_their_reliabilities_after_any_split(market):
    balance = """split: {fish: {shares: {cod: 3, eel: 1}}}
  balance:
    reliability: [{rows: people, value: 0.1}, {rows: eel, value: 0.02}]
    fixed: [{rows: grain, columns: people}]"""
    run = market("", ("market.yaml", BALANCE, balance), ("elasticities.csv", "fish", "cod"))
    inputs = run.trials.inputs
    cells = inputs.listing.set_index("input").filter(like="SAM", axis=0)
    assert (cells["sd"] / cells["value"]).to_dict() == pytest.approx(
        {f"SAM: people, {good}": 0.1 for good in ("grain", "cod", "eel")}
        | {"SAM: cod, people": 0.1, "SAM: eel, people": 0.02}
    )
    sam = run.trials.recalibration.data(inputs.draw(1)).sam
    assert sam.loc["grain", "people"] == 60 and sam.loc["cod", "people"] != 30.75
    assert list(sam.sum(axis=0)) == pytest.approx(list(sam.sum(axis=1)), rel=1e-12)


def test_rebalancing_pools_three_observations_of_one_flow(market):
    """Two cells and a control each give 60 ± 0.6, so the balanced cell has the error 0.6 / √3."""
    balance = """balance:
    reliability: 0.01
    controls: {survey: {rows: grain, value: 60, standard_error: 0.6}}"""
    run = market("", ("market.yaml", BALANCE, balance), ("sam.csv", "62", "60"))
    inputs = run.trials.inputs
    cells = [inputs.sam.balanced({}, inputs.draw(n)).loc["grain", "people"] for n in range(400)]
    assert np.std(cells) == pytest.approx(0.6 / 3**0.5, rel=0.1)


def test_a_study_with_nothing_to_draw_says_how_to_state_errors(market):
    with pytest.raises(InputError, match=r"market.yaml, uncertainty: no figure .*`reliability`"):
        market("cell_reliability: 0, hold: elasticities").uncertainty(2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("draws: 1000001", r"market.yaml, at uncertainty.draws.*2 to 1,000,000"),
        ("draws: 1", "2 to 1,000,000"),
        ("drawz: 5", 'Did you mean "draws"'),
        ("coverage: 90", "uncertainty.coverage"),
        ("hold: elasticity", 'no table "elasticity".*"elasticities"'),
        ("scenarios: draught", 'no scenario "draught".*"drought"'),
    ],
)
def test_faulty_settings_are_refused_when_the_study_is_read(market, keys, message):
    with pytest.raises(InputError, match=message):
        market(keys)


@pytest.mark.parametrize(("draws", "chunk"), [(2, 100), (101, 100), (10, 3), (1_000_000, 1)])
def test_chunks_hold_every_draw_once(draws, chunk):
    chunks = UncertaintySpec(draws=draws, chunk=chunk).chunks()
    assert [number for numbers in chunks for number in numbers] == list(range(1, draws + 1))
    assert len(chunks) <= MOST_CHUNKS


def joint(status, loadings, **columns):
    rows = pd.DataFrame({"good": range(len(loadings)), "value": 2.0, "status": status, **columns})
    return rows.assign(loadings=[None if row is None else np.array(row) for row in loadings])


def test_estimates_are_drawn_with_their_covariance():
    loadings = np.array([[0.3, 0.0], [-0.2, 0.1], [-0.1, -0.1]])
    table = joint("estimated", [*loadings, None])
    sampler = Sampler("t", table_errors("t", table, {}), 0, 0.5)
    drawn = np.array([sampler.draw(n) for n in range(2000)])
    assert np.cov(drawn[:, :3].T) == pytest.approx(0.25 * loadings @ loadings.T, abs=0.002)
    assert drawn.sum(axis=1) == pytest.approx(8) and (drawn[:, 3] == 2).all()


def test_the_tables_of_one_fit_are_drawn_together_and_keep_their_signs():
    one, other = (
        Sampler(name, table_errors(name, joint("fitted", [[3.0]], low=low), {}), 0, 1)
        for name, low in (("one", np.nan), ("other", 0.0))
    )
    for n in range(20):
        assert other.draw(n) == pytest.approx(2 * np.exp((one.draw(n) - 2) / 2))


def test_a_matrix_that_comes_with_errors_and_controls_is_drawn_by_them(market):
    raw = (run := market("", ("sam.csv", "62", "60"), ("market.yaml", BALANCE, ""))).raw_sam
    control = Control("sales", {("grain", "people"): 1.0}, 60, standard_error=0.6)
    run.raw_sam = replace(raw, reliability=raw.frame * 0 + 0.01, controls=[control])
    inputs = run.trials.inputs
    cells = [inputs.sam.balanced({}, inputs.draw(n)).loc["grain", "people"] for n in range(300)]
    assert np.std(cells) == pytest.approx(0.6 / 3**0.5, rel=0.12)
    assert not any("no reliabilities" in note for note in inputs.notes)
