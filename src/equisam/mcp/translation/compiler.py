"""From a Pyomo model to a `System`, and a state's numbers back into the model."""

import gc
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf, nan
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr.relational_expr import EqualityExpression
from pyomo.mpec import Complementarity

from equisam.errors import InputError
from equisam.mcp.compiled.blocks import Block
from equisam.mcp.compiled.operations import CODES, SUBTRACT
from equisam.mcp.compiled.storage import plain
from equisam.mcp.compiled.structure import structure_of
from equisam.mcp.compiled.system import State, System
from equisam.mcp.translation.conditions import Condition, is_variable, read_condition
from equisam.mcp.translation.translate import Translator

# A product of n terms nests n deep, and the translator recurses.
_DEEPEST_EXPRESSION = 200_000
_UNDERSTOOD = (pyo.Constraint, Complementarity, pyo.Objective, pyo.Block, pyo.Suffix)


def compile_model(model: Any) -> System:
    """Compile a square Pyomo MCP into arrays that NumPy can evaluate and differentiate.

    Raises InputError for what is not an MCP (an objective, an unpaired inequality, an integer
    variable, a disjunction) and SolveError if the equations cannot determine the free variables.
    """
    if not (isinstance(model, pyo.Block) and model.is_constructed()):
        raise InputError("Only a Pyomo ConcreteModel, or an instance of a model, can be compiled.")
    for objective in model.component_data_objects(pyo.Objective, active=True):
        raise InputError(
            f'The model has an objective, "{objective.name}", but a complementarity problem has '
            "none. State the first-order conditions instead, or deactivate it."
        )
    _refuse_unread(model)
    with bulk_work():
        system = _Compiler(model).system()
    structure_of(system, system.built_fixed)
    return system


def _refuse_unread(model: Any) -> None:
    """What can be deactivated states a condition, and a solution must be held to it."""
    for component in model.component_objects(active=True):
        if isinstance(component, ActiveComponent) and component.ctype not in _UNDERSTOOD:
            raise InputError(
                f'The model has the {component.ctype.__name__} "{component.name}", which a '
                "complementarity problem cannot hold. State it with Constraint and "
                "Complementarity, or deactivate it."
            )


def load_state(model: Any, state: State) -> None:
    """Give the Pyomo model that `state` came from its values, parameters and closure."""
    for data, position in members(model, state.system.parameters):
        if not np.isnan(state.parameters[position]):
            data.set_value(float(state.parameters[position]))
    for data, position in members(model, state.system.variables):
        data.set_value(float(state.variables[position]), skip_validation=True)
        data.fixed = bool(state.fixed[position])


def members(model: Any, blocks: dict[str, Block]) -> Iterator[tuple[Any, int]]:
    """Each Pyomo variable or parameter behind `blocks`, with its place in the flat array."""
    components = {c.name: c for c in model.component_objects((pyo.Var, pyo.Param))}
    for name, block in blocks.items():
        if name.endswith(_AUXILIARY):
            continue
        component = components.get(name, ())
        for position, key in enumerate(block.keys, block.slice.start):
            index = key[0] if len(key) == 1 else key or None
            if index is None and name in components and not component.is_indexed():
                yield component, position
                continue
            if index not in component:
                raise InputError(
                    f'The Pyomo model has no "{block.label(position)}", so it is not the model '
                    "that this state was compiled from. Build and compile it again."
                )
            yield component[index], position


# Ends the name of a variable that stands for a bounded expression, and of its definition.
_AUXILIARY = ":auxiliary"


@contextmanager
def bulk_work() -> Iterator[None]:
    """Allow deep recursion, and pause the collector, whose passes make compiling superlinear."""
    limit, collecting = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(max(limit, _DEEPEST_EXPRESSION))
    gc.disable()
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        if collecting:
            gc.enable()


def _add_block(blocks: dict[str, Block], name: str, indices: list[Any], doc: str | None) -> None:
    start = next(reversed(blocks.values())).slice.stop if blocks else 0
    keys = [i if i.__class__ is tuple else () if i is None else (i,) for i in indices]
    blocks[name] = Block(name, keys, slice(start, start + len(keys)), doc or "")


