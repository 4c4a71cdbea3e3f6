"""Contributions as percentage points, or as differences in the result's own unit."""

from dataclasses import replace

import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.report.figures.charts import build_chart
from equisam.report.results import Results
from equisam.report.tables.layout import build_tables


@pytest.fixture(scope="module")
def study(make_study):
    rows = [("crisis", None, "poverty", "all", 25.0, 28.0), ("crisis", None, "gdp", "all", 50, 49)]
    parts = pd.DataFrame({"group": ["fuel", "wheat"], "contribution": [1.0, 2.0]})
    parts = parts.assign(scenario="crisis", indicator="poverty", item="all", method="path")
    return replace(make_study(rows), decomposed=parts.assign(contribution_pct=[4.0, 8.0]))


@pytest.mark.parametrize(
    ("row", "table", "usual", "values"),
    [
        (None, None, None, [4, 8, 12]),
        ("difference", None, None, [1, 2, 3]),
        (None, "difference", None, [1, 2, 3]),
        (None, None, "level", [1, 2, 3]),
        ("change", None, "difference", [4, 8, 12]),
    ],
)
def test_the_parts_add_up_to_what_is_shown(study, make_spec, row, table, usual, values):
    spec = make_spec(
        indicators={"poverty": {"show": usual}},
        tables={
            "t": {"columns": "shocks", "show": table, "rows": {"indicator": "poverty", "show": row}}
        },
        figures={"f": {"kind": "contributions", "indicator": "poverty", "show": row or table}},
    )
    results = Results(spec, study)
    (built,) = build_tables(results)
    assert [cell.value for cell in built.rows[0].cells] == pytest.approx(values)
    assert ("difference" in built.subtitle) == (values[-1] == 3)
    (panel,) = build_chart(spec.figures["f"], results).panels
    assert [series.values[0] for series in panel.series] == values[:2]


def test_a_result_with_no_parts_is_a_plain_error(study, make_spec):
    spec = make_spec(figures={"f": {"kind": "contributions", "indicator": "gdp"}})
    with pytest.raises(InputError, match="not split among the shocks"):
        build_chart(spec.figures["f"], Results(spec, study))
