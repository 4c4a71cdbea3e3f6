"""Run a job in another Python process, with no shell, and record it if it succeeds."""

import os
import time
from contextlib import suppress
from pathlib import Path

from equisam.audit.jobs import Job
from equisam.audit.records import Inspector, hash_files, write_record
from equisam.errors import EquisamError
from equisam.io.atomic import write_text
from equisam.pipeline.scheduler.cleanup import discard_outputs
from equisam.pipeline.scheduler.worker import Account, Progress, Workers


def launch(job: Job, root: Path, workers: Workers, progress: Progress, *, force: bool) -> bool:
    """Run `job`, unless its record shows that it would change nothing; say whether it ran.

    If it fails, the files that it had not yet replaced stay as they were.
    """
    inspector = Inspector(root)
    if not force and next(inspector.own_problems(job), None) is None:
        _write_log(job, root, ["Its inputs are unchanged, so it did not run again."])
        return False
    inputs = hash_files(inspector.inputs(job), root)
    account = run_logged(job, root, workers, progress)
    if before := inspector.record(job.record):
        discard_outputs(before, account["written"], root)
    write_record(job, root, inputs, account, account["started"])
    for output in job.outputs:
        # Once a folder has been a rule's input, Snakemake takes this file's time for the folder's.
        with suppress(OSError):
            os.utime(root / output / ".snakemake_timestamp")
    return True


def run_logged(job: Job, root: Path, workers: Workers, progress: Progress) -> Account:
    started = time.time()
    printed, account = workers.run(job, progress)
    if account is None:
        error = (
            f"{job.study}: {job.label} ended before it had finished. It was killed, perhaps for "
            "lack of memory, or its process crashed. Run again to go on."
        )
    elif "interrupted" in account:
        error = f"{job.study}: {job.label} was interrupted. Run again to go on."
    elif "error" in account:
        error = account["error"]
    else:
        memory = f", using {account['memory']} MB" if account["memory"] else ""
        finished = f"Finished in {time.time() - started:.2f} s{memory}."
        _write_log(job, root, [printed, *account["notes"], finished])
        return account
    with suppress(EquisamError):  # on a full disk, the first error is the one to tell
        _write_log(job, root, [printed, f"Error: {error}"])
    raise EquisamError(error if account else f"{error}\n{printed}".strip())


def logged_error(job: Job, root: Path, since: float) -> str:
    """The error that ends the job's log, if one does and it is from this run."""
    try:
        if (root / job.log).stat().st_mtime < since:
            return ""
        return (root / job.log).read_text(encoding="utf-8").partition("\nError: ")[2].strip()
    except OSError:
        return ""


def _write_log(job: Job, root: Path, lines: list[str]) -> None:
    heading = f"{time.strftime('%Y-%m-%d %H:%M:%S')} {job.study} {job.label}"
    write_text("".join(f"{line}\n" for line in (heading, *lines) if line), root / job.log)
