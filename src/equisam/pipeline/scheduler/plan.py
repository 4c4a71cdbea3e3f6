"""The jobs of a study: what each reads and writes, and the slice of the study that it sees."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from equisam.audit.jobs import Job
from equisam.models.scenario import BASE, Scenario
from equisam.pipeline.layout import INDEX, INDEX_LOG, INDEX_RECORD, Layout
from equisam.pipeline.scheduler.plan_report import plan_manifest, plan_report
from equisam.pipeline.scheduler.planner import Plan
from equisam.pipeline.study.fit import for_search
from equisam.pipeline.study.load import Study
from equisam.pipeline.study.names import files_named
from equisam.pipeline.study.sam_file import SamFile
from equisam.pipeline.study.uncertainty import Sampling
from equisam.sam.spec import SamSteps
from equisam.sam.survey.spec import ESTIMATES, POPULATION

DRAWING = ("solve_draws", "summarise_draws")


def plan_study(study: Study, overrides: Mapping[str, Any], *, uncertainty: bool) -> list[Job]:
    """Every job of `study`, each after those that it needs.

    `overrides` are the solver and the number of draws, where they are not the study's own.
    """
    plan = Plan(study)
    fit = [_plan_fit(plan)] if study.fit else []
    tables = {
        name: plan.add(
            "ingest_table",
            item=name,
            after=fit,
            raw=files_named(entry),
            table=entry,
            fitted=bool(fit),
        )
        for name, entry in study.declared.get("tables", {}).items()
    }
    survey = []
    if entry := study.declared.get("survey"):
        survey.append(plan.add("ingest_survey", raw=files_named(entry), survey=entry))
        tables[POPULATION] = survey[0]
    sam = _plan_sam(plan, tables, survey if study.survey and study.survey.splits else [])
    if ESTIMATES in study.survey_tables:
        tables[ESTIMATES] = plan.add("estimate_demand", after=[*survey, sam[-1]], survey=entry)
    model_tables = [tables[name] for name in study.model_tables]
    calibration: dict[str, Any] = {
        "family": study.family,
        "model": study.model_keys,
        "tables": study.model_tables,
        "has_sam": bool(sam),
    }
    model = plan.add(
        "calibrate_model", after=[*model_tables, *sam[-1:]], raw=study.own_code, **calibration
    )
    solves = _plan_solves(plan, model, tables, [*survey, *sam[-1:]])
    details = {name: job.settings["scenario"] for name, job in solves.items()}
    by_year = [tables[name] for name in study.scenario_tables]
    solved = [model, *solves.values(), *survey, *sam[-1:]]
    readout: dict[str, Any] = {"survey": study.declared.get("survey"), "family": study.family}
    indicators = plan.add(
        "collect_indicators",
        after=solved,
        **readout,
        scenarios=list(solves),
        linearised=[name for name, s in study.scenarios.items() if s.method != "levels"],
    )
    shocks = plan.add(
        "explain_shocks", after=[*solved, *by_year, indicators], **readout, scenario_details=details
    )
    data = plan.add(
        "explain_data",
        after=[*model_tables, *sam, model, *solves.values(), indicators],
        **calibration,
        scenario_details=details,
        explain=study.report.explain,
        survey=entry if any(s.reads_indicators for s in study.scenarios.values()) else None,
    )
    equations = plan.add(
        "write_equations",
        after=[model, *solves.values()],
        title=study.title,
        scenarios=list(solves),
    )
    sweeps = [
        plan.add(
            "sweep_scenario",
            item=name,
            after=[model, solves[BASE], *model_tables, *sam[-1:]],
            raw=study.own_code,
            **calibration,
            solver=study.solver,
            survey=entry,
            base=details[BASE],
            scenario=_keys_of(scenario, with_sweep=True),
        )
        for name, scenario in study.scenarios.items()
        if scenario.sweep
    ]
    summary = []
    if uncertainty:
        drawn = [solves[name] for name in study.drawn_scenarios]
        sources = [*model_tables, *survey, *sam[:1], model, *drawn, indicators]
        summary.append(_plan_draws(plan, sources, calibration, details, overrides.get("draws")))
    if study.fit:
        declared = _for_run(study, list(study.scenarios), study.declared["fit"])
        raw = [*files_named(declared), *study.own_code]
        fit.append(plan.add("score_fit", after=[*fit, indicators], raw=raw, declared=declared))
    accountable = [*fit, *tables.values(), *sam, model, *solves.values(), indicators]
    plan_report(
        plan,
        shown=[*sam[-1:], model, indicators, *sweeps, *summary],
        published=[tables[study.report.published]] if study.report.published else [],
        accountable=[*accountable, shocks, data, equations, *sweeps, *summary],
        details=details,
    )
    plan_manifest(plan, {key: x for key, x in overrides.items() if uncertainty or key != "draws"})
    return plan.jobs


def plan_check(study: Study) -> Job:
    """The check of every name in the scenarios and the report. It writes nothing but its log."""
    settings = {
        "family": study.family,
        "survey": study.declared.get("survey"),
        "scenarios": {n: _keys_of(s, with_sweep=True) for n, s in study.scenarios.items()},
        "report": study.declared.get("report", {}),
    }
    log = Layout(study.name).log("check_names")
    return Job("check_names", study.name, item="", record="", log=log, settings=settings)


def plan_index(waiting_for: Iterable[str], settings: dict[str, Any]) -> Job:
    """The page of the studies in `settings`, made once those that it is `waiting_for` finish."""
    manifests = {name: Layout(name).manifest for name in waiting_for}
    return Job(
        step="write_index",
        study="",
        item="",
        record=INDEX_RECORD,
        log=INDEX_LOG,
        inputs=[Layout(name).manifest for name in settings["studies"]],
        outputs=[INDEX],
        needs=[Layout(name).record("write_manifest") for name in manifests],
        settings=settings,
        earlier_outputs=list(manifests.values()),
    )


def needed_for(steps: Sequence[str], jobs: Sequence[Job]) -> list[Job]:
    """The `jobs` of these steps, and those that they rest on."""
    wanted = {job.record for job in jobs if job.step in steps}
    for job in reversed(jobs):
        if job.record in wanted:
            wanted.update(job.needs)
    return [job for job in jobs if job.record in wanted]


def _plan_fit(plan: Plan) -> Job:
    """The fit never sees the results that are held out: they are not even its inputs."""
    study = plan.study
    assert study.fit is not None
    scenarios = study.fit.scenarios(study.scenarios)
    declared = _for_run(study, scenarios, for_search(study.declared["fit"]))
    return plan.add("fit_inputs", raw=[*files_named(declared), *study.own_code], declared=declared)


def _for_run(study: Study, scenarios: Iterable[str], fit: Mapping[str, Any]) -> dict[str, Any]:
    """The keys from which a job can run the whole study in memory."""
    declared = study.declared
    return {key: declared[key] for key in ("sam", "survey", "model") if key in declared} | {
        "tables": {n: t for n, t in declared.get("tables", {}).items() if n in study.model_tables},
        "solver": study.solver,
        "scenarios": {name: _keys_of(study.scenarios[name]) for name in scenarios},
        "fit": fit,
    }


def _plan_sam(plan: Plan, tables: dict[str, Job], splitting: list[Job]) -> list[Job]:
    section = plan.study.sam
    if section is None:
        return []
    declared = plan.study.declared["sam"]
    assembled = plan.add(
        "assemble_sam",
        after=[tables[name] for name in section.assembly_tables()],
        raw=files_named(declared),
        origin={key: value for key, value in declared.items() if key in SamFile.model_fields},
    )
    balanced = plan.add(
        "balance_sam",
        after=[assembled, *(tables[name] for name in section.step_tables()), *splitting],
        survey=plan.study.declared["survey"] if splitting else None,
        steps={key: value for key, value in declared.items() if key in SamSteps.model_fields},
    )
    return [assembled, balanced]


def _plan_solves(
    plan: Plan, model: Job, tables: Mapping[str, Job], for_poverty: list[Job]
) -> dict[str, Job]:
    study = plan.study
    solves: dict[str, Job] = {}
    for name, scenario in study.scenarios.items():
        survey = study.declared.get("survey") if scenario.reads_indicators else None
        solves[name] = plan.add(
            "solve_scenario",
            item=name,
            after=[
                model,
                *([] if name == BASE else [solves[BASE]]),
                *(tables[table] for table in scenario.tables),
                *(for_poverty if survey else []),
            ],
            family=study.family,
            solver=study.solver,
            scenario=_keys_of(scenario),
            survey=survey,
        )
    return solves


def _keys_of(scenario: Scenario, *, with_sweep: bool = False) -> dict[str, Any]:
    unused = {"title"} if with_sweep else {"title", "sweep"}
    return scenario.model_dump(mode="json", exclude_defaults=True, exclude=unused)


def _plan_draws(
    plan: Plan,
    sources: list[Job],
    calibration: Mapping[str, Any],
    details: Mapping[str, Any],
    override: int | None,
) -> Job:
    """Chunks know nothing of the total, so asking for more draws keeps those already made."""
    study = plan.study
    spec = study.uncertainty.with_draws(override)
    shared: dict[str, Any] = {
        "tables": study.model_tables,
        "sam": study.declared.get("sam"),
        "sampling": spec.model_dump(mode="json", include=set(Sampling.model_fields)),
        "scenarios": {name: details[name] for name in study.drawn_scenarios},
    }
    solving = {**calibration, **shared, "solver": study.solver}
    solving["survey"] = study.declared.get("survey")
    chunks = [
        plan.add("solve_draws", item=f"{numbers[0]}-{numbers[-1]}", after=sources, **solving)
        for numbers in spec.chunks()
    ]
    return plan.add(
        "summarise_draws",
        after=[*sources, *chunks],
        **shared,
        chunks=[chunk.item for chunk in chunks],
        coverage=spec.coverage,
        draws_override=override,
    )
