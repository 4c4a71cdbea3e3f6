"""The last jobs of a study: its tables, figures, page and manifest."""

from collections.abc import Mapping, Sequence
from typing import Any

from equisam.audit.jobs import Job
from equisam.pipeline.scheduler.planner import Plan
from equisam.pipeline.study.load import Study

_PAGE_ONLY = ("summary", "findings", "explain", "question", "main_figure")


def plan_report(
    plan: Plan,
    shown: list[Job],
    published: list[Job],
    accountable: list[Job],
    details: Mapping[str, Any],
) -> None:
    study = plan.study
    drawn = any(job.step == "summarise_draws" for job in shown)
    plan.add(
        "write_tables",
        after=[*shown, *published],
        **_wording(study, without=("figures", "formats", *_PAGE_ONLY)),
        uncertainty=drawn,
    )
    plan.add(
        "draw_figures",
        after=shown,
        **_wording(study, without=("tables", "published", *_PAGE_ONLY)),
        uncertainty=drawn,
    )
    plan.add(
        "write_report",
        after=accountable,
        raw=[job.record for job in accountable],
        **_wording(study),
        uncertainty=drawn,
        description=study.description,
        sources=[*study.tables, *study.survey_tables],
        scenario_details=details,
    )


def plan_manifest(plan: Plan, overrides: Mapping[str, Any]) -> None:
    study = plan.study
    plan.add(
        "write_manifest",
        after=list(plan.jobs),
        raw=[*study.definition, plan.files.raw, *(job.record for job in plan.jobs)],
        title=study.title,
        description=study.description,
        resolved=_resolved(study),
        overrides=overrides,
    )


def _wording(study: Study, without: Sequence[str] = ()) -> dict[str, Any]:
    report = study.declared.get("report", {})
    return {
        "title": study.title,
        "units": study.units,
        "sweeps": [name for name, scenario in study.scenarios.items() if scenario.sweep],
        "fitted_to": study.fit.to if study.fit else "",
        "scenarios": {name: scenario.title for name, scenario in study.scenarios.items()},
        "report": {key: value for key, value in report.items() if key not in without},
    }


def _resolved(study: Study) -> dict[str, Any]:
    """The study with its defaults written out. Calibration adds the family's own."""
    return {
        "units": study.units,
        "tables": study.declared.get("tables", {}),
        "sam": study.sam and study.sam.model_dump(mode="json", by_alias=True, exclude_none=True),
        "survey": study.survey and study.survey.model_dump(mode="json", exclude_none=True),
        "model": {"family": study.family, **study.model_keys},
        "solver": study.solver,
        "scenarios": {
            name: scenario.model_dump(mode="json", exclude_none=True)
            for name, scenario in study.scenarios.items()
        },
        "report": study.declared.get("report", {}),
        "uncertainty": study.uncertainty.model_dump(mode="json"),
    } | ({"fit": study.fit.model_dump(mode="json")} if study.fit else {})
