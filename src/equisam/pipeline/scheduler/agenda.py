"""Which jobs belong to a run, given that Monte Carlo draws are made only when asked for.

Once made, the intervals stay in the report for as long as every draw is current. After that they
are withdrawn, because a plain run should neither take hours nor show intervals of other data.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from equisam.audit.jobs import Job
from equisam.audit.records import Problem
from equisam.audit.sealed import BrokenSealError, read_sealed
from equisam.pipeline.layout import Layout
from equisam.pipeline.scheduler.plan import plan_study
from equisam.pipeline.study.load import Study

Due = dict[str, list[Problem]]


@dataclass(frozen=True)
class Agenda:
    """`spare` are current chunks of draws that this run does not use, and that a later one can."""

    jobs: list[Job]
    due: Due
    spare: list[Job] = field(default_factory=list)
    withdraws_intervals: bool = False


def draw_up(
    study: Study,
    overrides: Mapping[str, Any],
    wants_draws: bool,
    problems: Callable[[list[Job]], Due],
) -> Agenda:
    spare: list[Job] = []
    if wants_draws or (study.root / Layout(study.name).draws).exists():
        drawn = overrides if wants_draws else _as_last_drawn(study, overrides)
        jobs = plan_study(study, drawn, uncertainty=True)
        due = problems(jobs)
        chunks = [job for job in jobs if job.step == "solve_draws"]
        spare = [job for job in chunks if job.record not in due]
        if wants_draws or len(spare) == len(chunks):
            return Agenda(jobs, due)
    jobs = plan_study(study, overrides, uncertainty=False)
    return Agenda(jobs, problems(jobs), spare, _has_intervals(study))


def plan_as_begun(study: Study, overrides: Mapping[str, Any]) -> list[Job]:
    """The jobs that the files in the project should come from, for checking them."""
    jobs = plan_study(study, _as_last_drawn(study, overrides), uncertainty=True)
    if _has_intervals(study):
        return jobs
    chunks = [j for j in jobs if j.step == "solve_draws" and (study.root / j.record).exists()]
    return [*plan_study(study, overrides, uncertainty=False), *chunks]


def _has_intervals(study: Study) -> bool:
    files = Layout(study.name)
    paths = files.uncertainty, files.record("summarise_draws")
    return any((study.root / path).exists() for path in paths)


def _as_last_drawn(study: Study, overrides: Mapping[str, Any]) -> Mapping[str, Any]:
    """`--config draws=...` need not be repeated to keep the intervals that it made."""
    try:
        record = read_sealed(study.root / Layout(study.name).record("summarise_draws"))
    except (FileNotFoundError, BrokenSealError):
        return overrides
    draws = record["settings"]["draws_override"]
    return {**overrides, "draws": draws} if draws else overrides
