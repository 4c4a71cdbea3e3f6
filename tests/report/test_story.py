"""What a report says of an economy whose every number can be checked by hand."""

from dataclasses import replace

import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.report import Explanations, Report, ScenarioText, Uncertainty
from equisam.report.figures.charts import Chart, Panel, Series
from equisam.report.story.prose import plain
from equisam.report.wording import account_labels, with_labels


def told(report):
    return " ".join(map(plain, report.accounts[0].paragraphs.values()))


def effects(report):
    return {measure.label: measure.by_scenario["reform_1"][0].value for measure in report.measures}


def test_the_headline_effects(economy_report):
    report = economy_report(moves={"poverty_headcount all": (30, -1.5)})
    expected = {"Real GDP": 1, "Welfare": 2, "Food prices": 3, "Jobs": 0, "Real wages": 2}
    assert effects(report) == pytest.approx(
        expected | {"Poverty": -1.5, "Budget: direct taxes": 1.2}
    )
    assert "The closure holds total jobs" in report.measures_note
    assert report.headlines()["reform_1"][-2:] == [
        "Poverty −1.50 points",
        "Budget: direct taxes +1.20% of GDP",
    ]
    assert plain(report.answer).endswith("under “Reform 1”. Poverty falls by 1.50 points.")
    assert "Poverty needs a household survey" in economy_report().measures_note


def test_size_in_the_economy_leads_and_not_a_large_percentage(economy_report):
    text = told(economy_report())
    assert "gems" not in text  # its output rises by 90%, and its price by 50%
    assert "grows most in farm (+5.00%) and shrinks most in city (−1.00%)" in text
    assert "more for farm (+3.00%, on 25% of their spending)" in text


def test_many_small_foods_are_told_as_one(economy_report):
    report = economy_report(
        moves={f"consumer_price {good}": (1, 0.03) for good in ("city", "gems")}
    )
    sam = report.study.sam.balanced.copy()
    sam.loc[["farm", "city", "gems"], ["poor", "rich"]] = 100.0
    model = report.study.model | {
        "groups": {"food": ["farm", "others"], "others": ["city", "gem*"]}
    }
    report = Report(report.spec, replace(report.study, model=model, split_sam=sam))
    assert "pay more for food as a whole (+3.00%, on 100% of their spending)" in told(report)


def test_who_pays(economy_report):
    text = told(economy_report())
    assert (
        "gain 2.00% of their spending: +3.00 points through real income, −1.50 through direct "
        "taxes and saving and +0.50 through the prices they pay."
    ) in text
    assert "1 loses: the best off is rich (+3.00%) and the worst off poor (−1.00%), mainly" in text
    assert "mainly through the prices they pay" in text
    assert "To hold the balance, direct taxes rise by 1.20% of GDP (12 pesos)." in text


@pytest.mark.parametrize(
    ("swap", "budget", "said"),
    [
        (
            {"closure": {"government": "savings"}},
            "Budget balance −0.30%",
            "government's savings fall by 0.30% of GDP",
        ),
        (
            {"fixed": ["direct_tax_shift"], "freed": ["government_savings"]},
            "Budget balance −0.30%",
            "savings fall",
        ),
        (
            {"fixed": ["direct_tax_shift"], "freed": ["cash_transfer"]},
            "Budget: cash transfers +0.70%",
            "cash transfers rise",
        ),
    ],
)
def test_the_scenarios_own_closure_says_who_pays(economy_report, swap, budget, said):
    report = economy_report(moves={"budget savings": (0, -3), "budget cash_transfers": (0, 7)})
    study = replace(report.study, scenarios={"reform_1": ScenarioText(**swap)})
    report = Report(report.spec, study)
    assert report.headlines()["reform_1"][-1] == f"{budget} of GDP"
    assert said in told(report)


def test_scenarios_with_different_closures_each_name_their_line(economy_report):
    report = economy_report(scenarios=2, moves={"budget savings": (0, -3)})
    study = replace(
        report.study, scenarios={"reform_2": ScenarioText(closure={"government": "savings"})}
    )
    assert [lines[-1] for lines in Report(report.spec, study).headlines().values()] == [
        "Budget: balance −0.60% of GDP",
        "Budget: direct taxes +1.20% of GDP",
    ]


