"""A calibrated model, ready for questions."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from equisam.errors import InputError, suggest
from equisam.interactive.arguments import checked, given, path, require
from equisam.interactive.result import Result
from equisam.interactive.saving import add_scenario
from equisam.interactive.views import Comparison
from equisam.models.scenario import BASE, Scenario, resolve
from equisam.pipeline.run import Run
from equisam.pipeline.steps.solve import scenario_warnings
from equisam.schema import as_list, validate

if TYPE_CHECKING:
    from equisam.pipeline.sweep.summary import Swept

Keys = Mapping[str, Any]
# No study can have a scenario of this name.
_ASKED = "(this one)"


class Economy:
    """A calibrated model with its base solved, as `from_sam` and `load` give it."""

    def __init__(self, run: Run, write: Callable[[Path], object] | None = None) -> None:
        self.run = run
        self.scenarios: dict[str, Scenario] = dict(run.study.scenarios)
        # A study that was drafted in memory has no folder until `write` puts it in one.
        self._write = write
        self._saved: dict[str, Keys] = {}
        self.folder: Path | None = None if write else run.study.root

    def __repr__(self) -> str:
        study, size = self.run.study, len(self.run.system.built_variables)
        return (
            f"<Economy {study.name!r}: {study.family} with {size:,} variables; "
            f"scenarios: {', '.join(self.scenarios)}>"
        )

    @checked
    def solve(
        self,
        scenario: str | None = None,
        *,
        shocks: Sequence[Keys] | Keys | None = None,
        targets: Sequence[Keys] | Keys | None = None,
        closure: Keys | None = None,
        extends: Sequence[str] | str | None = None,
        method: str | None = None,
        steps: Sequence[int] | int | None = None,
        options: Keys | None = None,
        title: str | None = None,
    ) -> Result:
        """Solve a scenario, and return its `Result`.

        The keywords are the keys of a scenario in a study file, as lists and dictionaries.
        `scenario` names one of the study's own, to which any keywords are added. With no
        arguments the result is the base.
        """
        keys = given(shocks=shocks, targets=targets, closure=closure, extends=extends)
        keys |= given(method=method, steps=steps, options=options)
        if all(value in ([], {}) for value in keys.values()) and title is None:
            name = self._known(BASE if scenario is None else scenario)
            keys, resolved = {"extends": name}, self.scenarios[name]
        else:
            keys, resolved = self._resolved(scenario, keys | given(title=title), "solve()")
            name = ""
        experiment = self.run.experiment(BASE if name == BASE else resolved)
        experiment.where = f'scenario "{name}"' if name else "solve()"
        outcomes = self.run.outcomes(BASE) if name == BASE else experiment.run()
        for doubt in scenario_warnings(name, experiment, outcomes, quick=True):
            warnings.warn(doubt, stacklevel=3)
        return Result(self, name, keys, experiment, outcomes)

    @checked
    def sweep(
        self,
        scenario: str | None = None,
        *,
        shocks: Sequence[Keys] | Keys | None = None,
        targets: Sequence[Keys] | Keys | None = None,
        closure: Keys | None = None,
        size: Any = None,
        elasticities: Sequence[Keys] | Keys | None = None,
        closures: Sequence[Keys] | None = None,
        results: Any = None,
        maximise: Keys | str | None = None,
        minimise: Keys | str | None = None,
        title: str | None = None,
    ) -> Swept:
        """Solve a scenario over a grid, and return the curve.

        The scenario is given as for `solve`, and the other keywords are the keys of `sweep:`.
        What is returned draws itself in Jupyter, and has the DataFrames `curve`, `best`, `points`
        and `indicators`.
        """
        from equisam.pipeline.recalibration import Recalibration
        from equisam.pipeline.study.families import family_settings
        from equisam.pipeline.sweep.solving import run_sweep

        grid = given(size=size, elasticities=elasticities, closures=closures, results=results)
        grid |= given(maximise=maximise, minimise=minimise)
        own = None if scenario is None else self.scenarios[self._known(scenario)]
        keys = given(shocks=shocks, targets=targets, closure=closure)
        keys |= given(title=title or (own and own.title), sweep=grid or (own and own.sweep) or {})
        run, study = self.run, self.run.study
        experiment = run.experiment(self._resolved(scenario, keys, "sweep()")[1])
        experiment.where = ""
        settings = family_settings(run.family, study.settings, study.where)
        recalibration = Recalibration(run.family, settings, run.system, run.data)
        swept = run_sweep(experiment, self.scenarios[BASE], recalibration)
        for doubt in swept.warnings:
            warnings.warn(doubt, stacklevel=3)
        return swept

    @checked
    def compare(self, results: Mapping[str, Result] | Sequence[Result]) -> Comparison:
        """Put several results side by side, each under its key in a dictionary or else its title.

        What is returned has `indicators`, `tables` and `figures`, as a `Result` does.
        """
        several = list(results.values()) if isinstance(results, Mapping) else as_list(results)
        assert isinstance(several, list | tuple)
        for result in several:
            if require(result, Result, "results", "what solve() returned").economy is not self:
                raise InputError("`results` must all come from this economy's solve().")
        if not several:
            raise InputError("`results` is empty. Give it some that solve() returned.")
        titles = map(str, results) if isinstance(results, Mapping) else (r.title for r in several)
        return Comparison(self.run, list(zip(titles, several, strict=True)))

    @property
    def sam(self) -> pd.DataFrame:
        """The balanced SAM that the model is calibrated to. The column pays the row."""
        if self.run.sam is None:
            raise InputError(f"{self.run.study.where} has no `sam:`.")
        return self.run.sam.copy()

    @property
    def parameters(self) -> pd.DataFrame:
        """What can be shocked: each parameter and fixed variable, with its range and meaning."""
        state, rows = self.run.state, {}
        system = state.system
        for name, block in (system.parameters | system.variables).items():
            fixed = name in system.parameters or state.fixed[block.slice]
            if len(values := state.array(name)[np.broadcast_to(fixed, len(block.keys))]):
                by = ", ".join(system.metadata.get("dimensions", {}).get(name, ()))
                rows[name] = by, len(values), values.min(), values.max(), block.doc
        columns = ["by", "entries", "least", "most", "meaning"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns).sort_index()

    @property
    def notes(self) -> list[str]:
        """What reading the SAM and calibrating the model had to say."""
        return [*(self.run.raw_sam.notes if self.run.raw_sam else ()), *self.run.calibration.notes]

    @checked
    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the study that `from_sam` drafted as a project, as `equisam init` does.

        Returns the path of the study file. No file is overwritten.
        """
        from equisam.pipeline.starter.scaffold import require_room

        root, study = path(folder, "folder").resolve(), self.run.study
        if self._write is None:
            raise InputError(f"this study is already saved, as {study.root / study.where}.")
        require_room(root, study.name)
        self._write(root)
        for name, keys in self._saved.items():
            add_scenario(root, study.name, name, keys)
        self.folder = root
        return root / study.where

    def _known(self, scenario: object) -> str:
        wanted = "the name of one of the study's scenarios (give shocks as `shocks=[...]`)"
        name = require(scenario, str, "scenario", wanted)
        if name not in self.scenarios:
            raise InputError(f'there is no scenario "{name}". {suggest(name, self.scenarios)}')
        return name

    def _resolved(
        self, scenario: str | None, keys: dict[str, Any], where: str
    ) -> tuple[dict[str, Any], Scenario]:
        """The keys as a study file would hold them, and the scenario that they make."""
        keys = keys | {key: as_list(keys[key]) for key in ("shocks", "targets") if key in keys}
        if scenario is not None:
            parent = self.scenarios[self._known(scenario)]
            if "method" not in keys and parent.method != "levels":
                keys = given(method=parent.method, steps=parent.steps) | keys
            more: Any = as_list(keys.pop("extends", []))
            keys = {"extends": [scenario, *more] if more else scenario} | keys
        asked = validate(Scenario, keys, where)
        # As declared, since those that are written out would apply a common ancestor twice.
        needs_others = asked.extends or any(hasattr(t.amount, "scenario") for t in asked.targets)
        declared = self._declared() if needs_others else {}
        return keys, resolve(declared | {_ASKED: asked}, where)[_ASKED]

    def _declared(self) -> dict[str, Scenario]:
        study = self.run.study
        listed = {**study.declared.get("scenarios", {}), **self._saved}
        return {name: validate(Scenario, keys, study.where) for name, keys in listed.items()}

    def _add(self, name: str, keys: Keys, root: Path) -> Path:
        """Add a scenario to the study file, and know it by its name from now on."""
        if root != self.folder:
            self.save(root)
        file = add_scenario(root, self.run.study.name, name, keys)
        self._saved[name] = keys
        self.scenarios = resolve(self._declared(), self.run.study.where)
        return file
