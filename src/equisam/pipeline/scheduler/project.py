"""What the rules call: it tells Snakemake which jobs are due, and runs them.

Snakemake's own triggers rest on file times and on a cache that users delete. So inputs are
`ancient`, and a job is forced when its record (`audit.records`) no longer matches the project.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from snakemake.exceptions import SpawnedJobError
from snakemake.io import ancient
from snakemake.logging import logger

from equisam.audit.jobs import Job
from equisam.audit.records import Inspector, Problem
from equisam.errors import EquisamError
from equisam.io.atomic import write_json
from equisam.pipeline.layout import CONFIG, HANDED_OVER, INDEX, INDEX_RECORD, STUDIES, Layout
from equisam.pipeline.scheduler.agenda import Agenda, draw_up
from equisam.pipeline.scheduler.launch import launch, logged_error, remove
from equisam.pipeline.scheduler.lock import lock_project
from equisam.pipeline.scheduler.plan import plan_index
from equisam.pipeline.scheduler.sweep import sweep_study, withdraw_results
from equisam.pipeline.scheduler.worker import Workers
from equisam.pipeline.study.load import load_study, study_names
from equisam.pipeline.study.names import check_names
from equisam.pipeline.study.spec import Config
from equisam.schema import validate

_ALL = "all"
_UNCERTAINTY = "uncertainty"
_NOTES_SHOWN = 6


class _Failed(SpawnedJobError):
    """A failure that has been explained already, so Snakemake adds no traceback to it."""

    # Snakemake wraps any error whose traceback passes through a rule, and prints its frames.
    __traceback__ = property(lambda self: None, lambda self, value: None)


class Project:
    """The studies of the working directory. A study is read only if the run needs it."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow = workflow
        self._root = Path()
        self._agendas: dict[str, Agenda | None] = {}
        self._jobs: dict[str, Job] = {}
        self._broken: dict[str, str] = {}
        self._due: dict[str, list[Problem]] = {}
        self._index: Job | None = None
        self._errors: list[str] = []
        self._workers = Workers(self._root)
        self._inspector = Inspector(self._root)
        try:
            self._config = validate(Config, dict(config), f"{CONFIG} or --config")
            check_names(self._config.studies or [], "study", CONFIG)
        except EquisamError as error:
            raise SystemExit(f"Error: {error}") from None

    def target_names(self) -> list[str]:
        """The studies that get a target, once every other rule is defined."""
        taken = {_ALL, *(rule.name for rule in self._workflow.rules)}
        names = []
        for name in self._known():
            try:
                check_names([name], "study", STUDIES)
                if name in taken:
                    raise EquisamError(f'{STUDIES}: "{name}" names a rule. Rename the study.')
                names.append(name)
            except EquisamError as error:
                logger.warning(str(error))
        return names

    def uncertainty_targets(self) -> dict[str, str]:
        """Each study by the name of its Monte Carlo target, once the studies have theirs."""
        rules = [rule.name for rule in self._workflow.rules]
        targets = {f"{name}_{_UNCERTAINTY}": name for name in self._known() if name in rules}
        return {target: name for target, name in targets.items() if target not in rules}

    def everything(self, wildcards: Any) -> list[str]:
        """The inputs of `all`."""
        return [path for name in self._listed() for path in self.target(name)(wildcards)]

    def target(self, study: str) -> Callable[[Any], list[str]]:
        """The inputs of `snakemake <study>`."""

        def inputs(_: Any) -> list[str]:
            files = Layout(study)
            return [files.manifest, INDEX] if self._plan(study) else [files.rejection]

        return inputs

    def inputs(self, step: str) -> Callable[[Any], list[Any]]:
        """The input function of a rule. It also marks the job as due, if it is."""

        def inputs(wildcards: Any) -> list[Any]:
            job = self._job(step, wildcards)
            if job is None:
                return [Layout(wildcards.study).rejection]
            if job.record in self._due:
                self._workflow.dag.forcefiles.add(job.record)
            raw = [p for p in job.inputs if p.startswith("raw_data/") and Path(p).is_file()]
            # Snakemake skips a forced job that only ancient files link to an earlier forced one.
            return [path if path in self._due else ancient(path) for path in (*raw, *job.needs)]

        return inputs

    def summary(self, wildcards: Any, output: Any) -> str:
        """One line that names the job and says why it runs."""
        job = self._jobs.get(output.record)
        reason = next(iter(self._due.get(output.record, [])), "asked for")
        return f"{job.study or _ALL}: {job.label} ({reason})" if job else ""

    def start(self) -> None:
        """Lock the project, and clear away all that this run makes out of date."""
        try:
            if lock_project(self._root) is None:  # otherwise held until this process ends
                logger.warning("This file system has no locks. Start no second run in this folder.")
            if self._due:
                remove([INDEX_RECORD, INDEX], self._root)
            for name in self._broken:
                withdraw_results(name, self._root)
            for agenda in filter(None, self._agendas.values()):
                sweep_study([*agenda.jobs, *agenda.spare], self._due, self._root)
            if self._workflow.non_local_exec or not self._workflow.use_threads:
                for job in self._jobs.values():
                    write_json(asdict(job), self._root / HANDED_OVER / job.record)
        except (EquisamError, OSError) as error:
            raise SystemExit(f"Error: {error}") from None

    def run(self, step: str, wildcards: Any) -> None:
        job = self._job(step, wildcards)
        assert job is not None
        try:
            warnings, notes = launch(
                job, self._root, self._workers, lambda text: logger.info(f"{job.study}: {text}")
            )
        except EquisamError as error:
            self._fail(str(error))
        else:
            if len(notes) > _NOTES_SHOWN:
                notes[_NOTES_SHOWN - 1 :] = [f"{len(notes) - _NOTES_SHOWN + 1} more in {job.log}."]
            for note in notes:
                logger.warning(f"Note ({job.study}): {note}")
            for warning in warnings:
                logger.warning(f"Warning ({job.study}): {warning}")

    def reject(self, study: str) -> None:
        """Fail with the reason why `study` could not be read."""
        self._plan(study)
        self._fail(self._broken.get(study, f"{Layout(study).file} can be read now. Run again."))

    def repeat_errors(self) -> None:
        """With other jobs going on after a failure, its message may have scrolled away."""
        # A job on a cluster can only tell through its log.
        logged = [logged_error(self._jobs[record], self._root) for record in self._due]
        for message in dict.fromkeys([*self._errors, *filter(None, logged)]):
            logger.error(f"\nError: {message}\n")

    def _fail(self, message: str) -> None:
        self._errors.append(message)
        logger.error(f"Error: {message}")
        raise _Failed

    def _listed(self) -> list[str]:
        listed = self._config.studies
        return study_names(self._root) if listed is None else listed

    def _known(self) -> list[str]:
        return list(dict.fromkeys([*study_names(self._root), *self._listed()]))

    def _job(self, step: str, wildcards: Any) -> Job | None:
        study = wildcards.get("study", "")
        item = wildcards.get("table") or wildcards.get("scenario") or wildcards.get("draws") or ""
        record = Layout(study).record(step, item) if study else INDEX_RECORD
        if not self._workflow.is_main_process:
            # A job that waited in a queue runs as it was planned, whatever was edited meanwhile.
            return Job(**json.loads((self._root / HANDED_OVER / record).read_bytes()))
        if not study:
            return self._index_job()
        if not self._plan(study):
            return None
        if record not in self._jobs:
            raise SystemExit(f"Error: {Layout(study).file} has no job `{step} {item}`.")
        return self._jobs[record]

    def _plan(self, study: str) -> Agenda | None:
        """The jobs of a study; None if it cannot be read."""
        if study not in self._agendas:
            try:
                agenda = draw_up(
                    load_study(study, self._root, solver=self._config.solver),
                    self._config.overrides(),
                    self._wants_draws(study),
                    self._problems,
                )
            except EquisamError as error:
                self._broken[study], self._agendas[study] = str(error), None
                return None
            self._agendas[study] = agenda
            self._jobs |= {job.record: job for job in agenda.jobs}
            self._due |= agenda.due
            if agenda.withdraws_intervals:
                logger.warning(
                    f"Note ({study}): its intervals are out of date, so the report will have none "
                    f"until `snakemake {study}_{_UNCERTAINTY}` is run."
                )
        return self._agendas[study]

    def _wants_draws(self, study: str) -> bool:
        files, targets = Layout(study), self._target_rules()
        paths = (files.uncertainty, files.draws, files.record("solve_draws").removesuffix("json"))
        return (
            (_UNCERTAINTY in targets and study in self._listed())
            or f"{study}_{_UNCERTAINTY}" in targets.difference(self._known())
            or any(str(file).startswith(paths) for file in self._workflow.dag.targetfiles)
        )

    def _target_rules(self) -> set[str]:
        return {rule.name for rule in self._workflow.dag.targetrules}

    def _index_job(self) -> Job:
        if self._index is None:
            targets, names = self._target_rules(), study_names(self._root)
            asked = [name for name in names if name in targets or self._wants_draws(name)]
            if _ALL in targets or not asked:
                asked = list(dict.fromkeys([*self._listed(), *asked]))
            self._index = plan_index(names, filter(self._plan, asked))
            self._jobs[INDEX_RECORD] = self._index
            self._due |= self._problems([self._index])
        return self._index

    def _problems(self, jobs: list[Job]) -> dict[str, list[Problem]]:
        dag = self._workflow.dag
        rules, files = {rule.name for rule in dag.forcerules}, set(map(str, dag.forcefiles))
        forced = [j.record for j in jobs if j.step in rules or files & {j.record, *j.outputs}]
        due = self._inspector.problems(jobs, [*self._due, *forced])
        return {record: [] for record in forced} | due
