"""Growth by year, public capital, debt and present values, against sums done by hand."""

import numpy as np
import pytest

from equisam.errors import InputError
from equisam.models import cge

RATE = 0.03
STEADY = [(name, "all", RATE) for name in ("population", "supply", "trend")]
DEBTS = {"domestic": (100, 0.04), "foreign": (200, 0.02), "private_foreign": (50, 0.05)}
CANAL = {"stock": 40, "elasticity": 0.2, "depreciation": 0.1, "upkeep": 0.05}
TABLES = {
    "growth": ("rate account", [*STEADY, ("depreciation", "all", 0.05)]),
    "public_capital": ("capital item", [("canal", *item) for item in CANAL.items()]),
    "debt": (
        "debt item",
        [
            (d, *item)
            for d, pair in DEBTS.items()
            for item in zip(("stock", "interest_rate"), pair, strict=True)
        ],
    ),
}
SETTINGS = {
    "dynamics": {"periods": [2020, 2021, 2022, 2024]},
    "public_capital": {"canal": {"raises": "farm"}},
    "debt": True,
    "appraisal": {"discount_rate": 0.1},
}
BUILD = {"parameter": "public_investment", "set": 5, "start": 2021, "end": 2022}


@pytest.fixture(scope="module")
def model(economy):
    return economy(tables=TABLES, **SETTINGS)


@pytest.fixture(scope="module")
def results(model):
    base = model.path()

    def of(*shocks, **keys):
        path = model.path(*shocks, **keys)
        return {
            now.period: cge.indicators(then.solution, now.solution).set_index(["indicator", "item"])
            for then, now in zip(base, path, strict=True)
        }

    return of


def change(frame, *key):
    return frame.at[key, "value"] - frame.at[key, "base"]


def test_debt_keeps_its_ratio_to_gdp_on_a_steady_path(model, results):
    for frame in results().values():
        ratio = 100 * 300 * (1 + RATE) / model.base.value("gdp")
        assert frame.at[("debt_to_gdp", "public"), "value"] == pytest.approx(ratio)
        assert frame.at[("budget", "interest"), "value"] == pytest.approx(0, abs=1e-8)


def test_public_capital_raises_productivity_from_the_next_period(model):
    path = {outcome.period: outcome.solution for outcome in model.path(BUILD)}
    for year, added in {2021: 0, 2022: 5, 2024: 5 * (0.81 + 0.9 + 1)}.items():
        usual = 40 * (1 + RATE) ** (year - 2020)
        wanted = [(1 + added / usual) ** 0.2, 1, 1]
        np.testing.assert_allclose(path[year].array("productivity"), wanted, rtol=1e-12)


@pytest.mark.parametrize("source", ["home", "foreign_loans", "grants", "taxes"])
def test_each_source_of_finance_leaves_its_own_trace(results, source):
    financed = [{"parameter": "financing_share", "items": source, "set": 1}] * (source != "home")
    path = results(BUILD, *financed)
    first, second = path[2021], path[2022]
    cost = first.at[("budget", "canal_investment"), "value"]
    assert cost == pytest.approx(5, rel=0.02)
    assert change(first, "borrowing", "public") == pytest.approx(
        -change(first, "budget", "savings") + 6.18 * change(first, "exchange_rate", "all")
    )
    abroad = change(first, "borrowing", "foreign") - 6.18 * change(first, "exchange_rate", "all")
    traces = {"foreign_loans": abroad, "grants": change(first, "budget", "grants")}
    traces["taxes"] = change(first, "budget", "financing_tax")
    assert traces == pytest.approx({name: cost * (name == source) for name in traces}, abs=1e-7)
    rates = [frame.at[("exchange_rate", "all"), "value"] for frame in (first, second)]
    interest = 0.04 * change(first, "debt", "domestic") + 0.02 * abroad * rates[1] / rates[0]
    assert change(second, "budget", "interest") == pytest.approx(interest)


def test_a_wider_current_deficit_becomes_private_debt_that_households_serve(model):
    path = model.path({"parameter": "foreign_savings", "add": 10, "start": 2021, "end": 2021})
    later = path[2].solution
    assert later.value("debt", "private_foreign") == pytest.approx(50 * (1 + RATE) ** 2 + 10)
    paid = sum(later.value("payment", "world", h, "interest") for h in ("poor", "rich"))
    assert paid == pytest.approx(0.5 * later.value("exchange_rate"))


def test_present_values_are_the_discounted_sums_of_yearly_differences(results):
    path = results(BUILD)
    years = {2020: 2020, 2021: 2021, 2022: 2022, 2023: 2022, 2024: 2024}
    streams = {"gdp": ("macro", "gdp"), "cost": ("policy_cost", "all")}
    streams["welfare"] = "equivalent_variation", "all"  # on a steady path, at base prices too
    wanted = {
        name: sum(
            change(path[solved], *key) / 1.1 ** (year - 2020) for year, solved in years.items()
        )
        for name, key in streams.items()
    }
    last = path[2024]["value"].sort_index()
    assert last["present_value"][list(wanted)].to_dict() == pytest.approx(wanted)
    assert last["benefit_cost_ratio", "gdp"] == pytest.approx(wanted["gdp"] / wanted["cost"])


def test_borrowing_under_a_closure_that_forbids_it_gets_a_warning(model):
    notes = model.path(BUILD, closure={"government": "direct_tax"})[1].notes
    assert "To borrow, choose `government: savings`" in notes[0]


def by_year(economy, *rows):
    table = ("rate account year", [("depreciation", "all", "", 0.05), *rows])
    return economy(dynamics={"periods": [2020, 2021, 2024]}, tables={"growth": table})


def test_rates_by_year_compound_and_the_narrower_row_holds(economy):
    model = by_year(
        economy,
        ("population", "all", "", 0.01),
        ("population", "all", "2022..2023", 0.04),
        ("population", "rich", "2024", -0.02),
        ("trend", "all", "2021", 0.05),
        ("trend", "all", "2022..2030", 0),
    )
    _, second, last = (outcome.solution for outcome in model.path())
    np.testing.assert_allclose(second.array("household_size"), 1.01)
    np.testing.assert_allclose(
        last.array("household_size"), 1.01 * 1.04**2 * np.array([1.01, 0.98])
    )
    assert last.value("government_scale") == pytest.approx(1.05)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("trend", "all", "2021..2023", 0.02)], "not for 2024"),
        ([("trend", "all", "2021..2024", 0.02), ("trend", "all", "2022", 0)], "both set"),
        ([("trend", "all", "soon", 0.02)], "not a year"),
        ([("capital_return", "all", "2021", 0.1)], "holds for all years"),
    ],
)
def test_years_that_leave_a_gap_or_clash_are_refused(economy, rows, message):
    with pytest.raises(InputError, match=message):
        by_year(economy, *rows)


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ({}, {"dynamics": None}, "Add `model.dynamics`"),
        ({}, {"public_capital": {"road": {"raises": "all"}}}, 'give "road" a positive stock'),
        ({"debt": ("debt item", [("domestic", "interest_rate", 5)])}, {}, "5% is 0.05"),
        ({"debt": ("debt item", [("domestic", "stock", 5)])}, {}, 'add "interest_rate"'),
        ({"debt": ("debt item", [("external", "stock", 5)])}, {}, '"external" is unknown'),
    ],
)
def test_missing_figures_are_named(economy, tables, settings, message):
    with pytest.raises(InputError, match=message):
        economy(tables=TABLES | tables, **SETTINGS | settings)
