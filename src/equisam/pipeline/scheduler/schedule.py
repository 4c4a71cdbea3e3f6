"""The jobs of one Snakemake run, and the reasons to run that their records add to Snakemake's."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import PurePosixPath

from equisam.audit.jobs import Job
from equisam.audit.records import Inspector, Problem
from equisam.errors import EquisamError
from equisam.pipeline.layout import Layout
from equisam.pipeline.scheduler.agenda import Agenda, draw_up
from equisam.pipeline.scheduler.internals import Internals
from equisam.pipeline.scheduler.plan import DRAWING, plan_check, plan_index, plan_study
from equisam.pipeline.standing import index_settings
from equisam.pipeline.study.config import Config
from equisam.pipeline.study.load import Study, load_study, study_names

ALL = "all"
UNCERTAINTY = "uncertainty"


class Schedule:
    """A study is read only when Snakemake first asks for one of its jobs.

    Jobs are known by their records. `due` are not current or follow one that is not; `forced` must
    run whatever their records say; `open` may yet be made to run by a rule of the user's.
    """

    def __init__(self, snakemake: Internals, config: Config) -> None:
        self._snakemake, self._config, self._root = snakemake, config, snakemake.root
        self._studies: dict[str, Study] = {}
        self.inspector = Inspector(self._root)
        self.agendas: dict[str, Agenda] = {}
        self.broken: dict[str, str] = {}
        self.jobs: dict[str, Job] = {}
        self.checks: dict[str, Job] = {}
        self.due: dict[str, list[Problem]] = {}
        self.forced: set[str] = set()
        self.open: set[str] = set()

    def listed(self) -> list[str]:
        """The studies of `snakemake all`."""
        listed = self._config.studies
        return study_names(self._root) if listed is None else listed

    def known(self) -> list[str]:
        return list(dict.fromkeys([*study_names(self._root), *self.listed()]))

    def can_read(self, name: str, wants_draws: bool = False) -> bool:
        """Plan the study, if that has not been done."""
        if name not in self.agendas and name not in self.broken:
            made = self._snakemake.made_by_user
            try:
                study = load_study(name, self._root, solver=self._config.solver, made_later=made)
                wants_draws = wants_draws or self._wants_draws(name)
                agenda = draw_up(study, self._config.overrides(), wants_draws, self._problems)
            except EquisamError as error:
                self.broken[name] = str(error)
            else:
                self._studies[name], self.agendas[name] = study, agenda
                self.checks[name] = plan_check(study)
                self._add(agenda.jobs)
        return name in self.agendas

    def job(self, step: str, study: str, item: str) -> Job | None:
        """None if the study cannot be read, or has no such job."""
        if not study:
            return self.index
        if not self.can_read(study, step in DRAWING):
            return None
        record = Layout(study).record(step, item)
        if step in DRAWING and record not in self.jobs:
            # A user's rule asks for draws, and the report is already planned without them.
            jobs = plan_study(self._studies[study], self._config.overrides(), uncertainty=True)
            self._add([job for job in jobs if job.step in DRAWING])
        return self.jobs.get(record)

    def writers_of(self, study: str, path: str) -> list[Job]:
        """The jobs that may write this file, or write in this folder."""
        if path.startswith(Layout(study).drawn):
            self.job("summarise_draws", study, "")
        place = PurePosixPath(path)
        return [job for job in self.jobs.values() if any(map(place.is_relative_to, job.outputs))]

    def may_run(self, job: Job) -> bool:
        return job.record in self.due or job.record in self.open

    @cached_property
    def index(self) -> Job:
        names, is_target = study_names(self._root), self._snakemake.is_target
        asked = [name for name in names if is_target(name) or self._wants_draws(name)]
        if is_target(ALL) or not asked:
            asked = list(dict.fromkeys([*self.listed(), *asked]))
        settings = index_settings(self._root, self.listed(), {})
        job = plan_index(filter(self.can_read, asked), settings)
        self._add([job])
        return job

    def _add(self, jobs: list[Job]) -> None:
        self.jobs |= {job.record: job for job in jobs}
        self.due |= self._problems(jobs)
        self.forced |= self._forced(jobs)
        for job in jobs:
            made = any(map(self._snakemake.made_by_user, job.inputs))
            if made or not self.open.isdisjoint(job.needs):
                self.open.add(job.record)

    def _problems(self, jobs: list[Job]) -> dict[str, list[Problem]]:
        forced = self._forced(jobs)
        due = self.inspector.problems(jobs, [*self.due, *forced])
        return {job.record: [] for job in jobs if job.record in forced} | due

    def _forced(self, jobs: Iterable[Job]) -> set[str]:
        forced = set(self.forced)
        for job in jobs:
            named = self._snakemake.is_forced(job.step, [job.record, *job.outputs])
            if named or not forced.isdisjoint(job.needs):
                forced.add(job.record)
        return forced

    def _wants_draws(self, study: str) -> bool:
        files, is_target = Layout(study), self._snakemake.is_target
        own_target = f"{study}_{UNCERTAINTY}"
        return (
            (is_target(UNCERTAINTY) and study in self.listed())
            or (is_target(own_target) and own_target not in self.known())
            or self._snakemake.asks_for(files.drawn)
        )
