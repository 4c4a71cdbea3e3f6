"""Start a Pyomo model from a calibration, so that a family's own code is only equations."""

import inspect
from collections.abc import Callable, Iterable
from functools import partialmethod
from typing import Any

import pyomo.environ as pyo
from pyomo.mpec import Complementarity

from equisam.models.calibration import Calibration, Key, Values

Term = Any  # a number or a Pyomo expression
Pair = Any  # what `pyomo.mpec.complements` returns


class DocumentedModel(pyo.ConcreteModel):
    """Its decorators, such as `@m.Constraint`, keep a rule's docstring as the component's `doc`."""

    def _decorator(self, kind: type, *index: Any, **options: Any) -> Callable[[Any], Any]:
        def add(rule: Any) -> Any:
            documented = {"doc": inspect.getdoc(rule), **options}
            setattr(self, rule.__name__, kind(*index, rule=rule, **documented))
            return rule

        return add

    Constraint = partialmethod(_decorator, pyo.Constraint)
    Complementarity = partialmethod(_decorator, Complementarity)
    Expression = partialmethod(_decorator, pyo.Expression)


def declare(calibration: Calibration) -> pyo.ConcreteModel:
    """A model with the calibration's sets, its parameters (all mutable) and its variables."""
    model = DocumentedModel()
    for name, items in calibration.sets.items():
        model.add_component(name, pyo.Set(initialize=items))
    indices: dict[tuple[Any, ...], pyo.Set] = {}  # many entries have the same keys
    for name, entry in calibration.parameters.items():
        index, values = _index_and_values(entry, indices)
        parameter = pyo.Param(
            *index, initialize=values, mutable=True, within=pyo.Any, doc=entry.doc
        )
        model.add_component(name, parameter)
    for name, entry in calibration.variables.items():
        index, values = _index_and_values(entry, indices)
        variable = pyo.Var(*index, initialize=values, bounds=(entry.low, entry.high), doc=entry.doc)
        model.add_component(name, variable)
        for key in entry.fixed:
            variable[key if entry.dimensions else None].fix()

    entries = calibration.parameters | calibration.variables
    model.metadata = {
        "dimensions": {name: list(entry.dimensions) for name, entry in entries.items()},
        "ranges": {name: [entry.low, entry.high] for name, entry in entries.items()},
        "open_ranges": {
            name: [entry.above, entry.below]
            for name, entry in entries.items()
            if (entry.above, entry.below) != (None, None)
        },
        "rates": [name for name, entry in entries.items() if entry.rate],
        "growth": {name: entry.grows for name, entry in entries.items() if entry.grows},
        "fixed": {name: len(entry.fixed) for name, entry in calibration.variables.items()},
        "sets": calibration.sets,
        "groups": calibration.groups,
        "options": calibration.options,
    }
    return model


def _index_and_values(
    entry: Values, indices: dict[tuple[Any, ...], pyo.Set]
) -> tuple[list[pyo.Set], Any]:
    if not entry.dimensions:
        return [], entry[()]
    shape = entry.dimensions, *entry.values
    if shape not in indices:
        indices[shape] = pyo.Set(initialize=list(entry.values), dimen=len(entry.dimensions))
    return [indices[shape]], entry.values


def grouped(pairs: Iterable[tuple[Key, Key]], by: int) -> Callable[[Key], list[Key]]:
    """A look-up from one side of `pairs` to the other, so that sums run over nonzeros only."""
    partners: dict[Key, list[Key]] = {}
    for pair in pairs:
        partners.setdefault(pair[by], []).append(pair[1 - by])
    return lambda key: partners.get(key, [])
