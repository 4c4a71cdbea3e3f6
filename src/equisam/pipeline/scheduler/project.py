"""What the rules call.

Snakemake plans the run, from the inputs and outputs that the rules name. But it judges a file by
its time, and knows nothing of imported modules. So a job whose record (`audit.records`) does not
match the project is forced, and one that nothing can affect has `ancient` inputs.
"""

from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from snakemake.io import ancient
from snakemake.logging import logger

from equisam.audit.jobs import Job
from equisam.audit.records import Inspector
from equisam.errors import EquisamError, suggest
from equisam.pipeline.layout import INDEX, INDEX_RECORD, STAGES, STUDIES, Layout
from equisam.pipeline.scheduler.cleanup import discard_outputs
from equisam.pipeline.scheduler.internals import Internals
from equisam.pipeline.scheduler.worker import Workers
from equisam.pipeline.study.names import check_names

InputFunction = Callable[[Any], list[Any]]

_ITEM_WILDCARDS = ("table", "scenario", "draws")


class Project:
    """The studies of the working directory."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._snakemake = snakemake = Internals(workflow)
        self._root = snakemake.root
        self._workers = workers = Workers(self._root)
        if not snakemake.is_dry_run:
            workers.start()  # first of all, so that it imports on one core while we do on another

        from equisam.pipeline.scheduler.runner import Runner
        from equisam.pipeline.scheduler.schedule import Schedule
        from equisam.pipeline.study.config import read_config

        try:
            self._schedule = Schedule(snakemake, read_config(config))
        except EquisamError as error:
            raise SystemExit(f"Error: {error}") from None
        self._runner = Runner(snakemake, self._schedule, workers)
        self._in_graph: set[str] = set()

    def targets(self) -> dict[str, str]:
        """The study behind each target rule. Call it once every other rule of ours is defined."""
        targets = {}
        for name in self._schedule.known():
            try:
                check_names([name], "study", STUDIES)
                if name == "all" or self._snakemake.has_rule(name):
                    raise EquisamError(f'{STUDIES}: "{name}" names a rule. Rename the study.')
                targets[name] = name
            except EquisamError as error:
                logger.warning(str(error))
        return {f"{name}_uncertainty": name for name in targets} | targets

    def rules_are_defined(self) -> None:
        """Any other rule is the user's."""
        self._snakemake.note_our_rules()

    def everything(self, wildcards: Any) -> list[str]:
        """The inputs of `all`."""
        return [path for name in self._schedule.listed() for path in self.target(name)(wildcards)]

    def target(self, study: str) -> InputFunction:
        """The inputs of `snakemake <study>`."""
        return lambda _: self._rejection(study) or [Layout(study).manifest, INDEX]

    def step(self, name: str) -> "Step":
        return Step(self, name)

    def summary(self, wildcards: Any, output: Any) -> str:
        """One line that names the job and says why it runs."""
        job = self._schedule.jobs.get(self._inside(output.record))
        if job is None:
            return ""
        asked = "follows one of your rules" if job.record in self._schedule.open else "asked for"
        reason = next(iter(self._schedule.due.get(job.record, [])), asked)
        return f"{job.study or 'all'}: {job.label} ({reason})"

    def run(self, record: str) -> None:
        self._runner.run(self._inside(record))

    def refusal(self, wildcards: Any) -> str:
        """In a dry run no job will say why the study cannot be read, so its summary does."""
        reason = self._schedule.broken.get(wildcards.study) if self._snakemake.is_dry_run else None
        return f"{wildcards.study}: reject_study ({reason or 'it cannot be read'})"

    def reject(self, study: str) -> None:
        """Fail with the reason why `study` could not be read."""
        self._schedule.can_read(study)
        mended = f"{Layout(study).file} can be read now. Run again."
        self._runner.fail(study, self._schedule.broken.get(study, mended))

    def maker(self, wildcards: Any) -> list[Any]:
        """The record of the job that writes a file or folder which its rule cannot name."""
        path = wildcards.path
        study = path.split("/")[1]
        if not self._is_planning:
            return []
        if self._snakemake.named_by_our_jobs(path):
            return self._declined(f"another rule makes {path}")
        if rejection := self._rejection(study, path):
            return rejection
        jobs = self._schedule.writers_of(study, path)
        records = list(filter(None, (self._schedule.inspector.record(job.record) for job in jobs)))
        may_run = any(map(self._schedule.may_run, jobs))
        written = [PurePosixPath(output) for record in records for output in record["outputs"]]
        unlisted = not any(output.is_relative_to(path) for output in written)
        is_file = bool(PurePosixPath(path).suffix)
        settled = bool(records) and is_file and (not may_run or (self._root / path).exists())
        if not jobs or (unlisted and settled):
            return self._declined(_not_written(PurePosixPath(path), written))
        if not is_file:
            self._snakemake.allow_outputs_within_folders()
        return [job.record if may_run else ancient(job.record) for job in jobs]

    def confirm(self, wildcards: Any, records: list[str]) -> None:
        """Fail unless the jobs with these records wrote the file or folder asked for."""
        path = PurePosixPath(wildcards.path)
        if not (self._root / path).exists():
            found = filter(None, map(Inspector(self._root).record, map(self._inside, records)))
            written = [PurePosixPath(output) for record in found for output in record["outputs"]]
            self._runner.fail("", _not_written(path, written))

    def inputs(self, step: str, wildcards: Any, chosen: Callable[[Job], list[str]]) -> list[Any]:
        """The `chosen` inputs of a job. It also tells Snakemake if the job is due."""
        study = wildcards.get("study", "")
        item = next(filter(None, map(wildcards.get, _ITEM_WILDCARDS)), "")
        record = Layout(study).record(step, item) if study else INDEX_RECORD
        if not self._is_planning:
            if not self._snakemake.was_sent_to_run(step, wildcards):
                return []
            self._snakemake.force(record)  # or it would see the old outputs and do nothing
            return chosen(self._runner.order(record).job)
        job = self._schedule.job(step, study, item)
        if job is None:
            absent = f"{Layout(study).file} has no job `{f'{step} {item}'.strip()}`"
            if study in self._schedule.agendas and self._schedule.inspector.record(record):
                raise SystemExit(f"Error: {absent} any more, so its files are out of date.")
            return self._rejection(study) or self._declined(absent)
        if record not in self._in_graph:
            self._in_graph.add(record)
            self._runner.expect(job)
            if record in self._schedule.due:
                self._snakemake.force(record)
        return chosen(job) if self._schedule.may_run(job) else list(map(ancient, chosen(job)))

    @cached_property
    def _is_planning(self) -> bool:
        """False in a copy of Snakemake that only runs jobs. The first call begins the run."""
        snakemake = self._snakemake
        self._workers.follow_working_directory()
        snakemake.leave_outputs_to(lambda path: path.partition("/")[0] in STAGES)
        snakemake.before_deleting_outputs(self._discard_outputs)
        snakemake.leave_triggers_to_records()
        snakemake.prefer_users_rules()
        if snakemake.is_main_process and snakemake.runs_jobs:
            try:
                self._runner.start()
            except (EquisamError, OSError) as error:
                raise SystemExit(f"Error: {error}") from None
        return snakemake.is_main_process

    def _rejection(self, study: str, wanted: str = "") -> list[str]:
        """Nothing if the study can be read; otherwise the output of the job that says why not."""
        files = Layout(study)
        wants_draws = wanted.startswith(files.drawn)
        if not self._is_planning or self._schedule.can_read(study, wants_draws):
            return []
        if study not in self._schedule.known():
            return self._declined(f"there is no study {files.file}")
        self._snakemake.force(files.rejection)
        return [files.rejection]

    def _declined(self, reason: str) -> list[str]:
        """An input that no rule makes.

        Snakemake then takes another rule or the file as it is, and failing both shows the reason.
        """
        return [f"({reason.replace('/', ' / ')})"]

    def _discard_outputs(self) -> None:
        for record in filter(None, map(self._schedule.inspector.record, self._in_graph)):
            discard_outputs(record, [], self._root)

    def _inside(self, path: str) -> str:
        return PurePosixPath(path).relative_to(self._root.as_posix()).as_posix()


