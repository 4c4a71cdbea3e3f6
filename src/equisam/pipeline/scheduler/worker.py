"""A Python process that runs jobs, seen from Snakemake. `__main__` is its other side.

Jobs go in as lines of JSON. What comes out is the job's log, and among it lines that open with
`MARK`: a JSON string for each report of progress, and last the job's account.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from equisam.audit.jobs import MARK, Job

# Jobs run side by side, and sums split over threads would not give the same bytes everywhere.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_ENVIRONMENT = _ONE_THREAD | {"PYTHONUTF8": "1", "PYTHONHASHSEED": "0", "MPLBACKEND": "agg"}
_MOST_IDLE = 4


class Worker:
    def __init__(self, root: Path) -> None:
        self.started = time.time()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "equisam.pipeline.scheduler"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=root,
            env=os.environ | _ENVIRONMENT,
        )

    def run(self, job: Job, progress: Callable[[str], None]) -> tuple[str, dict[str, Any] | None]:
        """What the job printed, and its account if it lived to give one."""
        process, printed, account = self._process, [], None
        assert process.stdin and process.stdout
        with suppress(OSError):  # a process that died at once says why in what it printed
            process.stdin.write(json.dumps(asdict(job)).encode() + b"\n")
            process.stdin.flush()
        for line in process.stdout:
            text, marked, content = line.decode("utf-8", "replace").partition(MARK)
            printed.append(text)
            if marked and content.endswith("\n"):  # or else it was cut short by a kill
                if not isinstance(message := json.loads(content), str):
                    account = message
                    break
                progress(message)
        return "".join(printed).replace("\r\n", "\n").strip(), account

    def stop(self) -> int:
        """The exit code."""
        with suppress(OSError), self._process:
            pass  # leaving closes its input, which ends it
        return self._process.wait()


class Workers:
    """Keeps a few processes that offered to take another job of their step."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._idle: dict[str, list[Worker]] = {}
        self._lock = threading.Lock()
        atexit.register(self._stop)

    def take(self, step: str) -> Worker:
        with self._lock:
            if idle := self._idle.get(step):
                return idle.pop()
        return Worker(self._root)

    def keep(self, step: str, worker: Worker) -> None:
        with self._lock:
            if len(idle := self._idle.setdefault(step, [])) < _MOST_IDLE:
                idle.append(worker)
                return
        worker.stop()

    def _stop(self) -> None:
        for idle in self._idle.values():
            for worker in idle:
                worker.stop()
