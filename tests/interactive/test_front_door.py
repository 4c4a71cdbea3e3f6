"""`from_sam`, `load` and what a result can do."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import equisam
from equisam.cli import main
from equisam.errors import InputError
from equisam.mcp import Solution
from equisam.pipeline import Run, load_study

FREE_TRADE = [{"parameter": "import_tax_rate", "set": 0}]
COLUMNS = ["indicator", "item", "base", "value", "change_pct"]


@pytest.fixture(scope="module")
def sam_file(shared_project):
    return shared_project / "raw_data/isle/sam.csv"


@pytest.fixture(scope="module")
def drafted(sam_file):
    return equisam.from_sam(sam_file, name="isle")


def numbers(frame, scenario=None):
    rows = frame if scenario is None else frame[frame["scenario"] == scenario]
    return rows[COLUMNS].reset_index(drop=True)


def test_importing_the_package_loads_nothing_heavy():
    code = "import equisam, sys; print({'numpy', 'pandas', 'pydantic', 'yaml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_numbers_are_those_of_the_project_that_init_writes(drafted, sam_file, tmp_path):
    with pytest.raises(SystemExit):
        main(["init", str(tmp_path / "isle"), "--sam", str(sam_file)])
    expected = Run(load_study("isle", tmp_path / "isle")).indicators()
    result = drafted.solve(shocks=FREE_TRADE)
    assert list(result.indicators) == COLUMNS and isinstance(result.solution, Solution)
    pd.testing.assert_frame_equal(result.indicators, numbers(expected, "no_tariffs"))
    pd.testing.assert_frame_equal(drafted.solve().indicators, numbers(expected, "base"))


@pytest.mark.parametrize("index_col", [0, None])
def test_a_frame_with_blanks_and_totals_gives_the_same_and_no_file_is_written(
    drafted, sam_file, tmp_path, monkeypatch, index_col
):
    monkeypatch.chdir(tmp_path)
    frame = pd.read_csv(sam_file, index_col=0)
    frame.loc["Total"] = frame.sum()
    frame = pd.read_csv(io.StringIO(frame.T.to_csv()), index_col=index_col)
    result = equisam.from_sam(frame, transpose=True).solve(shocks=FREE_TRADE)
    pd.testing.assert_frame_equal(result.indicators, drafted.solve("no_tariffs").indicators)
    assert result._repr_html_() and not list(tmp_path.iterdir())


def test_the_new_sam_balances_and_has_no_tariffs(drafted):
    sam = drafted.solve(shocks=FREE_TRADE).sam
    assert sam.sum(axis=0).tolist() == pytest.approx(sam.sum(axis=1).tolist(), abs=1e-8)
    assert (drafted.sam.loc["tariffs"].sum(), sam.loc["tariffs"].sum()) == pytest.approx((14, 0))


def test_tables_and_figures_hold_the_results_and_a_title_stays_text(isle, value):
    result = isle.solve("free_trade", title="<script>alert(1)</script>")
    other = isle.solve(shocks={"parameter": "productivity", "scale": np.float32(1.5)})
    both = isle.compare({"One": result, "Two": other})
    poverty = both.tables["poverty"].frame()
    assert np.isclose(poverty.to_numpy(float), value(other, "poverty_headcount")).any()
    assert set(both.indicators["scenario"]) == {"One", "Two"}
    shown = result._repr_html_() + result.figures._repr_html_()
    assert "<table" in shown and "<svg" in shown and "<script" not in shown
    with pytest.raises(InputError, match='Did you mean "poverty"'):
        result.tables["povrty"]


def test_a_study_with_periods_has_a_column_for_them(years):
    assert list(years.solve("drought").indicators) == ["period", *COLUMNS]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_saved_scenario_is_added_and_nothing_else_changes(project, newline):
    file = project / "workflow/studies/isle.yaml"
    file.write_bytes(before := file.read_text().replace("\n", newline).encode())
    isle = equisam.load("isle", project)
    shock = {"parameter": "productivity", "items": pd.Index(["a-farm"]), "scale": np.float64(1.1)}
    result = isle.solve("free_trade", shocks=shock, title="Trade: and 'more'")
    assert result.save("01") == file
    added = "".join(f"  {line}{newline}" for line in result.to_yaml("01").splitlines())
    assert file.read_bytes().replace(added.encode(), b"") == before
    saved = Run(load_study("isle", project)).indicators(["01"])
    pd.testing.assert_frame_equal(result.indicators, numbers(saved, "01"))
    assert isle.solve("01").title == "Trade: and 'more'"
    for name in ("01", "base", "FREE_TRADE", "../up"):
        with pytest.raises(InputError):
            result.save(name)


def test_saving_follows_a_section_in_its_own_file_and_spares_one_it_cannot_extend(project):
    studies = project / "workflow/studies"
    (studies / "apart").mkdir()
    (studies / "apart/scenarios.yaml").write_text("first: {title: First}")
    (studies / "apart.yaml").write_text("extends: isle\nscenarios: apart/scenarios.yaml\n")
    (studies / "flow.yaml").write_text(
        flow := "extends: isle\nscenarios: {first: {title: First}}\n"
    )
    equisam.load("apart", project).solve(shocks=FREE_TRADE).save("second")
    assert list(load_study("apart", project).scenarios) == ["base", "first", "second"]
    with pytest.raises(InputError, match="Add these lines"):
        equisam.load("flow", project).solve(shocks=FREE_TRADE).save("second")
    assert (studies / "flow.yaml").read_text() == flow


def test_saving_from_a_sam_writes_its_project(sam_file, tmp_path):
    result = equisam.from_sam(pd.read_csv(sam_file, index_col=0)).solve(shocks=FREE_TRADE)
    with pytest.raises(InputError, match="no project yet"):
        result.save("mine")
    result.save("mine", tmp_path / "new")
    again = equisam.load("sam", tmp_path / "new").solve("mine")
    pd.testing.assert_frame_equal(result.indicators, again.indicators)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda e: e.solve(shock=FREE_TRADE), 'Did you mean "shocks"'),
        (lambda e: e.solve(FREE_TRADE), "give shocks as"),
        (lambda e: e.solve("free_trade", FREE_TRADE), "too many positional"),
        (lambda e: e.solve("free_trad"), 'Did you mean "free_trade"'),
        (lambda e: e.solve(shocks=0), "shocks"),
        (lambda e: e.solve(shocks="import_tax_rate"), "expected `key: value`"),
        (lambda e: e.solve(shocks=[{"parameter": "productivity", "scale": print}]), "number"),
        (lambda e: e.solve(closure="sales_tax"), "closure"),
        (lambda e: e.solve(closure={"government": ["x"]}), "not a choice"),
        (lambda e: e.solve(targets=[{"variable": "gdp", "scale": 1}]), '"by" is missing'),
        (lambda e: e.solve(extends="none"), "not declared"),
        (lambda e: e.sweep("free_trade"), "needs `size`"),
        (lambda e: e.compare([1]), "must be what solve"),
        (lambda e: e.solve().save(), "missing a required argument"),
        (lambda e: equisam.from_sam(), "missing a required argument"),
        (lambda e: equisam.from_sam([[1, 2]]), "a file, or a DataFrame"),
        (lambda e: equisam.from_sam(pd.DataFrame()), "DataFrame"),
        (lambda e: equisam.from_sam("none.csv"), "none.csv"),
        (lambda e: equisam.from_sam("none.csv", sheet=1.5), "`sheet` must be"),
        (lambda e: equisam.load(3), "name of a study"),
        (lambda e: equisam.load("isle", e.folder / "raw_data"), "not a project"),
        (lambda e: equisam.load("isle", e.folder, solver="gams"), "no solver"),
    ],
)
def test_wrong_arguments_get_our_own_errors(isle, call, message):
    with pytest.raises(InputError, match=message):
        call(isle)
