"""Subsidies to producers, transfers and VAT, against closed forms and plain taxes."""

import numpy as np
import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.models import cge

from ..conftest import Economy

PEOPLE = {"population": ("household", [("poor", 30), ("rich", 10)])}


def assert_same_economy(one, other):
    for name in ("activity_level", "income", "government_savings", "exchange_rate"):
        np.testing.assert_allclose(one.array(name), other.array(name), rtol=1e-8)


@pytest.fixture(scope="module")
def generous(economy):
    return economy(
        input_subsidies={
            "inputs": {"inputs": "goods", "activities": "farm"},
            "wage": {"inputs": "labor", "activities": ["farm", "mill"]},
        },
        transfers={"cash": "households", "pension": "poor"},
        tables=PEOPLE,
        taxes={"new": "factor_tax"},
    )


def test_a_wage_subsidy_is_a_negative_tax_on_that_factor(generous):
    solution = generous.solve({"parameter": "input_subsidy_rate", "items": "wage", "set": 0.2})
    items = {"factor": "labor", "activity": ["farm", "mill"]}
    assert_same_economy(
        solution, generous.solve({"parameter": "factor_tax_rate", "items": items, "set": -0.2})
    )
    wages = cge.rebuild_sam(solution).loc["labor", ["farm", "mill"]].sum()
    assert generous.results(solution)["value"]["budget", "wage_subsidy"] == pytest.approx(
        0.2 * wages
    )


def test_a_subsidy_on_the_only_input_is_an_output_subsidy_of_the_same_cost(generous):
    solution = generous.solve({"parameter": "input_subsidy_rate", "items": "inputs", "set": 0.3})
    per_unit = solution.value("input_coefficient", "goods", "farm")
    saved = 0.3 * per_unit * solution.value("market_price", "goods")
    rate = saved / solution.value("activity_price", "farm")
    plain = generous.solve({"parameter": "activity_tax_rate", "items": "farm", "add": -rate})
    assert_same_economy(solution, plain)
    results = generous.results(solution)
    cost = saved * solution.value("activity_output", "farm")
    assert results["value"]["policy_cost", "inputs_subsidy"] == pytest.approx(cost)
    gain = results["value"]["equivalent_variation", "all"]
    assert results["value"]["gain_per_cost", "welfare"] == pytest.approx(gain / cost)


def test_cash_is_shared_by_head(generous):
    total = generous.solve({"parameter": "transfer_total", "items": "cash", "set": 8})
    each = generous.solve({"parameter": "transfer_per_head", "items": "cash", "set": 0.2})
    plain = generous.solve(
        {"parameter": "government_transfer", "items": "poor", "add": 6},
        {"parameter": "government_transfer", "items": "rich", "add": 2},
    )
    assert_same_economy(total, plain)
    assert_same_economy(each, plain)
    assert generous.results(total)["value"]["budget", "cash_transfer"] == pytest.approx(8)


def test_cash_that_is_split_by_account_gets_a_warning(economy):
    model = economy(transfers={"cash": "households", "pension": "poor"})
    notes = {
        name: model.path({"parameter": "transfer_total", "items": name, "set": 1})[0].notes
        for name in ("cash", "pension")
    }
    assert "equally by household account" in notes["cash"][0] and not notes["pension"]


def test_the_net_cost_leaves_out_the_tax_that_pays_for_it(generous):
    cash = {"parameter": "transfer_total", "items": "pension", "set": 5}
    solution = generous.solve(cash, closure={"government": "direct_tax"})
    results = generous.results(solution)
    raised = np.subtract(*results.loc[("budget", "income_tax"), ["value", "base"]])
    assert results["value"]["policy_cost", "net"] == pytest.approx(raised)
    assert raised == pytest.approx(5, rel=0.1)
    assert np.isnan(generous.results(generous.base)["value"]["gain_per_cost", "gdp"])


