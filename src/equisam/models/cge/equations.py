"""The CGE as a mixed complementarity problem, one block after another.

Prices are 1 in the base. The model is written with cost and revenue functions: a zero-profit
condition for each activity, a market for each good and factor, and a budget for each institution.
"""

import gc
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter

import pyomo.environ as pyo
from pyomo.core.base.expression import ExpressionData
from pyomo.mpec import Complementarity

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.block import blocks_of
from equisam.models.cge.extensions import Extension
from equisam.models.cge.ledger import Ledger
from equisam.models.cge.stored import completed
from equisam.models.declare import declare

_EQUATIONS = (pyo.Constraint, Complementarity)


def build(calibration: Calibration) -> pyo.ConcreteModel:
    calibration = completed(calibration)
    with _collector_paused():
        m = declare(calibration)
        m.metadata["extensions"] = {
            file: {"equations": {}, "free variables": freed}
            for file, freed in calibration.options.get("freed_by_extensions", {}).items()
        }
        ledger = Ledger(m, calibration.options)
        for stage in ("wedges", "equations"):
            for block in blocks_of(calibration.options):
                if (hook := block.hook(stage)) is None:
                    continue
                ledger.open(block.name, stage)
                if isinstance(block, Extension):
                    _extend(m, ledger, hook, block.name)
                else:
                    hook(m, ledger)
        ledger.close()
        if calibration.options["extensions"]:
            _refuse_circles(m, listing(calibration.options["extensions"]))
    return m


def _extend(m: pyo.ConcreteModel, ledger: Ledger, hook: Callable[..., None], file: str) -> None:
    """Run a user's hook, and count the equations that it adds and drops."""
    before, active = dict(m.component_map().items()), _active_equations(m)
    hook(m, ledger)
    for name, old in before.items():
        if m.component(name) is not old and old.ctype not in _EQUATIONS:
            raise InputError(
                f'{file}: "{name}" is declared again, but the equations that use it would keep the '
                f"old one. Choose another name, or change its entries: `m.{name}[key] = ...`."
            )
    counts = _active_equations(m)
    counts.subtract(active)
    m.metadata["extensions"][file]["equations"] |= {name: n for name, n in counts.items() if n}


def _refuse_circles(m: pyo.ConcreteModel, files: str) -> None:
    """An extension can define an expression by itself, as when a payment is in its own base."""
    graph = {}
    for named in m.component_data_objects(pyo.Expression):
        used, pending = set(), [named.expr]
        while pending:
            node = pending.pop()
            if isinstance(node, ExpressionData):
                used.add(id(node))
            else:
                pending += getattr(node, "args", ())
        graph[id(named)] = used
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        circle = (
            e.name for e in m.component_data_objects(pyo.Expression) if id(e) in error.args[1]
        )
        raise InputError(
            f"With {files}, {listing(circle)} is defined by itself. Use a variable in its place, "
            "such as `m.government_revenue` or `m.income`, or change the expression with `*=`."
        ) from None


def _active_equations(m: pyo.ConcreteModel) -> Counter[str]:
    components = m.component_objects(_EQUATIONS, active=True, descend_into=False)
    return Counter({c.name: sum(data.active for data in c.values()) for c in components})


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Building makes many objects and frees none, so the collector's passes are wasted."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
