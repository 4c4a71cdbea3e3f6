"""`equisam explain`."""

from __future__ import annotations

import io
import json
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import chdir, redirect_stdout
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from equisam.cli import text
from equisam.cli.options import AsJson, Top
from equisam.cli.project import ProjectFolder, find_project
from equisam.errors import InputError, listing

if TYPE_CHECKING:
    from equisam.report.explanation.blocks import Block, Grid

Item = TypeVar("Item")

FORMAT = 1


def explain(
    study: Annotated[str, typer.Argument(help="The study.")],
    scenario: Annotated[str | None, typer.Argument(help="The result's scenario.")] = None,
    indicator: Annotated[str | None, typer.Argument(help="Its indicator.")] = None,
    item: Annotated[str | None, typer.Argument(help="Its item, if there are several.")] = None,
    period: Annotated[str | None, typer.Option(help="Its period; by default the last.")] = None,
    cell: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="ROW COLUMN", help="Explain this cell of the SAM instead."),
    ] = None,
    parameter: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[ITEM]", help="Add the result's elasticity to this model parameter."
        ),
    ] = None,
    trace: Annotated[
        bool, typer.Option("--trace", help="Follow every source figure, through the SAM too.")
    ] = False,
    top: Top = 8,
    as_json: AsJson = False,
    project: ProjectFolder = None,
) -> None:
    """Say where a result or a SAM cell comes from.

    \b
    equisam explain STUDY SCENARIO INDICATOR ITEM
    equisam explain STUDY --cell ROW COLUMN
    """
    from equisam.pipeline.explain.finished import FinishedStudy
    from equisam.report.explanation.cell_words import cell_blocks, cell_title
    from equisam.report.explanation.result_words import constraint_blocks, result_blocks

    if cell and (scenario or period or parameter or trace):
        raise InputError("--cell explains a SAM cell, and the rest asks about a result. Keep one.")
    with chdir(find_project(project)):
        finished = FinishedStudy(study)
        if not (cell or scenario):
            raise InputError(
                f"Name a result, as in `equisam explain {study} SCENARIO INDICATOR ITEM`, or a "
                f"cell of the SAM, as in `equisam explain {study} --cell ROW COLUMN`. The "
                f"scenarios are {listing(finished.scenarios, 20)}; give one to see its indicators."
            )
        warning = _staleness(study)
        if cell:
            found = finished.cell(*cell)
            title, blocks = cell_title(found), cell_blocks(found, top)
        else:
            key = finished.key(scenario, indicator, item, period)
            slopes = finished.parameters(key, parameter) if parameter else []
            found = finished.result(key, trace=trace, progress=_counted) | {"parameters": slopes}
            constraints = constraint_blocks(found["constraints"], top)
            title, blocks = found["label"], chain(result_blocks(found, top), constraints)
    if warning:
        typer.echo(warning, err=True)
    if as_json:
        about = {"format": FORMAT, "study": study, "kind": "cell" if cell else "result"}
        typer.echo(json.dumps(_plain(about | {"up_to_date": not warning} | found), indent=1))
    else:
        text.say(title)
        _print(blocks)


def _staleness(study: str) -> str:
    from equisam.pipeline.layout import Layout
    from equisam.pipeline.verify import verify_study

    history = Layout(study).history  # earlier runs have no bearing on this one
    faults = [fault for fault in verify_study(study, Path()) if not fault.path.startswith(history)]
    if not faults:
        return ""
    return (
        f"Warning: this explains the stored run, which is out of date ({faults[0].path} is "
        f"{faults[0].kind}). Run `snakemake {study}`."
    )


def _counted(items: Sequence[Item]) -> Iterator[Item]:
    hidden = not sys.stderr.isatty()
    with typer.progressbar(items, label="Tracing figures", file=sys.stderr, hidden=hidden) as bar:
        yield from bar


def _plain(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, str | int) else None


def _print(blocks: Iterable[Block]) -> None:
    from equisam.report.explanation.blocks import Text

    for block in blocks:
        if not isinstance(block, Text):
            _print_grid(block)
        elif block.kind == "heading":
            text.say()
            text.say(block.text)
        else:
            text.say(_ascii_signs(("- " if block.kind == "bullet" else "") + block.text), 2)


def _print_grid(grid: Grid) -> None:
    rows = [[_ascii_signs(cell) for cell in row] for row in grid.rows]
    with redirect_stdout(io.StringIO()) as aligned:
        text.table(grid.head, rows, grid.labels)
    head, *lines = aligned.getvalue().splitlines()
    typer.echo(head)
    for line, small_print in zip(lines, grid.small_print or [""] * len(lines), strict=True):
        typer.echo(line)
        if small_print:
            text.say(_ascii_signs(small_print), 6)


def _ascii_signs(words: str) -> str:
    """So that figures can be pasted into a program, and printed in any Windows code page."""
    return words.replace("−", "-").replace("× ", "x ") if words != "–" else "-"