@pytest.fixture(scope="module")
def chain():
    """Wheat of 100 makes bread of 200 before tax. Wheat is exempt, and bread is not."""
    cells = {
        ("labor", "farm"): 78,
        ("tools", "farm"): 22,  # with VAT that the farm cannot reclaim
        ("farm", "wheat"): 100,
        ("wheat", "mill"): 100,
        ("tools", "mill"): 30,  # the mill reclaims it
        ("labor", "mill"): 70,
        ("mill", "bread"): 200,
        ("labor", "smith"): 50,
        ("smith", "tools"): 50,
        ("tax", "tools"): 2,
        ("tax", "bread"): 20,
        ("bread", "people"): 220,
        ("people", "labor"): 198,
        ("state", "tax"): 22,
        ("people", "state"): 22,
    }
    accounts = list(dict.fromkeys(name for cell in cells for name in cell))
    sam = pd.Series(cells).unstack().reindex(index=accounts, columns=accounts).fillna(0.0)

    roles = {"activity": ["farm", "mill", "smith"], "commodity": ["wheat", "bread", "tools"]}
    roles |= {"labor": "labor", "household": "people", "government": "state", "sales_tax": "tax"}
    return lambda **vat: Economy(
        sam,
        {},
        {
            "accounts": roles,
            "demand": {"system": "cobb_douglas"},
            "closure": {"government": "direct_tax", "numeraire": "labor"},
            "vat": vat,
        },
    )


def test_vat_cascades_through_an_exempt_good_and_not_through_a_taxed_one(chain):
    model = chain(rate=0.1, exempt="wheat")
    np.testing.assert_allclose(model.base.array("vat_coverage"), 1)

    def bread(*shocks):
        return 220 * model.solve(*shocks).value("purchaser_price", "bread", "people")

    rate = {"parameter": "vat_standard_rate", "set": 0.25}
    assert bread(rate) == pytest.approx(1.25 * (198 + 0.25 * 20))
    assert bread(rate, {"parameter": "vat_exempt", "set": 0}) == pytest.approx(1.25 * 198)
    zero_rated = {"parameter": "vat_special", "items": "bread", "set": 1}
    assert bread(rate, zero_rated) == pytest.approx(198 + 0.25 * 20)
    exempt = {"parameter": "vat_exempt", "items": "bread", "set": 1}
    assert bread(rate, exempt) == pytest.approx(198 + 0.25 * (20 + 30))


def test_a_rate_that_the_sam_does_not_bear_out_is_partly_collected(chain):
    model = chain(rate=0.2, exempt="wheat")
    assert model.base.series("vat_coverage")[["bread", "tools"]].tolist() == pytest.approx(
        [0.5, 0.5]
    )
    assert model.results(model.base)["value"]["budget", "vat"] == pytest.approx(22)


@pytest.mark.parametrize(
    "vat",
    [
        {"rate": 0.05},
        {"rate": 0.3, "exempt": "grain", "rates": {"oil": 0.02}, "booked_in": "vat"},
        {"rate": 0},
    ],
)
def test_vat_gives_back_the_sam_and_stays_in_balance(economy, sam, vat):
    model = economy(vat=vat)
    np.testing.assert_allclose(cge.rebuild_sam(model.base), sam, atol=1e-8)
    budget = model.results(model.base)["value"]["budget"]
    assert budget["vat"] + budget["sales_tax"] == pytest.approx(sam.loc["vat"].sum())
    dearer = model.solve({"parameter": "vat_standard_rate", "add": 0.05})
    assert model.results(dearer)["value"]["vat_revenue", "all"] > budget["vat"] + 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vat": {"rate": 16}}, "less than 1"),
        ({"vat": {"rate": 0.1, "exempt": "oil", "rates": {"oil": 0}}}, "both exempt"),
        ({"vat": {"rate": 0.1, "booked_in": "state"}}, "holds no sales tax"),
        ({"input_subsidies": {"a": {"inputs": "oil", "activities": "farm"}}}, "none of"),
        ({"input_subsidies": {"a": {"inputs": "oil"}, "b": {"inputs": "all"}}}, "already covers"),
        ({"transfers": {"cash": "firms"}}, "has the role enterprise"),
    ],
)
def test_settings_that_make_no_sense_are_refused(economy, settings, message):
    with pytest.raises(InputError, match=message):
        economy(**settings)


def test_a_consumer_subsidy_costs_what_its_new_rate_adds(generous):
    solution = generous.solve({"parameter": "subsidy_rate", "add": 0.1})
    results, rate = generous.results(solution)["value"], solution.array("subsidy_rate")[0]
    wanted = 0.1 / rate * solution.array("price_subsidy").sum()
    assert results["policy_cost", "subsidies"] == pytest.approx(wanted)
    dearer = generous.solve({"parameter": "world_import_price", "scale": 1.2})
    assert generous.results(dearer)["value"]["policy_cost", "all"] == 0
