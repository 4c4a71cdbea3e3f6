"""Jobs, agri-food GDP and diets, against the cells of the SAM."""

import pytest

from equisam.errors import InputError
from equisam.models import cge

WORKERS = {"farm": 50, "mill": 10, "works": 40}
TABLES = {
    "employment": ("factor activity", [("labor", *row) for row in WORKERS.items()]),
    "population": ("household", [("poor", 30), ("rich", 10)]),
    "nutrients": ("nutrient good", [("kcal", "grain", 3000), ("kcal", "food", 2000)]),
    "food_prices": ("good", [("grain", 2), ("food", 8)]),
}
SETTINGS = {
    "jobs": True,
    "groups": {"rural": ["farm", "mill"]},
    "agrifood": {"farming": "farm", "processing": "mill", "trade": "works"},
    "diets": {"money": 1e6, "people": 1e3},
}
DROUGHT = {"parameter": "productivity", "items": "farm", "scale": 0.8}


@pytest.fixture(scope="module")
def model(economy):
    return economy(tables=TABLES, closure={"factors": {"labor": "fixed_wage"}}, **SETTINGS)


def test_jobs_are_the_workers_that_each_wage_bill_pays(model, sam):
    solution = model.solve(DROUGHT)
    results, bills = model.results(solution), cge.rebuild_sam(solution).loc["labor"]
    assert results["base"]["jobs"][["all", "labor", "rural"]].tolist() == pytest.approx(
        [100, 100, 60]
    )
    for a, count in WORKERS.items():  # the wage is fixed
        wanted = count * bills[a] / sam.at["labor", a]
        assert results["value"]["jobs_by_skill", f"{a}/labor"] == pytest.approx(wanted)


def test_trade_counts_as_far_as_it_serves_farms_and_food(model, sam):
    added = sam.loc[["labor", "capital", "land"]].sum()
    served = sam.loc["carriage", ["grain", "food"]].sum() + sam.loc["goods", ["farm", "mill"]].sum()
    share = served / sam.loc["goods"].sum()
    parts = {"farming": added["farm"], "processing": added["mill"], "trade": share * added["works"]}
    results = model.results(model.base)["value"]
    for name in ("agrifood_gdp", "agrifood_income"):
        assert results[name].to_dict() == pytest.approx(parts | {"all": sum(parts.values())})
    assert results["agrifood_jobs", "all"] == pytest.approx(60 + 40 * share)


def test_calories_count_what_is_bought_and_what_is_eaten_on_the_farm(model, sam):
    solution = model.solve(DROUGHT)
    results = model.results(solution)
    kilos = sam.loc[["grain", "farm"], "poor"].sum() / 2, sam.at["food", "poor"] / 8
    wanted = 1e6 * (3000 * kilos[0] + 2000 * kilos[1]) / 30e3 / 365
    assert results["base"]["nutrients", "kcal/poor"] == pytest.approx(wanted)
    after = results["value"]["nutrients"]
    assert after["kcal"] == pytest.approx(0.75 * after["kcal/poor"] + 0.25 * after["kcal/rich"])
    assert after["kcal/poor"] < 0.99 * wanted


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ({"population": None}, {}, "needs the people"),
        ({"food_prices": ("good", [("grain", 2)])}, {}, 'positive price for "food"'),
        ({"nutrients": ("nutrient good", [("kcal", "grian", 1)])}, {}, '"grian" is unknown'),
        ({}, {"agrifood": {"farming": "rural", "processing": "mill"}}, "Keep one"),
    ],
)
def test_missing_figures_are_named(economy, tables, settings, message):
    given = {name: table for name, table in (TABLES | tables).items() if table}
    with pytest.raises(InputError, match=message):
        economy(tables=given, **SETTINGS | settings)


def test_a_study_that_asks_for_none_of_it_has_none_of_the_blocks(standard):
    assert not [name for name in standard.calibration.options["blocks"] if "." in name]
