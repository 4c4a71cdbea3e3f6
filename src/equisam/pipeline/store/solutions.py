"""Read back what earlier jobs stored. Heavy libraries load only with the reader that needs them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from equisam import io, mcp
from equisam.models.scenario import BASE, Scenario

if TYPE_CHECKING:
    from equisam.models.experiment import Outcome, Sources
    from equisam.models.scenario.measures import Further
    from equisam.pipeline.layout import Layout


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_bytes())


def read_system(path: str | Path) -> mcp.System:
    return mcp.System.from_arrays(io.read_arrays(path))


def read_sources(
    files: Layout, scenarios: Iterable[Scenario], survey: Mapping[str, Any] | None = None
) -> Sources:
    """What solving `scenarios` reads besides the model. `survey` is the study's section, if any."""
    from equisam.models.experiment import Sources

    names = {name for scenario in scenarios for name in scenario.tables}
    tables = {name: io.read_parquet(files.source(name)) for name in sorted(names)}
    return Sources(tables, read_microsimulation(files, survey))


def read_microsimulation(
    files: Layout, survey: Mapping[str, Any] | None, *, quiet: bool = True
) -> Further | None:
    """What gives poverty and inequality from the family's indicators, if the study has a survey."""
    if not survey:
        return None
    from equisam.pipeline.steps.survey import SurveySpec, quiet_survey_indicators, survey_indicators

    return partial(
        quiet_survey_indicators if quiet else survey_indicators,
        io.read_parquet(files.households),
        SurveySpec.model_validate(survey),
        io.read_matrix(files.sam).frame,
    )


def write_outcomes(outcomes: Sequence[Outcome], path: str | Path) -> None:
    """Store a scenario's solutions, one for each period, with their checks and targets."""
    import numpy as np

    summary = json.dumps(
        [[outcome.period, outcome.checks] for outcome in outcomes], default=_number
    )
    arrays = {"outcomes": np.frombuffer(summary.encode(), dtype=np.uint8)}
    if any(outcome.targets or outcome.unmoved for outcome in outcomes):
        moves = [[outcome.targets, list(outcome.unmoved.items())] for outcome in outcomes]
        arrays["moves"] = np.frombuffer(json.dumps(moves, default=_number).encode(), dtype=np.uint8)
    for number, outcome in enumerate(outcomes):
        arrays |= {f"{number}.{key}": part for key, part in outcome.solution.to_arrays().items()}
    io.write_arrays(arrays, path)


def read_outcomes(system: mcp.System, path: str | Path) -> list[Outcome]:
    from equisam.models.scenario.outcome import Met, Outcome, as_baseline

    arrays = dict(io.read_arrays(path))
    summary = json.loads(arrays.pop("outcomes").tobytes())
    moves = json.loads(arrays.pop("moves").tobytes()) if "moves" in arrays else None
    parts: list[dict[str, Any]] = [{} for _ in summary]
    for name, part in arrays.items():
        number, _, key = name.partition(".")
        parts[int(number)][key] = part
    outcomes = [
        Outcome(
            period,
            mcp.Solution.from_arrays(system, own),
            checks,
            targets=[Met(*met) for met in targets],
            unmoved=dict(unmoved),
        )
        for (period, checks), own, (targets, unmoved) in zip(
            summary, parts, moves or [([], [])] * len(parts), strict=True
        )
    ]
    return as_baseline(outcomes) if Path(path).stem == BASE else outcomes


def _number(scalar: Any) -> Any:
    return scalar.item()  # a NumPy scalar
