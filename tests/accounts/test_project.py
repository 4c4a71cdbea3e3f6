"""From the manual's workbook to a solved study."""

import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from equisam.models.scenario import Scenario
from equisam.pipeline import Run, load_study
from equisam.pipeline.explain.sam_record import regrouped_lineage, regrouped_parts
from equisam.pipeline.starter.from_accounts import accounts_origin
from equisam.pipeline.starter.from_sam import start_study
from equisam.pipeline.steps.sam import assemble_sam
from equisam.pipeline.store.sam import read_raw_sam, write_raw_sam
from equisam.pipeline.study.sam_file import SamSection
from equisam.report import SamRecord
from equisam.report.explanation.blocks import citation
from equisam.report.explanation.cell import CellExplainer
from equisam.sam.spec import SamSteps

SURVEY = """
survey:
  file: survey.csv
  amounts: per_household
  items: {food: [c-A1, c-A2], other: rest}
  quantiles: 2
  split: households
  labour: {split: labor, earnings: wage, type: school, types: {unskilled: 0, skilled: 1}}
"""


@pytest.fixture
def project(tmp_path, repository):
    origin = accounts_origin([repository / "raw_data" / "atoll" / "atoll_accounts.xlsx"], None)
    start_study(tmp_path, "atoll", origin)
    return tmp_path


def edit(project, old, new):
    file = project / "workflow" / "studies" / "atoll.yaml"
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")
    return Run(load_study("atoll", project))


def test_the_study_that_is_written_solves(project):
    run = Run(load_study("atoll", project))
    assert run.study.units == "million shells"
    assert run.sam.at["savings", "government"] == pytest.approx(13)
    assert run.outcomes("no_tariffs")[0].solution.series("imports")["c-C"] > 170


def test_the_ranges_in_the_study_are_what_is_read(project):
    run = edit(project, 'import_duties: "K5:K9"', 'export_taxes: "K5:K9"')
    assert run.raw_sam.frame.loc["export-tax"].sum() == 18


def test_a_cell_is_traced_to_its_sheet_through_storage_and_mergers(project):
    write_raw_sam(Run(load_study("atoll", project)).raw_sam, project / "stored")
    raw = read_raw_sam(project / "stored")
    steps = SamSteps(aggregate={"c-A1": ["c-A2"]})
    lineage = regrouped_lineage(raw, regrouped_parts(raw.frame, steps))
    explainer = CellExplainer(SamRecord(raw.frame, raw.frame, lineage), {}, "")
    sources = explainer.explain("c-A1", "a-manufacturing")["sources"]
    assert [(citation(source), source["value"]) for source in sources] == [
        ('raw_data/atoll/atoll_accounts.xlsx, sheet "Use", cell D5', 52),
        ('raw_data/atoll/atoll_accounts.xlsx, sheet "Use", cell D6', 27),
    ]


def test_a_survey_splits_its_households_and_labour(project):
    rows = ["food,other,wage,school", "5,6,4,0", "6,9,7,1", "7,30,9,0", "8,45,30,1"]
    (project / "raw_data" / "atoll" / "survey.csv").write_text("\n".join(rows))
    edit(project, "household: [households]", 'household: "hhd-*"')
    edit(project, "\nmodel:", f"{SURVEY}\nmodel:")
    run = edit(project, "labor: [labor]", "labor: [unskilled, skilled]")
    wages = run.sam.loc[["unskilled", "skilled"], run.sam.columns.str.startswith("a-")].sum(axis=1)
    assert wages.tolist() == pytest.approx([296 * 13 / 50, 296 * 37 / 50], rel=0.05)
    assert run.sam.loc["c-A1", run.sam.columns.str.startswith("hhd-")].sum() == pytest.approx(
        61 * (1 - 25 / 469)
    )
    assert "gini" in set(run.indicators(["no_tariffs"])["indicator"])


def blocks(repository, page, language):
    text = (repository / "docs" / page).read_text(encoding="utf-8")
    return text, re.findall(rf"(?s)```{language}\n(.*?)```", text)


