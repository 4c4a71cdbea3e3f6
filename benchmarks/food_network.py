"""The food network's equilibrium beside Clarabel on the matching welfare programme.

The Ethiopian study needs its authors' workbook: raw_data/ethiopia/DataXL.xlsm, or
ethiopia/inputs.xlsm in the folder that EQUISAM_TEST_DATA names.
"""

import os
import shutil
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from timing import report

from equisam import mcp
from equisam.models.food_network import accounts
from equisam.models.food_network.arrays import Arrays
from equisam.pipeline import Run, load_study

ROOT = Path(__file__).parents[1]
WORKBOOK = "raw_data/ethiopia/DataXL.xlsm"
INTEGRABLE = {"symmetric_demand": True, "switches": {"yield_response": False}}
MOST_RESIDUAL = 1e-6
MOST_GIGABYTES = 4


def illustrative() -> Run:
    study = load_study("food_network", ROOT)
    return Run(replace(study, settings=dict(study.settings) | INTEGRABLE))


def ethiopia(scratch: Path) -> Run | None:
    if (ROOT / WORKBOOK).is_file():
        return Run(load_study("ethiopia", ROOT))
    elsewhere = Path(os.environ.get("EQUISAM_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not (workbook := elsewhere / "ethiopia" / "inputs.xlsm").is_file():
        return None
    for folder in ("workflow/studies", "raw_data/ethiopia"):
        shutil.copytree(ROOT / folder, scratch / folder)
    shutil.copyfile(workbook, scratch / WORKBOOK)
    return Run(load_study("ethiopia", scratch))


def peak_gigabytes() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def compare(name: str, run: Run) -> None:
    """Each solver runs once from a cold start; building either problem is not timed."""
    from equisam.models.food_network.programmes import maximise_welfare

    state = run.state
    started = time.perf_counter()
    solution = mcp.solve(state)
    seconds, gigabytes = time.perf_counter() - started, peak_gigabytes()
    residual = mcp.check_solution(solution, MOST_RESIDUAL)
    optimum = maximise_welfare(state)

    work = f"Food network, {name}, {len(state.variables):,} variables"
    report(work, seconds, "Clarabel", optimum.solve_seconds, at_most=1)
    if gigabytes:
        report(f"{work}: peak memory", gigabytes, "the limit", MOST_GIGABYTES, 1, unit="GB")
    eaten = accounts.consumption(Arrays(solution))
    gap = np.abs(eaten - optimum.consumption).max() / eaten.max()
    print(
        f"{name}: residual {residual:.0e} in {solution.iterations} factorisations; consumption is "
        f"within {gap:.0e} of Clarabel's at its default tolerance",
        file=sys.stderr,
    )


if __name__ == "__main__":
    compare("illustrative", illustrative())
    with tempfile.TemporaryDirectory() as scratch:
        if run := ethiopia(Path(scratch)):
            compare("Ethiopia", run)
        else:
            print("Ethiopia is left out: see raw_data/ethiopia/README.md.", file=sys.stderr)
