"""Published elasticities, and the accounts that they are matched to."""

import pandas as pd
import pytest

from equisam.pipeline import Run, load_study
from equisam.pipeline.starter.defaults import published
from equisam.pipeline.starter.defaults.products import catalogue, match_products

from .economies import MARKETS, matrix


def test_the_formula_gives_the_bulletins_own_elasticities(shared_data):
    sample = pd.read_csv(shared_data / "elasticities/usda_tb1929_published_sample.csv")
    table = published.table("budget_shares")
    codes = dict(zip(table["name"], table.index, strict=True))
    for row in sample.itertuples():
        found = published.income_elasticity(
            published.find_country(row.country), codes[row.category]
        )
        assert found.value == pytest.approx(row.income_elasticity, abs=0.021)


def test_at_the_income_of_the_united_states_the_elasticity_is_one_plus_beta_over_alpha():
    food = published.income_elasticity(published.find_country("usa"), "food")
    assert food.value == pytest.approx(1 - 0.108 / 0.165)


@pytest.mark.parametrize("name", ["cote d'ivoire", "CIV", "ci", "Ivory Coast"])
def test_a_country_is_found_by_any_usual_name(name):
    assert published.find_country(name).name == "Côte d'Ivoire"


def test_every_match_points_to_a_published_row():
    for product in catalogue().values():
        assert set(product.sectors) <= set(published.table("sectors").index)
        assert set(product.spending) <= set(published.table("budget_shares").index)
        assert product.processed in ("", *catalogue())


@pytest.mark.parametrize(
    ("description", "sectors"),
    [
        ("Paddy rice", "pdr"),
        ("Rice milling", "pcr"),
        ("Agricultural machinery", "ome"),
        ("Accommodation and food services", "trd"),
        ("Non-metallic minerals", "nmm"),
        ("Pêche", "fsh"),
        ("Fabricação de calçados", "lea"),
        ("Azúcar", "sgr"),
        ("Caña de azúcar", "c_b"),
        ("Fabricação e refino de açúcar", "sgr"),
        ("Extraction of crude petroleum", "oil"),
        ("Equipo de transporte", "mvh otn"),
        ("Sector 17", ""),
    ],
)
def test_names_are_matched_to_sectors(description, sectors):
    sam = pd.DataFrame([[1.0]], ["s"], ["s"])
    products = match_products(sam, {"s": "sector"}, {"s": description}).get("s", [])
    assert [code for product in products for code in product.sectors] == sectors.split()


def test_a_study_for_a_country_documents_each_row_and_runs(init):
    names = {"a-crops": "a-wheat", "c-crops": "c-wheat"}
    matrix(MARKETS).rename(index=names, columns=names).to_csv("own.csv")
    printed = init("new", "--sam", "own.csv", "--country", "Kenya")
    assert '2 of 4 activities and goods. Those of "a-other", "c-other" are assumed' in printed
    run = Run(load_study("new", "new"))
    rows = run.tables["elasticities"].set_index(["elasticity", "account"])
    assert rows["value"].between(rows["low"], rows["high"]).all()
    assert rows.loc[("armington", "c-wheat"), ["value", "status"]].tolist() == [4.45, "published"]
    assert "GTAP wht" in rows.at[("value_added", "a-wheat"), "note"]
    assert "USDA" in rows.at[("income", "c-wheat"), "source"]
    assert rows.at[("frisch", "all"), "value"] == -1.366
    assert rows.at[("armington", "all"), "status"] == "assumed"
    wheat, other = rows.loc["income", "value"][["c-wheat", "all"]]
    assert (80 * wheat + 206 * other) / 286 == pytest.approx(1, abs=0.005)
    assert set(run.solves()["status"]) == {"solved"}
