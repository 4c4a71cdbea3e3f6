"""Reading a study file, and running it in this process."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equisam.errors import InputError
from equisam.pipeline import Run, load_study, project_folder
from equisam.pipeline.layout import Layout
from equisam.pipeline.study.names import check_names

STUDY = "workflow/studies/market.yaml"
HEIR = "workflow/studies/elastic.yaml"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("units:", "unit:", 'unknown key "unit". Did you mean "units"'),
        ("engine:", "engin:", 'at sam.balance: unknown key "engin"'),
        ("units: million", "format: 2", "written in format 2.*Upgrade"),
        ("market.py", "cgee", 'no family "cgee". Did you mean "cge"'),
        ("market.py", "markte.py", 'markte.py is missing. Did you mean "market.py"'),
        ("paper.csv", "papr.csv", 'raw_data/market/papr.csv is missing. Did you mean "paper.csv"'),
        ("paper.csv", "../../market.py", "is not inside raw_data/market/"),
        ("paper.csv", r"C:\data\paper.csv", "is not inside raw_data/market/"),
        ("published: paper", "published: papers", 'no table "papers"'),
        ("totals: totals}", "totals: paper}", "for comparison only"),
        ("  file: sam.csv\n", "", "either `file:` or `assemble:`"),
        ("boom:", "../boom:", "cannot name a scenario"),
        ("boom:", "$(boom):", "cannot name a scenario"),
        ("boom:", "Nul.x:", "Windows reserves"),
        ("boom:", "Base:", "would be one file"),
        ("  totals: totals.csv", "  Paper: totals.csv", "would be one file"),
        ("units: million", "extends: elastic", r"circle \(market -> elastic -> market\)"),
        ("units: million", "extends: ../market", "cannot name a study"),
        ("model:\n  family: market.py", "", 'the key "model" is missing'),
    ],
)
def test_a_faulty_study_is_refused_with_its_cure(folder, old, new, message):
    folder.edit(STUDY, old, new)
    with pytest.raises(InputError, match=message) as refusal:
        load_study("market", folder.root)
    assert str(refusal.value).startswith("workflow/studies/")


@given(st.text() | st.text("ab./\\: $;*\n-", max_size=5))
def test_an_accepted_name_is_one_plain_part_of_a_path(name):
    try:
        check_names([name], "scenario", "here")
    except InputError:
        return
    assert Layout("x").solution(name).count("/") == 3
    assert not set(name) & set("/\\:*?\"'<>|$;&`(){} \n") and name[0] not in ".-"


def test_a_study_inherits_data_and_model_but_no_results(folder):
    study = load_study("elastic", folder.root)
    assert study.tables["totals"].file == "raw_data/market/totals.csv"
    assert list(study.tables) == ["elasticities", "totals"]
    assert (study.family, study.settings, study.units) == ("market.py", {"stretch": 2}, "million")
    assert list(study.scenarios) == ["base", "drought"]


def test_an_heir_overrides_files_and_removes_keys(folder):
    (folder / "raw_data/elastic").mkdir()
    (folder / "raw_data/market/sam.csv").rename(folder / "raw_data/elastic/sam.csv")
    folder.edit(HEIR, "model:", "tables: {totals: null}\nsam: {balance: {totals: null}}\nmodel:")
    study = load_study("elastic", folder.root)
    assert study.sam.file == "raw_data/elastic/sam.csv"
    assert (study.sam.balance.engine, study.sam.balance.totals) == ("newton", {})
    assert list(study.tables) == ["elasticities"]


def test_a_section_may_be_a_file_of_its_own(folder):
    text = (folder / HEIR).read_text(encoding="utf-8").partition("scenarios:")[0]
    (folder / HEIR).write_text(text + "scenarios: parts/runs.yaml\n", encoding="utf-8")
    (folder / "workflow/studies/parts").mkdir()
    (folder / "workflow/studies/parts/runs.yaml").write_text("base:\n2030:\n", encoding="utf-8")
    study = load_study("elastic", folder.root)
    assert list(study.scenarios) == ["base", "2030"]
    assert "workflow/studies/parts/runs.yaml" in study.definition


def test_other_figures_run_on_a_model_that_is_already_compiled(folder):
    first = Run(load_study("market", folder.root))
    table = first.tables["elasticities"].assign(value=[1.0, 1.0])
    second = Run(first.study, tables={"elasticities": table}, system=first.system)
    second.family.build = None  # it must not be called
    prices = second.indicators(["boom"]).query("scenario == 'boom' and indicator == 'price'")
    assert list(prices["value"]) == pytest.approx([0.25, 0.25])
    assert not any((folder / name).exists() for name in ("processed", "models", "results"))


def test_each_period_is_compared_with_the_same_period_of_the_base(folder):
    with (folder / "market.py").open("a", encoding="utf-8") as family:
        family.write(
            "\ndef run(experiment):\n"
            "    for year, growth in ((2020, 1), (2021, 2)):\n"
            "        target = experiment.apply(experiment.origin, year)\n"
            "        target.array('harvest')[:] *= growth\n"
            "        yield year, experiment.solve(target)\n"
        )
    frame = Run(load_study("market", folder.root)).indicators()
    rows = frame.query("scenario == 'boom' and indicator == 'harvest' and item == 'grain'")
    assert rows["period"].dtype == pd.Int64Dtype() and list(rows["period"]) == [2020, 2021]
    assert list(rows["base"]) == pytest.approx([60, 120])
    assert list(rows["change_pct"]) == pytest.approx([300, 300])


@pytest.mark.parametrize(
    ("path", "old", "new", "message"),
    [
        ("market.py", "def build(", "def built(", 'must define "build"'),
        ("market.py", "def build(calibration):", "def build(", r"market.py, line \d+"),
        (HEIR, "stretch", "strech", 'unknown key "strech". Did you mean "stretch"'),
    ],
)
def test_a_faulty_family_of_the_users_own_is_explained(folder, path, old, new, message):
    folder.edit(path, old, new)
    with pytest.raises(InputError, match=message):
        Run(load_study("elastic", folder.root)).indicators()


def test_the_rules_are_found():
    assert (project_folder("rules") / "studies.smk").is_file()
