"""Read back what earlier jobs stored. Heavy libraries load only with the reader that needs them."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from equisam import io, mcp

if TYPE_CHECKING:
    from equisam.models.experiment import Outcome


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_bytes())


def read_system(path: str | Path) -> mcp.System:
    return mcp.System.from_arrays(io.read_arrays(path))


def write_outcomes(outcomes: Sequence[Outcome], path: str | Path) -> None:
    """Store a scenario's solutions, one for each period, with their checks."""
    import numpy as np

    summary = json.dumps(
        [[outcome.period, outcome.checks] for outcome in outcomes], default=_number
    )
    arrays = {"outcomes": np.frombuffer(summary.encode(), dtype=np.uint8)}
    for number, outcome in enumerate(outcomes):
        arrays |= {f"{number}.{key}": part for key, part in outcome.solution.to_arrays().items()}
    io.write_arrays(arrays, path)


def read_outcomes(system: mcp.System, path: str | Path) -> list[Outcome]:
    from equisam.models.experiment import Outcome

    arrays = dict(io.read_arrays(path))
    summary = json.loads(arrays.pop("outcomes").tobytes())
    parts: list[dict[str, Any]] = [{} for _ in summary]
    for name, part in arrays.items():
        number, _, key = name.partition(".")
        parts[int(number)][key] = part
    return [
        Outcome(period, mcp.Solution.from_arrays(system, own), checks)
        for (period, checks), own in zip(summary, parts, strict=True)
    ]


def _number(scalar: Any) -> Any:
    return scalar.item()  # a NumPy scalar
