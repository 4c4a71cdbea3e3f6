import base64
import re
import zlib
from dataclasses import replace
from html import unescape

import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.report import IndexEntry, Report, SamRecord, render_index, render_page
from equisam.report.page.heatmap import build_heat_map
from equisam.report.story.prose import plain


def words(page):
    return " ".join(unescape(re.sub(r"<[^>]*>", "", page)).split())


def sections(page):
    return re.findall(r'<section id="(\w+)"', page)


def test_findings_come_first_and_absent_parts_are_left_out(complete, dynamic, make_spec):
    assert sections(render_page(make_spec(), dynamic)) == [
        "findings",
        "how",
        "trust",
        "detail",
        "tables",
    ]
    page = render_page(make_spec(), complete)
    expected = "findings how trust economy detail tables scenarios uncertainty sam checks"
    assert sections(page) == [*expected.split(), "scorecard", "sources"]
    assert page == render_page(make_spec(), complete)
    assert len(page.encode()) < 1_200_000  # 200 bytes for the story of each of 6,000 cells


def test_findings_are_worded_from_the_results(static, make_spec):
    findings = ["income", {"indicator": "budget", "item": "transfers"}, "exchange_rate"]
    report = Report(make_spec(findings=findings, summary="Aid helps."), static)
    assert "“Higher tariff” and “More aid”? Aid helps. Income: from" in words(report.page())
    text = " ".join(plain(finding.sentence) for finding in report.findings)
    assert "from −5.00% for Rural 2 under “More aid” to +10.00% for Rural 1 under" in text
    assert "Transfers (level): from 0.00 under “Higher tariff” to 12.50 under “More aid”" in text
    assert "Exchange rate: up in 1 of 2 scenarios and down in 1, from −2.00% under" in text


def test_a_passing_shock_is_reported_at_its_peak(make_study, make_spec):
    prices = {2030: 10, 2031: 13, 2032: 10}
    study = make_study([("drought", year, "price", "all", 10, p) for year, p in prices.items()])
    assert "+30.00% in year 2031 under" in words(render_page(make_spec(), study))
    chosen = make_spec(findings={"indicator": "price", "period": 2032})
    assert "(change from base, year 2032): 0.00%" in words(render_page(chosen, study))


def test_an_unknown_finding_is_an_error(static, make_spec):
    with pytest.raises(InputError, match=r'findings \(entry 1\): there is no indicator "gdp"'):
        render_page(make_spec(findings="gdp"), static)


def test_failures_are_shown_at_the_top(complete, make_spec):
    checks = pd.DataFrame({"check": ["a", "b"], "value": [0, -0.1], "limit": 1e-8})
    page = render_page(make_spec(published="paper"), replace(complete, checks=checks, sam=None))
    failures = re.findall(r'<li class="bad"><a[^>]*>([^<]*)', page)
    assert failures[0] == "1 of 2 checks passed."
    assert failures[1].endswith("of which 2 failed.")
    assert "2 figures: 1 published, 0 derived, 1 assumed" in page  # not the paper's results


def test_the_heat_map_shades_each_cell_by_its_move():
    names = ["a", "b", "c"]
    prior = pd.DataFrame([[0, 100, 10], [100, 0, -10], [0, 50, 0]], names, names)
    balanced = pd.DataFrame([[0, 103, 10], [90, 0, -10.05], [7, 50, 0]], names, names)
    heat = build_heat_map(SamRecord(prior.iloc[::-1], balanced))
    squares = {s.label: re.findall(r"M(\d) (\d)", s.path) for s in heat.shades if s.path}
    assert squares == {  # as (column, row)
        "down 5–25%": [("0", "1")],
        "down under 1%": [("2", "1")],
        "unmoved": [("2", "0"), ("1", "2")],
        "up 1–5%": [("1", "0")],
        "up over 25%": [("0", "2")],
    }
    assert [move.balanced for move in heat.largest] == [90, 7, 103, -10.05]


