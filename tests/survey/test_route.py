"""A survey's whole route: through `snakemake` to the tables, and through `equisam survey`."""

import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

from equisam.cli import main
from equisam.io import read_matrix
from equisam.pipeline import Run, load_study

pytestmark = pytest.mark.workflow

LINE = 700
GROUPS = ["rural1", "rural2", "urban1", "urban2"]
STUDY = """
tables: {elasticities: elasticities.csv}
sam: {file: sam.csv}
model:
  family: cge
  accounts:
    sector: [farm, mill, shop]
    labor: labour
    capital: capital
    household: [rural*, urban*]
    government: state
    savings_investment: saving
  demand: {system: cobb_douglas}
scenarios:
  drought:
    shocks: [{parameter: productivity, items: farm, scale: 0.85}]
report:
  figures: {welfare: null, output: null}
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory, repository, sam, microdata, keys):
    root = tmp_path_factory.mktemp("project")
    shutil.copy(repository / "Snakefile", root)
    for name in ("rules", "profiles"):
        shutil.copytree(repository / name, root / name)
    (raw := root / "raw_data" / "land").mkdir(parents=True)
    sam.to_csv(raw / "sam.csv")
    microdata.replace({"id": {102: 101}}).to_stata(raw / "homes.dta", write_index=False)
    rows = "elasticity,account,value,status,source\nvalue_added,all,0.8,assumed,for a test\n"
    (raw / "elasticities.csv").write_text(rows)
    survey = keys | {"file": "homes.dta", "poverty_line": LINE, "split": "homes"}
    survey |= {"quantiles": 2, "group_names": "{region}{quantile}", "demand": {"system": "engel"}}
    (root / "workflow" / "studies").mkdir(parents=True)
    (root / "workflow" / "config.yaml").write_text("studies: [land]\n")
    (root / "workflow/studies/land.yaml").write_text(STUDY + yaml.safe_dump({"survey": survey}))
    return root


@pytest.fixture(scope="module")
def results(project):
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "all"]
    done = subprocess.run(command, cwd=project, capture_output=True, timeout=900, check=False)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return project / "results" / "land"


@pytest.fixture(scope="module")
def drought(results):
    indicators = pd.read_parquet(results / "indicators.parquet")
    return indicators.query("scenario == 'drought'").set_index(["indicator", "item"]).sort_index()


def test_poverty_and_gini_follow_from_the_models_prices_and_incomes(project, drought, microdata):
    sam = pd.read_csv(project / "processed/land/sam.csv", index_col=0)
    table = microdata.assign(group=pd.read_parquet(project / "processed/land/survey.parquet").group)
    ratio = drought["value"] / drought["base"]
    price, pay, spent = ratio["consumer_price"], ratio["factor_income"], ratio["household_spending"]
    people, welfare = [], []
    for name, group in table.groupby("group"):
        other = np.average(price[["mill", "shop"]], weights=sam.loc[["mill", "shop"], name])
        total = group["food"] + group["other"]
        cost = (price["farm"] * group["food"] + other * group["other"]) / total
        income = pay["labour"] * group["wages"] + pay["capital"] * group["profits"]
        income /= group["wages"] + group["profits"]
        income *= spent[name] / np.average(income, weights=group["weight"] * total)
        people += list(group["weight"] * group["members"])
        welfare += list(total / group["members"] * income / cost)
    y, share = np.array(welfare), np.array(people) / sum(people)
    expected = {
        "poverty_headcount": 100 * share @ (y < LINE),
        "poverty_gap": 100 * share @ (1 - y / LINE).clip(0),
        "poverty_severity": 100 * share @ (1 - y / LINE).clip(0) ** 2,
        "gini": share @ np.abs(y[:, None] - y) @ share / (2 * share @ y),
    }
    everyone = drought.xs("all", level="item").loc[list(expected)]
    assert everyone["value"].to_dict() == pytest.approx(expected, rel=1e-9)
    assert (everyone["value"] > everyone["base"]).all()


def test_the_survey_and_the_model_agree_on_each_groups_loss(drought):
    surveyed = drought.loc["mean_welfare", "change_pct"][GROUPS]
    modelled = drought.loc["real_consumption", "change_pct"][GROUPS]
    assert np.allclose(surveyed, modelled, rtol=0.1)


def test_they_reach_the_tables_and_the_page(results, drought):
    page = (results / "report.html").read_text(encoding="utf-8")
    for table, indicator, decimals in (("poverty", "poverty_gap", 2), ("inequality", "gini", 4)):
        text = (results / "tables" / f"{table}.md").read_text(encoding="utf-8")
        for figure in drought.loc[(indicator, "all"), ["base", "value"]]:
            assert f"{figure:.{decimals}f}" in text
            assert f"{figure:.{decimals}f}" in page
    assert "An earlier id is repeated by 1 household" in page


def test_estimates_are_stored_with_their_errors_and_source(project, results):
    listed = pd.read_csv(project / "processed/land/demand/elasticities.csv")
    food = listed.query("elasticity == 'expenditure' and good == 'food'").set_index("group")
    assert (food["value"] + 2 * food["standard_error"] < 1).all()  # Engel's law
    table = pd.read_parquet(project / "processed/land/tables/estimated_elasticities.parquet")
    rows = table[table["account"] == "farm"].set_index("household")
    assert rows["value"][GROUPS].tolist() == pytest.approx(food["value"][GROUPS].tolist())
    errors = rows["loadings"][GROUPS].map(np.linalg.norm)
    assert errors.tolist() == pytest.approx(food["standard_error"][GROUPS].tolist())
    assert rows["source"].str.contains("raw_data/land/homes.dta").all()


def test_python_gives_what_the_workflow_gives(project, results):
    stored = pd.read_parquet(results / "indicators.parquet")
    pd.testing.assert_frame_equal(Run(load_study("land", project)).indicators(), stored)


def test_the_command_splits_a_sam_as_the_workflow_does(project, results, tmp_path, capsys):
    raw, output = project / "raw_data" / "land", tmp_path / "split.csv"
    arguments = [raw / "homes.dta", project / "workflow/studies/land.yaml"]
    arguments += ["--sam", raw / "sam.csv", "-o", output]
    with pytest.raises(SystemExit, match="0"):
        main(["survey", *map(str, arguments)])
    said = capsys.readouterr().out
    assert "Read 240 households" in said and "repeated by 1 household" in said
    expected = read_matrix(project / "processed/land/sam.csv").frame
    pd.testing.assert_frame_equal(read_matrix(output).frame, expected)
