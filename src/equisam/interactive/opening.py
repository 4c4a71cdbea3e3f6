"""The two ways to an `Economy`: from a SAM, or from a study of a project."""

from __future__ import annotations

import warnings
from os import PathLike
from typing import cast, get_args

from equisam.errors import InputError, suggest
from equisam.interactive.arguments import checked, path, require
from equisam.interactive.economy import Economy
from equisam.pipeline.layout import STUDIES
from equisam.pipeline.run import Run
from equisam.pipeline.steps.sam import imbalance_warnings
from equisam.pipeline.study.load import load_study
from equisam.pipeline.study.spec import Solver


@checked
def load(study: str, folder: str | PathLike[str] = ".", *, solver: str | None = None) -> Economy:
    """Open the study `workflow/studies/<study>.yaml` of the project in `folder`.

    It is calibrated from its raw data, so the workflow need not have run. `solver` is "builtin" or
    "path", and overrides the study's own.
    """
    require(study, str, "study", 'the name of a study, such as "kenya"')
    root, solvers = path(folder, "folder"), get_args(Solver)
    if not (root / STUDIES).is_dir():
        raise InputError(
            f"{root.resolve()} is not a project, as it has no folder {STUDIES}. Give the study's "
            'name and then its project\'s folder, as in load("kenya", "my_project").'
        )
    if solver is not None and str(solver) not in solvers:
        raise InputError(f'there is no solver "{solver}". {suggest(solver, solvers)}')
    run = Run(load_study(study, root.resolve(), solver=cast(Solver | None, solver)))
    return _opened(Economy(run), [])


def _opened(economy: Economy, doubts: list[str]) -> Economy:
    run = economy.run
    if run.raw_sam and run.study.sam:
        doubts = [*doubts, *imbalance_warnings(run.raw_sam, run.study.sam)]
    for doubt in dict.fromkeys(doubts):
        warnings.warn(doubt, stacklevel=4)
    run.outcomes("base")
    return economy
