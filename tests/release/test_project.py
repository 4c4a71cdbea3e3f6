"""A project that an earlier release finished opens, reruns and compares across the upgrade."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

RELEASE = Path(__file__).parent / "format_1"


@pytest.fixture
def project(tmp_path):
    shutil.unpack_archive(RELEASE / "project.zip", tmp_path)
    return tmp_path


def python(project, *arguments, fails=False):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=project, capture_output=True, encoding="utf-8")
    assert (done.returncode != 0) == fails, done.stdout + done.stderr
    return done.stdout


def equisam(project, *arguments, **options):
    return python(project, "-m", "equisam.cli", *arguments, **options)


def test_a_users_program_gives_the_same_numbers(project):
    found = json.loads(python(project, RELEASE / "program.py"))
    assert found == pytest.approx(json.loads((RELEASE / "program.json").read_bytes()), rel=1e-9)


def test_it_opens_as_it_was_stored(project):
    assert "elasticities.csv" in equisam(project, "history")
    assert "armington" in equisam(project, "diff", "island", "1", "2")
    explained = equisam(project, "explain", "island", "no_tariffs", "real_consumption", "hh-rural")
    assert "import_tax_rate" in explained and "out of date" not in explained


def test_other_software_and_line_endings_are_no_fault_but_an_edit_is(project):
    for file in project.rglob("*"):
        if file.is_file() and b"\0" not in (content := file.read_bytes()):
            file.write_bytes(content.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    stored = {file: file.read_bytes() for file in project.rglob("*") if file.is_file()}
    verdict = equisam(project, "verify", "--recompute", "--tolerance", "1e-9")
    assert "island: verified" in verdict and "Made with other software" in verdict
    assert verdict.count("recomputed ") == 3
    assert {file: file.read_bytes() for file in project.rglob("*") if file.is_file()} == stored

    table = project / "raw_data/island/elasticities.csv"
    table.write_bytes(table.read_bytes().replace(b"c-food,4,", b"c-food,5,"))
    verdict = equisam(project, "verify", "--recompute", fails=True)
    assert "edited     raw_data/island/elasticities.csv" in verdict
    assert "stale      results/island/report.html" in verdict
    assert "recomputed processed/island/sam.csv" in verdict
    assert "differs    results/island/indicators.parquet" in verdict


@pytest.mark.workflow
def test_it_reruns_to_the_same_numbers_and_compares_across_the_upgrade(project):
    keys, paths = ["scenario", "indicator", "item"], ["indicators", "uncertainty/intervals"]

    def numbers():
        frames = (pd.read_parquet(project / f"results/island/{path}.parquet") for path in paths)
        return [frame.set_index(keys).select_dtypes("float") for frame in frames]

    before, files = numbers(), set(project.rglob("*"))
    python(project, "-m", "snakemake", "island_uncertainty", "appendix")
    assert files <= set(project.rglob("*"))
    for then, now in zip(before, numbers(), strict=True):
        pd.testing.assert_frame_equal(now.loc[then.index, then.columns], then, rtol=1e-9, atol=1e-9)
    assert "other software" not in equisam(project, "verify")

    (changes,) = json.loads(equisam(project, "diff", "--json"))["studies"]
    assert (changes["old"], changes["new"]) == (2, 3)
    assert changes["software"] and not (changes["files"] or changes["rows"] or changes["settings"])
    assert not changes["sam"] and all(row["old"] is None for row in changes["results"])
