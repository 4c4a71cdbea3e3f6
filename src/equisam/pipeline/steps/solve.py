"""Solve one scenario with the solver that the study names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from equisam import mcp
from equisam.errors import EquisamError, InputError
from equisam.models.experiment import Experiment, Outcome, Solver, Sources
from equisam.models.scenario.doubts import doubts
from equisam.models.scenario.rehearsal import rehearse
from equisam.pipeline.steps import located

if TYPE_CHECKING:
    import pandas as pd

    from equisam.models.family import Family
    from equisam.models.scenario import Scenario
    from equisam.models.scenario.measures import Further


def solver_named(name: str) -> Solver | None:
    """None stands for the built-in solver."""
    return mcp.solve_with_path if name == "path" else None


def prepare_experiment(
    family: Family,
    origin: mcp.State,
    name: str,
    scenario: Scenario,
    where: str,
    solver: Solver | None = None,
    sources: Sources | None = None,
) -> Experiment:
    """`origin` is the calibrated state for the base, and the base's first solution otherwise."""
    place = f'{where}, scenario "{name}"' if name else where
    return Experiment(family, origin, scenario, place, solver, sources=sources or Sources())


def check_scenarios(
    family: Family,
    state: mcp.State,
    scenarios: Mapping[str, Scenario],
    where: str,
    tables: Mapping[str, pd.DataFrame] | None = None,
    further: Further | None = None,
) -> None:
    """Without solving, raise one InputError that names the first fault of each faulty scenario.

    `state` is the calibrated point. `further` derives the survey's indicators, if there is one.
    """
    faults: dict[str, str] = {}
    sources = Sources(tables or {}, further)
    for name, scenario in scenarios.items():
        experiment = prepare_experiment(family, state, name, scenario, where, sources=sources)
        try:
            rehearse(experiment)
            if scenario.sweep:
                from equisam.pipeline.sweep.solving import rehearse_sweep

                rehearse_sweep(experiment)
        except InputError as error:
            # Scenarios that extend a faulty one would repeat its fault.
            faults.setdefault(str(error).removeprefix(experiment.where), str(error))
    if faults:
        raise InputError("\n".join(faults.values()))


def scenario_notes(name: str, outcomes: Sequence[Outcome]) -> list[str]:
    """How the targets were last met, and each of the family's warnings with its first period."""

    first = {note: outcome.period for outcome in reversed(outcomes) for note in outcome.notes}
    last = {met.result: _said(name, met, "in", o.period) for o in outcomes for met in o.targets}
    notes = dict.fromkeys(note for outcome in outcomes for note in outcome.notes)
    return [*last.values(), *(_said(name, note, "first in", first[note]) for note in notes)]


def scenario_warnings(
    name: str, experiment: Experiment, outcomes: Sequence[Outcome], *, quick: bool = False
) -> list[str]:
    """Shocks that change nothing, and rates that look like percentages."""
    return [_said(name, doubt) for doubt in doubts(experiment, outcomes, quick=quick)]


def decomposition(
    experiment: Experiment, base: Sequence[Outcome] | None, outcomes: Sequence[Outcome]
) -> tuple[pd.DataFrame, list[str]]:
    """Each group's part in each result, a survey's too; and a note if the survey's are left out."""
    import pandas as pd

    from equisam.models.contributions import Split

    with located(experiment.where):
        split = Split(experiment, base, outcomes)
        parts, further = split.of(), experiment.sources.further
    try:
        return pd.concat(
            [parts, split.derived(further)], ignore_index=True
        ) if further else parts, []
    except EquisamError as error:
        return parts, [f"Poverty and inequality could not be split among the shocks. {error}"]


def _said(name: str, note: object, when: str = "", period: int | None = None) -> str:
    place = [f'Scenario "{name}"'] * bool(name) + [f"{when} {period}"] * (period is not None)
    return f"{', '.join(place)}: {note}" if place else str(note)
