"""What a run writes."""

import hashlib
import json
import shutil
import subprocess

import pandas as pd
import pytest

import equisam
from equisam.pipeline import Run, load_study

pytestmark = pytest.mark.workflow


def test_indicators_match_the_closed_form(original):
    frame = pd.read_parquet(original / "results/market/indicators.parquet")
    assert " ".join(frame) == "scenario period indicator item base value change_pct"
    assert frame["period"].isna().all()
    change = frame.set_index(["scenario", "indicator", "item"])["change_pct"]
    assert change["drought", "price", "grain"] == pytest.approx(100 * (0.64**-2 - 1))
    assert change["boom", "price", "fish"] == pytest.approx(100 * (4**-0.5 - 1))
    assert (change["base"] == 0).all()


def test_a_run_in_this_process_gives_the_same_numbers(original):
    stored = pd.read_parquet(original / "results/elastic/indicators.parquet")
    pd.testing.assert_frame_equal(Run(load_study("elastic", original.root)).indicators(), stored)


def test_files_that_users_rely_on(original):
    solves = pd.read_csv(original / "results/market/solves.csv")
    assert " ".join(solves) == "scenario period solver status residual walras iterations"
    assert list(solves["scenario"]) == ["base", "drought", "boom"]
    assert set(solves["status"]) == {"solved"} and set(solves["solver"]) == {"builtin"}

    prior, sam = (
        pd.read_csv(original / f"processed/market/{name}.csv", index_col=0)
        for name in ("sam_prior", "sam")
    )
    assert prior.loc["people", "grain"] == 62
    assert sam.loc["people", "grain"] == pytest.approx(60)

    scorecard = pd.read_csv(original / "results/market/scorecard.csv")
    assert scorecard.loc[0, "published"] == 144
    assert scorecard.loc[0, "computed"] == pytest.approx(144.140625)
    assert not (original / "results/elastic/scorecard.csv").exists()
    index = (original / "results/index.html").read_text(encoding="utf-8")
    assert "market/report.html" in index and "elastic/report.html" in index


def test_a_note_reaches_the_console_the_log_a_file_and_the_report(original):
    assert "Prices start at one." in original.output
    for path in ("logs/market/calibrate_model.log", "results/market/notes.csv"):
        assert "Prices start at one." in (original / path).read_text(encoding="utf-8")
    assert b"Prices start at one." in (original / "results/market/report.html").read_bytes()


def test_the_manifest_holds_the_whole_chain(original):
    manifest = json.loads((original / "results/market/manifest.json").read_bytes())
    assert (manifest["format"], manifest["equisam"]) == (1, equisam.__version__)
    assert manifest["settings"]["model"] == {"family": "market.py", "stretch": 1.0}
    assert manifest["packages"]["pandas"] == pd.__version__
    assert "builtin" in manifest["solvers"]
    assert all(check["value"] <= check["limit"] for check in manifest["checks"])
    raw = original.contents("raw_data/market/*", "workflow/studies/market.yaml", "market.py")
    generated = {p: c for p, c in original.results().items() if "/." not in p}
    for recorded, files in ((manifest["inputs"], raw), (manifest["outputs"], generated)):
        assert recorded == {path: hashlib.sha256(c).hexdigest() for path, c in files.items()}


def test_jobs_import_only_what_they_need(original):
    def libraries(job):
        record = json.loads((original / f"results/market/records/{job}.json").read_bytes())
        return set(record["libraries"])

    assert not libraries("solve_scenario.drought") & {"pyomo", "cvxpy"}
    assert libraries("write_manifest") == {"python"}
    for job in ("ingest_table.totals", "balance_sam", "collect_indicators", "write_tables"):
        assert not libraries(job) & {"pyomo", "cvxpy", "matplotlib"}


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_fresh_clone_gives_the_same_bytes_and_records_its_commit(original, fresh, tmp_path):
    def git(*arguments):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
        return subprocess.check_output(["git", *identity, *arguments], cwd=fresh.root, text=True)

    git("init", "-q")
    git("add", ".")
    git("commit", "-qm", "Begin")
    git("clone", "-q", ".", tmp_path / "clone")
    fresh.root = tmp_path / "clone"
    fresh.snakemake("market", "--cores", "1")
    assert fresh.results() == original.results()
    assert not (fresh / "results/elastic").exists()
    manifest = json.loads((fresh / "results/market/manifest.json").read_bytes())
    assert manifest["git"] == {"commit": git("rev-parse", "HEAD").strip(), "modified": False}

    (fresh / "raw_data/market/sam.csv").unlink()
    git("checkout", "raw_data")
    assert fresh.jobs("market") == set()


def test_decompositions_and_linearised_solutions_are_written(finished):
    finished.edit("workflow/studies/market.yaml", "title: Drought", "decompose: true")
    finished.edit("workflow/studies/market.yaml", "boom:", "boom:\n    method: gragg")
    finished.snakemake("market")
    parts = pd.read_csv(finished / "results/market/contributions.csv")
    price = parts.query("scenario == 'drought' and indicator == 'price' and item == 'grain'")
    assert price["contribution_pct"].sum() == pytest.approx(144.140625, rel=1e-6)
    accuracy = pd.read_csv(finished / "results/market/accuracy.csv")
    assert list(accuracy["scenario"]) == ["boom"] and accuracy.loc[0, "estimated_error"] > 0
