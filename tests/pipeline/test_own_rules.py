"""equisam among a user's own files, rules, hooks and keys."""

import os
import shutil
import zipfile

import pandas as pd
import pytest

pytestmark = pytest.mark.workflow

STUDY = "workflow/studies/market.yaml"
ELASTICITIES = "raw_data/market/elasticities.csv"
OWN_FILES = [
    "results/notes.txt",
    "results/mine/table.csv",
    "results/market/contributions.csv",
    "results/market/tables/annotated.xlsx",
    "results/market/figures/chart.png",
    "results/market/solutions/mine.npz",
    "results/market/records/mine.json",
    "results/market/explanations/shocks/mine.parquet",
    "results/market/draws/1-5/mine.txt",
    "results/market/.mine.partial.txt",
    "processed/market/multipliers.csv",
    "processed/market/tables/mine.parquet",
    "processed/market/balancing/comments.xlsx",
    "models/market/mine.json",
]


def copy_rule(name, source, target):
    return f"""
rule {name}:
    input: {source!r}
    output: {target!r}
    run:
        import shutil
        shutil.copyfile(input[0], output[0])
"""


def add_to_snakefile(project, *parts):
    with (project / "Snakefile").open("a", encoding="utf-8") as file:
        file.write("\n".join(parts))


def add_own_files(project):
    for path in OWN_FILES:
        (project / path).parent.mkdir(parents=True, exist_ok=True)
        (project / path).write_text("mine")


def own_files_left(project):
    return [path for path in OWN_FILES if project.contents(path) == {path: b"mine"}]


def drought_price(project):
    results = pd.read_parquet(project / "results/market/indicators.parquet")
    return results.query("scenario == 'drought' and indicator == 'price'")["value"].max()


@pytest.mark.windows
def test_own_files_make_nothing_due_and_outlive_any_run(finished):
    add_own_files(finished)
    assert finished.jobs("all") == set()
    finished.edit(ELASTICITIES, "0.5", "0.4")
    finished.edit(STUDY, "  boom:\n    shocks: [{parameter: harvest, scale: 4}]\n", "")
    finished.snakemake("all", "--forceall")
    assert own_files_left(finished) == OWN_FILES
    finished.equisam("verify")

    finished.snakemake("--delete-all-output", "market", "results/market/tables")
    assert own_files_left(finished) == OWN_FILES
    assert set(finished.results()) <= {*OWN_FILES}


@pytest.mark.parametrize(
    "flags",
    [
        ["--touch", "--forceall"],
        ["--until", "calibrate_model"],
        ["-R", "balance_sam", "--omit-from", "solve_scenario"],
        ["processed/market/tables/elasticities.parquet", "--no-hooks"],
    ],
    ids=" ".join,
)
def test_no_flag_costs_a_result_or_passes_an_old_one_for_current(finished, flags):
    finished.edit(ELASTICITIES, "0.5", "0.25")
    before = set(finished.results())
    finished.snakemake(*flags)
    assert set(finished.results()) >= before
    assert "stale      results/market/report.html" in finished.equisam("verify", fails=True)
    if "--touch" not in flags:
        assert b"elasticities.csv changed" in (finished / "results/index.html").read_bytes()


@pytest.mark.windows
def test_one_run_goes_from_a_users_rule_through_ours_to_another_of_theirs(fresh):
    (fresh / ELASTICITIES).rename(fresh / "source.csv")
    add_to_snakefile(
        fresh,
        copy_rule("prepare", "source.csv", ELASTICITIES),
        copy_rule("paper", "results/market/tables/price.csv", "results/market/tables/paper.csv"),
        copy_rule("score", "results/market/scorecard.csv", "score.csv"),
        "onstart:\n    print('their start')\nonsuccess:\n    print('their end')\n",
    )
    targets = "market", "paper", "score", "results/market/tables"
    output = fresh.snakemake(*targets, "--config", "paper_dir=x", "students=4")
    assert "their start" in output and "their end" in output and "rule prepare" in output
    assert drought_price(fresh) == pytest.approx(0.64**-2)

    fresh.edit("source.csv", "0.5", "0.25")
    fresh.snakemake(*targets)
    assert drought_price(fresh) == pytest.approx(0.64**-4)
    tables = fresh.contents("results/market/tables/price.csv", "results/market/tables/paper.csv")
    assert len(tables) == 2 and len(set(tables.values())) == 1
    assert "Nothing to be done" in fresh.snakemake(*targets)


def test_the_ending_follows_the_files_whatever_became_of_the_users_rules(finished):
    shutil.copy2(finished / ELASTICITIES, finished / "source.csv")
    failing = "rule paper:\n    input: 'results/market/report.html'\n    run: 1 / 0\n"
    add_to_snakefile(finished, copy_rule("prepare", "source.csv", ELASTICITIES), failing)
    output = finished.snakemake("market", "paper", fails=True)
    assert "Report: results/market/report.html" in output and "out of date" not in output

    finished.edit("source.csv", "0.5", "0.25")
    assert "Report:" not in finished.snakemake("market", "--until", "prepare")
    assert b"elasticities.csv changed" in (finished / "results/index.html").read_bytes()


