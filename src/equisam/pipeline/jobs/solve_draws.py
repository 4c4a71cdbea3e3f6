"""Draw the data, rebalance, recalibrate and solve, for one chunk of draws."""

from pathlib import Path

from equisam import io
from equisam.audit.jobs import Findings, Job
from equisam.models.scenario import Scenario
from equisam.pipeline.jobs.drawing import read_central, read_inputs
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.solve import solver_named
from equisam.pipeline.store.solutions import read_outcomes, read_system
from equisam.pipeline.study.families import family_settings, load_family
from equisam.pipeline.uncertainty.trials import Trials


def run(job: Job) -> Findings:
    files, settings = Layout(job.study), job.settings
    family = load_family(settings["family"], Path(), files.file)
    system = read_system(files.system)
    trials = Trials(
        read_inputs(job),
        family,
        family_settings(family, settings["model"], files.file),
        system,
        {name: Scenario.model_validate(keys) for name, keys in settings["scenarios"].items()},
        read_central(job),
        lambda name: read_outcomes(system, files.solution(name)),
        solver_named(settings["solver"]),
    )
    if settings["survey"]:
        from equisam.sam.survey.spec import SurveySpec

        trials.survey = SurveySpec.model_validate(settings["survey"])
        trials.households = io.read_parquet(files.households)
    first, last = map(int, job.item.split("-"))
    trials.run(range(first, last + 1)).write(Path(files.chunk(job.item)))
    return Findings()
