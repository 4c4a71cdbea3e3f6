"""Seeded random large shocks to the CGEs of Egypt, Kenya and the Philippines.

The ranges, with each entry drawn by itself:

- the world price of each import and each export, from a third to three times (log-uniform);
- each endowment of labour, capital, land and water, by up to 50% either way (uniform);
- each elasticity of substitution, transformation and export demand, to between 0.1 and 8
  (log-uniform), and one in five to exactly 1.

There are two sets of draws. In the first, all of these move at once. In the second, all the
elasticities move, with one world price or one endowment.

Some draws take an economy beyond the end of its path of equilibria: bread cannot stay at a fixed
price once bakeries are full. Those where the solver finds a turning point, or a bound that cannot
be met, are counted apart from those that it cannot explain. Each is listed on standard error.

`python benchmarks/robustness.py [DRAWS]` runs it.
EQUISAM_TEST_DATA names the folder that holds sams/kenya_2019.csv and sams/philippines_2018.csv.
"""

import os
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from equisam import mcp
from equisam.errors import SolveError
from equisam.models import cge
from equisam.models.experiment import CHECK_TOLERANCE
from equisam.pipeline import Run, load_study

REPOSITORY = Path(__file__).parents[1]
DATA = Path(os.environ.get("EQUISAM_TEST_DATA", REPOSITORY.parent / "shared" / "data"))
SAMS = {"kenya": "kenya_2019.csv", "philippines": "philippines_2018.csv"}
COUNTRIES = ("egypt", *SAMS)
DRAWS, TARGET = 1000, 0.99
PRICES = (["world_import_price"], ["world_export_price"])
ENDOWMENTS = ["factor_supply", "factor_use", "resource_supply"]


def base_of(country: str, data: Path = DATA) -> mcp.Solution:
    """Egypt's study as shipped; for the others, the study that `equisam init` proposes."""
    with TemporaryDirectory() as folder:
        root = REPOSITORY
        if country in SAMS:
            root = Path(folder) / country
            command = ["init", root, "--sam", data / "sams" / SAMS[country]]
            script = "from equisam.cli import main; main()"
            subprocess.run(
                [sys.executable, "-c", script, *command], check=True, capture_output=True
            )
        return Run(load_study(country, root)).outcomes("base")[0].solution


def draw(base: mcp.Solution, seed: int) -> mcp.State:
    random, target, system = np.random.default_rng(seed), base.copy(), base.system
    for name in ("world_import_price", "world_export_price"):
        prices = target.array(name)
        prices *= 3.0 ** random.uniform(-1, 1, len(prices))

    # A factor that is specific to its activities is endowed through their fixed uses.
    factors = system.metadata["sets"]["factors"]
    change = dict(zip(factors, random.uniform(0.5, 1.5, len(factors)), strict=True))
    for name in ("factor_supply", "factor_use"):
        block = system.variables[name]
        scale = [change[key[0]] for key in block.keys]
        target.array(name)[:] *= np.where(target.fixed[block.slice], scale, 1.0)
    resources = target.array("resource_supply")
    resources *= random.uniform(0.5, 1.5, len(resources))

    for name in sorted(name for name in system.parameters if name.endswith("_elasticity")):
        elasticities = target.array(name)
        drawn = np.exp(random.uniform(np.log(0.1), np.log(8), len(elasticities)))
        drawn[random.random(len(elasticities)) < 0.2] = 1.0
        # A zero is part of the model's structure, as in Egypt's fixed output of oil.
        elasticities[:] = np.where(elasticities == 0, 0.0, drawn)
    return target


def draw_one(base: mcp.Solution, seed: int) -> mcp.State:
    """The elasticities of `draw`, with just one of its prices or endowments."""
    drawn, target, random = draw(base, seed), base.copy(), np.random.default_rng([seed, 1])
    for name in base.system.parameters:
        if name.endswith("_elasticity"):
            target.array(name)[:] = drawn.array(name)
    names = PRICES[random.integers(2)] if random.random() < 0.5 else ENDOWMENTS
    blocks = base.system.parameters | base.system.variables
    item = random.choice(sorted({key[0] for name in names for key in blocks[name].keys}))
    for name in names:
        chosen = np.array([key[0] == item for key in blocks[name].keys], dtype=bool)
        target.array(name)[chosen] = drawn.array(name)[chosen]
    return target


def released(target: mcp.State) -> mcp.State:
    """The same shock with nothing administered: prices, investment and areas all adjust."""
    state, variables = target.copy(), target.system.variables

    def swap(fix: str, free: str) -> None:
        state.fixed[variables[fix].slice], state.fixed[variables[free].slice] = True, False

    swap("savings_shift", "investment_scale")
    swap("subsidy_rate", "real_consumer_price")
    swap("area_rent", "area")
    # An activity with a fixed price has a specific factor whose use and pay are both free.
    state.fixed[variables["real_price"].slice] = False
    state.fixed[variables["factor_use"].slice] |= ~state.fixed[variables["factor_premium"].slice]
    return state


def outcome(target: mcp.State, base: mcp.Solution) -> tuple[str, str]:
    """A status (solved, turning point, bound, unexplained or false), and why if not solved."""
    try:
        solution = mcp.solve(target, base)
    except mcp.PathEndsError as error:
        return error.ending, str(error)
    except SolveError as error:
        return "unexplained", str(error)
    # Walras' law and the rebuilt SAM are worked out apart from the equations that were solved.
    gaps = cge.checks(solution) | {"residual": mcp.check_solution(solution)}
    failed = {name: gap for name, gap in gaps.items() if not gap < CHECK_TOLERANCE}
    return ("false", str(failed)) if failed else ("solved", "")


def main(draws: int = DRAWS) -> None:
    if not DATA.is_dir():
        print("Skipped the random shocks: set EQUISAM_TEST_DATA.")
        return
    bases = {country: base_of(country) for country in COUNTRIES}
    _try_draws("one price or endowment", draw_one, bases, draws)
    _try_draws("everything at once", draw, bases, draws)


def _try_draws(design: str, drawn: Callable, bases: dict[str, mcp.Solution], draws: int) -> None:
    total: Counter[str] = Counter()
    for first, (country, base) in enumerate(bases.items()):
        counts: Counter[str] = Counter()
        for seed in range(first, draws, len(bases)):
            target = drawn(base, seed)
            status, reason = outcome(target, base)
            counts.update(("drawn", status))
            if reason:
                reason = reason.split(" Worst equations")[0]
                print(f"{design}, {country}, seed {seed}: {reason}", file=sys.stderr)
        _report(f"{design}, {country.title()}", counts, None)
        total += counts
    _report(f"{design}, all", total, TARGET)
    if total["false"]:
        sys.exit("A draw was reported solved, but fails the independent checks.")


def _report(name: str, counts: Counter[str], target: float | None) -> None:
    """A row of the table that `timing.report` writes."""
    share = (counts["solved"] + counts["turning point"] + counts["bound"]) / counts["drawn"]
    verdict = "" if target is None else f"≥ {target}: {'met' if share >= target else 'missed'}"
    rest = (
        f"{counts['false']} falsely; {counts['turning point']} beyond a turning point, "
        f"{counts['bound']} beyond a bound, {counts['unexplained']} unexplained"
    )
    print(
        f"| Random large shocks, {name} | {counts['solved']} solved ({rest}) | all draws "
        f"| {counts['drawn']} | {share:.3f} | {verdict} |",
        flush=True,
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
