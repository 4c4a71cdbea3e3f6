"""From tables and a SAM to a compiled model."""

from collections.abc import Mapping
from typing import Any

from equisam import mcp
from equisam.errors import SolveError
from equisam.models.experiment import check_benchmark
from equisam.models.family import Calibration, Family, StudyData
from equisam.pipeline.steps import located
from equisam.pipeline.study.families import family_settings


def calibrate(
    family: Family, data: StudyData, settings: Mapping[str, Any], where: str
) -> Calibration:
    checked = family_settings(family, settings, where)
    with located(f"{where}, model"):
        calibration = family.calibrate(data, checked)
    calibration.notes += [note for note in data.notes if note not in calibration.notes]
    return calibration


def compile_system(family: Family, calibration: Calibration, where: str) -> "mcp.System":
    with located(f"{where}, model"):
        return compile_built(family.build(calibration))


def compile_built(model: Any) -> "mcp.System":
    """If the model is not square, the error also says what each of its extensions changed."""
    try:
        return mcp.compile_model(model)
    except SolveError as error:
        for file, record in getattr(model, "metadata", {}).get("extensions", {}).items():
            changes = [
                f"the {kind} by {sum(counts.values()):+d}"
                + (
                    f" ({', '.join(f'{name} {n:+d}' for name, n in counts.items())})"
                    if counts
                    else ""
                )
                for kind, counts in record.items()
            ]
            error.args = (f"{error} {file} changes {', and '.join(changes)}.",)
        raise


def benchmark_gaps(
    family: Family, data: StudyData, state: "mcp.State", where: str
) -> dict[str, float]:
    """How far the calibrated state is from its data; an error if that is too far."""
    with located(f"{where}, model"):
        return check_benchmark(family, data, state)


def default_report(family: Family, calibration: Calibration) -> dict[str, Any]:
    return family.default_report(calibration) if hasattr(family, "default_report") else {}
