"""Start a job in another Python process, with no shell, and record it if it succeeds."""

import shutil
import signal
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from equisam.audit.jobs import INTERRUPTED, Job
from equisam.audit.records import hash_files, write_record
from equisam.errors import EquisamError
from equisam.io.atomic import write_text
from equisam.pipeline.scheduler.worker import Workers

# Ctrl-C while Python is still starting ends it in the system's own way: POSIX's, or Windows'.
_INTERRUPTIONS = (INTERRUPTED, -signal.SIGINT, 0xC000013A)


def launch(
    job: Job, root: Path, workers: Workers, progress: Callable[[str], None]
) -> tuple[list[str], list[str]]:
    """Run `job`; return its warnings and its other notes. If it fails, no output remains."""
    remove([job.record, *job.outputs], root)
    started = time.time()
    inputs = hash_files(job.inputs, root)
    worker = workers.take(job.step)
    printed, account = worker.run(job, progress)
    if account and account["reusable"]:
        workers.keep(job.step, worker)
    else:
        exit_code = worker.stop()
    try:
        if account is None and exit_code in _INTERRUPTIONS:
            printed = ""
            raise EquisamError(f"{job.study}: {job.label} was interrupted. Run again to go on.")
        if account is None:
            # A fault in code, ours or the user's own: here the traceback is the message.
            stopped = f"{job.study}: {job.label} stopped with exit code {exit_code}."
            printed, message = "", f"{stopped}\n{printed}".strip()
            raise EquisamError(message)
        if "error" in account:
            raise EquisamError(account["error"])
        memory = f", using {account['memory']} MB" if account["memory"] else ""
        finished = f"Finished in {time.time() - started:.2f} s{memory}."
        _write_log(job, root, [printed, *account["notes"], finished])
        write_record(job, root, inputs, account, worker.started)
    except EquisamError as error:
        remove(job.outputs, root)
        with suppress(EquisamError):  # on a full disk, the first error is the one to tell
            _write_log(job, root, [printed, f"Error: {error}"])
        raise
    return account["warnings"], [n for n in account["notes"] if n not in account["warnings"]]


def logged_error(job: Job, root: Path) -> str:
    """The error that ends the job's log, if one does."""
    try:
        return (root / job.log).read_text(encoding="utf-8").partition("\nError: ")[2].strip()
    except OSError:
        return ""


def remove(paths: Iterable[str], root: Path) -> None:
    """Delete generated files and folders."""
    for path in paths:
        try:
            if (root / path).is_dir() and not (root / path).is_symlink():
                shutil.rmtree(root / path)
            else:
                (root / path).unlink(missing_ok=True)
        except OSError as error:
            raise EquisamError(
                f"{error.filename or path} is out of date but could not be removed "
                f"({error.strerror}). Close any program that has it open, and run again."
            ) from None


def _write_log(job: Job, root: Path, lines: list[str]) -> None:
    heading = f"{time.strftime('%Y-%m-%d %H:%M:%S')} {job.study} {job.label}"
    write_text("".join(f"{line}\n" for line in (heading, *lines) if line), root / job.log)
