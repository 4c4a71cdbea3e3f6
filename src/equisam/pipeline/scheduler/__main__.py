"""Run the jobs that `worker.Worker` sends.

A job gets a process of its own, so that its record holds the code that it used and no other. The
exception is a step with `SHARES_PROCESS`, whose jobs are far shorter than Python's start: one may
follow another for as long as none has loaded anything beyond the step's own imports.
"""

import json
import os
import signal
import sys
import threading
import time
import warnings
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from equisam.audit.jobs import INTERRUPTED, MARK, Job
from equisam.audit.software import CodeTracer
from equisam.errors import EquisamError
from equisam.pipeline import progress


def main() -> None:
    _stop_with_parent()
    _stop_on_interrupt()
    # Copies, which neither a solver that captures its output nor a stray `input()` can disturb.
    orders = os.fdopen(os.dup(0), "rb")
    channel = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def tell(message: object) -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        print(MARK + json.dumps(message), file=channel, flush=True)

    progress.listen(tell)
    tracer = CodeTracer(Path.cwd())
    imported = None
    for line in orders:
        job = Job(**json.loads(line))
        step = import_module(f"equisam.pipeline.jobs.{job.step}")
        if imported is None and getattr(step, "SHARES_PROCESS", False):
            imported = tracer.code(), tracer.libraries()
        account = _run(step, job)
        code, libraries = tracer.code(), tracer.libraries()
        reusable = (code, libraries) == imported and "error" not in account
        used = {"code": code, "libraries": libraries, "memory": _peak_megabytes()}
        tell(account | used | {"reusable": reusable})
        if not reusable:
            break
    os._exit(0)  # every file is closed, and unloading pandas takes a tenth of a short job


def _run(step: ModuleType, job: Job) -> dict[str, Any]:
    try:
        with warnings.catch_warnings(record=True) as caught:
            findings = step.run(job)
    except EquisamError as error:
        return {"error": str(error)}
    except MemoryError:
        return {"error": f"{job.label} ran out of memory. Give it more, or use a smaller model."}
    for warning in caught:
        if warning.category is UserWarning:
            findings.notes.append(str(warning.message))
        else:
            print(f"{warning.filename}:{warning.lineno}: {warning.message}", file=sys.stderr)
    findings.notes = list(dict.fromkeys([*findings.warnings, *findings.notes]))
    return asdict(findings)


def _peak_megabytes() -> int | None:
    """Where the system tells. `getrusage` would count the memory of the process that started us."""
    try:
        status = Path("/proc/self/status").read_text(encoding="utf-8", errors="replace")
        return int(status.partition("VmHWM:")[2].split()[0]) // 1024
    except (OSError, IndexError):
        return None


def _stop_on_interrupt() -> None:
    """Libraries turn a KeyboardInterrupt into other errors, or swallow it."""
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))


def _stop_with_parent() -> None:
    """A job that outlived a killed run would write under the next one."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    main()