def test_the_ranges_in_the_manual_give_the_sam(repository):
    _, (section, *_) = blocks(repository, "national-accounts.md", "yaml")
    origin = SamSection.model_validate(yaml.safe_load(section)["sam"])
    frame = assemble_sam(origin, {}, repository / "raw_data" / "atoll", "").frame
    assert frame.sum(axis=0).tolist() == pytest.approx(frame.sum(axis=1).tolist())
    assert frame.loc["labor"].sum() == 296


@pytest.mark.workflow
def test_the_tutorial_runs_and_gives_the_figures_that_it_quotes(repository, tmp_path):
    page, commands = blocks(repository, "tutorial-accounts.md", "sh")
    folder, printed = tmp_path, ""
    for block in commands:
        if block is commands[-1]:
            shutil.copy(
                tmp_path / "sample/raw_data/atoll/households.csv", folder / "raw_data/atoll"
            )
            with (folder / "workflow/studies/atoll.yaml").open("a", encoding="utf-8") as study:
                study.write(blocks(repository, "tutorial-accounts.md", "yaml")[1][0])
        for program, *arguments in map(str.split, block.splitlines()):
            if program == "cd":
                folder /= arguments[0]
                continue
            module = {"equisam": "equisam.cli"}.get(program, program)
            command = [sys.executable, "-m", module, *arguments]
            done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
            assert done.returncode == 0, done.stdout + done.stderr
            printed += done.stdout
    for quoted in blocks(repository, "tutorial-accounts.md", "text")[1]:
        assert " ".join(quoted.split()) in " ".join(printed.split())
    results = pd.read_parquet(folder / "results/atoll/indicators.parquet")
    poor = results.query("indicator == 'poverty_headcount'").set_index(["item", "scenario"])[
        "value"
    ]
    for item in ("all", "rural", "urban"):
        shares = (f"{poor[item, name]:.2f}" for name in ("base", "import_price", "productivity"))
        assert f"| {item} | {' | '.join(shares)} |" in page


def test_the_tutorials_own_question_has_the_answer_that_it_quotes(repository, tmp_path):
    page, (_, study) = blocks(repository, "tutorial-accounts.md", "yaml")
    workbook = repository / "raw_data/atoll/atoll_accounts.xlsx"
    start_study(tmp_path / "atoll", "atoll", accounts_origin([workbook], None))
    (tmp_path / "atoll/workflow/studies/relief.yaml").write_text(study, encoding="utf-8")
    results = Run(load_study("relief", tmp_path / "atoll")).indicators()
    results = results.query("scenario != 'base'").set_index(["indicator", "item"]).sort_index()
    welfare = results.loc["equivalent_variation_pct", "all"].set_index("scenario")["value"]
    investment = results.loc["macro", "investment"].set_index("scenario")["change_pct"]
    for row in (welfare, investment):
        figures = " | ".join(f"{row[name]:.2f}" for name in ("drought", "tax_cut", "cash"))
        assert figures.replace("-", "−") in page


def test_an_industry_that_sells_mostly_abroad_faces_a_sloping_demand(tmp_path, office):
    rows = [
        [None, "Refining", "Other", "Households", "Investment", "Exports", "Imports"],
        ["Refining", 80, 10, 25, 0, 105, -120],
        ["Other", 15, 300, 570, 100, 65, -50],
        ["Compensation of employees", 2, 390],
        ["Operating surplus", 3, 300],
        ["Output", 100, 1000],
    ]
    start_study(tmp_path / "hub", "hub", accounts_origin([office.text(rows, "table.csv")], None))
    run = Run(load_study("hub", tmp_path / "hub"))
    assert run.tables["export_elasticities"]["account"].tolist() == ["c-refining"]
    shock = {"parameter": "world_import_price", "items": "c-refining", "scale": 0.98}
    (outcome,) = run.experiment(Scenario.model_validate({"shocks": [shock]})).run()
    assert 100 < outcome.solution.series("activity_output")["a-refining"] < 110
