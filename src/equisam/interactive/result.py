"""A solved scenario."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from equisam.errors import InputError
from equisam.interactive.arguments import checked, path, require
from equisam.interactive.saving import scenario_text
from equisam.interactive.views import Comparison, Gallery
from equisam.models.scenario import BASE
from equisam.pipeline.steps.results import compared
from equisam.pipeline.steps.solve import decomposition, scenario_notes, scenario_warnings
from equisam.pipeline.steps.wording import describe_scenario

if TYPE_CHECKING:
    from equisam.interactive.economy import Economy
    from equisam.mcp import Solution
    from equisam.models.experiment import Experiment, Outcome
    from equisam.report.figures.files import Figure
    from equisam.report.tables.table import Table


class Result:
    """A solved scenario. In Jupyter it shows its notes, and the report's first table and figure."""

    def __init__(
        self,
        economy: Economy,
        name: str,
        keys: dict[str, Any],
        experiment: Experiment,
        outcomes: Sequence[Outcome],
    ) -> None:
        self.economy, self.name, self.outcomes = economy, name, outcomes
        self.scenario = experiment.scenario
        self.title = self.scenario.title or name or "Scenario"
        self._keys, self._experiment = keys, experiment

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """Every result, in the columns `indicator`, `item`, `base`, `value` and `change_pct`.

        A model with periods has the column `period` first.
        """
        experiment, base = self._experiment, self.economy.run.outcomes(BASE)
        frame = compared(experiment.family, [("", self.outcomes)], base, experiment.sources.further)
        return frame.iloc[:, 2 if frame["period"].isna().all() else 1 :]

    @property
    def solution(self) -> Solution:
        """The `equisam.mcp.Solution`, of the last period if there are several.

        `solution.series("imports")` gives a variable or a parameter by item.
        """
        return self.outcomes[-1].solution

    @property
    def solutions(self) -> dict[int | None, Solution]:
        """The solution of each period."""
        return {outcome.period: outcome.solution for outcome in self.outcomes}

    @property
    def sam(self) -> pd.DataFrame:
        """The SAM of the new equilibrium, at its own prices, in the last period."""
        family: Any = self._experiment.family
        if not hasattr(family, "rebuild_sam"):
            raise InputError(f'the model "{self.economy.run.study.family}" gives no SAM.')
        return family.rebuild_sam(self.solution)

    @property
    def tables(self) -> Gallery[Table]:
        """The report's tables by name. Each shows in Jupyter, and `frame()` has its numbers."""
        return self._views.tables

    @property
    def figures(self) -> Gallery[Figure]:
        """The report's figures by name. Each shows in Jupyter, and has `svg()` and `png()`."""
        return self._views.figures

    @cached_property
    def contributions(self) -> pd.DataFrame:
        """How much each group of shocks adds to each indicator, as in `contributions.csv`."""
        base = self.economy.run.outcomes(BASE)
        frame = decomposition(self._experiment, base, self.outcomes)[0]
        return frame.drop(columns="period") if frame["period"].isna().all() else frame

    @cached_property
    def notes(self) -> list[str]:
        """Shocks that change nothing, how the targets were met, and the model's own warnings."""
        doubts = scenario_warnings(self.name, self._experiment, self.outcomes)
        return [*doubts, *scenario_notes(self.name, self.outcomes)]

    @checked
    def to_yaml(self, name: str = "new") -> str:
        """The scenario as lines for the `scenarios:` of a study file."""
        return scenario_text(require(name, str, "name", "text"), self._keys, 2)

    @checked
    def save(self, name: str, folder: str | PathLike[str] | None = None) -> Path:
        """Add the scenario to the study file under `name`, and return that file's path.

        The rest of the file stays as it is, and a name that is taken is refused. An economy from
        `from_sam` needs a `folder` the first time, where its project is then written.
        """
        require(name, str, "name", "text, the scenario's name")
        economy = self.economy
        root = economy.folder if folder is None else path(folder, "folder").resolve()
        if root is None:
            raise InputError(
                f'this study has no project yet. Name a folder for one: save("{name}", "project").'
            )
        return economy._add(name, self._keys, root)

    @cached_property
    def _views(self) -> Comparison:
        return Comparison(self.economy.run, [(self.title, self)])

    def __repr__(self) -> str:
        return f"<Result: {'; '.join(describe_scenario(self.scenario)) or self.title}>"

    def _repr_html_(self) -> str:
        lines = [*describe_scenario(self.scenario), *self.notes]
        items = "".join(f"<li>{escape(line)}</li>" for line in lines)
        return f"<p><b>{escape(self.title)}</b></p><ul>{items}</ul>{self._views._repr_html_()}"