def test_the_numeraire_changes_no_real_effect(economy_report):
    usual = economy_report()
    frame = usual.study.indicators.copy()
    nominal = frame["indicator"].str.contains("price|income|spending|cpi|exchange")
    frame.loc[nominal & (frame["scenario"] != "base"), "value"] *= 1.1
    frame["change_pct"] = 100 * (frame["value"] / frame["base"].where(frame["base"] != 0) - 1)
    inflated = Report(usual.spec, replace(usual.study, indicators=frame))
    assert told(inflated) == told(usual)
    assert effects(inflated)["Consumer prices"] == pytest.approx(10)


def test_a_gain_at_the_cost_of_the_future_is_not_told_alone(economy_report):
    report = economy_report(moves={"macro investment": (200, -20), "foreign_savings all": (0, 1)})
    assert plain(report.answer).endswith("under “Reform 1”, though investment falls by 10.0%.")
    assert "net borrowing from abroad rises by 0.10% of GDP." in told(report)


def test_results_that_only_some_studies_have_are_told(economy_report):
    more = {"jobs all": (50, 1), "policy_cost all": (0, 10), "gain_per_cost welfare": (0, 1.6)}
    report = economy_report(
        moves=more | {"agrifood_gdp all": (400, -2), "debt_to_gdp public": (50, 3)}
    )
    assert "agri-food GDP falls by 0.50% and the number of jobs rises by 2.00%" in told(report)
    assert "costs 1.00% of GDP and households' gain for each unit spent is 1.60." in told(report)
    assert "public debt rises by 3.00% of GDP." in told(report)
    assert effects(report)["Jobs"] == pytest.approx(2)


def test_a_study_of_a_sweep_opens_with_its_curve_and_its_best_point(economy_report):
    panel = Panel("Welfare", "Percent", [0, 0.1], [Series("", [1.0, 2.0])], True)
    curves = {"sweep": Chart("A tariff", "", "x", [panel], ["The best is 0.1."], "lines")}
    report = economy_report(charts=curves)
    assert report.main_figure.title == "A tariff"
    assert plain(report.answer).startswith("The best is 0.1. Households")
    report = economy_report(scenarios=3, charts=curves)
    assert report.main_figure.title == "Who gains and who loses"
    assert 'id="curve-sweep"' in report.page()


def test_of_many_scenarios_those_that_move_most_come_first(economy_report):
    report = economy_report(scenarios=14)
    assert report.up_front == [f"reform_{n}" for n in range(3, 15)]
    assert [panel.scenario for panel in report.main_figure.chart.panels] == report.up_front
    assert [account.scenario for account in report.accounts[-2:]] == ["reform_1", "reform_2"]


def test_every_figure_leads_to_its_explanation(economy_report):
    report = economy_report()
    parts = [part for text in report.accounts[0].paragraphs.values() for part in text]
    numbers = [part for part in [*parts, *report.answer] if not isinstance(part, str)]
    assert len(numbers) > 15
    assert all(number.key in report.results.records or number.working for number in numbers)


def test_shocks_and_instruments_are_named(economy_report):
    parts = pd.DataFrame({"group": ["fuel", "wheat", "idle"], "contribution": [-0.5, 2.5, 0]})
    parts = parts.assign(scenario="reform_1", indicator="equivalent_variation_pct", item="all")
    parts = parts.assign(contribution_pct=float("nan"), method="path")
    report = economy_report(scenarios=2, explanations=Explanations(contributions=parts))
    row = {"scenario": "reform_1", "indicator": "instrument", "item": "tariff[rice]"}
    row |= {"base": 0.1, "value": 0.25, "change_pct": 150.0}
    frame = pd.concat([report.study.indicators, pd.DataFrame([row])])
    report = Report(report.spec, replace(report.study, indicators=frame))
    assert told(report).startswith(
        "To meet the targets, Tariff (Rice) goes from 0.1 to 0.25. The change in households' "
        "welfare is +2.50 points from “Wheat” and −0.50 from “Fuel”."
    )
    assert report.tables["instrument"].frame().fillna(-1).to_numpy().tolist() == [[0.1, 0.25, -1]]


