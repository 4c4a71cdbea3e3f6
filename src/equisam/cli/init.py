"""`equisam init`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from equisam.cli.options import Decimal, Encoding, Range, Sheet, Symbol
from equisam.cli.sam_files import read_sam
from equisam.cli.text import say
from equisam.errors import InputError, listing
from equisam.pipeline.layout import Layout

DOUBTS_SHOWN = 5
READER_OPTIONS = ("sheet", "range", "decimal", "encoding", "symbol")


def init(
    folder: Annotated[Path, typer.Argument(help="A new folder, or a project to add a study to.")],
    sam: Annotated[
        Path | None, typer.Option(help="Your SAM: CSV, workbook, Parquet, GAMS table or GDX.")
    ] = None,
    example: Annotated[
        str | None, typer.Option(help="Or the name of a study that ships with equisam.")
    ] = None,
    name: Annotated[
        str | None, typer.Option(help="With --sam, the study's name; by default the folder's.")
    ] = None,
    sheet: Sheet = None,
    cells: Range = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    symbol: Symbol = None,
    transpose: Annotated[
        bool, typer.Option("--transpose", help="In the file, the row pays the column.")
    ] = False,
) -> None:
    """Write a project in which `snakemake all` runs. No file is ever overwritten."""
    from equisam.pipeline.starter.scaffold import is_project, study_name

    reading = zip(READER_OPTIONS, (sheet, cells, decimal, encoding, symbol), strict=True)
    options = {option: value for option, value in reading if value is not None}
    existed = is_project(folder)
    if sam is not None and example is None:
        name = study_name(folder, name)
        obstacle = _from_sam(folder, name, sam, options, transpose)
    elif example is not None and sam is None:
        from equisam.pipeline.starter.example import copy_example, missing_input

        if unused := [*options, *["name"] * (name is not None), *["transpose"] * transpose]:
            raise InputError(f"--{unused[0]} goes with --sam, not with --example. Remove it.")
        name = example
        copy_example(name, folder)
        say(f"Wrote {folder / Layout(name).file} and its raw data.")
        obstacle = missing_input(name, folder)
    else:
        raise InputError("Give either --sam FILE or --example STUDY.")
    if obstacle:
        say("The study needs an edit before it runs:")
        say(obstacle, 2)
    target, when = name if existed else "all", "Then" if obstacle else "Next,"
    say(f"{when} run `snakemake {target}` in {folder}, and open {Layout(name).report}.")


def _from_sam(
    folder: Path, name: str, file: Path, options: Mapping[str, str], transpose: bool
) -> str | None:
    """Write the study and describe it; return what keeps it from running, if anything does."""
    from equisam.pipeline.starter.from_sam import obstacle, sam_origin, start_study
    from equisam.pipeline.starter.scaffold import require_room
    from equisam.sam.mistakes import gross_imbalance, looks_transposed

    require_room(folder, name)
    read = read_sam(file, *map(options.get, READER_OPTIONS))
    draft = start_study(folder, name, sam_origin(file, read, options, transpose))
    say(f"Wrote {folder / Layout(name).file}")
    roles = ", ".join(f"{role} ({len(members)})" for role, members in draft.accounts.items())
    say(f"Roles: {roles}.", 2)
    if draft.groups:
        say(f"Groups: {', '.join(f'{g} ({len(m)})' for g, m in draft.groups.items())}.", 2)
    say(f"Scenarios: {'; '.join(scenario.title for scenario in draft.scenarios())}.", 2)
    say(f"The elasticities in {Layout(name).raw}/elasticities.csv are assumed.", 2)
    for merger in draft.mergers:
        say(f"Merged {listing(merger.members)}: {merger.reason}.", 2)
    if draft.doubts:
        say(f"Confirm the roles marked CHECK: {listing(draft.doubts, DOUBTS_SHOWN)}.", 2)
    frame = read.frame.T if transpose else read.frame
    if gaps := gross_imbalance(frame):
        say(
            f"Warning: {gaps} Balancing would spread the gaps over other cells and change every "
            f"result. Run `equisam check` on the SAM, and mend any mistake in {Layout(name).raw}/."
        )
    if looks_transposed(frame, draft.sure, read.descriptions):
        say(
            "Warning: is the matrix transposed? The column must pay the row, and the accounts fit "
            "their roles better the other way round. If so, start again in a new folder "
            f"{'without' if transpose else 'with'} --transpose."
        )
    return obstacle(folder, name)
