"""The working side of a run: its lock, its jobs, and what it leaves behind and says at the end."""

import atexit
import gc
import json
import logging
import os
import threading
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

from equisam.audit.jobs import Job
from equisam.audit.records import Inspector
from equisam.errors import EquisamError
from equisam.io.atomic import write_json
from equisam.pipeline.layout import HANDED_OVER, INDEX, Layout
from equisam.pipeline.scheduler.cleanup import remove_scratch_files, retire_dropped_jobs
from equisam.pipeline.scheduler.console import Console
from equisam.pipeline.scheduler.ending import Line, failure_ending, study_ending
from equisam.pipeline.scheduler.internals import ExplainedError, Internals
from equisam.pipeline.scheduler.launch import launch, logged_error, run_logged
from equisam.pipeline.scheduler.lock import lock_project
from equisam.pipeline.scheduler.plan import plan_index
from equisam.pipeline.scheduler.schedule import UNCERTAINTY, Schedule
from equisam.pipeline.scheduler.worker import Workers
from equisam.pipeline.standing import index_settings
from equisam.pipeline.study.load import study_names

_SOLVING = ("solve_scenario", "sweep_scenario")


@dataclass(frozen=True)
class Order:
    """A job, whether it must run even if it is current, and the check that comes before it."""

    job: Job
    forced: bool
    check: Job | None


class Runner:
    def __init__(self, snakemake: Internals, schedule: Schedule, workers: Workers) -> None:
        self._snakemake, self._schedule, self._workers = snakemake, schedule, workers
        self._root = snakemake.root
        self._console = Console(snakemake, self._finish)
        self._started: float | None = None
        self._lock: int | None = None
        self._wanted: dict[str, Job] = {}
        self._ran: set[str] = set()
        self._errors: dict[str, dict[str, None]] = defaultdict(dict)
        self._checked: dict[str, str] = {}
        self._checking: dict[str, threading.Lock] = defaultdict(threading.Lock)

    def start(self) -> None:
        """Before any job is planned, so that no other run can change what the plan rests on."""
        self._lock = lock_project(self._root)
        if self._lock is None:
            text = "This file system has no locks. Start no second run in this folder."
            self._console.say(text, logging.WARNING)
        self._started = time.time() - 2  # some file systems keep only every other second
        remove_scratch_files(study_names(self._root), self._root)

    def expect(self, job: Job) -> None:
        """Snakemake has `job` in its graph."""
        if self._started is None or job.record in self._wanted:
            return
        self._wanted[job.record] = job
        order = self.order(job.record)
        if self._snakemake.runs_jobs_elsewhere:
            write_json(asdict(order), self._root / HANDED_OVER / job.record)
        elif self._schedule.may_run(job):
            self._workers.expect(filter(None, [order.check, job]))

    def order(self, record: str) -> Order:
        if self._snakemake.is_main_process:
            job = self._schedule.jobs[record]
            check = self._schedule.checks[job.study] if job.step in _SOLVING else None
            return Order(job, record in self._schedule.forced, check)
        # A job that waited in a queue runs as it was planned, whatever was edited meanwhile.
        sent = json.loads((self._root / HANDED_OVER / record).read_bytes())
        return Order(Job(**sent["job"]), sent["forced"], sent["check"] and Job(**sent["check"]))

    def run(self, record: str) -> None:
        order = self.order(record)
        job = order.job
        try:
            if order.check:
                self._check_names(order.check)
            elif job.step == "write_manifest":
                retire_dropped_jobs(job, self._root)
            elif job.step == "write_index":
                now = plan_index([], index_settings(self._root, self._schedule.listed(), {}))
                job = replace(job, inputs=now.inputs, settings=now.settings)
            self._launch(job, order.forced)
        except EquisamError as error:
            self.fail(job.study, str(error))
        self._ran.add(record)

    def fail(self, study: str, message: str) -> None:
        if message not in self._errors[study]:
            self._errors[study][message] = None
            self._console.say(f"Error: {message}", logging.ERROR)
        raise ExplainedError

    def _launch(self, job: Job, forced: bool) -> None:
        def tell(text: str) -> None:
            self._console.progress(f"{job.study}: {text}")

        launch(job, self._root, self._workers, tell, force=forced)

    def _check_names(self, check: Job) -> None:
        """Once for each study, before its first solve, so that a misspelling wastes none."""
        with self._checking[check.study]:
            if check.study not in self._checked:
                try:
                    run_logged(check, self._root, self._workers, self._console.progress)
                    self._checked[check.study] = ""
                except EquisamError as error:
                    self._checked[check.study] = str(error)
        if error_text := self._checked[check.study]:
            raise EquisamError(error_text)

    def _finish(self) -> None:
        try:
            if self._started is not None:
                self._gather_errors(self._started)
                self._bring_index_up_to_date()
                self._say_ending()
        finally:
            self._workers.close()
            self._snakemake.stop_waiting()
            atexit.register(gc.freeze)  # or Python takes a third of a second to tidy up
            if self._lock is not None:
                os.close(self._lock)

    def _gather_errors(self, since: float) -> None:
        """A job in another process can only tell through its files."""
        if self._snakemake.runs_jobs_elsewhere:
            for job in [*self._schedule.checks.values(), *self._wanted.values()]:
                if self._console.failed and (error := logged_error(job, self._root, since)):
                    self._errors[job.study][error] = None
                with suppress(OSError):
                    if job.record and (self._root / job.record).stat().st_mtime >= since:
                        self._ran.add(job.record)
                    (self._root / HANDED_OVER / job.record).unlink()
            for study, message in self._schedule.broken.items():
                self._errors[study][message] = None

    def _bring_index_up_to_date(self) -> None:
        """After a run that failed or stopped short, the index must not vouch for old reports."""
        failures = {study: "\n".join(errors) for study, errors in self._errors.items() if errors}
        if failures or (self._root / INDEX).exists():
            settings = index_settings(self._root, self._schedule.listed(), failures)
            job = plan_index([], settings)
            record = Inspector(self._root).record(job.record)
            if not record or record["settings"] != settings:
                with suppress(EquisamError):  # the error that stopped the run is the one to tell
                    self._launch(job, True)

    def _say_ending(self) -> None:
        lines: list[Line] = []
        for study, agenda in self._schedule.agendas.items():
            jobs = [job for job in self._schedule.jobs.values() if job.study == study]
            waiting = self._waiting(jobs)
            current = [j for j in jobs if j.record in self._wanted and j.record not in waiting]
            if current and not self._errors[study]:
                lines += study_ending(current, self._ran, self._root)
            if agenda.withdraws_intervals and Layout(study).record("write_report") in self._ran:
                text = (
                    f"Note ({study}): the intervals in {Layout(study).uncertainty} are out of "
                    f"date, so the report has none until `snakemake {study}_{UNCERTAINTY}` runs."
                )
                lines.append((text, logging.WARNING))
            stopped = self._console.failed and not waiting.isdisjoint(self._wanted)
            if stopped and not self._errors[study]:
                self._errors[study][f"{study} did not finish, because another job failed."] = None
        for study, errors in self._errors.items():
            lines += failure_ending(study, errors, self._root)
        for text, level in lines:
            self._console.say(text, level)

    def _waiting(self, jobs: list[Job]) -> set[str]:
        """The jobs that are not current, now that the run is over."""
        wanted = [job for job in jobs if job.record in self._wanted]
        if all(job.record in self._ran for job in wanted if self._schedule.may_run(job)):
            return set()
        return set(Inspector(self._root).problems(jobs))
