"""A sweep's points against the same scenarios solved one by one."""

import pytest

import equisam
from equisam.errors import InputError
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.solve import check_scenarios
from equisam.pipeline.store.sweeps import read_charts, write_sweep

TARIFF = {"parameter": "import_tax_rate", "items": "c-food", "set": 0.1}
REVENUE = {"indicator": "budget", "items": "import_tax"}


@pytest.fixture(scope="module")
def laffer(isle):
    size = {"from": 0, "to": 3, "points": 7}
    return isle.sweep(shocks=TARIFF, size=size, maximise=REVENUE, results="poverty_gap")


@pytest.mark.filterwarnings("ignore:.*Rates are fractions")
def test_each_point_is_its_own_solve_and_the_best_lies_between_them(isle, laffer, value):
    def alone(rate, indicator="budget", item="import_tax"):
        return value(isle.solve(shocks=TARIFF | {"set": rate}), indicator, item)

    curve = laffer.curve.set_index(["result", "import_tax_rate"])["value"]
    for rate in (0, 1.5, 3):
        assert curve["budget[import_tax]", rate] == pytest.approx(alone(rate), rel=1e-9)
        assert curve["poverty_gap", rate] == pytest.approx(alone(rate, "poverty_gap", "all"))
    [(rate, most)] = laffer.best[["import_tax_rate", "value"]].to_numpy()
    assert most > curve["budget[import_tax]"].max() and most == pytest.approx(alone(rate))
    assert alone(rate - 0.002) < most > alone(rate + 0.002)


def test_elasticities_and_closures_give_the_study_that_declares_them(isle, project, value):
    swept = isle.sweep(
        "free_trade",
        elasticities={"rows": "value_added", "set": [0.5, 1, 1.5]},
        closures=[{}, {"government": "sales_tax"}],
        maximise="equivalent_variation",
    )
    curve = swept.curve.set_index(["value_added", "closure"])["value"]
    table = project / "raw_data/isle/elasticities.csv"
    original = table.read_text()
    for elasticity in (0.5, 1, 1.5):
        table.write_text(original.replace("value_added,all,0.8", f"value_added,all,{elasticity}"))
        result = equisam.load("isle", project).solve(
            "free_trade", closure={"government": "sales_tax"}
        )
        expected = value(result, "equivalent_variation")
        assert curve[elasticity, "government: sales_tax"] == pytest.approx(expected, abs=1e-8)
    assert curve.nunique() == 6 and swept.best["value"].tolist() == [curve.max()]


def test_a_target_is_swept_and_a_point_out_of_reach_is_told(isle):
    target = REVENUE | {"scale": 1, "by": {"parameter": "import_tax_rate", "items": "c-food"}}
    with pytest.warns(UserWarning, match="1 of 3 points have no solution.*out of reach"):
        swept = isle.sweep(targets=target, size=[1, 1.05, 9], results=[REVENUE, "instrument"])
    curve = swept.curve.set_index(["result", "budget times"])
    assert curve.at[("budget[import_tax]", 1.05), "change_pct"] == pytest.approx(5)
    assert curve.at[("instrument", 1), "value"] == pytest.approx(0.2)
    assert curve["value"].isna().sum() == 2 and "<svg" in swept._repr_svg_()


def test_over_the_years_each_closure_has_its_own_fitted_base(years):
    swept = years.sweep(
        "drought",
        size=[0.9, 1],
        closures=[{}, {"investment": "fixed"}],
        results={"indicator": "macro", "items": "gdp"},
    )
    by_size = swept.curve.groupby("productivity times")["change_pct"]
    assert by_size.get_group(1).tolist() == pytest.approx([0, 0], abs=1e-8)
    assert by_size.get_group(0.9).max() < -1 and swept.curve["base"].std() < 1e-6


def test_the_chart_is_stored_whole(laffer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_sweep(laffer, Layout("isle").sweep("tariff"))
    [chart] = read_charts(Layout("isle"), [("tariff", "A tariff")]).values()
    assert chart.title == "A tariff"
    assert [p.series for p in chart.panels] == [p.series for p in laffer.chart.panels]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"size": {"shock": "import_tax", "values": [0, 1]}}, 'mean "import_tax_rate"'),
        ({"size": [-2, 0]}, "must stay above -1"),
        ({"elasticities": {"rows": "armingtn", "scale": 2}}, 'mean "armington"'),
        ({"closures": [{"government": "sales"}]}, 'mean "sales_tax"'),
        ({"size": [0, 1], "results": "poverty_gaps"}, 'mean "poverty_gap"'),
    ],
)
def test_a_faulty_sweep_is_caught_before_any_solve(isle, keys, message):
    run, kind = isle.run, type(isle.scenarios["base"])
    scenario = kind(shocks=[TARIFF], sweep={"results": "gini"} | keys)
    with pytest.raises(InputError, match=message):
        check_scenarios(run.family, run.state, {"s": scenario}, "study", run.tables, run.further)
