import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equisam import io
from equisam.errors import InputError
from equisam.models import natural_capital, renewable


def test_the_implied_interest_rates_of_the_ons_accounts(scotland):
    rates = scotland.base.series("implied_interest_rate")
    assert list(rates.index) == ["2011", "2012", "2013", "2014"]
    assert [round(100 * rate, 3) for rate in rates] == [4.976, 4.790, 4.759, 4.101]


@pytest.mark.parametrize(("scale", "name"), [(1, "base"), (0.9, "slower_regeneration")])
def test_the_steady_state_matches_equations_9_and_10(farm, scale, name):
    model = farm(horizon=800)
    solution = model.solve(name)
    capacity, g = solution.value("capacity"), 0.15 * scale
    beta = 1 / (1 + solution.value("implied_interest_rate", "2014"))
    stock = capacity / (2 * g) * (1 + g - 1 / beta)
    flow = g * stock * (capacity - stock) / capacity
    assert solution.value("stock", 700) == pytest.approx(stock, rel=1e-9)
    assert solution.value("flow", 700) == pytest.approx(flow, rel=1e-9)


@given(st.floats(1e-3, 1e6), st.floats(0.001, 0.2), st.floats(0.001, 1))
def test_a_calibrated_stock_yields_its_flow_for_ever(flow, interest, margin):
    g = interest + margin
    steady = renewable.steady_state(flow, g, interest, "here")
    assert renewable.regrowth(steady.stock, steady.capacity, g) == pytest.approx(flow, rel=1e-9)
    step = 1e-4 * steady.stock
    more, less = (renewable.regrowth(steady.stock + d, steady.capacity, g) for d in (step, -step))
    assert (more - less) / (2 * step) == pytest.approx(interest, abs=1e-8)


def test_the_service_comes_out_of_surplus_and_the_asset_keeps_its_value(scotland):
    assert scotland.base.iterations == 0
    costs = scotland.base.series("base_cost")
    assert costs["ecosystem_service"] + costs["capital"] == pytest.approx(1328.3)
    assert costs.sum() - 488.9 == pytest.approx(3227.6)
    frame = natural_capital.indicators(scotland.base, scotland.base)
    values = frame.loc[frame["indicator"] == "asset_value", "value"]
    assert values.to_numpy() == pytest.approx(0.083 * 32352.9)


def test_the_accounts_are_those_of_the_scottish_tables(repository, shared_data):
    published = pd.read_csv(shared_data / "cases" / "scotland_agriculture.csv", index_col="item")
    ours = io.read_source_table(repository / "raw_data" / "natural_capital" / "accounts.csv")
    rows = [source.split(": ")[1] for source in ours["source"]]
    assert ours["value"].tolist() == published.loc[rows, "2014"].tolist()


def test_an_unpriced_input_and_an_asset_without_shares_or_lags_are_fine(farm):
    figures = {"compensation_of_employees": 0, "operating_surplus": 1678.1}
    model = farm(figures | {"asset_share": None, "inattention": None})
    assert model.calibration.sets["inputs"] == ["ecosystem_service", "capital", "intermediates"]
    assert model.changes("stock_loss")["output"].max() < 0
    with pytest.raises(InputError, match="need an inattention"):
        model.solve("stock_loss_lagging")


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        (
            {"regeneration_rate": 0.03},
            "parameters.csv, line 4: regeneration_rate: the regeneration rate, 0.03, is not above "
            "the interest rate, 0.0410053",
        ),
        ({"regeneration_rate": 15}, "0.15 is 15% a year"),
        ({"substitution_elasticity": -0.3}, "substitution_elasticity is -0.3"),
        ({"net_taxes_on_production": 488.9}, "without its minus sign"),
        ({"service_value": 2000, "asset_share": 1}, "operating_surplus[2014] is 1328.3, less"),
        ({"service_value": None}, "add an interest_rate"),
        ({"asset_value": None}, "asset_value is missing"),
        ({"output": None}, "output[2014] is missing"),
    ],
)
def test_an_impossible_entry_is_named(farm, figures, message):
    with pytest.raises(InputError, match=re.escape(message)):
        farm(figures)


def test_a_regeneration_rate_equal_to_the_interest_rate_is_refused():
    with pytest.raises(InputError, match="not above the interest rate"):
        renewable.steady_state(1.0, 0.05, 0.05, "here")


@pytest.mark.parametrize(
    ("shock", "message"),
    [
        ({"parameter": "regeneration_rate", "scale": 0.2}, "regeneration_rate[1]: the regenerat"),
        ({"parameter": "interest_rate", "items": "20..300", "set": 0.15}, "regeneration_rate[20]"),
        ({"parameter": "stock_loss", "items": 1, "set": 1}, "nothing grows back"),
        ({"parameter": "spending", "items": 3, "set": 0}, "spending[3] would be 0"),
        ({"parameter": "spending", "start": 3, "scale": 1.1}, "under `items`"),
    ],
)
def test_an_impossible_shock_is_refused_before_solving(scotland, shock, message):
    experiment = scotland.experiment(shock)
    experiment.solver = lambda target, start: pytest.fail("the solver was called")
    with pytest.raises(InputError, match=re.escape(message)):
        experiment.run()


def test_an_asset_in_other_units_than_its_service_is_refused(farm):
    with pytest.raises(InputError, match=r"implies an interest rate of .*same units"):
        farm({"interest_rate": None, "asset_value": 1})
