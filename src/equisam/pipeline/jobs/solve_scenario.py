"""Solve one scenario, starting from the base, and check the answer."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import equisam
from equisam.audit.jobs import Check, Findings, Job
from equisam.audit.sealed import file_hash
from equisam.models.experiment import CHECK_TOLERANCE, Outcome
from equisam.models.scenario import BASE, Scenario
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.solve import (
    decomposition,
    prepare_experiment,
    scenario_notes,
    scenario_warnings,
    solver_named,
)
from equisam.pipeline.store.solutions import (
    read_outcomes,
    read_sources,
    read_system,
    write_outcomes,
)
from equisam.pipeline.study.families import load_family


def run(job: Job) -> Findings:
    files, name = Layout(job.study), job.item
    family = load_family(job.settings["family"], Path(), files.file)
    scenario = Scenario.model_validate(job.settings["scenario"])
    system = read_system(files.system)
    base = None if name == BASE else read_outcomes(system, files.solution(BASE))
    origin = base[0].solution if base else system.state()
    solver = solver_named(job.settings["solver"])
    sources = read_sources(files, [scenario], job.settings.get("survey"))

    experiment = prepare_experiment(family, origin, name, scenario, files.file, solver, sources)
    outcomes = experiment.run()
    notes = scenario_notes(name, outcomes)
    if scenario.decompose:
        from equisam.io import write_parquet

        parts, unsplit = decomposition(experiment, base, outcomes)
        write_parquet(parts, files.decomposition(name))
        notes += unsplit
    write_outcomes(outcomes, files.solution(name))
    return Findings(
        notes=notes,
        warnings=scenario_warnings(name, experiment, outcomes),
        checks=_worst_gaps(name, outcomes, exact=scenario.method == "levels"),
        facts={"solvers": {o.solution.solver: _version(o.solution.solver) for o in outcomes}},
    )


def _version(solver: str) -> str:
    """PATH is known by the hash of its executable, which also tells its builds apart."""
    if solver == "path" and (executable := shutil.which("pathampl")):
        return f"pathampl, sha256 {file_hash(Path(executable))}"
    return f"equisam {equisam.__version__}"


def _worst_gaps(name: str, outcomes: Sequence[Outcome], exact: bool) -> list[Check]:
    """A linearised solution is approximate by design, so its gaps have no limit."""
    worst = {"residual": max(outcome.solution.residual for outcome in outcomes)}
    for outcome in outcomes:
        for check, gap in outcome.checks.items():
            worst[check] = max(gap, worst.get(check, gap))
    limit = CHECK_TOLERANCE if exact else None
    return [Check(check=f"{name}: {c}", value=float(gap), limit=limit) for c, gap in worst.items()]
