"""Demand estimated from a study's survey reaches its calibration and its draws."""

import numpy as np
import pandas as pd
import pytest
import yaml

from equisam.errors import InputError
from equisam.pipeline import Run, load_study
from equisam.pipeline.steps.demand import estimate_demand
from equisam.sam.survey import SurveySpec, prepare_households

GOODS = ["farm", "mill", "shop"]
SHARES, BETA = np.array([0.45, 0.25, 0.3]), np.array([-0.09, 0.02, 0.07])
GAMMA = np.array([[0.08, -0.03, -0.05], [-0.03, 0.05, -0.02], [-0.05, -0.02, 0.07]])
SURVEY = {
    "file": "homes.csv",
    "amounts": "per_household",
    "cluster": "village",
    "items": {good: good for good in GOODS},
    "demand": {"system": "aids", "prices": {good: f"p_{good}" for good in GOODS}},
}
ROLES = {
    "sector": GOODS,
    "labor": "labour",
    "capital": "capital",
    "household": "h*",
    "government": "state",
    "savings_investment": "saving",
}
ASSUMED = """elasticity,account,value,status,source
value_added,all,0.8,assumed,for a test
income,all,1,assumed,for a test
income,farm,0.2,assumed,for a test
frisch,all,-2,assumed,for a test
"""


@pytest.fixture(scope="module")
def budgets():
    """Almost ideal households, whose total spending is divided nearly as the SAM's is."""
    rng, village = np.random.default_rng(5), np.arange(600) // 6
    logs, x = rng.normal(0, 0.2, (100, 3))[village], rng.lognormal(-0.125, 0.5, 600)
    real = np.log(x) - logs @ SHARES - (logs @ GAMMA * logs).sum(axis=1) / 2
    noise = rng.normal(0, 0.015, (600, 3))
    shares = SHARES + logs @ GAMMA + np.outer(real - 0.125, BETA) + noise - noise.mean(1)[:, None]
    columns = [*GOODS, *(f"p_{good}" for good in GOODS)]
    frame = pd.DataFrame(np.hstack([shares * x[:, None], np.exp(logs)]), columns=columns)
    return frame.assign(village=village, goods=frame["mill"] + frame["shop"])