def test_the_portrait_is_read_from_the_sam(economy_report):
    portrait = economy_report().portrait
    assert "GDP is 1,000 pesos. As shares of GDP, households consume 80%" in plain(portrait.summary)
    rows = {name: {row[1:3]: row[3] for row in f.rows()} for name, f in portrait.figures.items()}
    assert rows["structure"]["", "farm"] == pytest.approx(100 * 300 / 980)
    assert rows["trade"]["Imports", "city"] == rows["trade"]["Exports", "farm"] == 10
    assert rows["incomes"]["Labour", "rich"] == pytest.approx(100 * 400 / 780)
    assert rows["purchases"]["Food", "poor"] == 75
    _, *flows = portrait.flows.rows()
    assert ("Production", "Labour", 60, "Percent of GDP") in flows
    for block in {row[0] for row in flows}:
        paid, received = (sum(row[2] for row in flows if row[side] == block) for side in (0, 1))
        assert paid == pytest.approx(received)


def traced(economy_report, effects, **more):
    """Welfare, +2, with a slope for each of two assumed inputs that may halve or double."""
    source = pd.DataFrame({"line": [2, 3], "value": 2.0, "low": 1.0, "high": 4.0})
    source = source.assign(status="assumed", source="A guess")
    figures = source.assign(table="elasticities", name=["trade", "demand"], count=1, unit="")
    key = {"scenario": "reform_1", "indicator": "equivalent_variation_pct", "item": "all"}
    shares = {"measure": "level", "published": 0, "derived": 0, "assumed": 1}
    found = Explanations(
        figures=figures,
        sensitivities=pd.DataFrame({"figure": [0, 1], "effect": effects}).assign(**key),
        shares=pd.DataFrame([key | shares | {"total": sum(map(abs, effects))}]),
    )
    return economy_report(sources={"elasticities": source}, explanations=found, **more).trust


@pytest.mark.parametrize(
    ("slopes", "span", "verdict"),
    [
        ([0.02, -0.004], "+0.60 to +4.20", "Yes"),
        ([0.03, -0.01], "−0.50 to +5.50", "Each input alone, not all at once"),
        ([-0.025, 0.001], "−0.55 to +3.35", "In doubt"),
    ],
)
def test_whether_the_sign_survives_the_ranges(economy_report, slopes, span, verdict):
    trust = traced(economy_report, slopes)
    assert trust.signs["reform_1"][1:4] == (span, verdict, "elasticities: trade")
    assert [driver.reach for driver in trust.drivers] == pytest.approx(
        [100 * abs(s) for s in slopes]
    )


def test_random_draws_replace_the_straight_line(economy_report):
    intervals = economy_report().study.indicators.query("indicator == 'equivalent_variation_pct'")
    intervals = intervals.assign(value_low=-0.4, value_high=3.1, sign_share=[1, 1, 1, 0.5, 1, 0.8])
    trust = traced(economy_report, [0.001, 0.001], uncertainty=Uncertainty(intervals, 100))
    sign = trust.signs["reform_1"]
    assert (sign.span, sign.verdict, sign.groups) == ("−0.40 to +3.10", "In doubt", "1 of 2")
    assert "Of the 2 results for single groups, 1 may change sign." in plain(trust.summary)


def test_untraced_results_are_not_called_safe(economy_report):
    assert "untested" in plain(economy_report().trust.summary)


def test_a_family_with_no_economy_still_has_an_answer(make_study, make_spec):
    sizes = {"world": (1001, 1012), "north": (1000, 1010), "isle": (1, 2)}
    rows = [("boom", None, "cropland", place, *both) for place, both in sizes.items()]
    report = Report(
        make_spec(findings={"indicator": "cropland", "item": "world"}), make_study(rows)
    )
    assert report.question == "What would be the effect of “Boom”?"
    assert plain(report.answer) == "Cropland: World: +1.10% under “Boom”."
    assert "the largest rise is for North (+10)" in told(report)
    assert report.main_figure and report.portrait is None


