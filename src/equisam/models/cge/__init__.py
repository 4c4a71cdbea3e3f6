"""A single-country computable general equilibrium model, calibrated to a SAM."""

from typing import TYPE_CHECKING

from equisam.lazy import exports

if TYPE_CHECKING:
    from equisam.models.cge.blocks.macro.closure import close
    from equisam.models.cge.calibration import calibrate
    from equisam.models.cge.dynamics import run
    from equisam.models.cge.equations import build
    from equisam.models.cge.results.flows import rebuild_sam
    from equisam.models.cge.results.indicators import indicators
    from equisam.models.cge.results.soundness import benchmark, checks, diagnose, warnings
    from equisam.models.cge.settings import Settings
    from equisam.models.cge.tables import default_report

__all__ = [
    "Settings",
    "benchmark",
    "build",
    "calibrate",
    "checks",
    "close",
    "default_report",
    "diagnose",
    "indicators",
    "rebuild_sam",
    "run",
    "warnings",
]

__getattr__ = exports(
    __name__,
    {
        "Settings": "settings",
        "benchmark": "results.soundness",
        "build": "equations",
        "calibrate": "calibration",
        "checks": "results.soundness",
        "close": "blocks.macro.closure",
        "default_report": "tables",
        "diagnose": "results.soundness",
        "indicators": "results.indicators",
        "rebuild_sam": "results.flows",
        "run": "dynamics",
        "warnings": "results.soundness",
    },
)
