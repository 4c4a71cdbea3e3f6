"""Quotas, bans and public stocks, against the plain shocks that should have the same effect."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from equisam.errors import InputError
from equisam.models import cge


def quota(name, size):
    return {"parameter": "quota", "items": name, "set": size}


def volume(model, solution, flow, good):
    return solution.value(flow, good) / model.base.value(flow, good)


def assert_same_economy(one, other, rtol=1e-7):
    for name in ("activity_level", "market_price", "income", "government_savings"):
        np.testing.assert_allclose(one.array(name), other.array(name), rtol=rtol)


@pytest.fixture(scope="module")
def licensed(economy):
    return economy(
        quotas={
            "grain": {"imports": "grain", "rent_to": "state"},
            "food": {"imports": "food", "rent_to": "state", "over_quota_tariff": 0.2},
            "out": {"exports": "grain", "rent_to": "government"},
            "oil": {"imports": ["oil", "goods"], "rent_to": {"households": 0.75, "world": 0.25}},
        }
    )


@pytest.mark.parametrize(
    ("name", "flow", "tax"),
    [("grain", "imports", "import_tax_rate"), ("out", "exports", "export_tax_rate")],
)
def test_an_auctioned_quota_is_the_tax_that_bisection_finds(licensed, standard, name, flow, tax):
    def taxed(rate):
        return standard.solve({"parameter": tax, "items": "grain", "add": rate})

    rate = brentq(lambda r: volume(standard, taxed(r), flow, "grain") - 0.6, 0, 0.8, xtol=1e-12)
    solution = licensed.solve(quota(name, 0.6))
    assert_same_economy(solution, taxed(rate))
    results = licensed.results(solution)["value"]
    assert results["budget", f"{name}_rent"] == pytest.approx(results["quota_rent", name])
    if flow == "imports":
        assert results["quota_premium", name] == pytest.approx(100 * rate)


@settings(max_examples=12)
@given(st.floats(0, 1.3))
def test_a_tariff_rate_quota_is_slack_binding_or_exceeded(licensed, size):
    solution = licensed.solve(quota("food", size))
    results, imported = licensed.results(solution)["value"], solution.value("quota_volume", "food")
    premium = np.expm1(solution.value("quota_wedge", "food"))
    assert -1e-9 <= premium <= 0.2 + 1e-9
    if abs(imported - size) > 1e-7:
        assert premium == pytest.approx(0.2 if imported > size else 0, abs=1e-9)
    bill = licensed.base.value("imports", "food") * solution.value("real_exchange_rate")
    assert results["quota_rent", "food"] == pytest.approx(premium * size * bill, abs=1e-6)
    duty = premium * max(imported - size, 0) * bill
    assert results["budget", "food_duty"] == pytest.approx(duty, abs=1e-6)


def test_a_joint_quota_pays_its_rent_to_those_named(licensed, sam):
    solution = licensed.solve(quota("oil", 0.9))
    total = [s.series("imports")[["oil", "goods"]].sum() for s in (solution, licensed.base)]
    assert total[0] / total[1] == pytest.approx(0.9)
    results = licensed.results(solution)["value"]
    shares = results["rent_received"] / results["quota_rent", "oil"]
    assert shares["world"] == pytest.approx(0.25)
    assert shares["poor"] / shares["rich"] == pytest.approx(sam["poor"].sum() / sam["rich"].sum())


@pytest.mark.parametrize(("name", "flow"), [("grain", "imports"), ("out", "exports")])
def test_a_ban_is_a_world_price_at_which_nobody_trades(licensed, standard, name, flow):
    outcome = licensed.path(quota(name, 0))[0]
    assert volume(licensed, outcome.solution, flow, "grain") < 2e-8 and not outcome.notes
    price = {"imports": 1e5, "exports": 0}[flow]
    closed = standard.solve(
        {"parameter": f"world_{flow[:-1]}_price", "items": "grain", "set": price}
    )
    assert_same_economy(outcome.solution, closed, rtol=2e-3)


def test_a_ban_holds_for_a_perfect_substitute(economy):
    model = economy(
        trade={"perfect_imports": "grain"}, quotas={"q": {"imports": "grain", "rent_to": "firms"}}
    )
    solution = model.solve(quota("q", 0))
    assert volume(model, solution, "imports", "grain") < 2e-8
    parity = [solution.value(name, "grain") for name in ("import_price", "home_good_price")]
    assert parity[0] == pytest.approx(parity[1])


def test_a_quota_that_is_scaled_and_not_set_says_that_it_does_not_bind(licensed):
    (outcome,) = licensed.path({"parameter": "quota", "items": "grain", "scale": 0.7})
    assert "does not bind" in outcome.notes[0]


@pytest.fixture(scope="module")
def agency(economy):
    return economy(
        public_stocks={"goods": "grain"}, tables={"public_stocks": ("commodity", [("grain", 4)])}
    )


def test_a_floor_takes_the_purchases_that_bisection_finds(agency):
    def bought(quantity):
        return agency.solve({"parameter": "public_purchase", "set": quantity})

    quantity = brentq(
        lambda q: bought(q).value("producer_price", "grain") - 1.01, 0, 40, xtol=1e-11
    )
    solution = agency.solve({"parameter": "price_floor", "set": 1.01})
    assert_same_economy(solution, bought(quantity))
    results = agency.results(solution)["value"]
    assert results["public_stock", "grain"] == pytest.approx(4 + quantity)
    cost = quantity * solution.value("market_price", "grain")
    assert results["budget", "public_purchases"] == pytest.approx(cost)
    assert results["policy_cost", "all"] == pytest.approx(cost)
    assert_same_economy(agency.solve({"parameter": "price_floor", "set": 0.99}), agency.base)


def test_a_sale_is_a_fall_in_stocks_whose_proceeds_the_government_saves(agency, standard):
    (outcome,) = agency.path({"parameter": "public_sale", "set": 3})
    plain = standard.solve({"parameter": "stock_change", "items": "grain", "add": -3})
    np.testing.assert_allclose(outcome.solution.array("income"), plain.array("income"), rtol=1e-8)
    proceeds = outcome.solution.value("government_savings") - plain.value("government_savings")
    assert proceeds == pytest.approx(3 * plain.value("market_price", "grain"))
    assert not outcome.notes
    assert "than it holds" in agency.path({"parameter": "public_sale", "set": 5})[0].notes[0]


def test_stocks_pile_up_spoil_and_cost_storage(economy):
    model = economy(
        public_stocks={
            "goods": "grain",
            "loss": 0.1,
            "storage_cost": 0.2,
            "storage_service": "goods",
        },
        dynamics={"periods": [2020, 2022]},
        tables={"growth": ("rate account", [("depreciation", "all", 0.05)])},
    )
    last = model.solve({"parameter": "public_purchase", "set": 2})
    results, stock = cge.indicators(last, last).set_index(["indicator", "item"])["value"], 5.42
    assert results["public_stock", "grain"] == pytest.approx(stock)  # 2 (0.81 + 0.9 + 1)
    storage = 0.2 * stock * last.value("market_price", "goods")
    assert results["budget", "storage"] == pytest.approx(storage)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"imports": "grain", "rent_to": {"poor": 0.5}}, "shares add to 0.5"),
        ({"imports": "grain", "rent_to": "mill"}, '"mill" has the role activity'),
        ({"imports": "grain", "exports": "grain", "rent_to": "poor"}, "exactly one"),
        ({"exports": "oil", "rent_to": "poor"}, "no exports of"),
        ({"imports": "grain"}, '"rent_to" is missing'),
    ],
)
def test_a_quota_that_makes_no_sense_is_refused(economy, keys, message):
    with pytest.raises(InputError, match=message):
        economy(quotas={"q": keys})
