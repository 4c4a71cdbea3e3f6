"""`equisam verify`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from equisam.cli.project import ProjectFolder, find_project
from equisam.errors import EquisamError, InputError, suggest
from equisam.pipeline.layout import Layout


def verify(
    studies: Annotated[
        list[str] | None, typer.Argument(help="The studies to check; by default all that have run.")
    ] = None,
    project: ProjectFolder = None,
    recompute: Annotated[
        bool,
        typer.Option(
            "--recompute", help="Also rerun in a scratch folder, and compare the numbers."
        ),
    ] = False,
    tolerance: Annotated[
        float, typer.Option(min=0, help="The largest relative gap that --recompute accepts.")
    ] = 1e-8,
) -> None:
    """Check every result against its raw data, settings and code.

    Names each file that is edited, missing or stale, and exits with 1 if there is any. Other
    versions of Python, of a library or of equisam are mentioned, and are no fault.
    """
    from equisam.pipeline.standing import last_failures, last_report
    from equisam.pipeline.study.load import study_names
    from equisam.pipeline.verify import remarks, studies_begun, verify_index, verify_study

    root = find_project(project)
    begun, defined = studies_begun(root), study_names(root)
    for name in studies or []:
        if name not in (*begun, *defined):
            raise InputError(f'There is no study "{name}". {suggest(name, defined)}')
    if not (studies or begun):
        raise InputError("No study has run here yet. Run `snakemake all` first.")

    kept = [name for name in begun if name in defined]
    found = {name: verify_study(name, root) for name in studies or kept}
    if not studies and (faults := verify_index(root)):
        found["The index page"] = faults
    failures, numbers_differ = last_failures(root), False
    for name, faults in found.items():
        count = f"{len(faults)} {'problem' if len(faults) == 1 else 'problems'}"
        typer.echo(f"{name}: {count if faults else 'verified'}")
        for fault in faults:
            reason = f"  ({fault.reason})" if fault.reason else ""
            typer.echo(f"  {fault.kind:<10} {fault.path}{reason}")
        if name not in (*begun, *defined):
            continue
        if faults and name in failures:
            typer.echo(
                f"  The last run failed: {failures[name]}\n  {last_report(name, root)}".rstrip()
            )
        for remark in remarks(name, root):
            typer.echo(f"  {remark}")
        if recompute:
            numbers_differ |= not _recomputes(name, root, tolerance)
    if not studies and (waiting := [name for name in defined if name not in begun]):
        typer.echo(f"Not run: {', '.join(waiting)}")
    gone = [] if studies else [name for name in begun if name not in defined]
    for name in gone:
        typer.echo(
            f"{name}: {Layout(name).file} is missing, so its results cannot be checked. Restore "
            f"the file, or delete the folders called {name} in processed/, models/ and results/."
        )
    if any(found.values()):
        typer.echo("Undo any edit that you did not mean; `snakemake all` then remakes the rest.")
    if numbers_differ or gone or any(found.values()):
        raise typer.Exit(1)


def _recomputes(name: str, root: Path, tolerance: float) -> bool:
    from equisam.pipeline.recompute import recompute

    try:
        gaps = recompute(name, root, lambda text: typer.echo(f"  {text}", err=True))
    except EquisamError as error:
        typer.echo(f"  It could not be recomputed: {error}")
        return False
    for gap in gaps:
        if gap.size == 0:
            outcome = "all the same"
        elif math.isinf(gap.size):
            outcome = f"{gap.place} is missing"
        else:
            outcome = f"the largest relative gap is {gap.size:.1e}, at {gap.place}"
        word = "recomputed" if gap.size <= tolerance else "differs"
        typer.echo(f"  {word:<10} {gap.path}  ({gap.count:,} numbers: {outcome})")
    return all(gap.size <= tolerance for gap in gaps)
