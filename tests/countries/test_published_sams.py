"""Published SAMs run as `equisam init` leaves them."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from equisam import mcp
from equisam.models.cge import rebuild_sam
from equisam.models.scenario import Scenario, Shock
from equisam.pipeline import Run, load_study

# file -> activities (or sectors), commodities, factors, households
COUNTRIES = {
    "kenya_2019.csv": (42, 42, 5, 10),
    "philippines_2018.csv": (39, 40, 5, 10),  # one more activity is rounding dust
    "japan_2005.csv": (4, 0, 2, 1),
    "zimbabwe_1991.inc": (7, 7, 7, 5),
    "south_africa_2015.xlsx": (62, 104, 5, 14),
    "south_africa_2019_long.csv": (61, 108, 16, 14),
    "mozambique_macro.csv": (1, 1, 1, 1),
    "pep_1_1.xls": (4, 5, 4, 4),
}
DOUBLED = Shock(parameter="numeraire", scale=2)


@pytest.fixture(scope="module", params=COUNTRIES)
def run(request, start, shared_data):
    return Run(load_study("country", start(shared_data / "sams" / request.param)))


def assert_same_cells(found, wanted):
    """To 1e-8 of each cell or, for a small net flow, of a hundredth of its accounts."""
    gross = wanted.abs().sum().to_numpy()
    size = np.maximum(wanted.abs(), np.minimum.outer(gross, gross) / 100)
    gaps = (found.loc[wanted.index, wanted.columns] - wanted).abs()
    assert (gaps <= 1e-8 * size).all(axis=None), (gaps / size).stack().nlargest(3)


def test_each_account_gets_its_role(run):
    accounts = run.study.settings["accounts"]
    kinds = [("activity", "sector"), ("commodity",), ("labor", "capital", "land"), ("household",)]
    counts = tuple(sum(len(accounts.get(role, [])) for role in roles) for roles in kinds)
    assert counts == COUNTRIES[run.study.sam.file.rpartition("/")[2]]


def test_the_base_gives_back_the_sam_from_a_disturbed_start(run):
    dearer = Scenario(shocks=[Shock(parameter="world_import_price", scale=1.1)])
    elsewhere = run.experiment(dearer).run()[0].solution
    base = mcp.solve(run.state, elsewhere)
    assert base.iterations > 0
    assert_same_cells(rebuild_sam(base), run.sam)


def test_three_scenarios_solve_and_obey_walras_law(run):
    solves = run.solves()
    assert len(solves) == 4 and set(solves["status"]) == {"solved"}
    assert (solves[["residual", "walras"]] < 1e-8).all(axis=None)
    for name in run.study.scenarios:
        sam = rebuild_sam(run.outcomes(name)[0].solution)
        assert ((sam.sum(axis=0) - sam.sum(axis=1)).abs() <= 1e-8 * sam.abs().sum()).all()


def test_the_scenarios_move_consumption_the_way_that_theory_says(run):
    change = run.indicators().set_index(["indicator", "item", "scenario"])["change_pct"]
    assert change["macro", "private_consumption", "import_price"] < 0
    assert change["macro", "private_consumption", "productivity"] > 0
    if "no_tariffs" in run.study.scenarios:
        assert change["macro", "imports", "no_tariffs"] > 0


@pytest.mark.parametrize("name", ["base", "import_price"])
def test_doubling_the_numeraire_doubles_every_value_and_moves_nothing_real(run, name):
    single = run.outcomes(name)[0].solution
    scenario = Scenario(shocks=[*run.study.scenarios[name].shocks, DOUBLED])
    double = run.experiment(scenario).run()[0].solution
    assert_same_cells(rebuild_sam(double), 2 * rebuild_sam(single))
    table = run.family.indicators(single, double)
    real = table[table["indicator"].isin(["macro", "output", "real_consumption", "employment"])]
    np.testing.assert_allclose(real["value"], real["base"], rtol=1e-8)


@pytest.mark.workflow
def test_two_commands_take_kenya_from_its_file_to_policy_tables(shared_data, tmp_path):
    file, project = shared_data / "sams" / "kenya_2019.csv", tmp_path / "kenya"
    for folder, command in (
        (tmp_path, ["equisam.cli", "init", "kenya", "--sam", file]),
        (project, ["snakemake", "all"]),
    ):
        done = subprocess.run([sys.executable, "-m", *command], cwd=folder, capture_output=True)
        assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")

    results = project / "results" / "kenya"
    tables = {path.stem for path in (results / "tables").glob("*.csv")}
    assert tables >= {"macro", "households", "output", "prices", "trade", "budget"}
    budget = (results / "tables" / "budget.md").read_text(encoding="utf-8")
    order = ["**Revenue**", "Import tariffs", "**Spending**", "Transfers abroad", "savings"]
    assert sorted(order, key=budget.index) == order
    assert "Processed foods" in (results / "report.html").read_text(encoding="utf-8")
    written = pd.read_parquet(results / "indicators.parquet")
    in_process = Run(load_study("kenya", project)).indicators()
    np.testing.assert_allclose(written["value"], in_process["value"], rtol=1e-8, atol=1e-8)
