"""The two ways to an `Economy`: from a SAM, or from a study of a project."""

from __future__ import annotations

import warnings
from functools import partial
from os import PathLike
from pathlib import Path
from typing import cast, get_args

import pandas as pd

from equisam import io
from equisam.errors import InputError, suggest
from equisam.interactive.arguments import checked, given, path, require
from equisam.interactive.economy import Economy
from equisam.io.options import options_as_keys
from equisam.pipeline.layout import STUDIES
from equisam.pipeline.run import Run
from equisam.pipeline.steps.sam import RawSam, imbalance_warnings
from equisam.pipeline.study.load import load_study, study_from
from equisam.pipeline.study.spec import Solver


@checked
def from_sam(
    sam: str | PathLike[str] | pd.DataFrame,
    *,
    name: str | None = None,
    country: str | None = None,
    preset: str | None = None,
    sheet: str | int | None = None,
    range: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    symbol: str | None = None,
    transpose: bool = False,
) -> Economy:
    """Calibrate a CGE to a SAM, with the roles, elasticities and scenarios that `init` proposes.

    `sam` is a file or a DataFrame, in which the column pays the row. The other arguments are the
    options of `equisam init`. Proposals that are in doubt come as warnings.
    """
    from equisam.pipeline.starter.from_sam import proposed_study, sam_origin, start_study
    from equisam.pipeline.starter.origin import Origin
    from equisam.pipeline.starter.scaffold import study_name

    options = given(range=range, decimal=decimal, encoding=encoding, symbol=symbol)
    for key, value in (options | given(name=name, country=country, preset=preset)).items():
        require(value, str, key, "text")
    if not isinstance(sheet, int | None):
        require(sheet, str, "sheet", "the name or the number of a sheet")
    options |= given(sheet=sheet)
    require(transpose, bool, "transpose", "True or False")

    if isinstance(sam, pd.DataFrame):
        if options:
            raise InputError(f"`{next(iter(options))}` is for a file, not a DataFrame. Remove it.")
        # Read as the file that it would be saved as, so that totals and blanks are treated alike.
        file = Path("sam.csv")
        unlabelled = isinstance(sam.index, pd.RangeIndex) and not sam.index.equals(sam.columns)
        content = sam.to_csv(index=not unlabelled, lineterminator="\n").encode("utf-8")
        read = io.read_matrix("the DataFrame", content=content)
        frame, section = read.frame.T if transpose else read.frame, f"file: {file}"
        section += "\ntranspose: true" * transpose
        origin = Origin(frame, section, {file.name: content}, read.descriptions)
    else:
        file = path(sam, "sam", "the path of a file, or a DataFrame")
        with options_as_keys():
            read = io.read_matrix(file, **options)
        origin = sam_origin(file, read, options, transpose)

    name = study_name(Path(file.stem), name)
    proposed = proposed_study(
        origin.frame, read.descriptions, name=name, country=country, preset=preset
    )
    run = Run(study_from(proposed.keys, name), tables=proposed.tables, sam=origin.frame)
    run.raw_sam = RawSam(origin.frame, read.where, read.descriptions, notes=read.notes)
    draft = partial(start_study, name=name, origin=origin, country=country, preset=preset)
    return _opened(Economy(run, draft), proposed.warnings)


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
        doubts = [
            *doubts,
            *run.study.sam.warnings(),
            *imbalance_warnings(run.raw_sam, run.study.sam),
        ]
    for doubt in dict.fromkeys(doubts):
        warnings.warn(doubt, stacklevel=4)
    run.outcomes("base")
    return economy
