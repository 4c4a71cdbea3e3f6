"""Bad input, kills and full disks: a clear error, nothing lost, and the next run recovers."""

import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from equisam.audit.records import Inspector
from equisam.audit.sealed import file_hash
from equisam.pipeline import load_study
from equisam.pipeline.scheduler.plan import plan_study

pytestmark = pytest.mark.workflow
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")

STUDY = "workflow/studies/market.yaml"


def assert_refused(project, output, *words):
    """The last good report is still there, and nothing lets it pass for current."""
    assert "Traceback" not in output and 'File "' not in output, output
    last_error = output[output.rindex("\nError: ") :]
    assert all(word in last_error for word in words), output
    assert "results/market/report.html is kept" in last_error and "out of date" in last_error
    index = json.loads((project / "results/index.json").read_bytes())["settings"]["studies"]
    assert index["market"][0] == "failed" and words[-1] in index["market"][1]


def assert_nothing_false(project):
    """A job that counts as current has whole outputs."""
    jobs = plan_study(load_study("market", project.root), {}, uncertainty=False)
    due = Inspector(Path(project.root)).problems(jobs)
    for job in jobs:
        if job.record not in due:
            for path, digest in json.loads((project / job.record).read_bytes())["outputs"].items():
                assert file_hash(project / path) == digest, path


@pytest.mark.parametrize(
    ("path", "old", "new", "words"),
    [
        (STUDY, "scenarios:", "senarios:", [STUDY, '"senarios"', 'Did you mean "scenarios"']),
        (STUDY, "items: grain", "items: grian", [STUDY, '"drought"', '"grian"', '"grain"']),
        (STUDY, "scale: 4", "set: -1", [STUDY, '"boom"', "market["]),
        ("raw_data/market/elasticities.csv", "0.5", "", ["elasticities.csv", "2"]),
        ("raw_data/market/elasticities.csv", "0.5", "O.5", ["elasticities.csv", "O.5"]),
    ],
    ids=["misspelt key", "unknown account", "unsolvable shock", "blank cell", "text in a cell"],
)
def test_bad_input_is_explained_and_costs_no_result(finished, path, old, new, words):
    before = finished.results()
    finished.edit(path, old, new)
    assert_refused(finished, finished.snakemake("market", fails=True), *words)
    assert finished.results() == before
    verdict = finished.equisam("verify", "market", fails=True)
    assert "stale      results/market/report.html" in verdict and "last run failed" in verdict


@pytest.mark.windows
def test_the_index_page_tells_of_a_failure_until_it_is_mended(finished):
    page = finished / "results/index.html"
    before = page.read_bytes()
    finished.edit(STUDY, "scenarios:", "senarios:")
    assert "senarios" in finished.snakemake("results/market/report.html", fails=True)
    assert b"senarios" in page.read_bytes() and b"market/report.html" in page.read_bytes()
    finished.edit(STUDY, "senarios:", "scenarios:")
    assert finished.jobs("market") == {"all: write_index"}
    assert page.read_bytes() == before


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("items: grain", "items: grian"),
        ("report:", "report:\n  tables: {t: {rows: [{indicator: price, items: grian}]}}"),
        ("report:", "report:\n  figures: {f: {kind: bars, indicator: price, items: grian}}"),
    ],
    ids=["shock", "table", "figure"],
)
def test_a_misspelt_item_is_caught_before_any_solve(fresh, old, new):
    fresh.edit(STUDY, old, new)
    assert 'Did you mean "grain"' in fresh.snakemake("market", fails=True)
    assert not fresh.contents("results/market/solutions/*")


def test_a_broken_study_stops_no_other(finished):
    (finished / STUDY).with_name("broken.yaml").write_text("model: [", encoding="utf-8")
    for name in ("no good", "$(touch x)", "uncertainty"):
        (finished / STUDY).with_name(f"{name}.yaml").write_text("", encoding="utf-8")
    output = finished.snakemake("market")
    assert "Nothing to be done" in output and not (finished / "x").exists()
    assert output.count("cannot name a study") == 2 and '"uncertainty" names a rule' in output

    finished.edit("workflow/config.yaml", "[market", "[broken, market")
    (finished / "results/market/manifest.json").unlink()
    assert "broken.yaml" in finished.snakemake("all", fails=True)
    assert (finished / "results/market/manifest.json").exists()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("solvr=path", 'Did you mean "solver"'),
        ("draws=1000000000", "2 to 1,000,000"),
        ("studies=../market", "cannot name a study"),
        ("studies=x;touch y", "cannot name a study"),
    ],
)
def test_a_faulty_config_is_refused_before_anything_is_written(fresh, setting, words):
    before = fresh.contents("[!.]*")
    output = fresh.snakemake("uncertainty", "--config", setting, fails=True)
    assert words in output and "Traceback" not in output
    assert fresh.contents("[!.]*") == before and not (fresh / "results").exists()


