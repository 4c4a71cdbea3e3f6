"""Scenarios: how a study declares them, and what their words mean in a compiled model."""

from equisam.models.scenario.changes import (
    Elsewhere,
    Instrument,
    Items,
    Reference,
    Selection,
    Shock,
    Target,
    Yearly,
)
from equisam.models.scenario.closure import Closure, Entries
from equisam.models.scenario.spec import BASE, Scenario, resolve

__all__ = [
    "BASE",
    "Closure",
    "Elsewhere",
    "Entries",
    "Instrument",
    "Items",
    "Reference",
    "Scenario",
    "Selection",
    "Shock",
    "Target",
    "Yearly",
    "resolve",
]
