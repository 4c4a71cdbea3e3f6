"""Recursive dynamics: a sequence of static equilibria, linked by growth and by investment."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from equisam.errors import InputError
from equisam.models.cge.block import blocks_of, hooks
from equisam.models.cge.stored import current_options
from equisam.models.experiment import Experiment, explained, solve_once

if TYPE_CHECKING:
    from equisam.mcp import Solution, State


def run(experiment: Experiment) -> Iterator[tuple[int | None, Solution]]:
    """Solve each period in turn, or once if the study has no `dynamics`."""
    options = current_options(experiment.origin.system.metadata["options"])
    periods, blocks = options.get("periods"), blocks_of(options)
    if not periods:
        yield from solve_once(experiment)
        return
    experiment.refuse_options()
    for number, shock in enumerate(experiment.scenario.shocks, 1):
        if not any(map(shock.strength, periods)):
            raise InputError(
                f"shock {number} applies in none of the periods {', '.join(map(str, periods))}. "
                "Change its years, or add one of them under `model.dynamics.periods`."
            )
    # Shocks are applied afresh in each period to a path that holds only growth and accumulation.
    unshocked = experiment.origin.copy()
    start: State = experiment.origin
    for period, following in zip(periods, [*periods[1:], None], strict=True):
        with explained(f"in {period}"):
            target = experiment.apply(unshocked, period)
            for require in hooks(blocks, "require"):
                require(target)
            solution = experiment.solve(target, start)
        yield period, solution
        if following is not None:
            unshocked.array("years_passed")[:] = following - periods[0]
            for advance in hooks(blocks, "advance"):
                advance(unshocked, solution, following - period)
        start = solution