def test_a_users_rule_with_wildcards_takes_only_what_it_can_make(fresh):
    add_to_snakefile(
        fresh,
        copy_rule("convert", "{name}.xlsx", "{name}.csv"),
        copy_rule("mine", "results/{s}/tables/{t}.md", "results/{s}/tables/{t}_mine.tex"),
    )
    fresh.snakemake("results/market/tables/price.csv", "results/market/tables/price_mine.tex")
    tables = fresh.contents("results/market/tables/price*")
    assert (
        tables["results/market/tables/price_mine.tex"] == tables["results/market/tables/price.md"]
    )
    assert tables["results/market/tables/price.csv"].startswith(b"label,")


def test_snakemakes_own_triggers_still_serve_the_users_rules(finished):
    add_to_snakefile(
        finished,
        """
rule paper:
    input: "results/market/tables"
    output: "paper.csv"
    params: heading=config.get("heading", "A")
    run:
        table = open(f"{input[0]}/price.csv").read()
        open(output[0], "w").write(params.heading + table)
""",
    )
    finished.snakemake("paper")
    first = (finished / "paper.csv").read_text()
    finished.edit(STUDY, "scale: 4", "scale: 3")
    finished.snakemake("market")
    finished.snakemake("paper")
    second = (finished / "paper.csv").read_text()
    assert second != first
    assert finished.jobs("paper", "--config", "heading=B") == set()
    assert (finished / "paper.csv").read_text() == "B" + second[1:]


def test_a_workdir_at_the_end_of_the_snakefile_is_followed(fresh):
    elsewhere = shutil.copytree(fresh.root, fresh.root.parent / "elsewhere")
    add_to_snakefile(fresh, "workdir: '../elsewhere'\n")
    fresh.snakemake("processed/market/tables/paper.parquet")
    assert (elsewhere / "processed/market/tables/paper.parquet").exists()
    assert not (fresh / "processed").exists()


def test_the_solution_of_a_scenario_that_is_gone_is_not_handed_on(finished):
    finished.edit(STUDY, "  boom:", "  glut:")
    add_to_snakefile(finished, copy_rule("paper", "results/market/solutions/boom.npz", "x.npz"))
    assert "solve_scenario boom` any more" in finished.snakemake("paper", fails=True)


def test_a_table_that_the_study_lacks_is_named(finished):
    output = finished.snakemake("results/market/tables/prise.csv", fails=True)
    assert 'Did you mean "price.csv"' in output and "Traceback" not in output


def test_the_workflow_runs_as_a_module_in_a_folder_of_another(fresh, original):
    outer = fresh.root.parent / "outer"
    outer.mkdir()
    shutil.move(fresh.root, outer / "inner")
    shutil.copytree(outer / "inner/profiles", outer / "profiles")
    (outer / "Snakefile").write_text("""
module policy:
    snakefile: "inner/Snakefile"
    config: {"studies": ["market"]}
    prefix: "inner"

use rule * from policy as policy_*
""")
    fresh.root = outer
    fresh.snakemake("policy_all")
    assert "Nothing to be done" in fresh.snakemake("policy_market")
    fresh.root = outer / "inner"
    assert fresh.results() == original.results()


def test_without_our_profile_a_failure_still_costs_nothing(finished):
    before = finished.results()
    finished.edit(STUDY, "scale: 4", "set: -1")
    output = finished.snakemake("market", "--workflow-profile", "none", "-c1", fails=True)
    assert '"boom"' in output[output.rindex("\nError: ") :]
    assert finished.results() == before


def test_snakemakes_own_views_are_true(finished):
    def pending():
        rows = [line.split("\t") for line in finished.snakemake("market", "-D").splitlines()]
        return {row[0]: row for row in rows if len(row) == 8}

    rows = pending()
    states = {(row[6], row[7]) for path, row in rows.items() if "/market/" in path}
    assert states == {("ok", "no update")}
    assert ELASTICITIES in rows["processed/market/tables/elasticities.parquet"][4]
    assert "processed/market/sam.csv" in rows["models/market/system.npz"][4]

    finished.snakemake("market", "--report", "run.zip")
    with zipfile.ZipFile(finished / "run.zip") as archive:
        assert any(name.endswith("tables.xlsx") for name in archive.namelist())

    finished.edit(STUDY, "scale: 4", "scale: 3")
    rows = pending()
    assert rows["results/market/solutions/boom.npz"][7] == "update pending"
    assert rows["results/market/solutions/drought.npz"][7] == "no update"
    graph = finished.snakemake("market", "--dag")
    assert graph.count("solve_scenario") == 3 and "dashed" in graph


def test_a_helper_of_the_same_size_and_time_is_read_afresh(fresh):
    fresh.edit("market.py", "* settings.stretch", "* __import__('helper').STRETCH")
    for stretch in (1, 2):
        (fresh / "helper.py").write_text(f"STRETCH = {stretch}\n")
        os.utime(fresh / "helper.py", (1e9, 1e9))
        fresh.snakemake("results/market/indicators.parquet")
        assert drought_price(fresh) == pytest.approx(0.64 ** (-2 / stretch))


def test_a_message_in_any_script_is_logged_in_a_legacy_locale(fresh):
    fresh.environment |= {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    fresh.edit(ELASTICITIES, "0.5", "قمح")
    output = fresh.snakemake("processed/market/tables/elasticities.parquet", fails=True)
    assert "Logging error" not in output and "elasticities.csv" in output
    assert any("قمح".encode() in log for log in fresh.contents(".snakemake/log/*").values())
