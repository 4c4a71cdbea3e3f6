"""Monte Carlo draws through Snakemake."""

import json
import shutil

import pandas as pd
import pytest

from equisam.pipeline import Run, load_study

pytestmark = pytest.mark.workflow

STUDY = "workflow/studies/market.yaml"
REPORT = ["write_tables", "draw_figures", "write_report", "write_manifest"]


def market(*jobs):
    return {f"market: {job}" for job in jobs} | {"all: write_index"}


@pytest.fixture(scope="module")
def drawn_once(original, tmp_path_factory):
    project = type(original)(
        shutil.copytree(original.root.parent, tmp_path_factory.mktemp("u") / "p")
    )
    table = project / "raw_data/market/elasticities.csv"
    pd.read_csv(table).assign(reliability=0.1).to_csv(table, index=False)
    project.edit(STUDY, "report:", "uncertainty: {seed: 3, chunk: 8}\nreport:")
    project.snakemake("market_uncertainty", "--config", "draws=20", "--cores", "2")
    return project


@pytest.fixture
def drawn(drawn_once, tmp_path):
    return type(drawn_once)(shutil.copytree(drawn_once.root.parent, tmp_path / "copy"))


def test_intervals_reach_the_scorecard_the_report_and_the_manifest(drawn_once):
    intervals = pd.read_parquet(drawn_once / "results/market/uncertainty/intervals.parquet")
    alone = Run(load_study("market", drawn_once.root)).uncertainty(20)
    pd.testing.assert_frame_equal(intervals, alone.intervals, check_exact=True)

    (score,) = pd.read_csv(drawn_once / "results/market/scorecard.csv").itertuples()
    assert score.low < 144 < score.high and score.within_interval
    assert b"elasticities: grain" in (drawn_once / "results/market/report.html").read_bytes()
    manifest = json.loads((drawn_once / "results/market/manifest.json").read_bytes())
    assert manifest["seeds"] == {"uncertainty": {"seed": 3, "draws": 20, "failed": 0}}
    assert manifest["overrides"] == {"draws": 20}
    record = json.loads((drawn_once / "results/market/records/solve_draws.9-16.json").read_bytes())
    assert not {"pyomo", "cvxpy"} & set(record["libraries"])


def test_other_chunks_on_other_cores_give_the_same_bytes(drawn):
    before = drawn.contents("results/market/uncertainty/*")
    drawn.edit(STUDY, "chunk: 8", "chunk: 15")
    jobs = drawn.jobs("market_uncertainty", "--config", "draws=20", "--cores", "1")
    assert jobs == market("solve_draws 1-15", "solve_draws 16-20", "summarise_draws", *REPORT)
    assert drawn.contents("results/market/uncertainty/*") == before
    assert {path.name for path in (drawn / "results/market/draws").iterdir()} == {"1-15", "16-20"}


def test_a_plain_run_keeps_current_intervals_and_more_draws_keep_the_first(drawn):
    assert drawn.jobs("market") == set()
    jobs = drawn.jobs("-n", "market_uncertainty", "--config", "draws=24")
    assert jobs == market("solve_draws 17-24", "summarise_draws", *REPORT)


def test_a_plain_run_leaves_out_intervals_that_are_out_of_date_and_keeps_their_files(drawn):
    drawn.edit(STUDY, "seed: 3", "seed: 4")
    assert "stale      results/market/uncertainty" in drawn.equisam("verify", "market", fails=True)
    before = drawn.contents("results/market/uncertainty/*", "results/market/draws/*/*")
    output = drawn.snakemake("market")
    assert "until `snakemake market_uncertainty`" in output and "solve_draws" not in output
    assert drawn.contents("results/market/uncertainty/*", "results/market/draws/*/*") == before
    assert "within_interval" not in pd.read_csv(drawn / "results/market/scorecard.csv")
    assert "out of date, and not in the report" in drawn.equisam("verify", "market")


def test_a_users_rule_that_reads_intervals_makes_the_draws_for_the_report_too(drawn):
    drawn.edit(STUDY, "seed: 3", "seed: 4, draws: 8")
    needs = ["results/market/report.html", "results/market/tables/intervals/price.csv"]
    with (drawn / "Snakefile").open("a") as file:
        file.write(f"\nrule paper:\n    input: {needs}\n    output: touch('paper')\n")
    assert drawn.jobs("-n", "paper") >= {"market: solve_draws 1-8", "market: write_report"}


def test_verify_names_a_changed_draw_or_interval(drawn):
    drawn.equisam("verify", "market")
    paths = ["results/market/draws/9-16/results.npy", "results/market/uncertainty/intervals.csv"]
    for path in paths:
        content = bytearray((drawn / path).read_bytes())
        content[-2] ^= 1
        (drawn / path).write_bytes(content)
    output = drawn.equisam("verify", "market", fails=True)
    assert all(f"edited     {path}" in output for path in paths)
