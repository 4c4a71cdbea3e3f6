"""What the jobs that write tables, figures and the page have in common."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from equisam.io import read_parquet
from equisam.io.atomic import write_bytes
from equisam.models.scenario import Scenario
from equisam.pipeline.layout import Layout
from equisam.pipeline.store.matrix import read_stored_matrix
from equisam.pipeline.store.solutions import read_json
from equisam.report import Explanations, ScenarioText, Study, Uncertainty
from equisam.report.spec import ReportSpec
from equisam.report.wording import account_labels, with_labels
from equisam.sam.survey import with_survey_report

Settings = Mapping[str, Any]

# The folders of explanations are never listed, as a user's own files may lie there.
_OF_SHOCKS = ("contributions", "unsplit", "constraints")
_OF_DATA = ("figures", "sensitivities", "shares", "untraced")
_OF_FIT = ("scores", "inputs", "results", "weights")


def read_results(files: Layout, settings: Settings) -> tuple[ReportSpec, Study]:
    """As much as tables and figures need."""
    indicators = read_parquet(files.indicators)
    default = with_survey_report(read_json(files.default_report), indicators)
    accounts = read_json(files.accounts) if Path(files.accounts).exists() else {}
    spec = ReportSpec.model_validate(settings["report"]).over(default, accounts)
    return spec, Study(
        files.study,
        indicators,
        title=settings["title"],
        units=settings["units"],
        scenarios={name: ScenarioText(title) for name, title in settings["scenarios"].items()},
        decomposed=read_csv(files.contributions) if Path(files.contributions).exists() else None,
        published=read_parquet(files.source(spec.published)) if spec.published else None,
        accounts=accounts,
        uncertainty=_read_uncertainty(files) if settings.get("uncertainty") else None,
        where=files.file,
        charts=_read_sweeps(files, settings) if settings.get("sweeps") else {},
        fitted_to=settings.get("fitted_to", ""),
    )


def read_explained(files: Layout, settings: Settings) -> tuple[ReportSpec, Study]:
    """The results with all that explains them; `settings` are those of `write_report`."""
    from equisam.pipeline.explain.sam_record import read_sam_record

    spec, study = read_results(files, settings)
    details = settings["scenario_details"]
    paths = [Path(files.shock_explanations, f"{name}.parquet") for name in _OF_SHOCKS]
    paths += [Path(files.data_explanations, f"{name}.parquet") for name in _OF_DATA]
    stored: dict[str, Any] = {path.stem: read_parquet(path) for path in paths if path.exists()}
    labels = account_labels(spec, study.accounts)
    return spec, replace(
        study,
        description=settings["description"],
        scenarios={
            name: scenario_text(title, Scenario.model_validate(details[name]), labels)
            for name, title in settings["scenarios"].items()
        },
        sources={name: read_parquet(files.source(name)) for name in settings["sources"]},
        sam=read_sam_record(files) if Path(files.sam).exists() else None,
        split_sam=read_stored_matrix(files.sam) if Path(files.unsplit).exists() else None,
        explanations=Explanations(**stored),
        fit={name: read_csv(f"{files.fit}/{name}.csv") for name in _OF_FIT if study.fitted_to},
    )


def scenario_text(title: str, scenario: Scenario, labels: Mapping[str, str]) -> ScenarioText:
    from equisam.pipeline.steps.wording import describe_scenario

    closure = scenario.closure
    fixed, freed = ([entry.variable for entry in swaps] for swaps in (closure.fix, closure.free))
    lines = [with_labels(line, labels) for line in describe_scenario(scenario)]
    return ScenarioText(title, "", lines, fixed, freed, closure.choices)


def _read_sweeps(files: Layout, settings: Settings) -> Mapping[str, Any]:
    from equisam.pipeline.store.sweeps import read_charts

    return read_charts(files, [(name, settings["scenarios"][name]) for name in settings["sweeps"]])


def _read_uncertainty(files: Layout) -> Uncertainty:
    from equisam.pipeline.uncertainty.stored import read_uncertainty

    return read_uncertainty(files)


def read_csv(path: str) -> pd.DataFrame:
    """Names stay text, even "NA" and "01"."""
    names = dict.fromkeys(("scenario", "indicator", "item", "group", "name", "table"), str)
    return pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""])


def write_folder(contents: Mapping[str, bytes], folder: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        write_bytes(content, Path(folder, name))
