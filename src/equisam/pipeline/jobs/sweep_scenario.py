"""Run one scenario over its grid."""

from pathlib import Path

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.models.family import StudyData
from equisam.models.scenario import BASE, Scenario
from equisam.pipeline.layout import Layout
from equisam.pipeline.recalibration import Recalibration
from equisam.pipeline.steps.solve import prepare_experiment, solver_named
from equisam.pipeline.store.solutions import read_outcomes, read_sources, read_system
from equisam.pipeline.store.sweeps import write_sweep
from equisam.pipeline.study.families import family_settings, load_family
from equisam.pipeline.sweep.solving import run_sweep


def run(job: Job) -> Findings:
    files, name, settings = Layout(job.study), job.item, job.settings
    family = load_family(settings["family"], Path(), files.file)
    scenario, base = (Scenario.model_validate(settings[key]) for key in ("scenario", "base"))
    system = read_system(files.system)
    data = StudyData(
        tables={table: io.read_parquet(files.source(table)) for table in settings["tables"]},
        sam=io.read_matrix(files.sam).frame if settings["has_sam"] else None,
    )
    experiment = prepare_experiment(
        family,
        read_outcomes(system, files.solution(BASE))[0].solution,
        name,
        scenario,
        files.file,
        solver_named(settings["solver"]),
        read_sources(files, [scenario, base], settings.get("survey")),
    )
    checked = family_settings(family, settings["model"], files.file)
    swept = run_sweep(experiment, base, Recalibration(family, checked, system, data))
    write_sweep(swept, files.sweep(name))
    opening = f'The sweep of scenario "{name}": '
    return Findings(
        notes=[opening + note for note in swept.notes],
        warnings=[opening + warning for warning in swept.warnings],
    )