def test_the_index_links_each_study():
    page = render_index([IndexEntry("one", "<b>First</b>"), IndexEntry("a b#c")])
    links = re.findall(r'<a href="([^"]*)">([^<]*)', page)
    assert links == [
        ("one/report.html", "&lt;b&gt;First&lt;/b&gt;"),
        ("a%20b%23c/report.html", "a b#c"),
    ]


def test_a_headline_has_its_interval_and_its_main_input(complete, make_spec):
    spec = make_spec(findings={"indicator": "income", "item": "rural_1"})
    text = words(render_page(spec, replace(complete, sam=None)).replace("<td", " <td"))
    assert "Higher tariff +2.00% 1.54 to 2.46 97.5% land rent (61%)" in text


def test_warnings_stand_before_the_answer_and_the_largest_move_is_told(static, make_spec):
    prior = pd.DataFrame([[0, 100], [80, 0]], ["a", "b"], ["a", "b"])
    sam = SamRecord(prior, prior.replace({100: 88, 80: 88}))
    page = render_page(make_spec(), replace(static, warnings=["Mind <this>."], sam=sam))
    findings = words(re.search(r'(?s)<section id="findings">.*?</section>', page)[0])
    assert findings.startswith("Warning. Mind <this>.")
    assert "what “b” pays “a” from 100 to 88 (−12.00%)" in words(page)


def test_a_warning_sets_its_keys_as_code_and_they_stay_text(static, make_spec):
    page = render_page(make_spec(), replace(static, warnings=["Give `items: <b>` or a ` mark."]))
    assert "Give <code>items: &lt;b&gt;</code> or a ` mark." in page


def test_the_models_choices_are_stated(static, make_spec):
    closure = {"numeraire": "cpi", "factors": {"land": "specific"}, "unused": []}
    model = {"family": "own", "closure": closure, "dynamics": None}
    text = words(render_page(make_spec(), replace(static, model=model)))
    assert "numeraire: cpi; factors: (land: specific)" in text
    assert "dynamics" not in text and "unused" not in text


@pytest.mark.parametrize(
    ("unit", "units", "said"),
    [
        ("{units}", "million pesos", "first column in million pesos"),
        ("{units} a head", "", "first column in levels"),
        ("base = 1", "", "first column is an index, base = 1"),
    ],
)
def test_a_table_states_its_unit(static, make_spec, unit, units, said):
    spec = make_spec(indicators={"income": {"unit": unit}}, tables={"t": {"rows": ["income"]}})
    assert said in words(render_page(spec, replace(static, units=units)))


def test_the_index_says_which_reports_are_not_current():
    entries = [
        IndexEntry("good"),
        IndexEntry("edited", state="out_of_date", reason="sam.csv has changed."),
        IndexEntry("broken", state="failed", reason='There is no item "<maiz>".'),
        IndexEntry("first", state="failed", reason="No solution.", has_report=False),
        IndexEntry("new", state="not_run"),
    ]
    page = render_index(entries)
    assert re.findall(r'<a href="(\w+)/', page) == ["good", "edited", "broken"]
    good, edited, broken, first, new = (words(card) for card in page.split("<h2>")[1:])
    stale = "The report is from an earlier run, and is not current."
    assert "Current." in good and "Not run." in new and "Failed. No solution." in first
    assert f"Out of date. {stale} sam.csv has changed." in edited
    assert f'Failed. {stale} There is no item "<maiz>".' in broken


def test_a_large_page_explains_its_later_results_in_short(complete, make_spec, monkeypatch):
    def explanations():
        page = render_page(make_spec(), replace(complete, sam=None))
        return zlib.decompress(base64.b64decode(re.search(r'id="data">([^<]*)', page)[1])).decode()

    assert "armington, rice" in explanations()
    monkeypatch.setattr("equisam.report.page.data.MOST_IN_FULL", 0)
    short = explanations()
    assert "armington, rice" not in short and "equisam explain test tariff income rural_1" in short
