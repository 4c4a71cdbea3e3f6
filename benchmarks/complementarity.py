"""How often the classic complementarity problems are solved from random and from far starts.

An answer counts if its unscaled residual, worked out from the formulas alone, is under 1e-6. With
`pathampl` on the search path, PATH is tried too: by itself through Pyomo, and through our adapter.

`python benchmarks/complementarity.py [SEED [RANDOM_STARTS]]` runs it.
"""

import logging
import shutil
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import pyomo.environ as pyo
from classic_problems import CLASSICS, Classic
from pyomo.common.errors import ApplicationError

from equisam import mcp
from equisam.errors import SolveError

TOLERANCE = 1e-6


def ours(solve: Callable, problem: Classic, start: np.ndarray) -> str:
    try:
        x = solve(problem.state(start)).variables
    except SolveError:
        return "unsolved"
    return "solved" if problem.residual(x) < TOLERANCE else "false"


def path_alone(problem: Classic, start: np.ndarray) -> str:
    model = problem.model(start)
    with suppress(ValueError, OverflowError, ApplicationError):
        pyo.SolverFactory("path").solve(model, options={"convergence_tolerance": TOLERANCE / 100})
    x = np.array([variable.value for variable in model.x.values()], dtype=float)
    return "solved" if problem.residual(x) < TOLERANCE else "unsolved"


SOLVERS = {
    "built-in": partial(ours, mcp.solve),
    "PATH through the adapter": partial(ours, mcp.solve_with_path),
    "PATH alone": path_alone,
}


def tally(solver: str, starts: Callable) -> Counter[str]:
    total: Counter[str] = Counter()
    for name, problem in CLASSICS.items():
        counts = Counter(SOLVERS[solver](problem, start) for start in starts(problem))
        if counts["solved"] < counts.total():
            print(f"{solver}, {name}: {dict(counts)}", file=sys.stderr)
        total += counts
    return total


def main(seed: int = 0, count: int = 10) -> None:
    logging.getLogger("pyomo").setLevel(logging.CRITICAL)
    solvers = list(SOLVERS) if shutil.which("pathampl") else ["built-in"]
    sets = {"random": lambda problem: problem.random_starts(count, seed), "far": Classic.far_starts}
    false = 0
    for kind, starts in sets.items():
        for solver in solvers:
            counts = tally(solver, starts)
            false += counts["false"]
            print(
                f"| Classic problems from {kind} starts, {solver} | {counts['solved']} solved "
                f"({counts['false']} falsely) | all starts | {counts.total()} "
                f"| {counts['solved'] / counts.total():.3f} | |",
                flush=True,
            )
    if false:
        sys.exit("A point was reported solved, but fails the independent check.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
