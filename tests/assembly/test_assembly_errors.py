import re

import pytest

from equisam.errors import InputError


def refused(*phrases):
    return pytest.raises(InputError, match=".*".join(map(re.escape, phrases)))


@pytest.mark.parametrize(
    ("change", "phrases"),
    [
        ({"amount": "ouptut"}, ['uses "ouptut"', 'Did you mean "output"']),
        ({"amount": "output[frm]"}, ['flow "costs"', 'no item "frm"', 'Did you mean "farm"']),
        ({"amount": "sum(costs, inputs)"}, ['no key "inputs"', 'Did you mean "input"']),
        ({"amount": "costs[farm]"}, ['"farm" appears under "sector", "input"']),
        ({"amount": "shares(costs, sector)"}, ["add to 70, not 100", 'input "labor"']),
        ({"amount": "costs / (output - 150)"}, ["is not a number", 'sector "farm"']),
        ({"amount": "rest * costs"}, ["no earlier flow pays it"]),
        ({"to": "labour"}, ['"labour" is neither an account nor a key', 'Did you mean "labor"']),
        ({"amount": "output * (costs"}, ["study.yaml, at flows.costs.amount", "brackets"]),
        ({"amount": "output.value"}, ['cannot contain "output.value"']),
        ({"amount": "max(output)"}, ['cannot contain "max(output)"']),
        ({"amount": "output[farm-a]"}, ["Put it in quotes"]),
        ({"amount": "1 + " * 200 + "1"}, ["nested too deeply"]),
        ({"amout": "output"}, ['unknown key "amout"', 'Did you mean "amount"']),
    ],
)
def test_a_faulty_flow(build, study, change, phrases):
    study["flows"]["costs"] |= change
    with refused(*phrases):
        build()


@pytest.mark.parametrize(
    ("control", "phrases"),
    [
        ({"to": "factors", "equals": 1}, ['control "it"', 'Did you mean "factor"']),
        ({"to": "factor", "equals": "output"}, ['a figure for each "sector"']),
        ({"from": "poor", "to": "rich", "equals": 1}, ["no flow fills any of its cells"]),
        ({"to": "labor", "equals": 1, "within": -1}, ["`within` is negative"]),
        ({"to": "labor", "equals": 1, "within": "output"}, ['`within` has the key "sector"']),
        ({"to": "labor", "equals": "rest"}, ["only in the amount of a flow"]),
    ],
)
def test_a_faulty_control(build, control, phrases):
    with refused(*phrases):
        build(controls={"it": control})


@pytest.mark.parametrize(
    ("sections", "phrases"),
    [
        ({"groups": {"g": ["frm"]}}, ['lists "frm"', 'Did you mean "farm"']),
        ({"groups": {"farm": ["mill"]}}, ['"farm" is already an account']),
        ({"accounts": {"a": ["farm"], "b": ["farm"]}}, ['"farm" is listed twice']),
        ({"define": {"a": "b", "b": "1"}}, ['"a" uses "b" before it is defined']),
        ({"define": {"rest": "1"}}, ["Define another name"]),
    ],
)
def test_faulty_names(build, sections, phrases):
    with refused(*phrases):
        build(**sections)


def test_a_misspelt_account_in_a_table(build, tables):
    tables["costs"].loc[0, "input"] = "labour"
    with refused('flow "costs"', 'input "labour", which is not an account', '"labor"'):
        build()


def test_a_row_with_no_partner_is_never_dropped(build, tables):
    tables["output"].loc[1, "sector"] = "mills"
    tables["output"].attrs["file"] = "raw_data/x/output.csv"
    with refused("raw_data/x/output.csv", 'sector "mills"', "no row", 'Did you mean "mill"'):
        build()


def test_a_lost_share_is_noticed_and_rounding_is_not(build, tables):
    tables["costs"].loc[0, "value"] = 50.1
    assert build().prior["farm"].sum() == pytest.approx(150)
    tables["costs"] = tables["costs"].drop(2)
    with refused('table "costs"', "add to 80.1, not 100", 'sector "farm"'):
        build()


def test_an_account_without_flows(build, study):
    study["accounts"]["other"] = ["government"]
    with refused('no flow pays or is paid by "government"'):
        build()


def test_a_plan_refuses_tables_of_another_shape(build, tables):
    with refused('"output" no longer has the 2 rows'):
        build().plan.evaluate(tables | {"output": tables["output"].head(1)})


def test_a_draw_that_divides_by_zero(build, tables):
    with refused("divides by zero"):
        build().plan.evaluate(tables | {"tastes": tables["tastes"].assign(value=0.0)})


def test_figures_of_several_years_are_not_added_up(build, tables, table):
    rows = [(s, year, v) for year in ("2018", "2019") for s, v in (("farm", 150), ("mill", 200))]
    tables["output"] = table(["sector", "year"], rows)
    with pytest.raises(InputError, match=r"more than one year.*table\[2019\]"):
        build()


@pytest.mark.parametrize("code", ["1.10", "1_000", "1e3", "µ"])
def test_an_item_in_a_formula_is_read_as_typed(build, study, tables, table, code):
    tables["units"] = table(["item"], [(code, 2), ("1.1", 5), ("1000", 5), ("μ", 5)])
    study["flows"]["costs"]["amount"] += f" * units[{code}]"
    assert build().prior.at["labor", "farm"] == 150


def test_shares_at_the_limit_of_rounding_pass(build, tables):
    tables["owners"]["value"] = [0.6, 0.395, 0.1, 0.9]
    assert build().prior.at["poor", "labor"] == pytest.approx(115 * 0.6 / 0.995)


@pytest.mark.parametrize(("status", "error"), [("estimated", 0.1), ("fitted", 0.25)])
def test_every_status_has_a_reliability(build, tables, status, error):
    tables["output"] = tables["output"].drop(columns="reliability").assign(status=status)
    lineage = build().lineage
    assert set(lineage["reliability"][lineage["table"] == "output"]) == {error}
