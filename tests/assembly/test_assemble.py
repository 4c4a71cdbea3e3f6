import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from equisam.errors import BalanceError
from equisam.sam import balance
from equisam.sam.assembly import AssemblySpec, assemble

WAGE_SHARE = {"to": "labor", "per": {"to": "factor"}, "equals": 'facts["wage share"]'}


def one_cell(formula, tables, **sections):
    flows = {"it": {"from": "a", "to": "b", "amount": formula}}
    return assemble(AssemblySpec(accounts={"all": ["a", "b"]}, flows=flows, **sections), tables)


def balanced(assembly):
    return balance(
        assembly.prior,
        reliability=assembly.reliability,
        controls=assembly.controls,
        engine="newton",
    ).sam


def test_the_prior_is_the_matrix_worked_out_on_paper(build):
    accounts = ["farm", "mill", "labor", "capital", "poor", "rich"]
    expected = [
        [0, 100, 0, 0, 79.5 * 5 / 22, 140.5 * 5 / 22],
        [30, 0, 0, 0, 79.5 * 17 / 22, 140.5 * 17 / 22],
        [75, 40, 0, 0, 0, 0],
        [45, 60, 0, 0, 0, 0],
        [0, 0, 69, 10.5, 0, 0],
        [0, 0, 46, 94.5, 0, 0],
    ]
    pd.testing.assert_frame_equal(build().prior, pd.DataFrame(expected, accounts, accounts, float))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2 + 3 * 4 ** 0.5 - -1", 9),
        ("costs[farm, labor] / costs[mill][labor]", 2.5),
        ("costs", 200),  # keys that name no side are summed
        ("sum(costs, input)[farm]", 100),
        ("sum(costs[labor] * output)", 50 * 150 + 20 * 200),
        ("sum(output * facts)", 350 * 230.5),  # no shared key: every pair
        ("(output - 100)[mill]", 100),
        ("(costs[labor] - costs[capital])[mill]", -10),
        ("proportions(costs, sector)[farm, labor]", 5 / 7),
        ('facts["wage share"]', 0.5),
    ],
)
def test_formulas(formula, expected, tables):
    del tables["tastes"]
    tables["costs"]["input"] = tables["costs"]["input"].replace({"farm": "feed", "mill": "feed"})
    assert one_cell(formula, tables).prior.loc["b", "a"] == pytest.approx(expected)


def test_a_group_keeps_its_key_and_missing_rows_add_as_zero(build):
    flows = {
        "wages": {"from": "sector", "to": "input", "amount": "costs + 2 * costs[all_factors]"},
        "incomes": {"from": "factor", "to": "household", "amount": "owners"},
    }
    assert build(flows=flows).prior["farm"].tolist() == [0, 20, 150, 90, 0, 0]


def test_flows_into_one_cell_add_up(build, study):
    gift = {"from": "labor", "to": "poor", "amount": 4}
    assembly = build(flows=study["flows"] | {"gift": gift})
    assert assembly.prior.loc["poor", "labor"] == pytest.approx(73)
    assert set(assembly.lineage.query("row == 'poor' and column == 'labor'").flow) == {
        "incomes; gift"
    }


def test_reliability_of_a_product_and_of_a_difference(table):
    tables = {"x": table(["item"], [("p", 10), ("q", 8)], [0.03, 0.04])}
    assert one_cell("x[p] * x[q]", tables).reliability.loc["b", "a"] == pytest.approx(0.05)
    difference = one_cell("x[p] - x[q]", tables).reliability
    assert difference.loc["b", "a"] == pytest.approx(np.hypot(0.3, 0.32) / 2)
    assert difference.loc["a", "b"] == 0


def test_a_row_without_a_reliability_takes_that_of_its_status(table):
    tables = {"x": table(["item"], [("p", 1), ("q", 1)], [np.nan, 0.4], "assumed")}
    assembly = one_cell("x[p] * x[q]", tables, reliability={"assumed": 0.3})
    assert assembly.reliability.loc["b", "a"] == pytest.approx(0.5)


def test_lineage_names_the_rows_behind_a_cell_strongest_first(build):
    rows = build().lineage.query("row == 'capital' and column == 'farm'")
    assert rows[["table", "line", "item", "status"]].to_numpy().tolist() == [
        ["output", 2, "farm", "published"],
        ["costs", 3, "farm, capital", "assumed"],
        ["costs", 2, "farm, labor", "assumed"],
        ["costs", 4, "farm, mill", "assumed"],
    ]
    assert rows.elasticity.tolist() == pytest.approx([1, 0.7, -0.5, -0.2])


