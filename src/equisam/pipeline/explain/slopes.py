"""How every result moves when the calibrated numbers move a little, in base and scenario alike."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from equisam.errors import InputError, SolveError
from equisam.mcp import State
from equisam.models.experiment import Outcome
from equisam.models.replay import Replay
from equisam.models.scenario import BASE
from equisam.pipeline.explain.solved import Solved
from equisam.pipeline.steps.results import indicator_frame, indicator_parts
from equisam.report.keys import Key, keys_of


class Slopes:
    """`results` are the family's indicators at `origin`, the calibrated state."""

    def __init__(self, solved: Solved, origin: State) -> None:
        self._family = solved.family
        self._replays = {
            name: Replay(experiment, solved.outcomes[name])
            for name, experiment in solved.experiments.items()
        }
        base = self._replays[BASE].run(origin)
        outcomes = {name: self._run(name, base) for name in self._replays}
        self.results: pd.DataFrame = indicator_frame(self._family, outcomes)
        self.at_origin = self.results[["base", "value"]].to_numpy()
        scenarios = self.results["scenario"].to_numpy()
        self._rows: Mapping[str, np.ndarray] = {name: scenarios == name for name in outcomes}

    def numbers(self, origin: State) -> tuple[np.ndarray, dict[str, str]]:
        """Each result's base and value (two columns) at an origin a little way off.

        A scenario that has no slope in this direction gets NaN, and its reason is returned.
        """
        moved = np.full_like(self.at_origin, np.nan)
        try:
            base = self._replays[BASE].run(origin)
        except SolveError as error:
            return moved, dict.fromkeys(self._rows, str(error))
        reasons = {}
        for name, rows in self._rows.items():
            try:
                parts = [p for _, p in indicator_parts(self._family, self._run(name, base), base)]
            except SolveError as error:
                reasons[name] = str(error)
                continue
            before, after = (
                np.concatenate([part[column].to_numpy(float) for part in parts])
                for column in ("base", "value")
            )
            if len(after) == rows.sum():
                moved[rows] = np.column_stack([before, after])
            else:
                reasons[name] = "the model then reports other results"
        return moved, reasons

    def _run(self, name: str, base: Sequence[Outcome]) -> Sequence[Outcome]:
        return base if name == BASE else self._replays[name].run(base[0].solution)


def row_of(results: pd.DataFrame, key: Key) -> int:
    keys = keys_of(results)
    if key not in keys:
        raise InputError(
            f'"{key.indicator}" is worked out from the survey after the model is solved, and has '
            "no slope. Ask for that of a household group's consumption instead."
        )
    return keys.index(key)
