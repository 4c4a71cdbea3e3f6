import subprocess
import sys

import pytest

from equisam.errors import InputError
from equisam.report import ReportSpec
from equisam.schema import validate

DEFAULT = {
    "indicators": {"gdp": {"label": "GDP", "unit": "pesos", "items": {"real": "Real"}}},
    "findings": "gdp",
    "tables": {"macro": {"rows": "gdp"}, "prices": {"rows": "price"}, "trade": {"rows": "trade"}},
}


def test_a_study_extends_replaces_and_removes_the_default_report():
    own = {
        "indicators": {"gdp": {"unit": "dollars", "items": {"nominal": "Nominal"}}},
        "tables": {"mine": {"rows": "gdp"}, "Prices": {"rows": "cpi"}, "trade": None},
    }
    spec = validate(ReportSpec, own, "s.yaml").over(DEFAULT)
    gdp = spec.indicators["gdp"]
    assert (gdp.label, gdp.unit, list(gdp.items)) == ("GDP", "dollars", ["real", "nominal"])
    tables = {name: table.rows[0].indicator for name, table in spec.tables.items() if table}
    assert list(tables.items()) == [("mine", "gdp"), ("Prices", "cpi"), ("macro", "gdp")]


def test_a_studys_label_beats_the_familys():
    spec = ReportSpec(labels={"real": "At base prices"}).over(DEFAULT)
    assert (spec.labels, spec.indicators["gdp"].items) == ({"real": "At base prices"}, {})


def test_an_accounts_label_leaves_an_item_of_the_same_name_alone():
    spec = ReportSpec(labels={"real": "Real estate"}).over(DEFAULT, accounts=["real"])
    assert spec.indicators["gdp"].items == DEFAULT["indicators"]["gdp"]["items"]


def test_defaults_off_keeps_only_the_labels():
    spec = ReportSpec(defaults=False).over(DEFAULT)
    assert not spec.tables
    assert spec.indicators["gdp"].label == "GDP"


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"tables": {"t": {"rows": "a", "titel": "x"}}}, 'Did you mean "title"'),
        ({"tables": {"t": {"rows": [{"label": "x"}]}}}, "either `heading:` or `indicator:`"),
        ({"tables": {"t": {"rows": "a", "items": "x"}}}, "add `columns: items`"),
        ({"tables": {"../t": {"rows": "a"}}}, "cannot name a file"),
        ({"tables": {"aux": {"rows": "a"}}}, "cannot name a file"),
        ({"tables": {"t": {"rows": "a"}, "T": {"rows": "a"}}}, "one file on Windows"),
        ({"figures": {"f": {"kind": "sweep", "indicator": "a"}}}, "`x:`"),
        ({"figures": {"f": {"kind": "bars"}}}, "either `indicator:` or `series:`"),
    ],
)
def test_a_bad_section_is_refused_with_its_cure(section, message):
    with pytest.raises(InputError, match=message):
        validate(ReportSpec, section, "s.yaml")


def test_the_specification_loads_without_heavy_libraries():
    code = (
        "import sys, equisam.report.spec;"
        "sys.exit(any(name in sys.modules for name in ('pandas', 'numpy', 'matplotlib')))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