@pytest.fixture
def run(tmp_path, sam, budgets):
    (raw := tmp_path / "raw_data" / "land").mkdir(parents=True)
    (studies := tmp_path / "workflow" / "studies").mkdir(parents=True)
    sam.to_csv(raw / "sam.csv")
    budgets.to_csv(raw / "homes.csv", index=False)
    (raw / "elasticities.csv").write_text(ASSUMED)

    def run(system="aids", **changes):
        study = {
            "tables": {"elasticities": "elasticities.csv"},
            "sam": {"file": "sam.csv"},
            "survey": SURVEY | changes,
            "model": {"family": "cge", "accounts": ROLES, "demand": {"system": system}},
            "scenarios": {
                "drought": {
                    "shocks": [{"parameter": "productivity", "items": "farm", "scale": 0.9}]
                }
            },
        }
        (studies / "land.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
        return Run(load_study("land", tmp_path))

    return run


def test_the_model_gets_the_coefficients_that_made_the_survey(run):
    state = run().state
    assert state.series("aids_income").to_numpy() == pytest.approx(BETA, abs=0.005)
    assert state.series("aids_price").to_numpy() == pytest.approx(GAMMA.ravel(), abs=0.012)


def test_each_group_gets_its_own_rows_and_heads(run):
    items = {"farm": "farm", "goods": "rest"}
    found = run("les", split="homes", quantiles=2, items=items, demand={"system": "engel"})
    rows = found.data.tables["estimated_elasticities"].set_index(["account", "household"])
    assert set(rows["status"]) == {"estimated"} and len(rows) == 6
    assert "Engel curve" in rows["source"].iloc[0] and "land/homes.csv" in rows["source"].iloc[0]
    income = rows["value"].unstack()
    assert income.at["farm", "hhd-q2"] < income.at["farm", "hhd-q1"] < 1
    assert income.loc["mill"].tolist() == income.loc["shop"].tolist()
    spent = found.sam.loc[GOODS, "hhd-q1"] * income["hhd-q1"]
    marginal = found.state.series("marginal_share").unstack()["hhd-q1"]
    assert marginal.to_dict() == pytest.approx((spent / spent.sum()).to_dict())
    assert found.data.tables["survey_population"]["value"].tolist() == [300, 300]


def test_draws_keep_the_covariance_of_the_estimates(run):
    found = run()
    inputs, table = found.trials.inputs, found.data.tables["estimated_elasticities"]
    draws = np.array([inputs.draw(n)["estimated_elasticities"] for n in range(400)])
    errors = table["reliability"] * table["value"].abs()
    assert draws.std(axis=0) == pytest.approx(errors, rel=0.15)
    # Rows drawn apart would let the budget's mean elasticity stray as far as one row does.
    income = draws[:, table["elasticity"] == "income"]
    assert (income @ SHARES).std() < 0.1 * income.std(axis=0).min()


def estimates(budgets, sam, **changes):
    spec = SurveySpec(**SURVEY | changes, groups={"households": "homes", "commodities": GOODS})
    demand = estimate_demand(prepare_households(budgets, spec), spec)
    return demand, demand.source_table(sam, "demand")


def test_an_items_accounts_together_respond_as_the_item_does(budgets, sam):
    keys = {"system": "aids", "prices": {"farm": "p_farm", "goods": "p_shop"}}
    demand, table = estimates(budgets, sam, items={"farm": "farm", "goods": "rest"}, demand=keys)
    item = demand.systems[0][0].elasticity
    rows = table.set_index(["elasticity", "account", "other"])["value"].sort_index()
    assert rows["cross_price", "farm"].sum() == pytest.approx(
        item("compensated").at["farm", "goods"]
    )
    assert rows["cross_price", "farm", "mill"] / rows[
        "cross_price", "farm", "shop"
    ] == pytest.approx(5 / 6)
    income_effect = item("share")["goods"] * 5 / 11 * item()["goods"]
    own = rows["own_price", "mill", ""] + income_effect
    assert own == pytest.approx(item("compensated").at["goods", "goods"])


def test_items_with_no_price_get_an_income_elasticity_only(budgets, sam):
    gappy = budgets.assign(p_farm=budgets["p_farm"].mask(budgets.index == 3))
    demand, table = estimates(gappy, sam, demand={"system": "aids", "prices": {"farm": "p_farm"}})
    assert table[["elasticity", "account"]].to_numpy().tolist() == [
        *(["income", good] for good in GOODS),
        ["own_price", "farm"],
    ]
    assert table["value"][:3].tolist() == pytest.approx(1 + BETA / SHARES, abs=0.03)
    assert "missing or zero for 1 household (line 3): left out" in demand.notes[0]
    assert 'no prices for "mill", "shop"' in demand.notes[1]


def test_an_estimate_that_theory_rules_out_is_named_and_not_used(budgets, sam):
    demand, table = estimates(budgets.assign(mill=budgets["mill"] * budgets["p_mill"] ** 2), sam)
    assert table["account"][table["elasticity"] == "own_price"].tolist() == ["farm", "shop"]
    assert "break concavity" in demand.warnings[0]
    assert '"own_price mill" were not used' in demand.warnings[1]


def test_the_les_takes_an_inferior_good_as_nearly_fixed_and_says_so(run, budgets, tmp_path):
    inferior = budgets.assign(mill=0.05 / budgets[GOODS].sum(axis=1) ** 0.5)
    inferior.to_csv(tmp_path / "raw_data" / "land" / "homes.csv", index=False)
    found = run("les", demand={"system": "les"})
    assert 0 < found.state.series("marginal_share")["mill", "homes"] < 0.005
    assert any("mill for homes: -0." in note for note in found.calibration.notes)


def test_assumed_elasticities_give_way_so_that_the_budget_adds_up(run):
    found = run("les", demand={"system": "engel", "goods": "farm"})
    (estimated,) = found.data.tables["estimated_elasticities"]["value"]
    marginal = found.state.series("marginal_share")["farm", "homes"]
    assert marginal == pytest.approx(0.45 * estimated)


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ({"system": "aids"}, "aids needs `prices`"),
        ({"system": "aids", "prices": "unit_values"}, "need a `quantity`"),
        ({"system": "les", "goods": "fram"}, 'survey.demand.*"fram".*Did you mean "farm"'),
        (
            {"system": "aids", "prices": {"farm": "p_farm", "mill": "p_farm"}},
            "no variation in prices",
        ),
    ],
)
def test_what_cannot_be_estimated_is_refused(run, demand, message):
    with pytest.raises(InputError, match=message):
        run(demand=demand).calibration  # noqa: B018
