"""The study that `equisam init` proposes for a SAM."""

import re
from pathlib import Path

import pandas as pd
import pytest

from equisam.io import read_matrix
from equisam.pipeline import Run, load_study
from equisam.sam import split

STUDY = Path("isle/workflow/studies/isle.yaml")


@pytest.fixture
def sam(island):
    return read_matrix(island).frame


@pytest.fixture
def proposed(init):
    def propose(sam):
        sam.to_csv("own.csv")
        printed = init("isle", "--sam", "own.csv")
        assert "needs an edit" not in printed, printed
        return Run(load_study("isle", "isle"))

    return propose


def assert_runs(run):
    assert run.solves()["status"].tolist() == ["solved"] * 4
    changes = run.indicators().groupby("scenario")["change_pct"].agg(lambda c: c.abs().max())
    assert (changes.drop("base") > 0.1).all()


def test_roles_groups_elasticities_and_scenarios(proposed, sam):
    run = proposed(sam)
    assert run.study.settings["accounts"]["import_tax"] == ["tariffs"]
    assert run.study.settings["groups"] == {
        "agriculture": ["a-farm"],
        "food": ["c-food"],
        "rural": ["hh-rural"],
        "urban": ["hh-urban"],
    }
    table = run.tables["elasticities"]
    assert set(table["status"]) == {"assumed"}
    assert table["value"].between(table["low"], table["high"]).all()
    assert list(run.study.scenarios) == ["base", "no_tariffs", "import_price", "productivity"]
    assert_runs(run)


def test_an_economy_with_no_government_trade_or_savings_gets_three_scenarios(proposed):
    names = ["bread", "cloth", "labor", "capital", "household"]
    cells = [[0, 0, 0, 0, 15], [0, 0, 0, 0, 35], [10, 15, 0, 0, 0], [5, 20, 0, 0, 0]]
    assert_runs(proposed(pd.DataFrame([*cells, [0, 0, 25, 25, 0]], names, names)))


def test_two_governments_are_merged_for_the_user_to_confirm(proposed, sam):
    run = proposed(split(sam, "gov", {"central government": 3, "local government": 1}))
    assert "CHECK: the model takes one government account" in STUDY.read_text(encoding="utf-8")
    assert "local government" not in run.sam
    assert_runs(run)


@pytest.mark.parametrize(
    "names",
    [
        ["no", "null", "01", "1e3", "on"],
        ["a: b", "#1", "[x], {y}", "*all", 'say "hi" \\'],
        ["Ménages ruraux", "劳动", "=1+1", "{{ 7 }}", "it's 100%"],
        ["food", "rural", "labor", "households", "agriculture"],
    ],
    ids=["keywords", "punctuation", "other scripts", "names of groups"],
)
def test_any_label_survives_the_study_file(proposed, sam, names):
    sam = sam.rename(index={"labor": "workers"}, columns={"labor": "workers"})
    renaming = dict(
        zip(["c-food", "hh-rural", "workers", "hh-urban", "a-farm"], names, strict=True)
    )
    run = proposed(sam.rename(index=renaming, columns=renaming))
    assert run.study.settings["accounts"]["household"] == [names[1], names[3]]
    assert_runs(run)


def test_the_lines_for_a_dynamic_run_work_once_uncommented(proposed, sam):
    proposed(sam)
    text = STUDY.read_text(encoding="utf-8")
    STUDY.write_text(re.sub(r"# (growth:|dynamics:|  periods:)", r"\1", text), encoding="utf-8")
    table = Run(load_study("isle", "isle")).indicators(["productivity"])
    gdp = table.query("scenario == 'base' and item == 'gdp'").set_index("period")["value"]
    assert gdp[2020] < gdp[2025] < gdp[2030]


def test_the_lines_for_a_survey_count_home_consumption_as_food(proposed, sam):
    sam.loc["a-farm", "hh-rural"] = 5.0
    proposed(sam)
    before, lines = STUDY.read_text(encoding="utf-8").split("# survey:")
    STUDY.write_text(before + "survey:" + lines.replace("\n# ", "\n"), encoding="utf-8")
    Path("isle/raw_data/isle/households.csv").touch()
    assert load_study("isle", "isle").survey.items["food_spending"] == ["c-food", "a-farm"]


def test_every_closure_that_the_comments_offer_solves(proposed, sam):
    first = proposed(sam)
    offers = re.findall(r"Or: (.+)\.\n +(\w+):", STUDY.read_text(encoding="utf-8"))
    assert [key for _, key in offers] == ["government", "investment", "external"]
    for choices, key in offers:
        for choice in choices.split(", "):
            study = load_study("isle", "isle")
            study.settings["closure"][key] = choice
            other = Run(study).indicators(["no_tariffs"])
            assert not other["value"].equals(first.indicators(["no_tariffs"])["value"])


def test_a_cell_that_the_model_has_no_place_for_is_named_and_the_project_is_written(init, sam):
    sam.loc["c-food", "land"] = 2.0
    sam.to_csv("own.csv")
    printed = init("isle", "--sam", "own.csv")
    assert "needs an edit before it runs" in printed
    assert re.search(r'"land" \(land\) pays \S+ to "c-food"', printed)
    assert STUDY.is_file()


def test_the_readers_options_are_kept_in_the_study(init, sam):
    with pd.ExcelWriter("two {years}.xlsx", engine="xlsxwriter") as book:
        sam.to_excel(book, sheet_name="2019")
        (2 * sam).to_excel(book, sheet_name="2020")
    init("isle", "--sam", "two {years}.xlsx", "--sheet", "2020")
    assert Run(load_study("isle", "isle")).raw_sam.frame.equals(2 * sam)
