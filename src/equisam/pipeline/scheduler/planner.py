"""Gathers a study's jobs, and knows where each step writes."""

from collections.abc import Sequence
from typing import Any

from equisam.audit.jobs import Job
from equisam.pipeline.layout import Layout
from equisam.pipeline.study.load import Study
from equisam.sam.survey.spec import ESTIMATES, POPULATION


def outputs_of(step: str, files: Layout, item: str = "") -> list[str]:
    """All that a step may write, whether or not a given study has it."""
    return {
        "ingest_table": [files.source(item)],
        "ingest_survey": [files.households, files.survey_groups, files.source(POPULATION)],
        "estimate_demand": [files.source(ESTIMATES), files.demand],
        "fit_inputs": [files.fitted],
        "score_fit": [files.fit],
        "assemble_sam": [files.assembled],
        "balance_sam": [files.prior, files.sam, files.accounts, files.balancing, files.multipliers],
        "calibrate_model": [files.calibration, files.default_report, files.system, files.forms],
        "solve_scenario": [files.solution(item), files.decomposition(item)],
        "sweep_scenario": [files.sweep(item)],
        "collect_indicators": [files.indicators, files.solves, files.contributions, files.accuracy],
        "explain_shocks": [files.shock_explanations],
        "explain_data": [files.data_explanations],
        "solve_draws": [files.chunk(item)],
        "summarise_draws": [files.uncertainty],
        "write_tables": [files.tables, files.scorecard],
        "draw_figures": [files.figures],
        "write_report": [files.report, files.brief, files.answer_chart, files.notes, files.checks],
        "write_equations": [files.equations_md, files.equations_tex],
        "write_manifest": [files.manifest],
    }[step]


class Plan:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.files = Layout(study.name)
        self.jobs: list[Job] = []

    def add(
        self,
        step: str,
        *,
        item: str = "",
        after: Sequence[Job] = (),
        raw: Sequence[str] = (),
        **settings: Any,
    ) -> Job:
        """Add a job that reads the files `raw` and what the jobs `after` wrote."""
        after = list({earlier.record: earlier for earlier in after}.values())
        job = Job(
            step=step,
            study=self.study.name,
            item=item,
            record=self.files.record(step, item),
            log=self.files.log(step, item),
            inputs=list(raw),
            outputs=outputs_of(step, self.files, item),
            needs=[earlier.record for earlier in after],
            settings=settings,
            earlier_outputs=[path for earlier in after for path in earlier.outputs],
        )
        self.jobs.append(job)
        return job
