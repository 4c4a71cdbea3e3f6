"""Find a misspelt name in any scenario, table or figure, before anything is solved."""

from pathlib import Path
from typing import cast

import pandas as pd

from equisam.audit.jobs import Findings, Job
from equisam.mcp import Solution
from equisam.models.scenario import Scenario
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.solve import check_scenarios
from equisam.pipeline.store.solutions import read_json, read_sources, read_system
from equisam.pipeline.study.families import is_own_file, load_family
from equisam.report.spec import ReportSpec

# A target's instrument has a value only once it is solved for.
_ONLY_AFTER_A_SOLVE = ("instrument",)


def run(job: Job) -> Findings:
    files, settings = Layout(job.study), job.settings
    family = load_family(settings["family"], Path(), files.file)
    state = read_system(files.system).state()
    scenarios = {n: Scenario.model_validate(keys) for n, keys in settings["scenarios"].items()}
    sources = read_sources(files, scenarios.values(), settings["survey"])
    check_scenarios(family, state, scenarios, files.file, sources.tables, sources.further)

    spec = ReportSpec.model_validate(settings["report"])
    if spec.tables or spec.figures:
        from equisam.report import check_names

        unsolved = cast("Solution", state)  # it holds the same numbers as the base's solution
        try:
            names = family.indicators(unsolved, unsolved)
        except Exception:
            if not is_own_file(settings["family"]):
                raise
            return Findings()  # a user's family may count on being given solutions
        if sources.further:
            names = pd.concat([names, sources.further(names)])
        default = read_json(files.default_report)
        check_names(spec, names, scenarios, files.file, default=default, later=_ONLY_AFTER_A_SOLVE)
    return Findings()
