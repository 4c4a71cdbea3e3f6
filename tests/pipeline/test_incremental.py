"""Exactly which jobs run again after each kind of change."""

import os
import shutil
import time

import pytest

pytestmark = pytest.mark.workflow

STUDY = "workflow/studies/market.yaml"
INDEX = {"all: write_index"}
PAGE = ["write_report", "write_manifest"]
EXPLANATIONS = ["explain_shocks", "explain_data"]
FROM_INDICATORS = ["collect_indicators", *EXPLANATIONS, "write_tables", "draw_figures", *PAGE]
RESULTS = ["write_equations", *FROM_INDICATORS]
SOLVES = ["solve_scenario base", "solve_scenario drought"]


def market(*jobs):
    return {f"market: {job}" for job in jobs} | INDEX


def both(*jobs):
    boom = {"market: solve_scenario boom"} if SOLVES[0] in jobs else set()
    return market(*jobs) | {f"elastic: {job}" for job in jobs} | boom


@pytest.mark.windows
def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in finished.snakemake("all")


def test_file_times_and_snakemakes_cache_play_no_part(finished):
    shutil.rmtree(finished / ".snakemake")
    files = [*finished.root.rglob("*"), *finished.package.rglob("*.py")]
    for age, file in enumerate(sorted(files)):  # inputs become newer than what was made of them
        os.utime(file, (time.time(), time.time() + 1e5 * ("raw_data" in file.parts) - age))
    assert finished.jobs("all") == set()

    table = finished / "raw_data/market/paper.csv"
    times = table.stat().st_atime_ns, table.stat().st_mtime_ns
    finished.edit(table, "144", "145")
    os.utime(table, ns=times)
    assert finished.jobs("-n", "all") == market("ingest_table paper", "write_tables", *PAGE)


def test_touching_a_large_file_recomputes_nothing(finished):
    large = finished / "raw_data/market/scan.bin"
    large.write_bytes(bytes(20_000_000))
    assert finished.jobs("all") == market("write_manifest")
    large.write_bytes(bytes(20_000_000))
    assert finished.jobs("all") == set()


def test_editing_one_scenario_reruns_that_solve_and_the_tables(finished):
    finished.edit(STUDY, "scale: 4", "scale: 3")
    before = finished.results()
    # The other study extends this file, so its manifest must hold the file's new hash.
    expected = market("solve_scenario boom", *RESULTS) | {"elastic: write_manifest"}
    assert finished.jobs("-n", "all") == expected
    assert finished.results() == before
    assert finished.jobs("all") == expected


def test_changing_an_elasticity_does_not_rebalance_and_one_study_leaves_another_alone(finished):
    finished.edit("raw_data/market/elasticities.csv", "0.5", "0.4")
    other = finished.results("elastic")
    assert finished.jobs("market") == market(
        "ingest_table elasticities", "calibrate_model", *SOLVES, "solve_scenario boom", *RESULTS
    )
    assert finished.results("elastic") == other


@pytest.mark.parametrize(
    ("path", "old", "new", "expected"),
    [
        (
            "workflow/studies/elastic.yaml",
            "stretch: 2",
            "stretch: 3",
            {f"elastic: {job}" for job in ("calibrate_model", *SOLVES, *RESULTS)} | INDEX,
        ),
        (
            "raw_data/market/sam.csv",
            "62",
            "63",
            both("assemble_sam", "balance_sam", "calibrate_model", *SOLVES, *RESULTS),
        ),
        ("market.py", "start at one", "are one", both("calibrate_model", *SOLVES, *RESULTS)),
        ("results/market/solves.csv", "solved", "failed", market(*FROM_INDICATORS)),
    ],
    ids=["a model setting", "the SAM", "the user's family", "a generated file"],
)
def test_an_edit_reruns_what_follows_from_it(finished, path, old, new, expected):
    finished.edit(path, old, new)
    assert finished.jobs("-n", "all") == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("cli/verify.py", set()),
        ("pipeline/jobs/draw_figures.py", both("draw_figures", "write_manifest")),
        ("report/page/templates/*", both(*PAGE)),
        ("pipeline/jobs/solve_scenario.py", both(*SOLVES, *RESULTS)),
    ],
)
def test_a_change_of_code_reruns_what_it_affects_and_no_more(finished, pattern, expected):
    for file in finished.package.glob(pattern):
        file.write_bytes(file.read_bytes() + b"\n")
    assert finished.jobs("-n", "all") == expected


def test_a_job_whose_inputs_prove_unchanged_returns_at_once(finished):
    solution = finished / "results/market/solutions/boom.npz"
    solution.unlink()
    assert finished.jobs("market") == market("solve_scenario boom", *RESULTS)
    assert "Finished in" in (finished / "logs/market/solve_scenario.boom.log").read_text()
    assert "did not run again" in (finished / "logs/market/write_report.log").read_text()


def test_a_new_version_reruns_everything(finished):
    finished.edit(finished.package / "__init__.py", '__version__ = "', '__version__ = "1')
    reading = ["ingest_table elasticities", "ingest_table totals", "assemble_sam"]
    everything = both(*reading, "balance_sam", "calibrate_model", *SOLVES, *RESULTS)
    assert finished.jobs("-n", "all") == everything | market("ingest_table paper")


def test_a_forced_rule_is_followed_by_what_depends_on_it(finished):
    forced = finished.jobs("-n", "market", "-R", "explain_data")
    assert forced == market("explain_data", *PAGE)
    forced = finished.jobs("-n", "market", "-R", "results/market/solutions/boom.npz")
    assert forced == market("solve_scenario boom", *RESULTS)


@pytest.mark.windows
def test_a_scenario_renamed_only_in_case_keeps_its_results(finished):
    finished.edit(STUDY, "  boom:", "  Boom:")
    finished.snakemake("market")
    names = [path.name.casefold() for path in (finished / "results/market/solutions").iterdir()]
    assert sorted(names) == ["base.npz", "boom.npz", "drought.npz"]
    assert b"Boom," in (finished / "results/market/solves.csv").read_bytes()
    finished.equisam("verify", "market")
    assert finished.jobs("market") == set()


@pytest.mark.windows
def test_what_a_study_drops_leaves_no_file_behind(finished):
    finished.edit(STUDY, "  boom:\n    shocks: [{parameter: harvest, scale: 4}]\n", "")
    finished.edit(STUDY, "report:\n  published: paper\n", "")
    finished.edit(STUDY, "  paper: paper.csv\n", "")
    assert finished.jobs("market") == market(*RESULTS)
    files = finished.results()
    assert not [path for path in files if any(w in path for w in ("boom", "paper", "scorecard"))]
    assert b"boom" not in files["results/market/solves.csv"]