def test_path_is_used_when_asked_for_and_never_replaced_silently(finished):
    if shutil.which("pathampl"):
        finished.snakemake("market", "--config", "solver=path")
        assert b",path,solved," in (finished / "results/market/solves.csv").read_bytes()
        manifest = json.loads((finished / "results/market/manifest.json").read_bytes())
        assert manifest["overrides"] == {"solver": "path"}
    else:
        output = finished.snakemake("market", "--config", "solver=path", fails=True)
        assert_refused(finished, output, "pathampl", "builtin")


@pytest.mark.windows
def test_two_live_runs_do_not_collide(finished):
    from equisam.pipeline.scheduler.lock import lock_project

    finished.edit(STUDY, "scale: 4", "scale: 3")
    before = finished.results()
    lock = lock_project(finished.root)
    try:
        output = finished.snakemake("market", fails=True)
    finally:
        os.close(lock)
    assert "Another Snakemake run" in output and "Traceback" not in output
    assert finished.results() == before


@pytest.mark.windows
def test_a_run_killed_at_random_moments_ends_with_the_same_results(original, fresh):
    raw = fresh.contents("raw_data/**/*")
    chance = random.Random(7)
    for attempt in range(5):
        with fresh.start("snakemake", "market", start_new_session=True) as process:
            starts = (line for line in process.stdout if line.startswith("Job "))
            for _ in range(chance.randint(1, 2)):
                next(starts, None)
            time.sleep(chance.uniform(0, 0.1))
            if attempt % 2 or sys.platform == "win32":
                process.kill()  # and leave the jobs to find that their parent is gone
            else:
                os.killpg(process.pid, signal.SIGKILL)
        assert process.returncode != 0
        assert_nothing_false(fresh)
    fresh.snakemake("market")
    assert fresh.results() == original.results()
    assert fresh.contents("raw_data/**/*") == raw
    fresh.equisam("verify")


@pytest.mark.windows
def test_a_job_does_not_outlive_a_killed_run(finished):
    endless = "import os, time\nopen('pid', 'w').write(f'{os.getpid()} ')\ntime.sleep(600)\n"
    finished.edit("market.py", "class Settings", f"{endless}class Settings")
    with finished.start("snakemake", "market") as process:
        while not finished.contents("pid").get("pid", b"").endswith(b" "):
            assert process.poll() is None, process.stdout.read()
            time.sleep(0.1)
        job = psutil.Process(int((finished / "pid").read_text()))
        process.kill()
    with suppress(psutil.NoSuchProcess):
        for _ in range(300):  # a process that nobody reaps stays listed
            if job.status() == psutil.STATUS_ZOMBIE or not job.is_running():
                return
            time.sleep(0.1)
        job.kill()
        pytest.fail("the job went on")


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("a small file system cannot be mounted here")
    yield disk
    subprocess.run(["umount", disk], check=True)


def test_a_disk_that_fills_up_under_a_run_corrupts_nothing(original, fresh, small_disk):
    fresh.root = shutil.move(fresh.root, small_disk / "project")
    raw, ballast = fresh.contents("raw_data/**/*"), small_disk / "ballast"
    # Each run gets further than the one before.
    for room in (20_000, 100_000, 150_000):
        ballast.unlink(missing_ok=True)
        ballast.write_bytes(bytes(shutil.disk_usage(small_disk).free - room))
        assert "No space left" in fresh.snakemake("market", fails=True)
        assert_nothing_false(fresh)
        fresh.equisam("verify", "market", fails=True)
    ballast.unlink()
    fresh.snakemake("market")
    assert fresh.results() == original.results()
    assert fresh.contents("raw_data/**/*") == raw


@posix_only
def test_a_file_that_cannot_be_written_is_named_and_the_next_run_recovers(original, finished):
    import resource

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    page = finished / "results/market/report.html"
    size = page.stat().st_size - 1
    page.write_text("the last good page")
    output = finished.snakemake("market", fails=True, preexec_fn=limit_files)
    assert "report.html: could not be written" in output and "Traceback" not in output
    assert page.read_text() == "the last good page"
    assert not finished.contents("results/**/*.partial*")
    assert_nothing_false(finished)
    finished.snakemake("market")
    assert finished.results() == original.results()