def test_lineage_matches_finite_differences(build, study, tables):
    bent = "rest * proportions(tastes ** (1 - output / 1000))"
    study["flows"]["spending"]["amount"] = bent
    assembly = build()
    for (name, line), rows in assembly.lineage.groupby(["table", "line"]):
        nudged = tables[name].copy()
        nudged.loc[nudged.line == line, "value"] *= 1 + 1e-7
        moved = assembly.plan.evaluate(tables | {name: nudged}).prior
        found = ((moved / assembly.prior - 1) / 1e-7).fillna(0)
        stated = rows.pivot(index="row", columns="column", values="elasticity")
        np.testing.assert_allclose(stated.reindex_like(found).fillna(0), found, atol=1e-6)


def test_controls_are_exact_bounded_or_soft(build):
    controls = {
        "gdp": {"to": "factor", "equals": "facts[gdp]", "within": 0},
        "output": {"to": "sector", "equals": "output", "within": "0.1 * output"},
        "survey": {"from": "household", "equals": "facts[gdp]"},
    }
    gdp, farm, mill, survey = build(controls=controls).controls
    assert (gdp.value, gdp.standard_error, len(gdp.cells)) == (230, None, 4)
    assert (farm.name, farm.low, farm.high, mill.high) == ("output: farm", 135, 165, 220)
    assert set(farm.cells) == {("farm", "mill"), ("farm", "poor"), ("farm", "rich")}
    assert (survey.value, survey.standard_error) == (230, pytest.approx(0.04 * 230))


@pytest.mark.parametrize(("within", "expected"), [(0, 0.5), (0.01, 0.51), (0.1, 115 / 220)])
def test_a_ratio_holds_after_balancing(build, within, expected):
    sam = balanced(build(controls={"wage share": WAGE_SHARE | {"within": within}}))
    wages, profits = sam.loc[["labor", "capital"]].sum(axis=1)
    assert wages / (wages + profits) == pytest.approx(expected)


def test_an_item_of_a_control_may_be_a_group(build, tables, table):
    tables["income"] = table(["factor"], [("all_factors", 240), ("labor", 120)])
    sam = balanced(build(controls={"income": {"to": "factor", "equals": "income", "within": 0}}))
    assert sam.loc["capital"].sum() == pytest.approx(120)


def test_soft_controls_reconcile_figures_that_conflict(build, tables):
    controls = {
        "income": {"to": "factor", "equals": "facts[gdp]", "within": 0},
        "spending": {"from": "household", "equals": "sum(output) - 100", "within": 1},
    }
    assembly = build(controls=controls)
    with pytest.raises(BalanceError):
        balanced(assembly)
    sam = balanced(assembly.plan.evaluate(tables, soft=True))
    assert 230 < sam[["poor", "rich"]].sum().sum() < 250


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.lists(st.floats(0.2, 5), min_size=4, max_size=4))
def test_evaluating_a_plan_equals_assembling_afresh(study, tables, factors):
    spec = AssemblySpec(**study, controls={"wages": WAGE_SHARE | {"within": 0.01}})
    revised = tables | {
        "output": tables["output"].assign(value=factors[:2]),
        "facts": tables["facts"].assign(value=factors[2:]),
    }
    replayed, fresh = assemble(spec, tables).plan.evaluate(revised), assemble(spec, revised)
    pd.testing.assert_frame_equal(replayed.prior, fresh.prior)
    assert [c.cells for c in replayed.controls] == [c.cells for c in fresh.controls]


def test_drawn_shares_still_split_the_whole(build, tables):
    drawn = tables["costs"].assign(value=[70, 30, 20, 15, 25, 45])
    prior = build().plan.evaluate(tables | {"costs": drawn}).prior
    assert prior[["farm", "mill"]].sum().tolist() == pytest.approx([150, 200])


def test_tables_used_leaves_out_definitions(study):
    spec = AssemblySpec(
        **study, define={"gdp": "facts[gdp]"}, controls={"it": {"equals": "gdp", "within": "gap"}}
    )
    assert spec.tables_used() == ["costs", "facts", "gap", "output", "owners", "tastes"]


def test_the_spec_loads_without_numpy():
    code = "import sys, equisam.sam.assembly.spec; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_example_in_the_manual_balances_to_its_controls(repository, tables):
    page = (repository / "docs/assembly.md").read_text(encoding="utf-8")
    section = yaml.safe_load(page.split("```yaml")[1].split("```")[0])["sam"]["assemble"]
    tables["facts"]["item"] = ["gdp", "wage_share"]
    sam = balanced(assemble(AssemblySpec(**section), tables))
    assert sam["households"].sum() == pytest.approx(230)
    assert sam["labor"].sum() == pytest.approx(115, abs=0.005 * 230 + 1e-9)


def test_a_plan_knows_which_source_rows_must_add_up(build):
    shares = build().plan.shares
    assert [("owners", 0), ("owners", 1)] in shares and len(shares) == 4
