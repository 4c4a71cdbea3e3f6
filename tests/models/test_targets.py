"""Targets against closed forms: sales = demand / (1 + tax)², and imports = sales − harvest."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equisam.errors import InputError, SolveError
from equisam.models.contributions import contributions
from equisam.models.replay import Replay
from equisam.pipeline.steps.results import indicator_frame
from equisam.pipeline.store.solutions import read_outcomes, write_outcomes

RICE_TAX = {"parameter": "tax", "items": "rice"}


def imports(good="rice", **keys):
    return {"variable": "imports", "items": good, "by": {"parameter": "tax", "items": good}} | keys


def tax_for(level, demand=100, harvest=40):
    return (demand / (level + harvest)) ** 0.5 - 1


@given(st.floats(0.01, 5), st.sampled_from([None, "at_most", "at_least"]))
def test_the_instrument_moves_only_while_the_target_binds(market, scale, bound):
    solution = market.solve(targets=[imports(scale=scale, bound=bound)])
    slack = {None: False, "at_most": scale >= 1, "at_least": scale <= 1}[bound]
    expected = 0 if slack else tax_for(60 * scale)
    assert solution.value("tax", "rice") == pytest.approx(expected, abs=1e-9)
    assert not slack or solution.value("tax", "rice") == 0


def test_scale_and_add_are_relative_to_the_base_and_not_to_the_shocks(market):
    shocks = [{"parameter": "demand", "scale": 2}]
    for keys in ({"scale": 0.5}, {"add": -30}, {"set": 30}):
        solution = market.solve(shocks=shocks, targets=[imports(**keys)])
        assert solution.value("tax", "rice") == pytest.approx(tax_for(30, 200))


def test_rates_move_by_the_same_points_and_quantities_in_proportion(market):
    total = {"variable": "imports", "set": 57}
    solution = market.solve(targets=[total | {"by": "harvest"}])
    assert solution.array("harvest") == pytest.approx([60, 15])
    solution = market.solve(targets=[total | {"by": {"parameter": "harvest", "move": "add"}}])
    assert solution.array("harvest") == pytest.approx([52.5, 22.5])
    solution = market.solve(targets=[total | {"by": "tax"}])
    assert np.diff(solution.array("tax")) == pytest.approx(0.25)
    assert solution.array("imports").sum() == pytest.approx(57)


def test_a_bound_is_let_go_when_another_target_makes_it_slack(market):
    total = {"variable": "imports", "set": 70, "bound": "at_most"}
    total["by"] = {"parameter": "tax", "items": "tea"}
    solution = market.solve(targets=[total, imports(set=30, bound="at_most")])
    assert solution.array("tax").tolist() == [pytest.approx(tax_for(30)), 0.25]
    solution = market.solve(targets=[total, imports(set=55, bound="at_most")])
    assert solution.array("tax") == pytest.approx([tax_for(55), tax_for(15, 50, 10)])


def test_a_band_has_one_instrument(market):
    band = [imports(scale=0.9, bound="at_least"), imports(scale=1.1, bound="at_most")]
    for demand, level in ((50, 54), (103, 63), (200, 66)):
        shock = {"parameter": "demand", "items": "rice", "set": demand}
        solution = market.solve(shocks=[shock], targets=band)
        assert solution.value("imports", "rice") == pytest.approx(level)


@pytest.mark.parametrize("beside", [[], [imports("tea", scale=0.5)]])
def test_a_ban_takes_the_least_tax_that_stops_imports(market, beside):
    solution = market.solve(targets=[imports(set=0, bound="at_most"), *beside])
    assert solution.value("tax", "rice") == pytest.approx(tax_for(0))


@pytest.mark.parametrize("beside", [[], [imports("tea", scale=0.5)]])
@pytest.mark.parametrize(
    ("target", "message"),
    [
        # Revenue is 100 t / (1 + t)², which peaks at 25 where t = 1.
        (
            {"indicator": "revenue", "set": 30},
            r"nearest it got is 25, with tax\[rice\] at (1|0.99)",
        ),
        ({"variable": "sales", "set": 0}, "out of reach.* gains next to nothing"),
        ({"variable": "imports", "set": 200, "by": "harvest"}, "got is 100, .* end of its range"),
        ({"variable": "sales", "set": 90, "by": "harvest"}, r"does not affect sales\[rice\].* 100"),
    ],
)
def test_a_missed_target_says_why_and_how_near_it_got(market, target, message, beside):
    by = {"parameter": target.get("by", "tax"), "items": "rice"}
    with pytest.raises(SolveError, match=message):
        market.solve(targets=[target | {"items": "rice", "by": by}, *beside])


def test_a_value_from_another_scenario(market):
    others = {"tea_tax": {"shocks": [{"parameter": "tax", "items": "tea", "set": 1}]}}
    target = {"indicator": "revenue", "by": RICE_TAX}  # the base raises 8, and the other 12.5
    for keys, total in (
        ({"set": {"scenario": "tea_tax"}}, 12.5),
        ({"items": "rice", "add": {"scenario": "tea_tax", "items": "tea"}}, 12.5),
        ({"scale": {"scenario": "tea_tax", "variable": "sales", "items": "tea"}}, 8 * 12.5 / 32),
    ):
        solution = market.solve(others=others, targets=[target | keys])
        assert solution.array("tax") @ solution.array("sales") == pytest.approx(total)
    with pytest.raises(InputError, match="circle"):
        market.solve(targets=[target | {"set": {"scenario": "this"}}])


def test_a_count_takes_the_first_step_past_its_target(market):
    def ships(frame):
        return frame.iloc[:1].assign(indicator="ships", value=np.ceil(frame["value"][0] / 7))

    target = {"indicator": "ships", "set": 4.5, "by": RICE_TAX}
    [outcome] = market.experiment(further=ships, targets=[target]).run()
    assert outcome.solution.value("tax", "rice") == pytest.approx(tax_for(28))
    assert "ships is 4" in str(outcome.targets[0]) and "in steps" in str(outcome.targets[0])


def test_the_instrument_is_reported_stored_and_split(market, tmp_path):
    shocks = [{"parameter": "demand", "scale": 2}, {"parameter": "harvest", "scale": 2}]
    experiment = market.experiment(shocks=shocks, targets=[imports(set=30)])
    write_outcomes(experiment.run(), tmp_path / "this.npz")
    outcomes = read_outcomes(market.system, tmp_path / "this.npz")
    frame = indicator_frame(market.family, {"base": experiment.origin.outcomes, "this": outcomes})
    [row] = frame[frame["indicator"] == "instrument"].itertuples()
    assert (row.item, row.base, row.value) == ("tax[rice]", 0, pytest.approx(tax_for(30, 200, 80)))
    parts = contributions(experiment).set_index(["indicator", "item", "group"]).sort_index()
    assert parts["contribution"]["imports", "rice"].to_dict() == pytest.approx(
        {"demand": 0, "harvest": 0, "targets": -30}, abs=1e-8
    )


def test_slopes_let_the_instrument_and_the_matched_scenario_move(market):
    others = {"other": {"shocks": [{"parameter": "harvest", "scale": 1.5}]}}
    experiment = market.experiment(others=others, targets=[imports(set={"scenario": "other"})])
    nudged = market.system.state()
    nudged.array("demand")[0] += 1e-3
    base = type(experiment)(market.family, nudged).run()[0].solution
    [moved] = Replay(experiment, experiment.run()).run(base)
    change = moved.solution.value("tax", "rice") - tax_for(40)
    assert change == pytest.approx(tax_for(40.001, 100.001) - tax_for(40), rel=1e-3)


def table(values, years=(2020, 2021, "2022..2023"), **columns):
    return {"t": {"year": list(map(str, years)), "value": values, **columns}}


def test_targets_hold_in_each_of_their_years(yearly):
    path = yearly.path("imports", "rice", targets=[imports(scale=0.5, start=2021)])
    assert path == pytest.approx([60, 35, (133.1 - 40) / 2])
    target = imports(set={"table": "t"}, bound="at_most")
    path = yearly.path("imports", "rice", targets=[target], tables=table([50, 80, 20]))
    assert path == pytest.approx([50, 70, 20])


@pytest.mark.parametrize(
    ("operation", "values", "expected"),
    [
        ("set", [1, 2, 3], [1, 2, 3]),
        ("scale", [1, 2, 3], [100, 220, 399.3]),
        ("follow", [50, 60, 40], [100, 120, 80]),
        ("grow", [0.9, 0.5, -0.5], [100, 150, 37.5]),
    ],
)
def test_shocks_by_year(yearly, operation, values, expected):
    shocks = [{"parameter": "demand", operation: {"table": "t"}}]
    tables = table(values, good=["rice"] * 3)
    assert yearly.path("demand", "rice", shocks=shocks, tables=tables) == pytest.approx(expected)
    assert yearly.path("demand", "tea", shocks=shocks, tables=tables)[-1] == pytest.approx(66.55)


@pytest.mark.parametrize(
    ("keys", "tables", "message"),
    [
        ({"set": {"table": "t"}}, table([1, 2], [2020, 2021]), "no row for 2023.*end: 2021"),
        ({"set": {"table": "t"}}, table([1, 2], [2020, "soon"]), '"soon" is not a year'),
        ({"set": {"table": "tt"}}, table([1, 2, 3]), 'Did you mean "t"'),
        ({"set": {"table": "t"}}, table([1], [2030]), "none of the periods"),
        ({"grow": 5}, {}, "for 5% write 0.05"),
    ],
)
def test_faults_of_a_table_by_year(yearly, keys, tables, message):
    with pytest.raises(InputError, match=message):
        yearly.solve(targets=[imports(**keys)], tables=tables)


def test_scenarios_inherit_the_instrument_of_a_fitted_base_and_not_its_target(yearly):
    by_good = {"variable": "sales", "grow": {"table": "t"}, "by": "demand"}
    fitted = {
        "others": {"base": {"targets": [by_good]}},
        "tables": table([0.5, 0.2], ["2021..2023"] * 2, good=["rice", "tea"]),
    }
    assert yearly.path("sales", "rice", **fitted) == pytest.approx([100, 150, 337.5])
    assert yearly.path("sales", "tea", **fitted)[-1] == pytest.approx(32 * 1.2**3)
    taxed = yearly.path("sales", "rice", shocks=[RICE_TAX | {"set": 1}], extends="base", **fitted)
    assert taxed == pytest.approx([25, 37.5, 337.5 / 4])
    slower = yearly.path(
        "sales", "rice", shocks=[{"parameter": "demand_growth", "set": 0}], **fitted
    )
    assert slower[-1] == pytest.approx(337.5 / 1.1**3)


def test_a_stored_base_keeps_its_path(yearly, tmp_path):
    base = {"shocks": [{"parameter": "harvest", "grow": 0.5}]}
    experiment = yearly.experiment(others={"base": base})
    write_outcomes(experiment.origin.outcomes, tmp_path / "base.npz")
    origin = read_outcomes(yearly.system, tmp_path / "base.npz")[0].solution
    last = type(experiment)(yearly.family, origin).run()[-1].solution
    assert last.value("harvest", "rice") == pytest.approx(40 * 1.5**3)


def test_a_base_may_not_move_the_year_of_the_data(yearly):
    base = {"shocks": [{"parameter": "harvest", "scale": 2, "start": 2020}]}
    with pytest.raises(InputError, match=r"harvest\[rice\] in 2020, the year of the data"):
        yearly.solve(others={"base": base})


def test_a_scenario_survives_being_handed_to_a_job(market):
    keys = {"targets": [imports(add={"scenario": "a", "indicator": "revenue"})], "extends": "a"}
    shock = {"parameter": "tax", "set": {"table": "t"}}
    declared = {"a": {"shocks": [shock], "closure": {"government": "sales_tax"}}, "b": keys}
    scenario = market.scenarios(declared)["b"]
    assert (
        scenario.model_validate(scenario.model_dump(mode="json", exclude_defaults=True)) == scenario
    )
    assert market.scenarios({"b": scenario.model_dump(exclude_defaults=True)})["b"] == scenario
    assert (scenario.tables, scenario.reads_indicators) == (["t"], True)
    assert scenario.closure.choices == {"government": "sales_tax"}
