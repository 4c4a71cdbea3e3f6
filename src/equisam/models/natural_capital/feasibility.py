"""Refuse, before solving, a scenario under which the model has no meaning."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from equisam.errors import InputError
from equisam.models.entries import require_positive
from equisam.models.experiment import Experiment, solve_once
from equisam.models.renewable import require_regeneration

if TYPE_CHECKING:
    from equisam.mcp import Solution, State

_POSITIVE = ("spending", "productivity", "substitution_elasticity", "capacity", "base_stock")


def run(experiment: Experiment) -> Iterator[tuple[int | None, Solution]]:
    for number, shock in enumerate(experiment.scenario.shocks, 1):
        if (shock.start is not None or shock.end is not None) and not shock.is_yearly:
            raise InputError(
                f"shock {number}: this model solves all years at once, so a shock names its years "
                "under `items`, as in `items: 1..5`. Remove `start`, `full` and `end`."
            )
    _check_scenario(experiment.apply(experiment.origin))
    return solve_once(experiment)


def _check_scenario(target: State) -> None:
    rates = zip(target.array("regeneration_rate"), target.array("interest_rate"), strict=True)
    for year, (regeneration, interest) in enumerate(rates, 1):
        require_regeneration(regeneration, interest, f"regeneration_rate[{year}]")
    require_positive(target, _POSITIVE)
    if target.array("interest_rate")[-1] == 0:
        raise InputError("interest_rate would be 0 for ever, which makes the asset priceless.")
    if target.array("stock_loss").max() >= 1:
        raise InputError("stock_loss would be 1, and nothing grows back from nothing. Lower it.")
    if target.value("lagging_expectations") and not 0 < target.value("inattention") < 1:
        raise InputError(
            "lagging expectations need an inattention between 0 and 1: the share of owners who "
            'keep last year\'s forecast. Give it in the table "parameters".'
        )
