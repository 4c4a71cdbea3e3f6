"""`equisam verify`."""

from typing import Annotated

import typer

from equisam.cli.project import ProjectFolder, find_project
from equisam.errors import InputError, suggest


def verify(
    studies: Annotated[
        list[str] | None, typer.Argument(help="The studies to check; by default all that have run.")
    ] = None,
    project: ProjectFolder = None,
) -> None:
    """Check every result against its raw data, settings and code.

    Names each file that is edited, missing or stale, and exits with 1 if there is any.
    """
    from equisam.pipeline.study.load import study_names
    from equisam.pipeline.verify import studies_begun, verify_index, verify_study

    root = find_project(project)
    begun, defined = studies_begun(root), study_names(root)
    for name in studies or []:
        if name not in (*begun, *defined):
            raise InputError(f'There is no study "{name}". {suggest(name, defined)}')
    if not (studies or begun):
        raise InputError("No study has run here yet. Run `snakemake all` first.")

    found = {name: verify_study(name, root) for name in studies or begun}
    if not studies and (faults := verify_index(root)):
        found["The index page"] = faults
    for name, faults in found.items():
        count = f"{len(faults)} {'problem' if len(faults) == 1 else 'problems'}"
        typer.echo(f"{name}: {count if faults else 'verified'}")
        for fault in faults:
            reason = f"  ({fault.reason})" if fault.reason else ""
            typer.echo(f"  {fault.kind:<10} {fault.path}{reason}")
    if not studies and (waiting := [name for name in defined if name not in begun]):
        typer.echo(f"Not run: {', '.join(waiting)}")
    if any(found.values()):
        typer.echo("Undo any edit that you did not mean; `snakemake all` then remakes the rest.")
        raise typer.Exit(1)
