"""Egypt's Monte Carlo through Snakemake, beside as many bare solves on as many cores.

Our time runs from a finished study to its intervals: it includes Snakemake, each job's start and
the summary. A bare solve is `mcp.solve` on a simulation that is ready in memory; a sample of them
is timed before and after, on every core at once as the draws are.
"""

import argparse
import json
import multiprocessing
import os
import tempfile
import time
from pathlib import Path

from projects import copy_project, peak_memory, snakemake
from timing import report

STUDY = "egypt"
SUMMARY = f"results/{STUDY}/uncertainty"
ROUNDS = 250  # half a minute, since the speed of a machine drifts over shorter spans


def bare_round(project: Path) -> tuple[float, int]:
    """The mean seconds to solve every simulation once, and how many there are."""
    from equisam import mcp
    from equisam.pipeline import Run, load_study

    run = Run(load_study(STUDY, project))
    base = run.outcomes("base")[0].solution
    targets = [run.experiment(name).apply(base) for name in run.study.scenarios if name != "base"]
    for target in targets:
        mcp.solve(target, base)  # the first solve of a closure also analyses its structure
    started = time.perf_counter()
    for target in targets * ROUNDS:
        mcp.solve(target, base)
    return (time.perf_counter() - started) / ROUNDS, len(targets)


def bare_rounds(project: Path, cores: int) -> list[tuple[float, int]]:
    with multiprocessing.get_context("spawn").Pool(cores) as pool:
        return pool.map(bare_round, [project] * cores, chunksize=1)


def main(project: Path, draws: int, cores: int, release: Path | None) -> None:
    snakemake(project, f"results/{STUDY}/indicators.parquet", cores=cores)
    rounds = bare_rounds(project, cores)
    seconds = snakemake(project, SUMMARY, "--config", f"draws={draws}", cores=cores)
    rounds += bare_rounds(project, cores)
    bare = sum(each for each, _ in rounds) / len(rounds) * draws / cores

    failed = json.loads((project / SUMMARY / "summary.json").read_bytes())["failed"]
    work = f"{draws:,} draws of Egypt on {cores} cores ({failed} failed)"
    report(work, seconds, f"{draws * rounds[0][1]:,} bare solves", bare, 2)
    report(work, seconds, "5 minutes for each 1,000", 0.3 * draws, 1)
    megabytes = peak_memory(project, "*_draws*")[0]
    report(f"Their memory, {cores} jobs at once", cores * megabytes, "2 GB", 2000, 1, unit="MB")

    if release:
        earlier, python = copy_project(project / "earlier", release), release / ".venv/bin/python"
        snakemake(earlier, f"results/{STUDY}/indicators.parquet", cores=cores, python=python)
        then = snakemake(earlier, SUMMARY, "--config", f"draws={draws}", cores=cores, python=python)
        report(work, seconds, "the release", then, 0.5)
        report(
            "A job's memory", megabytes, "the release", peak_memory(earlier, "*_draws*")[0], 1, "MB"
        )

    # A chunk's size is fixed, so only the summary could grow with the draws.
    fewer, of_all = max(draws // 5, 2), peak_memory(project, "summarise_draws")[0]
    snakemake(project, SUMMARY, "--config", f"draws={fewer}", cores=cores)
    of_fewer = peak_memory(project, "summarise_draws")[0]
    report("Summing them up", of_all, f"summing up {fewer:,}", of_fewer, None, unit="MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=1000)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--release", type=Path, help="a checkout with its own .venv, to compare")
    options = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in every job
    with tempfile.TemporaryDirectory() as folder:
        main(copy_project(Path(folder)), options.draws, options.cores, options.release)
