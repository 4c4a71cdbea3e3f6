"""For every scenario: what each group of shocks contributes, and which inequalities bind."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

import pandas as pd

from equisam.errors import EquisamError
from equisam.mcp import Solution
from equisam.models.binding import binding_constraints
from equisam.models.contributions import contributions
from equisam.models.scenario import BASE
from equisam.pipeline.explain.solved import Solved

Further = Callable[[pd.DataFrame], pd.DataFrame]

_NO_PARTS = ["scenario", "period", "indicator", "item", "group", "method"]


def split_by_shock(
    solved: Solved, known: Mapping[str, pd.DataFrame], further: Further | None = None
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The contributions in all scenarios, and why some scenarios have none.

    `known` holds those worked out already. `further` derives more indicators from the family's.
    """
    frames, reasons = [], {}
    for name, experiment in solved.experiments.items():
        if name == BASE or not (experiment.scenario.shocks or experiment.scenario.targets):
            continue
        outcomes = solved.outcomes[BASE], solved.outcomes[name]
        split = partial(contributions, experiment, *outcomes, quick=True)
        try:
            frames.append((known[name] if name in known else split()).assign(scenario=name))
            if further:
                frames.append(split(partial(_derived, solved, further)).assign(scenario=name))
        except EquisamError as error:  # some of the shocks alone may well have no solution
            reasons[name] = str(error).removeprefix(experiment.where).lstrip(":, ")
    empty = pd.DataFrame(columns=_NO_PARTS).assign(contribution=0.0, contribution_pct=0.0)
    return stacked(frames or [empty]), reasons


def _derived(solved: Solved, further: Further, base: Solution, solution: Solution) -> pd.DataFrame:
    return further(solved.family.indicators(base, solution))


def constraints(solved: Solved) -> pd.DataFrame:
    return stacked(_constraints(solved))


def _constraints(solved: Solved) -> Iterator[pd.DataFrame]:
    bases = {outcome.period: outcome.solution for outcome in solved.outcomes[BASE]}
    for name, outcomes in solved.outcomes.items():
        for outcome in outcomes:
            base = bases.get(outcome.period, solved.outcomes[BASE][-1].solution)
            frame = binding_constraints(base, outcome.solution)
            yield frame.assign(scenario=name, period=outcome.period)


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One frame, with `scenario` and `period` first, whichever of its parts have periods."""
    frame = pd.concat([part.astype({"period": object}) for part in frames], ignore_index=True)
    period = frame.pop("period")
    dated = period.notna().any()
    frame.insert(0, "period", period.convert_dtypes() if dated else period.astype("Int64"))
    frame.insert(0, "scenario", frame.pop("scenario").astype(str))
    return frame
