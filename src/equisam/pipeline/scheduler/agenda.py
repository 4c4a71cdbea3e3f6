"""Which jobs belong to a run, given that Monte Carlo draws are made only when asked for.

Once made, the intervals stay in the report for as long as every draw is current. After that the
report leaves them out, because a plain run should neither take hours nor show intervals of other
data. Their files stay until new draws replace them.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from equisam.audit.jobs import Job
from equisam.audit.sealed import read_if_intact
from equisam.pipeline.layout import Layout
from equisam.pipeline.scheduler.plan import plan_study
from equisam.pipeline.study.load import Study


@dataclass(frozen=True)
class Agenda:
    jobs: list[Job]
    withdraws_intervals: bool = False


def draw_up(
    study: Study,
    overrides: Mapping[str, Any],
    wants_draws: bool,
    find_due: Callable[[list[Job]], Collection[str]],
) -> Agenda:
    if wants_draws:
        return Agenda(plan_study(study, overrides, uncertainty=True))
    if (study.root / Layout(study.name).draws).exists():
        jobs = plan_as_last_drawn(study, overrides)
        due = find_due(jobs)
        if not any(job.step == "solve_draws" and job.record in due for job in jobs):
            return Agenda(jobs)
    return Agenda(plan_study(study, overrides, uncertainty=False), reports_intervals(study))


def plan_as_last_drawn(study: Study, overrides: Mapping[str, Any]) -> list[Job]:
    """`--config draws=...` need not be repeated to keep the intervals that it made."""
    record = read_if_intact(study.root / Layout(study.name).record("summarise_draws"))
    if record and (draws := record["settings"]["draws_override"]):
        overrides = {**overrides, "draws": draws}
    return plan_study(study, overrides, uncertainty=True)


def reports_intervals(study: Study) -> bool:
    record = read_if_intact(study.root / Layout(study.name).record("write_report"))
    return bool(record and record["settings"]["uncertainty"])
