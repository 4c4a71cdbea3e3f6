"""Each recipe answers its question, on the invented economy and on Kenya's SAM."""

import re

import numpy as np
import pytest

import equisam

RECIPES = ("world_prices", "subsidy_or_cash", "trade_controls", "irrigation", "vat", "best_tariff")


@pytest.fixture(params=["repository", "kenya"])
def project(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def manual(repository):
    return (repository / "docs/recipes.md").read_text(encoding="utf-8")


def results(comparison):
    frame = comparison.indicators
    frame = frame[frame["period"] == frame["period"].max()] if "period" in frame else frame
    frame = frame.set_index(["scenario", "indicator", "item"]).sort_index()
    return frame["value"], frame["value"] - frame["base"]


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_manual_shows_the_whole_of_each_short_recipe(repository, manual, recipe):
    text = (repository / f"workflow/studies/recipe_{recipe}.yaml").read_text(encoding="utf-8")
    assert f"```yaml\n{text}```" in manual and f"(pictures/recipe_{recipe}.svg)" in manual
    assert len(text.splitlines()) <= 25 and ".py" not in text


@pytest.mark.parametrize("recipe", RECIPES[1:5])
def test_the_manual_has_the_figures_of_each_table(repository, manual, answers, recipe):
    answer = answers(repository, recipe)
    section = manual.split(f"`recipe_{recipe}`\n")[1].split("\n## ")[0].replace("−", "-")
    rows = [line.split("|")[2:] for line in section.splitlines() if line.startswith("|")][2:]
    shown = re.findall(r"-?[\d,]+\.\d+", " ".join(cell for row in rows for cell in row))
    found = answer.tables["answer"].frame().to_numpy(dtype=float).ravel()
    for text, value in zip(shown, found[~np.isnan(found)], strict=True):
        rounding = 0.51 * 10.0 ** -len(text.split(".")[1])
        assert float(text.replace(",", "")) == pytest.approx(value, abs=rounding)
    assert "<svg" in answer.figures["answer"].svg()
    defined = (repository / "docs/indicators.md").read_text(encoding="utf-8")
    defined += (repository / "docs/surveys.md").read_text(encoding="utf-8")
    assert not [name for name in set(answer.indicators["indicator"]) if f"`{name}`" not in defined]


def test_each_world_price_has_its_part_in_the_loss(project):
    result = equisam.load("recipe_world_prices", project).solve("jump")
    whole = result.indicators.set_index(["indicator", "item"])["change_pct"]
    parts = result.contributions.set_index(["indicator", "item"]).sort_index()
    for key in ("jobs", "all"), ("agrifood_gdp", "all"), ("nutrients", "calories"):
        shares = parts.loc[key].set_index("group")["contribution_pct"]
        assert shares.sum() == pytest.approx(whole[key]) and shares["Fertiliser"] < 0
    assert whole["poverty_headcount", "all"] > 0


def test_cash_of_the_same_cost_does_more_for_the_poor_and_less_for_farms(project, answers):
    value, change = results(answers(project, "subsidy_or_cash"))
    cost = value["subsidy", "budget", "fertiliser_subsidy"]
    assert value["cash", "budget", "cash_transfer"] == pytest.approx(cost) and cost > 0
    poor, farms = ("gain_per_cost", "welfare/poorest_40"), ("agrifood_gdp", "farming")
    assert 0 < value["subsidy", *poor] < value["cash", *poor] < 1
    assert change["subsidy", *farms] > max(change["cash", *farms], 0)


def test_the_poor_lifted_for_each_unit_are_those_who_cross_the_line(repository, answers):
    value, change = results(answers(repository, "subsidy_or_cash"))
    lifted = -change["cash", "poverty_headcount", "all"] / 100 * 20e6
    wanted = lifted / value["cash", "policy_cost", "all"]
    assert value["cash", "poverty_per_cost", "all"] == pytest.approx(wanted, rel=1e-5)


def test_each_control_holds_and_has_its_rent_or_its_cost(project, answers):
    value, change = results(answers(project, "trade_controls"))

    def ratio(scenario, indicator, good):
        (item,) = [i for i in value[scenario, indicator].index if good in i]
        key = scenario, indicator, item
        return value[key] / (value[key] - change[key])

    assert ratio("quota", "imports", "rice") == pytest.approx(0.5)
    assert value["quota", "rent_received"].sum() == pytest.approx(
        value["quota", "quota_rent", "rice"]
    )
    assert ratio("quota", "consumer_price", "rice") > 1
    assert ratio("ban", "exports", "maiz") < 2e-8 and ratio("ban", "producer_price", "maiz") < 1
    assert ratio("floor", "producer_price", "maiz") == pytest.approx(1.05)
    costs = value["floor", "policy_cost"]
    assert costs["all"] == pytest.approx(costs["public_purchases"] + costs["storage"])
    assert costs["storage"] > 0


def test_the_baseline_follows_official_growth_and_loans_raise_debt(project, answers):
    answer = answers(project, "irrigation")
    gdp = answer.indicators.query("scenario == 'abroad' and indicator == 'macro' and item == 'gdp'")
    official = [0.045, 0.048, *[0.052] * 3, *[0.05] * 5]
    np.testing.assert_allclose(gdp["base"].pct_change()[1:], official, rtol=1e-6)
    value, change = results(answer)
    first = answer.indicators.query("period == 2026 and indicator == 'debt'")
    first = first.set_index(["scenario", "item"]).eval("value - base")
    assert first["at_home", "domestic"] == pytest.approx(10, rel=0.1)
    assert change["abroad", "debt", "foreign"] > change["at_home", "debt", "foreign"] + 35
    assert change["abroad", "debt", "domestic"] < change["at_home", "debt", "domestic"]
    returns = [value[name, "benefit_cost_ratio", "gdp"] for name in ("at_home", "abroad")]
    assert 0 < returns[0] < returns[1]


def test_a_broader_vat_raises_the_same_revenue_at_a_lower_rate(project, answers):
    value, change = results(answers(project, "vat"))
    assert change["broad", "budget", "revenue"] == pytest.approx(0, abs=1e-4)
    assert 5 < value["broad", "vat_rate", "all"] < 15
    gains = value["broad", "equivalent_variation_pct"]
    assert gains["poorest_40"] < min(gains["all"], 0)


def test_no_tariff_on_the_grid_beats_the_best_one(project):
    swept = equisam.load("recipe_best_tariff", project).sweep("tariff")
    curve = swept.curve[swept.curve["result"].str.startswith("equivalent")]
    assert len(curve) == 66 and curve["value"].notna().all()
    variants = ["armington times", "closure"]
    highest = curve.groupby(variants)["value"].max()
    assert (swept.best.set_index(variants)["value"].sort_index() >= highest).all()
