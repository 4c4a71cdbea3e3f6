"""A sweep of 200 points and a notebook's second solve on Kenya's SAM, each beside bare solves.

A bare solve is `mcp.solve` from the base, on a shocked state that is ready in memory. Times are of
the processor, in one process, and the least of a few rounds.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from projects import REPOSITORY
from timing import report

import equisam
from equisam import mcp
from equisam.models.scenario import Scenario

DATA = Path(os.environ.get("EQUISAM_TEST_DATA", REPOSITORY / "data"))
POINTS = 200


def least(work: Callable[[], object], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def tariff(rate: float) -> list[dict]:
    return [{"parameter": "import_tax_rate", "set": rate}]


def main(sam: Path) -> None:
    kenya = equisam.from_sam(sam)
    base = kenya.solve().solution
    rates = [0.5 * point / (POINTS - 1) for point in range(POINTS)]
    states = [kenya.run.experiment(Scenario(shocks=tariff(rate))).apply(base) for rate in rates]

    def sweep() -> None:
        kenya.sweep(shocks=tariff(0), size=rates, maximise="equivalent_variation")

    def chained() -> None:
        start = base
        for state in states:
            start = mcp.solve(state, start)

    ours, bare = least(sweep, 2), least(lambda: [mcp.solve(state, base) for state in states], 2)
    report(f"A sweep of {POINTS} tariffs", ours, "bare solves", bare, 1.5)
    report("The same", ours, "bare solves, each from the last", least(chained, 2), 1.5)

    ours = least(lambda: kenya.solve(shocks=tariff(0)).indicators, 20)
    bare = least(lambda: mcp.solve(states[0], base), 20)
    report(
        "A second `solve`, with its indicators", 1e3 * ours, "the bare solve", 1e3 * bare, 3, "ms"
    )

    code = "import time; t = time.process_time(); import equisam; print(time.process_time() - t)"
    seconds = min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(3))
    report("`import equisam`", seconds, "the limit", 0.1, 1)


if __name__ == "__main__":
    if (file := DATA / "sams" / "kenya_2019.csv").exists():
        main(file)
    else:
        print(
            "Skipped: set EQUISAM_TEST_DATA to the folder that has sams/kenya_2019.csv.",
            file=sys.stderr,
        )
