"""`equisam check`, and the roles that it proposes."""

import json

import numpy as np
import pandas as pd
import pytest

from equisam.cli import main
from equisam.io import read_matrix
from equisam.sam import balance, check, gdp, propose_roles

ROLES = [
    *["activity"] * 2,
    *["commodity"] * 2,
    *["labor", "capital", "household", "household", "government", "import_tax"],
    *["savings_investment", "rest_of_world"],
]


def test_a_sound_sam(island):
    found = check(island)
    assert (found.status, found.max_imbalance, found.decimals) == ("balanced", 0, 0)
    assert not (found.empty or found.one_sided or len(found.stranded))
    assert len(found.blocks) == 1
    assert found.negative.to_numpy().tolist() == [["savings", "gov", -5]]
    assert found.accounts["role"].tolist() == ROLES
    assert found.gdp.to_dict() == {"production": 349, "income": 349, "expenditure": 349}


def test_the_three_measures_of_gdp_are_taken_from_different_cells(island):
    island.loc["labor", "a-farm"] += 1
    island.loc["c-food", "world"] += 2
    assert gdp(island).to_dict() == {"production": 349, "income": 350, "expenditure": 351}


def test_rounding_is_told_apart_from_an_error(noisy):
    rounded = balance(noisy).sam.round(1)
    assert check(rounded).status == "rounding"
    rounded.loc["labor", "a-farm"] += 2
    status = check(rounded).accounts["status"]
    assert status.index[status == "unbalanced"].tolist() == ["a-farm", "labor"]


def test_empty_one_sided_and_disconnected_accounts(island, equisam):
    accounts = [*island.index, "spare", "stocks", "x", "y"]
    sam = island.reindex(index=accounts, columns=accounts, fill_value=0.0)
    sam.loc["c-food", "stocks"] = sam.loc["x", "y"] = sam.loc["y", "x"] = 7.0
    sam.to_csv("odd.csv")
    printed = equisam("check", "odd.csv")
    assert 'Empty accounts: "spare"' in printed
    assert 'only pay or only receive: "stocks"' in printed
    assert "Disconnected blocks: 2" in printed and '"x", "y"' in printed
    assert "c-food 143 136 +7 no" in printed


def test_balancing_is_not_offered_as_the_cure_for_a_gross_gap(tmp_path, capsys):
    file = tmp_path / "sam.csv"
    for cell, slight in ((97, True), (10, False)):
        file.write_text(f",a,b,c\na,0,100,0\nb,0,0,100\nc,{cell},0,0\n")
        with pytest.raises(SystemExit):
            main(["check", str(file)])
        printed = " ".join(capsys.readouterr().out.split())
        assert ("mends this" in printed) == slight != ("Look for a mistake" in printed)


def test_the_text_report(equisam):
    printed = equisam("check", "island.csv")
    for finding in (
        "Read island.csv, B2:M13 12 accounts, total 2,018",
        "every account balances",
        "Negative cells: 1 row column value savings gov -5",
        "household (2): hh-rural, hh-urban",
        "production 349 income 349 expenditure 349",
    ):
        assert finding in printed
    assert "gov as government: " in equisam("check", "island.csv", "--all")


def test_the_json_report_of_an_unbalanced_sam_exits_with_zero(equisam, noisy):
    found = json.loads(equisam("check", "noisy.csv", "--json"))
    gaps = noisy.sum(axis=1) - noisy.sum(axis=0)
    assert (found["format"], found["accounts"], found["status"]) == (1, 12, "unbalanced")
    assert found["total"] == pytest.approx(noisy.to_numpy().sum())
    assert found["max_imbalance"] == pytest.approx(gaps.abs().max())
    assert found["by_account"]["gov"]["imbalance"] == pytest.approx(gaps["gov"])


@pytest.mark.parametrize("cells", [[[0, 0], [0, 0]], [[1, 0], [0, 2]], [[0, 1], [0, 0]]])
def test_a_matrix_that_is_no_economy_is_still_checked(cells):
    found = check(pd.DataFrame(cells, ["x", "y"], ["x", "y"]))
    assert found.total == np.sum(cells)
    assert not found.accounts["sure"].all()


@pytest.mark.parametrize(
    ("file", "status"),
    [
        ("kenya_2019.csv", "rounding"),
        ("philippines_2018.csv", "rounding"),
        ("zimbabwe_1991.inc", "rounding"),
        ("japan_2005.csv", "balanced"),
        ("pep_1_1.xls", "balanced"),
        ("mozambique_macro.csv", "unbalanced"),
        ("kenya_85_noisy.csv", "unbalanced"),
    ],
)
def test_published_sams_and_their_gdp_once_balanced(shared_data, file, status):
    frame = read_matrix(shared_data / "sams" / file).frame
    found = check(frame)
    assert found.status == status
    measures = gdp(balance(frame, engine="newton").sam, found.accounts["role"])
    np.testing.assert_allclose(measures, measures["income"], rtol=1e-10)


def test_a_name_does_not_outweigh_the_flows(island):
    names = {"savings": "capital account", "capital": "k", "hh-rural": "farm workers"}
    assert propose_roles(island.rename(index=names, columns=names))["role"].tolist() == ROLES


@pytest.mark.parametrize("file", ["kenya_2019.csv", "zimbabwe_1991.inc", "japan_2005.csv"])
def test_the_flows_alone_show_the_main_roles(shared_data, file):
    frame = read_matrix(shared_data / "sams" / file).frame
    named = propose_roles(frame)["role"].to_numpy()
    numbers = [f"n{i}" for i in range(len(frame))]
    unnamed = propose_roles(pd.DataFrame(frame.to_numpy(), numbers, numbers))["role"].to_numpy()
    main = ["activity", "commodity", "sector", "household", "government", "rest_of_world"]
    for role in main:
        assert ((unnamed == role) == (named == role)).all(), role
