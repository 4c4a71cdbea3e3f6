"""`equisam diff`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from equisam.cli.options import AsJson, Top
from equisam.cli.project import ProjectFolder, find_histories, find_project
from equisam.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from equisam.audit.compare import Comparison

_HEADINGS = {
    "software": "Software",
    "files": "Raw and study files",
    "settings": "Settings",
    "rows": "Source rows",
    "sam": "Cells of the balanced SAM",
    "results": "Results, in percent from the base",
    "levels": "Levels in the base, and results that have no percentage",
}


def diff(
    study: Annotated[str | None, typer.Argument(help="One study; by default all.")] = None,
    old: Annotated[int | None, typer.Argument(help="By default the last run but one.")] = None,
    new: Annotated[int | None, typer.Argument(help="By default the last run.")] = None,
    top: Top = 12,
    as_json: AsJson = False,
    project: ProjectFolder = None,
) -> None:
    """Compare two runs of a study: raw rows, settings, the SAM and the results, largest first."""
    from equisam.audit.compare import compare_runs

    compared = []
    for name, runs in find_histories(study, find_project(project)).items():
        numbers = runs.numbers()
        if old is not None or len(numbers) > 1:
            pair = (numbers[-2] if old is None else old, numbers[-1] if new is None else new)
            compared.append((name, *pair, compare_runs(runs, *pair)))
    if not compared:
        raise InputError(
            "There is only one finished run, so nothing to compare it with. Change the data or the "
            "study, and run Snakemake again."
        )
    if as_json:
        studies = [
            {"study": name, "old": first, "new": second}
            | {part: _records(frame) for part, frame in vars(comparison).items()}
            for name, first, second, comparison in compared
        ]
        typer.echo(json.dumps({"format": 1, "studies": studies}, indent=1))
        return
    for name, first, second, comparison in compared:
        typer.echo(f"{name}: from run {first} to run {second}")
        typer.echo("\n".join(_lines(comparison, top)) + "\n")


def _records(frame: pd.DataFrame) -> list[dict[str, object]]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def _lines(comparison: Comparison, top: int) -> Iterator[str]:
    for part, heading in _HEADINGS.items():
        frame = getattr(comparison, part)
        if frame.empty:
            continue
        shown, count = frame.head(top), f"{len(frame):,} changed"
        if "sign_changed" in frame:
            # A change of sign matters even when it is small, so it is not left to the cut.
            flipped = frame[frame["sign_changed"]]
            shown = frame.loc[shown.index.union(flipped.index[:top])]
            marks = shown.pop("sign_changed").map({True: "SIGN CHANGED", False: ""})
            shown = shown.assign(**{" ": marks})
            if frame["period"].isna().all():
                shown = shown.drop(columns="period")
            count += f", {len(flipped):,} in sign"
        yield f"\n{heading} ({count})"
        yield from _table(shown)
        if len(shown) < len(frame):
            yield f"  and {len(frame) - len(shown):,} more; --top or --json shows them"
    if comparison.results.empty and comparison.levels.empty:
        yield "\nNo result changed."


def _table(frame: pd.DataFrame) -> Iterator[str]:
    columns = []
    for name in frame.columns:
        cells = [name, *(_text(cell[name]) for cell in _records(frame[[name]]))]
        width = max(map(len, cells))
        align = ">" if frame[name].dtype.kind == "f" else "<"
        columns.append([f"{cell:{align}{width}}" for cell in cells])
    for row in zip(*columns, strict=True):
        yield ("  " + "  ".join(row)).rstrip()


def _text(cell: object) -> str:
    if cell is None:
        return "-"
    text = f"{cell:.7g}" if isinstance(cell, float) else " ".join(str(cell).split())
    return text if len(text) <= 60 else f"{text[:57]}..."
