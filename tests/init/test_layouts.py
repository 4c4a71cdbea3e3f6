"""Publishers' layouts, the steps that `init` proposes for them, and what it says."""

import re
from pathlib import Path

import pandas as pd
import pytest

from equisam.pipeline import Run, load_study
from equisam.pipeline.starter.from_sam import proposed_study
from equisam.sam import gdp

from .economies import MARKETS, SECTORS, in_stages, matrix

STUDY = Path("new/workflow/studies/new.yaml")


@pytest.fixture
def start(init):
    def run(sam, *options):
        (sam if isinstance(sam, pd.DataFrame) else matrix(sam)).to_csv("own.csv")
        printed = init("new", "--sam", "own.csv", *options)
        return Run(load_study("new", "new")), printed

    return run


def assert_is(run, payments):
    """The study's SAM is this one, and the model takes it."""
    expected = matrix(payments)
    assert sorted(run.sam.index) == sorted(expected.index)
    pd.testing.assert_frame_equal(run.sam.reindex_like(expected), expected, atol=1e-3)
    assert run.calibration


@pytest.mark.parametrize(
    "layout",
    [
        {"households": "farm 40, mill 110, gov 36, savings 14, depry 20", "depry": "savings 20"},
        {"row": "farm 18, mill 35, trdmg 7, savings 10", "trdmg": "mill 7"},
        {"savings": "farm 2, mill 28, public investment 20", "public investment": "mill 20"},
        {
            "labor": "regional household 120",
            "capital": "regional household 100",
            "households": "farm 40, mill 110, dtax 5",
            "dtax": "regional household 5",
            "regional household": "households 155, gov 36, savings 34",
        },
    ],
    ids=["depreciation", "international transport", "public investment", "regional household"],
)
def test_an_account_that_is_part_of_another_joins_it(start, layout):
    run, _ = start(SECTORS | layout)
    taxed = {"households": "farm 40, mill 110, gov 31, dtax 5, savings 34", "dtax": "gov 5"}
    assert_is(run, SECTORS | (taxed if "dtax" in layout else {}))


def test_dust_is_dropped_with_a_note_and_no_alarm(start):
    sam = matrix(SECTORS | {"etax": "gov 0"})
    sam.loc["etax", "mill"] = 0.00013
    run, printed = start(sam)
    assert_is(run, SECTORS)
    assert 'Dropped "etax"' in run.balanced.notes[0]
    assert "Warning" not in printed


def test_non_profits_are_a_household(start):
    giving = {"households": "farm 40, mill 104, NPISH 6, gov 36, savings 34", "NPISH": "mill 6"}
    run, _ = start(SECTORS | giving)
    assert run.study.settings["accounts"]["household"] == ["households", "NPISH"]
    assert set(run.solves()["status"]) == {"solved"}


def test_wages_that_households_pay_go_through_a_sector(start):
    hiring = {"households": "farm 40, mill 110, labor 3, gov 36, savings 34"}
    run, _ = start(SECTORS | hiring | {"labor": "households 123"})
    assert run.sam.at["labor", "direct_services"] == pytest.approx(3)
    assert run.sam.at["direct_services", "households"] == pytest.approx(3)
    assert run.calibration


def test_the_stages_of_a_good_become_an_activity_and_a_commodity_with_its_tariff(start):
    run, printed = start(in_stages())
    accounts = run.study.settings["accounts"]
    assert accounts["activity"] == ["ACmaiz", "ACacero", "ACropa", "AChotel"]
    paid = run.sam["COMropa"]
    assert paid[paid != 0].to_dict() == pytest.approx(
        {"ACropa": 102, "resto del mundo": 25, "tariffs": 3, "impuestos indirectos": 6}
    )
    roles = {account: role for role, members in accounts.items() for account in members}
    assert gdp(run.sam, roles).tolist() == pytest.approx([4 * 79] * 3)
    assert "CHECK" not in printed and "no_tariffs" in run.study.scenarios


def test_the_economy_is_printed_and_what_is_implausible_is_flagged(start):
    stocks = {"savings": "farm 2, mill 108, stocks -60", "stocks": "mill -60"}
    _, printed = start(SECTORS | stocks)
    assert "a GDP of 220." in printed
    assert "government consumption 13.6%" in printed and "imports 31.8%" in printed
    assert "farming 27.3%" in printed and "direct taxes 16.4%" in printed
    assert "implausible: stock changes at -27.3% of GDP." in printed


def test_guesses_merge_nothing_and_carry_no_scenario_until_they_are_confirmed(start):
    numbers = [str(n) for n in range(1, len(MARKETS) + 1)]
    run, printed = start(pd.DataFrame(matrix(MARKETS).to_numpy(), numbers, numbers))
    assert list(run.sam.index) == numbers
    assert "no_tariffs" not in run.study.scenarios and "half_sales_tax" not in run.study.scenarios
    assert 'CHECK "12", taken as' in printed and "transposed" not in printed
    [warning] = run.study.sam.warnings()
    assert '"5"' in warning and warning in printed

    STUDY.write_text(re.sub(r".*# CHECK.*\n", "", STUDY.read_text()))
    assert load_study("new", "new").sam.warnings() == []


def test_a_merger_that_is_a_guess_is_a_question_and_works_once_uncommented(start):
    layout = {"households": "farm 40, mill 110, gov 36, savings 14, zz 20", "zz": "savings 20"}
    _, printed = start(SECTORS | layout)
    assert 'Are "savings", "zz" parts of one account' in printed and "Merged" not in printed
    text = re.sub(r"# (.*# CHECK, then uncomment)", r"\1", STUDY.read_text())
    STUDY.write_text(
        text.replace("savings_investment: [savings, zz]", "savings_investment: savings")
    )
    run = Run(load_study("new", "new"))
    assert run.calibration and run.sam.at["savings", "households"] == pytest.approx(34)


def test_those_who_rent_land_are_farms_whatever_they_are_called():
    names = {"a-crops": "a-ensete", "c-crops": "c-ensete"}
    study = proposed_study(matrix(MARKETS).rename(index=names, columns=names))
    groups = study.keys["model"]["groups"]
    assert (groups["agriculture"], groups["food"]) == (["a-ensete"], ["c-ensete"])


@pytest.mark.parametrize("preset", ["ifpri_standard", "pep_1_1"])
def test_a_preset_is_not_overridden_by_the_starter(start, preset):
    run, _ = start(MARKETS, "--preset", preset)
    assert run.study.settings.keys() == {"preset", "accounts", "groups", "trade"}
    assert set(run.solves()["status"]) == {"solved"}


def test_peps_export_accounts_and_taxes_on_factors_keep_their_roles(init, shared_data):
    printed = init("new", "--sam", shared_data / "sams/pep_1_1.xls", "--preset", "pep_1_1")
    accounts = load_study("new", "new").settings["accounts"]
    assert accounts["export"] == ["X.AGR", "X.FOOD", "X.OTHIND", "X.SER"]
    assert accounts["factor_tax"] == ["AG.USK", "AG.SK", "AG.CAP"]
    assert "needs an edit" not in printed and "Warning" not in printed
