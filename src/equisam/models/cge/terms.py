"""Small pieces that several blocks of equations use."""

import pyomo.environ as pyo

from equisam.models.calibration import Key
from equisam.models.declare import Term


def entry(component: pyo.Component, key: Key, otherwise: float = 0) -> Term:
    """An entry that only some SAMs have."""
    return component[key] if key in component else otherwise  # noqa: SIM401 (no `get`)


def scalar(m: pyo.ConcreteModel, name: str, otherwise: float = 0) -> Term:
    """A macro variable that exists only if the SAM has its account."""
    component = m.component(name)
    return otherwise if component is None else component
