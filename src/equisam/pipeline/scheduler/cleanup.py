"""The only code that deletes: files that a record lists as ours, still as we wrote them."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from equisam.audit.jobs import Job
from equisam.audit.sealed import has_content, read_if_intact
from equisam.errors import EquisamError
from equisam.io.atomic import SCRATCH_NAME
from equisam.pipeline.layout import STAGES, Layout


def discard_outputs(record: Mapping[str, Any], kept: Collection[str], root: Path) -> None:
    """Remove what a job wrote, but for the files `kept` and any that the user has changed."""
    by_case = {path.casefold(): path for path in kept}
    for path, digest in record["outputs"].items():
        parts = PurePosixPath(path).parts
        if parts[0] not in STAGES or ".." in parts or _is_among(path, by_case, root):
            continue
        if has_content(root / path, digest):
            _remove(root / path)
            with suppress(OSError):
                (root / path).parent.rmdir()  # only if that left it empty


def retire_dropped_jobs(manifest: Job, root: Path) -> None:
    """Remove what came of scenarios and tables that the study has lost; `manifest` is its last job.

    Draws take long, so they go only when the same draws have been made again in other chunks.
    """
    files, planned = Layout(manifest.study), [manifest.record, *manifest.needs]
    by_case = {path.casefold(): path for path in planned}
    found = [f"{files.records}/{file.name}" for file in (root / files.records).glob("*.json")]
    dropped = [path for path in found if not _is_among(path, by_case, root)]
    if not dropped:
        return
    current = list(filter(None, (read_if_intact(root / path) for path in manifest.needs)))
    drawn = max(map(_last_draw, current))
    kept = [path for record in current for path in record["outputs"]]
    for path in dropped:
        record = read_if_intact(root / path)
        if not record or files.record(record.get("step", ""), record.get("item", "")) != path:
            continue  # the user's own file, or their copy of a record
        if record["step"] != "summarise_draws" and _last_draw(record) <= drawn:
            discard_outputs(record, kept, root)
            _remove(root / path)


def remove_scratch_files(studies: Collection[str], root: Path) -> None:
    """What killed writes left. No job may be at work."""
    found = list((root / "results").glob(".*.partial*"))
    for files in map(Layout, studies):
        for folder in (files.processed, files.models, files.results, files.history):
            found += (root / folder).rglob(".*.partial*")
    for file in found:
        if SCRATCH_NAME.fullmatch(file.name) and file.is_file():
            _remove(file)


def _is_among(path: str, by_case: Mapping[str, str], root: Path) -> bool:
    """On Windows and macOS, a name that differs only in case is the same file."""
    other = by_case.get(path.casefold())
    with suppress(OSError):
        return other is not None and (other == path or (root / other).samefile(root / path))
    return False


def _last_draw(record: Mapping[str, Any]) -> int:
    return int(record["item"].partition("-")[2]) if record["step"] == "solve_draws" else 0


def _remove(file: Path) -> None:
    try:
        file.unlink(missing_ok=True)
    except OSError as error:
        raise EquisamError(
            f"{file.as_posix()} is out of date but could not be removed ({error.strerror}). "
            "Close any program that has it open, and run again."
        ) from None
