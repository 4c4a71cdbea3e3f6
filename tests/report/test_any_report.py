"""Any mixture of options gives the right numbers or a plain error."""

import math
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equisam.errors import InputError
from equisam.report.figures.charts import build_chart
from equisam.report.results import Results
from equisam.report.tables.layout import build_tables

SCENARIOS, YEARS = ["base", "one", "two"], [2000, 2003]
ITEMS = {"price": ["rice", "maize"], "area": ["rice", "beans"], "gdp": ["all"]}
indicators = st.lists(st.sampled_from(list(ITEMS)), min_size=1, unique=True)
scenarios = st.lists(st.sampled_from(SCENARIOS), min_size=1, unique=True)


@pytest.fixture(scope="module")
def study(make_study):
    """No two values are equal, so each names its result."""
    keys = [(s, y, n, i) for s in SCENARIOS for y in YEARS for n in ITEMS for i in ITEMS[n]]
    return make_study([(*key, 5.0, 10.0 + n) for n, key in enumerate(keys)])


def expected(study, names, cases, years):
    query = "indicator in @names and scenario in @cases and period in @years"
    return Counter(study.indicators.query(query)["value"])


@settings(max_examples=200)
@given(
    kind=st.sampled_from(["bars", "stacked", "lines", "sweep"]),
    names=indicators,
    cases=scenarios,
    panels=st.sampled_from([None, "scenario", "item", "indicator", "none"]),
    across=st.sampled_from([None, "scenario", "item", "indicator", "period"]),
)
def test_a_chart_holds_each_result_exactly_once(
    study, make_spec, kind, names, cases, panels, across
):
    figure = {"kind": kind, "indicator": names, "scenarios": cases, "show": "level"}
    figure["panels"] = panels
    if kind == "sweep":
        figure["x"] = {name: SCENARIOS.index(name) for name in cases}
    elif kind != "lines":
        figure["across"] = across
    spec = make_spec(figures={"f": figure})
    try:
        chart = build_chart(spec.figures["f"], Results(spec, study))
    except InputError as error:
        assert "both panels and positions" in str(error)
        assert panels and (figure.get("across") or kind == "sweep")
        return
    values = [v for panel in chart.panels for s in panel.series for v in s.values]
    years = YEARS if chart.across == "period" else YEARS[-1:]
    assert Counter(filter(math.isfinite, values)) == expected(study, names, cases, years)
    assert len({panel.title for panel in chart.panels}) == len(chart.panels)
    for panel in chart.panels:
        assert len({series.label for series in panel.series}) == len(panel.series)


@given(names=indicators, cases=scenarios, columns=st.sampled_from(["scenarios", "periods"]))
def test_a_table_holds_each_result_exactly_once(study, make_spec, names, cases, columns):
    table = {"rows": names, "scenarios": cases, "columns": columns, "show": "level", "base": False}
    (built,) = build_tables(Results(make_spec(tables={"t": table}), study))
    values = Counter(cell.value for row in built.rows for cell in row.cells)
    assert values == expected(study, names, cases, YEARS if columns == "periods" else YEARS[-1:])
