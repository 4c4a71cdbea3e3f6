"""Fits of a study whose prices have a closed form."""

import math

import numpy as np
import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.pipeline import Run
from equisam.pipeline.fit.scores import remarks, score

YAML = "market.yaml"


def scored(run):
    return score(run.study.fit, run.study.root, run.unfitted.indicators, run.indicators())


def test_a_hidden_elasticity_is_found_and_predicts_what_was_held_out(fitted):
    run = fitted()
    before = (run.study.root / "raw_data/market/elasticities.csv").read_bytes()
    grain, fish = run.fit.inputs.itertuples()
    assert grain.after == pytest.approx(0.7, rel=1e-4)
    assert grain.move_sd == pytest.approx(math.log(1.4) / math.log(1.09) ** 0.5, rel=1e-3)
    assert grain.informed > 0.99 and (fish.after, fish.informed) == (2, 0)

    table = run.tables["elasticities"]
    assert list(table["status"]) == ["fitted", "assumed"]
    assert table["source"][0] == "fitted, from 0.5 (assumed: a guess)"
    assert (run.study.root / "raw_data/market/elasticities.csv").read_bytes() == before

    scores = scored(run).scores
    errors = scores.set_index("use")
    assert errors.loc["held out", "error_before"] == pytest.approx(4 ** (-1 / 0.7) - 4**-2)
    assert (errors["error_after"] < 1e-3 * errors["error_before"]).all()
    notes, warnings = remarks(run.study.fit, run.fit.inputs, scores)
    assert "elasticities: fish" in notes[0] and warnings == []


def test_what_is_held_out_changes_no_digit_and_a_worse_score_is_a_warning(fitted):
    run, other = fitted(), fitted(("observed.csv", "grain,0.1", "grain,0.01"))
    assert list(run.fit.inputs["after"]) == list(other.fit.inputs["after"])
    _, (warning,) = remarks(other.study.fit, other.fit.inputs, scored(other).scores)
    assert 'raised the mean error on the held-out results "later"' in warning


def test_a_vague_observation_leaves_the_prior_and_draws_take_what_error_is_left(fitted):
    """Near the answer the precisions of the prior and of the observation add."""
    vague = ("market.yaml", "standard_error: 0.01", "standard_error: 40")
    run = fitted(vague)
    grain = run.fit.inputs.iloc[0]
    spread = math.log(1.09) ** 0.5
    slope = 100 * 0.64 ** (-1 / grain.after) * math.log(0.64) / grain.after * spread / 40
    assert 0.5 < grain.after < 0.7
    assert grain.informed == pytest.approx(slope**2 / (1 + slope**2), rel=1e-3)
    drawn = np.log([run.trials.inputs.draw(n)["elasticities"][0] for n in range(600)])
    assert drawn.std() == pytest.approx(spread / math.hypot(1, slope), rel=0.1)


@pytest.mark.parametrize("status", ["published", "estimated", "derived"])
def test_only_the_statuses_named_may_move(fitted, status):
    run = fitted(("elasticities.csv", "0.5,0.3,assumed", f"0.5,0.3,{status}"))
    assert list(run.fit.inputs["item"]) == ["fish"]
    pd.testing.assert_frame_equal(run.tables["elasticities"], run.unfitted.tables["elasticities"])


def test_declared_shares_keep_their_sum(fitted):
    run = fitted((YAML, "  held_out", "  shares: [{table: elasticities}]\n  held_out"))
    assert list(run.tables["elasticities"]["value"]) == pytest.approx([0.7, 1.8], rel=1e-4)


def test_a_range_that_holds_zero_lets_a_figure_change_sign(fitted):
    ranges = "low,high,status,source\ngrain,0.5,-1,2,assumed,a guess\nfish,2,1,3,"
    run = fitted(
        (
            "elasticities.csv",
            "reliability,status,source\ngrain,0.5,0.3,assumed,a guess\nfish,2,0.3,",
            ranges,
        ),
        ("market.py", "** -m.elasticity[g]", "** (-1 - m.elasticity[g])"),
    )
    assert run.fit.inputs["after"][0] == pytest.approx(-0.3, rel=1e-3)


def test_a_fit_that_the_model_blocks_says_what_it_met(fitted):
    wall = '    import math\n    math.sqrt(0.6 - elasticity["grain"])\n'
    run = fitted(("market.py", "    return calibration\n", f"{wall}    return calibration\n"))
    assert 0.58 < run.fit.inputs["after"][0] <= 0.6
    assert "stopped before it came to rest" in run.fit.notes[0] and "math" in run.fit.notes[0]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (
            ("observed.csv", "drought,price,grain", "drought,price,grane"),
            r'line 2.*item "grane".*"grain"',
        ),
        (("observed.csv", "percent", "%"), 'line 2: the unit "%"'),
        (("observed.csv", "percent", "growth"), "line 2: growth needs a period"),
        (("observed.csv", "boom,", "drought,price,grain,9,percent,x\nboom,"), "observed twice"),
        ((YAML, ", standard_error: 0.01", ""), "line 2: the result needs a standard error"),
        ((YAML, "{scenario: drought}", "{scenario: draught}"), 'no scenario "draught"'),
        ((YAML, "{scenario: drought}", "{item: rice}"), 'no row whose item is "rice"'),
        ((YAML, "{scenario: boom}", "{item: grain}"), "line 2: .* both fitted and held out"),
        ((YAML, "  held_out", "  inputs: paper\n  held_out"), 'reads no table "paper"'),
        ((YAML, "  held_out", "  inputs: totals\n  held_out"), "totals.csv: no input here"),
        ((YAML, "  held_out", "  statuses: published\n  held_out"), '"published" is not a choice'),
        ((YAML, "  held_out", "  prior_weight: [1, 2]\n  held_out"), "only one is observed"),
    ],
)
def test_a_mistake_is_named(fitted, edit, message):
    with pytest.raises(InputError, match=message):
        scored(fitted(edit))


def test_slopes_pass_through_a_target(fitted):
    """To double the price, the harvest must be scaled by 2^-e."""
    by = "{parameter: harvest, items: grain}"
    aim = f"targets: [{{variable: price, items: grain, set: 2, by: {by}}}]"
    seen = f"drought,harvest,grain,{100 * (2**-0.8 - 1)},percent,x\nunused,price,grain"
    run = fitted(
        (YAML, "shocks: [{parameter: harvest, items: grain, scale: 0.64}]", aim),
        ("observed.csv", "drought,price,grain", seen),
    )
    assert run.fit.inputs["after"][0] == pytest.approx(0.8, rel=1e-4)


def test_the_size_of_a_shock_is_fitted_through_its_table(fitted):
    """With e = 0.5, the price that e = 0.7 gives for 0.64 needs the harvest 0.64^(0.5 / 0.7)."""
    yearly = """def run(experiment):
    yield 2020, experiment.solve(experiment.apply(experiment.origin, 2020))

def indicators("""
    run = fitted(
        ("market.py", "def indicators(", yearly),
        (YAML, "scale: 0.64", "scale: {table: rain, item: grain}"),
        (YAML, "  totals: totals.csv", "  totals: totals.csv\n  rain: observed.csv"),
        (YAML, "  held_out", "  inputs: rain\n  held_out"),
    )
    rain = {"item": "grain", "year": "2020", "value": [0.64], "reliability": 0.2, "source": "-"}
    run.unfitted = Run(
        run.unfitted.study, tables={"rain": pd.DataFrame(rain).assign(status="assumed")}
    )
    assert run.fit.inputs["after"][0] == pytest.approx(0.64 ** (0.5 / 0.7), rel=1e-4)
