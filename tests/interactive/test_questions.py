"""Targets, closures and baselines in the CGE, with poverty from a survey."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import bisect

import equisam
from equisam.errors import InputError, SolveError
from equisam.models.scenario import Scenario
from equisam.pipeline import Run

FOOD_TARIFF = {"parameter": "import_tax_rate", "items": "c-food"}
QUOTA = {
    "variable": "imports",
    "items": "c-food",
    "scale": 0.7,
    "bound": "at_most",
    "by": FOOD_TARIFF,
}
FREE_TRADE = {"parameter": "import_tax_rate", "set": 0}
HARVEST = {"parameter": "productivity", "items": "a-farm", "scale": 1.2}


def test_a_quota_is_the_tariff_that_bisection_finds(isle, value):
    def imports(rate):
        return isle.solve(shocks=FOOD_TARIFF | {"set": rate}).solution.value("imports", "c-food")

    goal = 0.7 * isle.solve().solution.value("imports", "c-food")
    rate = bisect(lambda rate: imports(rate) - goal, 0.21, 0.9, xtol=1e-10)
    result = isle.solve(targets=[QUOTA])
    assert result.solution.value("import_tax_rate", "c-food") == pytest.approx(rate, abs=1e-9)
    assert value(result, "instrument", "import_tax_rate[c-food]") == pytest.approx(rate, abs=1e-9)


def test_no_tariff_bans_a_good_that_differs_from_the_home_one(isle):
    with pytest.raises(SolveError, match=r"out of reach.* nearest it got is"):
        isle.solve(targets=[QUOTA | {"scale": 0}])


def test_a_transfer_that_costs_what_free_trade_does(isle, value):
    cost = {"scenario": "free_trade", "items": "income_tax"}  # what households pay in its place
    target = {"indicator": "budget", "items": "cash_transfers", "add": cost, "by": "cash_transfer"}
    free = isle.solve("free_trade")
    lost = value(free, "budget", "income_tax") - value(free, "budget", "income_tax", "base")
    assert value(isle.solve(targets=target), "budget", "cash_transfers") == pytest.approx(lost)
    assert lost > 10


@pytest.mark.parametrize("indicator", ["poverty_gap", "poverty_headcount"])
def test_a_target_on_poverty(isle, value, indicator):
    result = isle.solve(targets={"indicator": indicator, "scale": 0.83, "by": "productivity"})
    goal, needed = (
        0.83 * value(result, indicator, column="base"),
        result.solution.array("productivity")[0],
    )
    short = isle.solve(shocks={"parameter": "productivity", "set": needed * (1 - 1e-6)})
    assert value(result, indicator) <= goal * (1 + 1e-9) < value(short, indicator)


def test_poverty_is_split_among_the_shocks(isle, value):
    both, one, other = (isle.solve(shocks=s) for s in ([HARVEST, FREE_TRADE], HARVEST, FREE_TRADE))
    for indicator in ("poverty_headcount", "gini"):
        v0 = value(both, indicator, column="base")
        v12, v1, v2 = (value(result, indicator) for result in (both, one, other))
        parts = both.contributions.query("indicator == @indicator and item == 'all'")
        assert parts["contribution"].tolist() == pytest.approx(
            [(v1 - v0 + v12 - v2) / 2, (v2 - v0 + v12 - v1) / 2], abs=1e-9
        )
        assert v12 != v0


def test_a_named_closure_is_that_of_a_study_which_declares_it(isle, project):
    (project / "workflow/studies/other.yaml").write_text(
        "extends: isle\nmodel: {closure: {government: sales_tax}}\n"
    )
    declared = equisam.load("other", project).solve(shocks=FREE_TRADE).indicators
    named = isle.solve("free_trade", closure={"government": "sales_tax"}).indicators
    assert named["value"].tolist() == pytest.approx(declared["value"].tolist(), abs=1e-9)
    assert not np.allclose(named["value"], isle.solve("free_trade").indicators["value"])
    with pytest.raises(InputError, match='Did you mean "sales_tax"'):
        isle.solve(closure={"government": "salestax"})


def test_a_shock_that_the_closure_undoes_is_named_beside_one_that_counts(isle):
    undone = {"parameter": "direct_tax_rate", "items": "households", "add": 0.05}
    [note] = isle.solve(shocks=[HARVEST, undone]).notes
    assert 'shock 2, to "direct_tax_rate", changes nothing' in note
    with pytest.warns(UserWarning, match="changes nothing"):
        isle.solve(shocks=undone)


def test_the_base_follows_official_growth_and_scenarios_inherit_its_productivity(years):
    base, drought = years.solve(), years.solve("drought")
    gdp = base.indicators.query("indicator == 'macro' and item == 'gdp'")["value"].to_numpy()
    assert gdp / gdp[0] == pytest.approx([1, 1.05**2, 1.05**3 * 1.07**2], rel=1e-9)
    for year, factors in ((2022, [1, 1]), (2025, [0.9, 1])):
        fitted = base.solutions[year].array("productivity")
        assert drought.solutions[year].array("productivity") == pytest.approx(fitted * factors)
        assert fitted[0] > 1.01
    changes = drought.indicators.query("indicator == 'macro' and item == 'gdp'")["change_pct"]
    assert changes.iloc[:2].tolist() == pytest.approx([0, 0], abs=1e-9) and changes.iloc[2] < -1


def test_each_draw_meets_the_target_with_an_instrument_of_its_own(isle):
    study = isle.run.study
    scenarios = {"base": study.scenarios["base"], "quota": Scenario(targets=[QUOTA])}
    trials = Run(replace(study, scenarios=scenarios), system=isle.run.system).trials
    chunk, rows = trials.run(range(3)), trials.central
    mine = rows["scenario"] == "quota"
    [imports] = chunk.results[mine & (rows["indicator"] == "imports") & (rows["item"] == "c-food")]
    [tariff] = chunk.results[mine & (rows["indicator"] == "instrument")]
    assert imports[:, 1] / imports[:, 0] == pytest.approx(0.7) and np.ptp(tariff[:, 1]) > 1e-3
