"""Roles are right, or not sure."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equisam.io import read_matrix
from equisam.sam import propose_roles
from equisam.sam.proposal.profiles import KINDS
from equisam.sam.proposal.search import Search

from .economies import MARKET_ROLES, MARKETS, SECTORS, matrix


def relabelled(sam, labels):
    return pd.DataFrame(sam.to_numpy(), labels, labels)


@pytest.mark.parametrize(
    "institutions",
    [
        "Wages|Operating surplus|Land|Rural households|Urban households|Government|Sales taxes"
        "|Import duties|Income tax|Capital account|Rest of the world",
        "Travail|Capital|Terre|Ménages ruraux|Ménages urbains|État|Impôts sur les produits"
        "|Droits de douane|Impôts directs|Épargne|Reste du monde",
        "Trabajo|Capital|Tierra|Hogares 1|Hogares 2|Gobierno|IVA|Aranceles"
        "|Impuestos directos|Ahorro-inversión|Resto del mundo",
        "Trabalho|Capital|Terra|Famílias 1|Famílias 2|Governo|ICMS|Imposto de importação"
        "|Imposto de renda|Poupança|Resto do mundo",
        "L.ALL|K.CAP|K.LAND|AG.HRP|AG.HUP|AG.GVT|AG.TI|AG.TM|AG.TD|OTH.INV|AG.ROW",
        "UnSkil|Captl|LandR|hhsld1|hhsld2|gov|indtx|imptx|dirtx|inv|row",
    ],
    ids=["English", "French", "Spanish", "Portuguese", "PEP", "GTAP"],
)
def test_each_language_and_convention_is_sure_and_right(institutions):
    found = propose_roles(relabelled(matrix(MARKETS), [*"1234", *institutions.split("|")]))
    assert found["role"].tolist() == MARKET_ROLES
    assert found["sure"].all()


@settings(max_examples=5, derandomize=True, deadline=None)
@given(st.permutations(list(MARKETS)))
def test_no_sure_role_is_wrong_when_labels_are_shuffled(labels):
    found = propose_roles(relabelled(matrix(MARKETS), labels))
    swapped = {"labor", "capital", "land"}, {"sales_tax", "import_tax"}  # flows cannot tell
    for role, sure, right in zip(found["role"], found["sure"], MARKET_ROLES, strict=True):
        assert not sure or role == right or any({role, right} <= alike for alike in swapped)


def test_flows_alone_show_production_but_not_which_factor_or_tax_an_account_is():
    found = propose_roles(relabelled(matrix(MARKETS), [str(n) for n in range(len(MARKETS))]))
    assert found["sure"].iloc[:4].all()
    assert not found["sure"].iloc[[4, 5, 6, 10, 11]].any()
    assert (found["role"] == MARKET_ROLES)[found["sure"]].all()


def test_a_government_that_lives_on_factor_income_is_not_taken_for_a_household():
    sam = matrix(
        SECTORS
        | {
            "labor": "households 100, gov 20",
            "capital": "households 70, gov 30",
            "households": "farm 40, mill 110, gov 26, savings 34",
            "gov": "mill 30, households 40, savings 6",
        }
    )
    assert propose_roles(sam).loc["gov", ["role", "sure"]].tolist() == ["government", True]


def test_a_closed_economy_has_no_rest_of_the_world_even_with_a_sector_that_adds_no_value():
    sam = matrix(
        {
            "pit": "labor 25, capital 15",
            "furnace": "pit 40, tools 5",
            "tools": "furnace 45, labor 60, capital 40",
            "labor": "households 85",
            "capital": "households 55",
            "households": "tools 100, government 25, investment 15",
            "government": "tools 25",
            "investment": "tools 15",
        }
    )
    institutions = ["labor", "capital", "household", "government", "savings_investment"]
    assert propose_roles(sam)["role"].tolist() == ["sector"] * 3 + institutions


def test_a_tax_larger_than_exports_is_no_export_tax():
    sam = matrix(MARKETS | {"c-crops": "a-crops 100, stax 17, mtax 3", "row": "c-other 85"})
    found = propose_roles(sam.rename(index={"stax": "xtax"}, columns={"stax": "xtax"}))
    assert found.at["xtax", "role"] == "sales_tax"


def test_a_tax_that_only_imports_pay_is_a_tariff():
    apart = {"c-other": "a-other 400, stax 20, m-other 60", "m-other": "row 51, ttax 9"}
    buying = {"hh-urban": "c-crops 35, c-other 109, m-other 34, dtax 22, s-i 40", "ttax": "gov 9"}
    found = propose_roles(matrix(MARKETS | apart | buying))
    assert found.loc["ttax", ["role", "sure"]].tolist() == ["import_tax", True]


def test_an_activity_whose_output_is_nearly_all_eaten_at_home_is_an_activity():
    sam = matrix(MARKETS)
    sam.loc["a-crops", ["c-crops", "hh-rural"]] = 0.4, 99.6
    sam.loc["c-crops", "hh-rural"] = 0.0
    assert propose_roles(sam).at["a-crops", "role"] == "activity"


def test_the_cost_of_a_change_of_kind_is_that_of_the_reading_worked_out_afresh(monkeypatch):
    monkeypatch.setattr(Search, "_whole", lambda self, kinds: 0.0)
    random = np.random.default_rng(0)
    flows = matrix(MARKETS).to_numpy()
    search = Search(flows, random.random((len(flows), len(KINDS))))
    kinds = random.integers(len(KINDS), size=len(flows))
    changes = search.changes(kinds)
    for account, kind in random.integers(changes.shape, size=(60, 2)):
        other = np.where(np.arange(len(kinds)) == account, kind, kinds)
        assert changes[account, kind] == pytest.approx(search.cost(other) - search.cost(kinds))


@pytest.mark.parametrize(
    ("file", "roles"),
    [
        ("italy_2021.xlsx", {"Electricity": "sector", "Government": "government"}),
        ("kazakhstan_macro_2017.xlsx", {"TC": "sales_tax", "TE": "export_tax"}),
        ("kazakhstan_gtap.dat", {"trdmg": "rest_of_world", "depry": "savings_investment"}),
        ("rwanda_model.xlsx", {"xtax": "sales_tax", "g-i": "savings_investment"}),
        ("turkey.xlsx", {"hh": "household", "vat_sec5": "sales_tax", "imp-exp": "rest_of_world"}),
    ],
)
def test_published_sams(shared_data, file, roles):
    found = propose_roles(read_matrix(shared_data / "sams" / file).frame).loc[list(roles)]
    assert found["role"].to_dict() == roles
    assert found["sure"].all()
