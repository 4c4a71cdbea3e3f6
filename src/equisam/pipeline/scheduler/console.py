"""What a run shows of equisam's jobs: a progress bar in a terminal, and elsewhere a line for each.

Snakemake's log file still gets everything, and a user's own rules print as they always do.
"""

import logging
import shutil
from collections.abc import Callable
from typing import Any

from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from equisam.pipeline.scheduler.internals import Internals

_BAR_WIDTH = 24
_ROUTINE_EVENTS = (LogEvent.JOB_STARTED, LogEvent.RUN_INFO, LogEvent.RESOURCES_INFO)
_ROUTINE_LINES = (
    "Select jobs to execute",
    "Using shell",
    "Elapsed time",
    "Restored previous version of",
)


class Console(logging.Handler):
    """Calls `at_end` when Snakemake closes its log, which leaves `onsuccess` to the user."""

    def __init__(self, snakemake: Internals, at_end: Callable[[], None]) -> None:
        super().__init__()
        self._snakemake = snakemake
        self._at_end: Callable[[], None] | None = at_end
        self._our_jobs: set[int] = set()
        self._counts, self._doing, self._bar_shown = (0, 0), "", False
        self._screen: Any = None
        for handler in logger.handlers:
            if isinstance(handler, logging.FileHandler) and handler.stream:
                # The locale's encoding may not hold every account's name.
                handler.stream.reconfigure(encoding="utf-8", errors="backslashreplace")
            elif isinstance(handler, logging.StreamHandler) and snakemake.is_main_process:
                self._screen = handler
                handler.addFilter(self._is_shown)
        self.failed = False
        logger.addHandler(self)

    def say(self, text: str, level: int = logging.INFO) -> None:
        """Works even while the log is being closed."""
        if self._screen is None or self._screen in logger.handlers:
            logger.log(level, text)
        else:
            self._screen.handle(logger.makeRecord(logger.name, level, "", 0, text, (), None))

    def progress(self, text: str) -> None:
        if self._is_terminal():
            self._doing = text
            self._draw_bar()
        else:
            self.say(text)

    def emit(self, record: logging.LogRecord) -> None:
        self.failed |= getattr(record, "event", None) in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR)

    def close(self) -> None:
        at_end, self._at_end = self._at_end, None
        if at_end:
            self._clear_bar()
            at_end()
        super().close()

    def _is_shown(self, record: Any) -> bool:
        if self._snakemake.runs_jobs and self._is_routine(record):
            return False
        self._clear_bar()
        return True

    def _is_routine(self, record: Any) -> bool:
        event = getattr(record, "event", None)
        ours = getattr(record, "rule_name", None) in self._snakemake.our_rules
        if event == LogEvent.RUN_INFO and hasattr(record, "stats"):
            self._counts = 0, record.stats["total"]
        elif event == LogEvent.PROGRESS:
            self._counts = record.done, record.total
            self._draw_bar()
            return True
        elif event == LogEvent.JOB_INFO and (
            ours or self._snakemake.only_names_inputs(record.rule_name)
        ):
            self._our_jobs.add(record.jobid)
            if record.rule_msg:
                self.progress(f"Job {record.jobid}: {record.rule_msg}")
            return True
        elif event == LogEvent.JOB_FINISHED:
            return record.job_id in self._our_jobs
        elif event == LogEvent.JOB_ERROR:
            return ours and not self._snakemake.runs_jobs_elsewhere
        return event in _ROUTINE_EVENTS or str(record.msg).startswith(_ROUTINE_LINES)

    def _is_terminal(self) -> bool:
        return bool(self._screen and self._screen.stream.isatty())

    def _draw_bar(self) -> None:
        if self._is_terminal():
            done, total = self._counts
            bar = "#" * (_BAR_WIDTH * done // max(total, 1))
            self._rewrite_line(f"[{bar:-<{_BAR_WIDTH}}] {done}/{total}  {self._doing}")

    def _clear_bar(self) -> None:
        if self._bar_shown:
            self._rewrite_line("")

    def _rewrite_line(self, text: str) -> None:
        """With spaces and a carriage return alone, which every console understands."""
        width = shutil.get_terminal_size().columns - 1
        self._screen.stream.write(f"\r{text[:width]:<{width}}\r")
        self._screen.stream.flush()
        self._bar_shown = bool(text)
