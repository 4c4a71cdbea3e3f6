"""For every scenario: what each group of shocks contributes, and which inequalities bind."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from equisam.errors import EquisamError
from equisam.models.binding import binding_table
from equisam.models.contributions import Split
from equisam.models.scenario import BASE
from equisam.models.scenario.measures import Further
from equisam.models.scenario.outcome import in_period
from equisam.pipeline.explain.solved import Solved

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
        try:
            split = Split(experiment, solved.outcomes[BASE], solved.outcomes[name])
            own = known[name] if name in known else split.of(quick=True)
            frames.append(own.assign(scenario=name))
            if further and not own["indicator"].isin(split.derived_names(further)).any():
                frames.append(split.derived(further).assign(scenario=name))
        except EquisamError as error:  # some of the shocks alone may well have no solution
            reasons[name] = str(error).removeprefix(experiment.where).lstrip(":, ")
    empty = pd.DataFrame(columns=_NO_PARTS).assign(contribution=0.0, contribution_pct=0.0)
    return stacked(frames or [empty]), reasons


def constraints(solved: Solved) -> pd.DataFrame:
    solves = [(name, outcome) for name, outcomes in solved.outcomes.items() for outcome in outcomes]
    base = solved.outcomes[BASE]
    frame = binding_table([(in_period(base, o.period).solution, o.solution) for _, o in solves])
    labels = np.array([(name, o.period) for name, o in solves], dtype=object)[frame.pop("pair")]
    return stacked([frame.assign(scenario=labels[:, 0], period=labels[:, 1])])


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One frame, with `scenario` and `period` first, whichever of its parts have periods."""
    frame = pd.concat(list(frames), ignore_index=True)
    period = frame.pop("period").astype(object)
    dated = period.notna().any()
    frame.insert(0, "period", period.convert_dtypes() if dated else period.astype("Int64"))
    frame.insert(0, "scenario", frame.pop("scenario").astype(str))
    return frame
