"""What any general equilibrium must satisfy, whatever its closure."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equisam import mcp
from equisam.errors import InputError
from equisam.models import cge
from equisam.sam import balance

from .second_derivation import derive_sam

DEAR_OIL = {"parameter": "world_import_price", "items": "oil", "scale": 1.5}
FREE_TRADE = {"parameter": "import_tax_rate", "set": 0}

# closure -> (what it holds, what takes the adjustment)
CLOSURES = [
    ({}, "direct_tax_shift", "government_savings"),
    ({"government": "direct_tax"}, "government_savings", "direct_tax_shift"),
    ({"government": "direct_tax_scale"}, "government_savings", "direct_tax_scale"),
    ({"government": "sales_tax"}, "government_savings", "sales_tax_shift"),
    ({"government": "consumption"}, "government_savings", "government_scale"),
    ({"government": "savings_share"}, "government_savings_share", "government_scale"),
    ({"government_consumption": "gdp_share"}, "government_share", "government_scale"),
    (
        {"government_consumption": "absorption_share"},
        "government_absorption_share",
        "government_scale",
    ),
    ({"government_consumption": "nominal"}, "government_purchases", "government_scale"),
    ({"investment": "absorption_share_scale"}, "investment_share", "savings_scale"),
    ({"numeraire": "producer_price_index"}, "producer_price_index", "cpi"),
    ({"investment": "fixed"}, "investment_scale", "savings_shift"),
    ({"investment": "fixed_savings_scale"}, "investment_scale", "savings_scale"),
    ({"investment": "absorption_share"}, "investment_share", "savings_shift"),
    ({"external": "foreign_savings"}, "real_exchange_rate", "foreign_savings"),
    ({"numeraire": "exchange_rate"}, "exchange_rate", "cpi"),
    ({"factors": {"land": "specific"}}, "numeraire", "factor_premium"),
    ({"factors": {"labor": "fixed_wage"}}, "numeraire", "factor_supply"),
    ({"factors": {"labor": "wage_floor"}}, "factor_supply", "unemployment_rate"),
]


def test_the_base_gives_back_the_sam_from_a_disturbed_start(standard):
    start = standard.system.state()
    noise = np.random.default_rng(0).uniform(0.7, 1.3, len(start.variables))
    start.variables[~start.fixed] *= noise[~start.fixed]
    solution = mcp.solve(start)
    assert solution.iterations > 2
    np.testing.assert_allclose(cge.rebuild_sam(solution), standard.sam, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize(("closure", "held", "adjusting"), CLOSURES, ids=str)
def test_a_closure_holds_what_it_says_and_has_no_money_illusion(economy, closure, held, adjusting):
    model = economy(closure=closure)
    shocked = model.solve(DEAR_OIL, FREE_TRADE)
    assert shocked.array(held) == pytest.approx(model.base.array(held), abs=1e-10)
    assert np.abs(shocked.array(adjusting) - model.base.array(adjusting)).max() > 1e-4
    flows = cge.rebuild_sam(shocked)
    np.testing.assert_allclose(flows.sum(axis=0), flows.sum(axis=1), rtol=1e-8, atol=1e-8)

    np.testing.assert_allclose(flows, derive_sam(shocked), rtol=1e-10, atol=1e-10)

    doubled = model.solve(DEAR_OIL, FREE_TRADE, {"parameter": "numeraire", "scale": 2})
    np.testing.assert_allclose(cge.rebuild_sam(doubled), 2 * flows, rtol=1e-8, atol=1e-8)
    for real in ("activity_level", "consumption", "imports", "exports", "factor_use"):
        np.testing.assert_allclose(doubled.array(real), shocked.array(real), rtol=1e-8)


def test_the_numeraire_does_not_change_real_results(economy, standard):
    by_wage = economy(closure={"numeraire": "labor"}).solve(DEAR_OIL)
    assert by_wage.value("factor_price", "labor") == pytest.approx(1)
    np.testing.assert_allclose(
        by_wage.array("consumption"), standard.solve(DEAR_OIL).array("consumption"), rtol=1e-8
    )


def test_only_relative_world_prices_matter(standard):
    foreign = ("world_import_price", "world_export_price", "foreign_transfer", "foreign_savings")
    inflated = standard.solve(*({"parameter": name, "scale": 2} for name in foreign))
    assert inflated.value("exchange_rate") == pytest.approx(0.5, rel=1e-8)
    np.testing.assert_allclose(cge.rebuild_sam(inflated), standard.sam, rtol=1e-8, atol=1e-8)


def test_the_checks_catch_a_point_that_is_no_equilibrium(standard):
    wrong = standard.base.copy()
    wrong.array("market_price")[0] *= 1.001
    assert cge.checks(wrong)["sam_balance"] > 1e-5
    assert max(cge.checks(standard.base).values()) < 1e-12


@given(
    elasticity=st.sampled_from([0.1, 0.5, 1.0, 1 + 1e-7, 1 + 2e-5, 3.0, 8.0]),
    price=st.floats(0.5, 2),
    labor=st.floats(0.7, 1.5),
)
def test_first_order_conditions_hold_after_any_shock(standard, elasticity, price, labor):
    solution = standard.solve(
        {"parameter": "armington_elasticity", "set": elasticity},
        {"parameter": "value_added_elasticity", "set": elasticity},
        {"parameter": "world_import_price", "items": "food", "scale": price},
        {"parameter": "factor_supply", "items": "labor", "scale": labor},
    )

    def moved(name, *key):
        return solution.value(name, *key) / standard.base.value(name, *key)

    relative = moved("home_good_price", "food") / moved("import_price", "food")
    mix = moved("imports", "food") / moved("domestic_sales", "food")
    assert mix == pytest.approx(relative**elasticity, rel=1e-8)
    relative = moved("factor_price", "capital") / moved("factor_price", "labor")
    mix = moved("factor_use", "labor", "mill") / moved("factor_use", "capital", "mill")
    assert mix == pytest.approx(relative**elasticity, rel=1e-8)
    relative = moved("export_price", "food") / moved("domestic_price", "food")
    mix = moved("exports", "food") / moved("domestic_sales", "food")
    assert mix == pytest.approx(relative**1.5, rel=1e-8)


@pytest.mark.parametrize(
    ("flow", "parameter", "scale"),
    [("imports", "world_import_price", 3), ("exports", "world_export_price", 0.3)],
)
def test_a_perfect_substitute_stops_being_traded(economy, flow, parameter, scale):
    model = economy(trade={f"perfect_{flow}": "grain"})
    border, home = (
        ("import_price", "home_good_price")
        if flow == "imports"
        else ("export_price", "domestic_price")
    )
    small = model.solve({"parameter": parameter, "items": "grain", "scale": 1.01})
    assert small.value(flow, "grain") > 0
    assert small.value(border, "grain") == pytest.approx(small.value(home, "grain"), abs=1e-9)
    large = model.solve({"parameter": parameter, "items": "grain", "scale": scale})
    assert large.value(flow, "grain") == pytest.approx(0, abs=1e-8)
    assert (large.value(border, "grain") - large.value(home, "grain")) * (scale - 1) > 0.01


def test_a_fixed_consumer_price_moves_the_subsidy_rate(economy):
    model = economy(subsidies={"fixed_price": "food"})
    dear = model.solve({"parameter": "world_import_price", "items": "grain", "scale": 1.5})
    assert dear.value("subsidised_price", "food", "poor") == pytest.approx(1)
    paid = 1 - model.base.value("subsidy_rate", "food", "poor")
    assert dear.value("subsidy_rate", "food", "poor") == pytest.approx(
        1 - paid / dear.value("market_price", "food")
    )
    assert dear.value("market_price", "food") > 1.01


def test_a_new_subsidy_on_a_group_passes_over_what_no_household_buys(economy, sam):
    raw = sam.copy()
    raw.loc["oil", ["poor", "rich"]] = 0
    raw = balance(raw, engine="newton").sam
    model = economy(sam=raw, subsidies={"new": "commodities"})
    cheap = model.solve({"parameter": "subsidy_rate", "items": "grain", "set": 0.2})
    assert cheap.value("subsidised_price", "grain", "poor") == pytest.approx(
        0.8 * cheap.value("market_price", "grain")
    )
    with pytest.raises(InputError, match="which no household buys"):
        economy(sam=raw, subsidies={"new": "oil"})


def test_oil_sold_abroad_without_output_is_a_re_export(standard):
    assert standard.base.value("re_exports", "oil") == pytest.approx(
        standard.sam.loc["oil", "world"]
    )
    assert any("re-exports" in note and "oil" in note for note in standard.calibration.notes)


def test_extrapolated_gragg_reaches_the_levels_answer_for_a_50_percent_shock(standard):
    levels = standard.solve(DEAR_OIL)
    gragg = standard.solve(DEAR_OIL, method="gragg")
    johansen = standard.solve(DEAR_OIL, method="johansen")
    np.testing.assert_allclose(gragg.variables, levels.variables, rtol=1e-6, atol=1e-6)
    assert not np.allclose(johansen.variables, levels.variables, rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize(
    "closure", [closure for closure, *_ in CLOSURES] + [{"numeraire": "labor"}], ids=str
)
def test_a_scenario_may_name_the_closure_of_another_study(economy, closure, unusual):
    named = {"government": "savings", "investment": "savings_driven"} | closure
    named["factors"] = {"capital": "mobile"} | closure.get("factors", {})
    swapped = unusual.solve(DEAR_OIL, closure=named)
    expected = economy(closure=closure).solve(DEAR_OIL)
    np.testing.assert_allclose(cge.rebuild_sam(swapped), cge.rebuild_sam(expected), atol=1e-7)


@pytest.fixture(scope="module")
def unusual(economy):
    factors = {"capital": "specific"}
    return economy(closure={"government": "sales_tax", "investment": "fixed", "factors": factors})
