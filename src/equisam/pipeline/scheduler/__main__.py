"""The process that runs jobs; `worker.py` is its other side.

Importing takes a hundred times as long as a small solve, so it is done once. Given a socket, this
process only imports, and forks a child for each job. Otherwise it runs job after job itself.
"""

import gc
import importlib
import json
import os
import queue
import select
import signal
import socket
import sys
import threading
import traceback
import warnings
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, NoReturn

from equisam.audit.jobs import MARK, Job
from equisam.audit.tracing import CodeTracer
from equisam.errors import EquisamError
from equisam.io.atomic import recording
from equisam.pipeline import progress


def fork_jobs(requests: socket.socket, tracer: CodeTracer) -> NoReturn:
    """A request names modules to import when idle; or, with two pipes, to import and then fork."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that the system reaps the children
    gc.disable()  # nearly all that is imported stays, and looking for garbage takes a fifth longer
    expected: list[str] = []
    while True:
        if expected and not select.select([requests], [], [], 0)[0]:
            _import(expected.pop(0))
            continue
        message, pipes, _, _ = socket.recv_fds(requests, 1 << 16, 2)
        if not message:
            os._exit(0)
        if not pipes:
            expected += json.loads(message)
            continue
        for name in json.loads(message):
            _import(name)
        gc.freeze()
        if os.fork() == 0:
            requests.close()
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            gc.enable()
            for pipe, standard in zip((*pipes, pipes[1]), (0, 1, 2), strict=True):
                os.dup2(pipe, standard)
            for pipe in pipes:
                os.close(pipe)
            run_jobs(tracer, [], reuse=False)
        for pipe in pipes:
            os.close(pipe)


def run_jobs(tracer: CodeTracer, expected: list[str], *, reuse: bool) -> NoReturn:
    """Run the jobs that come on standard input."""
    # Copies, which neither a solver that captures its output nor a stray `input()` can disturb.
    orders = os.fdopen(os.dup(0), "rb")
    channel = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def tell(message: object) -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        print(MARK + json.dumps(message), file=channel, flush=True)

    def interrupted(*_: object) -> NoReturn:
        """Libraries turn a KeyboardInterrupt into other errors, or swallow it."""
        with suppress(OSError):
            os.write(channel.fileno(), f'\n{MARK}{{"interrupted": true}}\n'.encode())
        os._exit(1)

    def take_orders() -> None:
        """The pipe ends with Snakemake. A job that outlived a run would write under the next."""
        for line in orders:
            jobs.put(Job(**json.loads(line)))
        os._exit(1)

    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=take_orders, daemon=True).start()
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupted)
    progress.listen(tell)
    for name in expected:
        _import(name)
    while True:
        job = jobs.get()
        tracer.begin_job()
        account = _run(job)
        reuse = reuse and "written" in account
        used = {"code": tracer.code(), "libraries": tracer.libraries(), "memory": _peak_megabytes()}
        tell(account | used | {"reusable": reuse})
        if not reuse:
            os._exit(0)  # every file is closed, and unloading pandas takes longer than a short job
        tracer.end_job()


def _run(job: Job) -> dict[str, Any]:
    try:
        step = importlib.import_module(f"equisam.pipeline.jobs.{job.step}")
        with warnings.catch_warnings(record=True) as caught, recording() as written:
            findings = step.run(job)
    except EquisamError as error:
        return {"error": str(error)}
    except MemoryError:
        return {"error": f"{job.label} ran out of memory. Give it more, or use a smaller model."}
    except (Exception, SystemExit):
        # A fault in code, ours or the user's own: here the traceback is the message.
        return {"error": f"{job.study}: {job.label} stopped.\n{traceback.format_exc().strip()}"}
    for warning in caught:
        if warning.category is UserWarning:
            findings.notes.append(str(warning.message))
        else:
            print(f"{warning.filename}:{warning.lineno}: {warning.message}", file=sys.stderr)
    findings.notes = list(dict.fromkeys([*findings.warnings, *findings.notes]))
    places = [Path(output).absolute() for output in job.outputs]
    outputs = {
        path.absolute().relative_to(Path.cwd()).as_posix()
        for path in written
        if any(path.absolute().is_relative_to(place) for place in places)
    }
    return asdict(findings) | {"written": sorted(outputs)}


def _import(name: str) -> None:
    """A module; or, as `module:Class`, a class of settings, whose validator is then built."""
    module_name, _, settings = name.partition(":")
    with suppress(Exception):  # the job that needs the module will meet the error, and tell it
        module = importlib.import_module(module_name)
        if settings:
            getattr(module, settings).model_rebuild()


def _peak_megabytes() -> int | None:
    """Where the system tells. `getrusage` would count the memory of the process that started us."""
    try:
        status = Path("/proc/self/status").read_text(encoding="utf-8", errors="replace")
        return int(status.partition("VmHWM:")[2].split()[0]) // 1024
    except (OSError, IndexError):
        return None


if __name__ == "__main__":
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.argv[1] == "fork":
        fork_jobs(socket.socket(fileno=int(sys.argv[2])), CodeTracer(Path.cwd()))
    run_jobs(CodeTracer(Path.cwd()), sys.argv[2:], reuse=True)