def test_a_study_chooses_its_question_and_its_chart(economy_report):
    section = {"figures": {"sectors": {"kind": "bars", "indicator": "output", "title": "Sectors"}}}
    assert economy_report(report=section).main_figure.title == "Who gains and who loses"
    report = economy_report(report=section | {"main_figure": "sectors", "question": "Why?"})
    assert (report.question, report.main_figure.title) == ("Why?", "Sectors")
    with pytest.raises(InputError, match=r'report\.main_figure: there is no figure "sector"'):
        economy_report(report=section | {"main_figure": "sector"}).page()


def test_a_study_with_only_a_base_has_a_report(economy_report):
    report = economy_report(scenarios=0)
    assert "The base economy" in report.page() and report.brief() and report.headlines() == {}


@pytest.mark.parametrize(
    ("closure", "swaps", "borrowed", "is_said"),
    [
        ({"investment": "fixed"}, {}, 0, True),
        ({}, {"fixed": ["investment_scale"], "freed": ["savings_shift"]}, 0, True),
        ({}, {}, 0, False),
        ({"investment": "fixed"}, {"fixed": ["savings_shift"]}, 0, False),
        ({"investment": "fixed", "external": "foreign_savings"}, {}, 3, False),
        ({"investment": "fixed", "government": "direct_tax"}, {}, 0, False),
    ],
)
def test_a_deficit_that_households_must_save_for_is_told(
    economy_report, closure, swaps, borrowed, is_said
):
    text = ScenarioText(closure={"government": "savings"} | closure, **swaps)
    report = economy_report(moves={"budget savings": (0, -3), "foreign_savings all": (0, borrowed)})
    report = Report(report.spec, replace(report.study, scenarios={"reform_1": text}))
    assert ("makes households save more and spend less" in told(report)) == is_said
    assert ("a deficit is no stimulus" in report.measures_note) == is_said


def test_a_fixed_wage_is_told_beside_the_jobs_that_it_moves(economy_report):
    report = economy_report(moves={"employment labor": (600, 6), "factor_price labor": (1, 0)})
    assert "The closure holds real wages, so jobs move" in report.measures_note
    report = economy_report(moves={"employment labor": (600, 6)})
    assert "closure holds" not in report.measures_note


def test_an_instrument_with_one_rate_for_many_entries_is_told_once(economy_report):
    report = economy_report(report={"tables": {"macro": {"rows": "macro"}}})
    rates = {f"payroll_tax[labor, a{n}]": (0.0, -0.02) for n in range(5)}
    rates["payroll_tax[labor, farm]"] = (0.1, 0.08)
    rows = pd.DataFrame(rates, ["base", "value"]).T.rename_axis("item").reset_index()
    rows = rows.assign(scenario="reform_1", indicator="instrument")
    frame = pd.concat([report.study.indicators, rows])
    report = Report(report.spec, replace(report.study, indicators=frame))
    assert told(report).startswith(
        "To meet the targets, Payroll tax (labor, 5 entries alike) goes from 0 to −0.02 and "
        "Payroll tax (labor, farm) goes from 0.1 to 0.08."
    )
    assert report.tables["instruments"].frame().to_numpy().tolist() == [[0, -0.02], [0.1, 0.08]]


def test_a_zero_from_effects_that_cancel_is_in_doubt(economy_report):
    zero = {"equivalent_variation_pct all": (0, 0.001)}
    trust = traced(economy_report, [0.004, 0], moves=zero)
    assert trust.signs["reform_1"][1:3] == ("−0.20 to +0.40", "In doubt")
    assert not traced(economy_report, [1e-9, 0], moves=zero).signs


def test_shocks_call_accounts_by_their_labels(make_spec):
    spec = make_spec(
        labels={"c-A01": "Crops", "savings": "Savings and investment"},
        indicators={"budget": {"items": {"savings": "Government savings"}}},
    )
    labels = account_labels(spec, {"c-A01": "", "c-A": "Farm goods", "c-B": "", "savings": ""})
    line = "Move tax (good: c-A01, c-A, c-B) to hold budget (savings) at c-A"
    assert with_labels(line, labels) == (
        "Move tax (good: “Crops”, “Farm goods”, c-B) to hold budget (savings) at c-A"
    )