class _Compiler:
    def __init__(self, model: Any) -> None:
        self.model = model
        self.translator = Translator()
        self.blocks: dict[str, dict[str, Block]] = {kind: {} for kind in System.KINDS}
        self.variable_nodes: list[int] = []
        self.start: list[float] = []
        self.fixed: list[bool] = []
        self.lower: list[int] = []
        self.upper: list[int] = []
        self.position: dict[int, int] = {}
        self.parameter_nodes: list[int] = []
        self.parameters: list[float] = []
        self.roots: list[int] = []
        self.partners: list[int] = []
        self.complementary: list[bool] = []
        self.taken: set[int] = set()
        self.auxiliaries: list[tuple[Any, int, int]] = []  # index, position, defining node

    def system(self) -> System:
        self.read_parameters()
        self.read_variables()
        self.read_equations()
        expressions = self.read_expressions()
        needed = np.array(self.roots + self.lower + self.upper, dtype=np.int64)
        graph, numbers = self.translator.finish(self.variable_nodes, self.parameter_nodes, needed)
        system = System(
            **self.blocks,
            metadata=self.read_metadata(),
            graph=graph,
            roots=numbers[self.roots],
            partners=np.array(self.partners, dtype=np.int64),
            complementary=np.array(self.complementary, dtype=bool),
            lower_nodes=numbers[self.lower],
            upper_nodes=numbers[self.upper],
            expression_nodes=numbers[expressions],
            built_variables=np.array(self.start, dtype=float),
            built_parameters=np.array(self.parameters, dtype=float),
            built_fixed=np.array(self.fixed, dtype=bool),
        )
        self.start_missing_values(system)
        return system

    def components(self, kind: Any, active: bool | None = None) -> Iterator[Any]:
        found = self.model.component_objects(kind, active=active)
        return (component for component in found if not component.is_reference())

    def read_metadata(self) -> dict[str, Any]:
        try:
            return json.loads(json.dumps(getattr(self.model, "metadata", {}), default=plain))
        except (TypeError, ValueError) as error:
            raise InputError(f"The model's metadata cannot be stored as JSON: {error}.") from None

    def read_parameters(self) -> None:
        for component in self.components(pyo.Param):
            if not component.mutable:
                continue
            items = dict(component.items()) if component.is_indexed() else {None: component}
            try:
                values = [data(exception=False) for data in items.values()]
                self.parameters += [nan if value is None else float(value) for value in values]
            except (TypeError, ValueError):
                continue  # it holds labels, not numbers
            _add_block(self.blocks["parameters"], component.name, list(items), component.doc)
            self.parameter_nodes += map(self.translator.leaf, items.values())

    def read_variables(self) -> None:
        for component in self.components(pyo.Var):
            items = dict(component.items())
            _add_block(self.blocks["variables"], component.name, list(items), component.doc)
            for data in items.values():
                if not (data.fixed or data.is_continuous()):
                    raise InputError(
                        f'The variable "{data.name}" is discrete, but a complementarity problem '
                        "is continuous. Fix it, or give it a continuous domain."
                    )
                if data.fixed and data.value is None:
                    raise InputError(f'The variable "{data.name}" is fixed but has no value.')
                self.position[id(data)] = self.add_variable(data, data.value, data.fixed)
                self.bound(self.position[id(data)], data.lower, data.upper)

    def add_variable(self, data: Any, value: float | None, fixed: bool) -> int:
        self.variable_nodes.append(self.translator.leaf(data))
        self.start.append(nan if value is None else value)
        self.fixed.append(fixed)
        self.lower.append(self.translator.constant(-inf))
        self.upper.append(self.translator.constant(inf))
        return len(self.start) - 1

    def bound(self, position: int, lower: Any, upper: Any) -> None:
        """Tighten a variable's bounds."""
        translator = self.translator
        for nodes, bound, absent, tighter in (
            (self.lower, lower, -inf, "max"),
            (self.upper, upper, inf, "min"),
        ):
            if bound is not None:
                old, new = nodes[position], translator.node(bound)
                replace = old == new or old == translator.constant(absent)
                nodes[position] = new if replace else translator.apply(CODES[tighter], old, new)

    def read_equations(self) -> None:
        equations = self.blocks["equations"]
        for component in self.components((pyo.Constraint, Complementarity), active=True):
            items = {index: data for index, data in component.items() if data.active}
            read = self.read_equality if component.ctype is pyo.Constraint else self.read_pair
            for index, data in items.items():
                try:
                    read(index, data)
                except InputError as error:
                    raise InputError(f'Equation "{data.name}": {error}') from None
            _add_block(equations, component.name, list(items), component.doc)
            if self.auxiliaries:
                indices = [index for index, _, _ in self.auxiliaries]
                for blocks in (self.blocks["variables"], equations):
                    _add_block(blocks, component.name + _AUXILIARY, indices, component.doc)
                for _, position, node in self.auxiliaries:
                    self.add_equation(self.variable_nodes[position], node)
                self.auxiliaries.clear()

    def add_equation(self, plus: int, minus: int, partner: int = -1, paired: bool = False) -> None:
        self.roots.append(self.translator.apply(SUBTRACT, plus, minus))
        self.partners.append(partner)
        self.complementary.append(paired)

    def read_equality(self, index: Any, data: Any) -> None:
        if isinstance(data.expr, EqualityExpression):
            left, right = data.expr.args
        elif data.equality:
            left, right = data.body, data.upper
        else:
            raise InputError(
                "it is an inequality with no variable to complement it. Pair it with its price "
                "or slack in a Complementarity, or make it a bound."
            )
        self.add_equation(self.translator.node(left), self.translator.node(right))

    def read_pair(self, index: Any, data: Any) -> None:
        first, second = data._args
        condition = read_condition(first, second, lambda variable: id(variable) in self.taken)
        node = self.translator.node
        partner = self.read_partner(index, condition)
        self.add_equation(
            node(condition.plus), node(condition.minus), partner, not condition.is_equality
        )

    def read_partner(self, index: Any, condition: Condition) -> int:
        lower, body, upper = condition.partner
        if body is None:
            return -1
        node = self.translator.node(body)
        if is_variable(body) and id(body) not in self.taken:
            self.taken.add(id(body))
            position = self.position[id(body)]
        else:
            position = self.add_variable(None, pyo.value(body, exception=False), fixed=False)
            self.auxiliaries.append((index, position, node))
        self.bound(position, lower, upper)
        return position

    def read_expressions(self) -> list[int]:
        nodes = []
        for component in self.components(pyo.Expression):
            items = {index: data for index, data in component.items() if data.expr is not None}
            _add_block(self.blocks["expressions"], component.name, list(items), component.doc)
            for data in items.values():
                try:
                    nodes.append(self.translator.node(data))
                except InputError as error:
                    raise InputError(f'Expression "{data.name}": {error}') from None
        return nodes

    @staticmethod
    def start_missing_values(system: System) -> None:
        """A variable with no value starts at 1, where powers and logarithms are defined."""
        missing = np.isnan(system.built_variables)
        if missing.any():
            lower, upper = system.state().bounds()
            system.built_variables[missing] = np.clip(1.0, lower, upper)[missing]
