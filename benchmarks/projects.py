"""A scratch copy of this project, and Snakemake run in it."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

REPOSITORY = Path(__file__).parents[1]


class Timed(NamedTuple):
    seconds: float
    lines: int


def test_data(name: str) -> Path:
    """A publisher's file, in the folder that EQUISAM_TEST_DATA names. Without it, stop."""
    path = Path(os.environ.get("EQUISAM_TEST_DATA", REPOSITORY.parent / "shared" / "data"), name)
    if not path.exists():
        print(f"Skipped: set EQUISAM_TEST_DATA to the folder that holds {name}.")
        sys.exit()
    return path


def copy_project(folder: Path, source: Path = REPOSITORY) -> Path:
    for name in ("rules", "profiles", "workflow", "raw_data"):
        shutil.copytree(source / name, folder / name)
    shutil.copy(source / "Snakefile", folder)
    return folder


def timed_run(folder: Path, *arguments: str, cores: int, python: Path | None = None) -> Timed:
    command = [python or sys.executable, "-m", "snakemake", "--cores", str(cores), *arguments]
    started = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"`snakemake {' '.join(arguments)}` failed:\n{done.stderr[-3000:]}")
    return Timed(time.perf_counter() - started, (done.stdout + done.stderr).count("\n"))


def snakemake(folder: Path, *arguments: str, cores: int, python: Path | None = None) -> float:
    """The wall time of one run, in seconds."""
    return timed_run(folder, *arguments, cores=cores, python=python).seconds


def peak_memory(folder: Path, pattern: str = "*") -> tuple[float, str]:
    """The most megabytes that any job's log reports, and that job. Only Linux tells."""
    peaks = [
        (float(found[1]), f"{log.parent.name} {log.stem}")
        for log in (folder / "logs").glob(f"*/{pattern}.log")
        if (found := re.search(r"using (\d+) MB", log.read_text(encoding="utf-8")))
    ]
    return max(peaks, default=(float("nan"), "not measured"))
