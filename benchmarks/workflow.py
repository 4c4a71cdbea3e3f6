"""Whole runs of the workflow, beside the least that any Snakemake run with pandas can take."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from projects import REPOSITORY, copy_project, peak_memory, snakemake, test_data, timed_run
from timing import report

FLOOR = f"""
rule all:
    output: touch("done")
    shell: '"{Path(sys.executable).as_posix()}" -c "import pandas"'
"""
GENERATED = ("processed", "models", "results", "logs", ".snakemake")
ROUNDS = 5


def starter(scratch: Path, cores: int) -> None:
    """Each round times all three, so that a slow minute of the machine falls on all alike."""
    project, floor = scratch / "kenya", scratch / "floor"
    init = ["init", project, "--sam", test_data("sams/kenya_2019.csv")]
    subprocess.run([sys.executable, "-m", "equisam.cli", *init], check=True, capture_output=True)
    shutil.copytree(REPOSITORY / "profiles", floor / "profiles")
    (floor / "Snakefile").write_text(FLOOR, encoding="utf-8")
    study = project / "workflow/studies/kenya.yaml"
    text = study.read_text(encoding="utf-8")
    edited = text.replace("scale: 1.2", "scale: 1.25", 1)
    assert edited != text

    floors, colds, edits = [], [], []
    for _ in range(ROUNDS):
        floors.append(snakemake(floor, "--forceall", cores=cores))
        study.write_text(text, encoding="utf-8")
        for folder in GENERATED:
            shutil.rmtree(project / folder, ignore_errors=True)
        colds.append(timed_run(project, "all", cores=cores))
        study.write_text(edited, encoding="utf-8")
        edits.append(snakemake(project, "all", cores=cores))
    beside, least = "one rule that imports pandas", median(floors)
    report("Kenya, from an edited scenario to the report", median(edits), beside, least, 1.75)
    report("Kenya, cold", median(run.seconds for run in colds), beside, least, 2.75)
    report("What a cold run prints", colds[0].lines, "a screen", 40, 1, unit="lines")


def shipped(scratch: Path, cores: int, release: Path | None) -> None:
    project = copy_project(scratch / "project")
    cold = snakemake(project, "all", cores=cores)
    again = snakemake(project, "all", cores=cores)
    report("A second `snakemake all`", again, "the first", cold, None)
    megabytes, job = peak_memory(project)
    report(f"Its largest job ({job})", megabytes, "1 GB", 1000, 1, unit="MB")
    if release:
        python = release / ".venv/bin/python"
        earlier = copy_project(scratch / "earlier", release)
        then = snakemake(earlier, "all", cores=cores, python=python)
        report("A cold `snakemake all`", cold, "the earlier release", then, 0.5)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--only", choices=["starter", "shipped"])
    parser.add_argument("--release", type=Path, help="a clone of an earlier release, after `make`")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.only != "shipped":
            starter(Path(folder), options.cores)
        if options.only != "starter":
            shipped(Path(folder), options.cores, options.release)
