"""The processes that run jobs, seen from Snakemake. `__main__` is their other side.

Jobs go in as lines of JSON. What comes out is the job's log, and among it lines that open with
`MARK`: a JSON string for each report of progress, and last the job's account.
"""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

from equisam.audit.jobs import MARK, Job
from equisam.pipeline.scheduler.preload import ALWAYS, modules_for

# Jobs run side by side, and sums split over threads would not give the same bytes everywhere.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_ENVIRONMENT = _ONE_THREAD | {
    "PYTHONUTF8": "1",
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "agg",
    "PYDANTIC_DISABLE_PLUGINS": "1",  # each job would search every installed package for them
}
# Windows cannot fork, and the system libraries of macOS do not survive it.
CAN_FORK = sys.platform == "linux"

Account = dict[str, Any]
Progress = Callable[[str], None]


@dataclass
class _Worker:
    """`started` is when it began to load code."""

    orders: IO[bytes]
    replies: IO[bytes]
    started: float

    def run(self, job: Job, progress: Progress) -> tuple[str, Account | None]:
        printed, account = [], None
        with suppress(OSError):  # a process that died at once says why in what it printed
            self.orders.write(json.dumps(asdict(job)).encode() + b"\n")
            self.orders.flush()
        for line in self.replies:
            text, marked, content = line.decode("utf-8", "replace").partition(MARK)
            printed.append(text)
            if marked and content.endswith("\n"):  # or else it was cut short by a kill
                if not isinstance(message := json.loads(content), str):
                    account = message | {"started": self.started}
                    break
                progress(message)
        return "".join(printed).replace("\r\n", "\n").strip(), account

    def stop(self) -> None:
        for pipe in (self.orders, self.replies):
            with suppress(OSError):
                pipe.close()  # the end of its input ends it


class Workers:
    """Runs jobs in other processes."""

    def __init__(self, root: Path, *, fork: bool = CAN_FORK) -> None:
        self._root = root
        self._folder = root.absolute()
        self._lock = threading.Lock()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._forks = fork
        self._idle: list[_Worker] = []
        self._forker: socket.socket | None = None

    def start(self) -> None:
        """Begin importing, before any job is known."""
        if self._forks:
            self._forker = self._start_forker()
        else:
            self._idle.append(self._spawn())

    def follow_working_directory(self) -> None:
        """A `workdir:` late in a Snakefile moves the project after we have started."""
        if self._folder != self._root.absolute():
            self.close()
            self._folder = self._root.absolute()
            self.start()

    def expect(self, jobs: Iterable[Job]) -> None:
        """Import ahead what these jobs will need, while there is nothing else to do."""
        if names := list(dict.fromkeys(name for job in jobs for name in modules_for(job))):
            with self._lock, suppress(OSError):
                if self._forker:
                    self._forker.send(json.dumps(names).encode())

    def run(self, job: Job, progress: Progress) -> tuple[str, Account | None]:
        """What the job printed, and its account if it lived to give one."""
        with self._lock:
            worker = self._idle.pop() if self._idle else self._fork(job) or self._spawn()
        printed, account = worker.run(job, progress)
        if account and account.get("reusable"):
            self._idle.append(worker)
        else:
            worker.stop()
        return printed, account

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()
        if self._forker:
            self._forker.close()
        while self._processes:
            process = self._processes.pop()
            process.kill()
            process.wait()

    def _start_forker(self) -> socket.socket:
        self._forker_started = time.time()
        ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
            self._start(["fork", str(theirs.fileno())], pass_fds=[theirs.fileno()], **silent)
        ours.send(json.dumps(ALWAYS).encode())
        return ours

    def _fork(self, job: Job) -> _Worker | None:
        """None if there is no process to fork from, as when the system has killed it."""
        if self._forker is None:
            return None
        (their_input, orders), (replies, their_output) = os.pipe(), os.pipe()
        worker = _Worker(os.fdopen(orders, "wb"), os.fdopen(replies, "rb"), self._forker_started)
        try:
            request = json.dumps([*ALWAYS, *modules_for(job)]).encode()
            socket.send_fds(self._forker, [request], [their_input, their_output])
        except OSError:
            worker.stop()
            return None
        finally:
            os.close(their_input)
            os.close(their_output)
        return worker

    def _spawn(self) -> _Worker:
        started, pipe = time.time(), subprocess.PIPE
        process = self._start(["stay", *ALWAYS], stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT)
        assert process.stdin and process.stdout
        return _Worker(process.stdin, process.stdout, started)

    def _start(self, arguments: list[str], **options: Any) -> "subprocess.Popen[bytes]":
        command = [sys.executable, "-P", "-m", "equisam.pipeline.scheduler", *arguments]
        environment = os.environ | _ENVIRONMENT
        self._processes.append(
            subprocess.Popen(command, cwd=self._root, env=environment, **options)
        )
        return self._processes[-1]