class Step:
    """The input functions of one rule."""

    def __init__(self, project: Project, name: str) -> None:
        self._project, self._name = project, name

    def raw(self, wildcards: Any) -> list[Any]:
        """The files of the user's that the job reads. A rule of theirs may make them."""

        def named_files(job: Job) -> list[str]:
            folder = Layout(job.study).raw
            return [p for p in job.inputs if p != folder and p.partition("/")[0] != "results"]

        return self._project.inputs(self._name, wildcards, named_files)

    def reads(self, pattern: str) -> InputFunction:
        """The file, if the study's job reads it; or, with a `*`, those like it that it reads."""

        def inputs(wildcards: Any) -> list[Any]:
            wanted = pattern.format(study=wildcards.get("study", "*"))
            return self._project.inputs(self._name, wildcards, lambda job: _matching(job, wanted))

        return inputs

    def records(self, wildcards: Any) -> list[Any]:
        """The records of the jobs before this one, which list all that those wrote."""
        return self._project.inputs(self._name, wildcards, lambda job: job.needs)


def _not_written(path: PurePosixPath, written: list[PurePosixPath]) -> str:
    beside = [other.name for other in written if other.parent == path.parent]
    return f"The study does not write {path.name}. {suggest(path.name, beside) if beside else ''}"


def _matching(job: Job, pattern: str) -> list[str]:
    if "*" in pattern:
        return [path for path in job.earlier_outputs if fnmatchcase(path, pattern)]
    return [pattern] if any(map(PurePosixPath(pattern).is_relative_to, job.earlier_outputs)) else []
