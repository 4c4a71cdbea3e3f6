"""Reads general forms as a reader of the page would, with true arithmetic, for every entry."""

import json
import math
import operator
from collections import defaultdict

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.expr_common import ExpressionType

from equisam import mcp
from equisam.pipeline.steps.equations import describe_model, equation_pages

FUNCTIONS = {
    "pow": operator.pow,
    "inv": lambda x: 1 / x,
    "<=": operator.le,
    "<": operator.lt,
    "abs": abs,
    "max": max,
    "min": min,
    **{name: getattr(math, name) for name in ("exp", "log", "sqrt")},
}


class VagueError(Exception):
    """The page does not say which entries or numbers are meant."""


class Reading:
    def __init__(self, model, system):
        """Moves every number a little, so that no zero or one hides a term."""
        state, random = system.state(), np.random.default_rng(0)
        for values in (state.variables, state.parameters):
            values += random.uniform(0.001, 0.002, len(values)) * np.where(values, values, 1)
        mcp.load_state(model, state)
        self.model = model
        self.values = {
            name: dict(zip(block.text_keys, state.array(name).tolist(), strict=True))
            for name, block in (system.variables | system.parameters | system.expressions).items()
        }
        self.blocks = system.equations | system.expressions
        self.lookups = {}

    def label(self, part, at):
        if not isinstance(part, dict):
            return part
        return str(int(at[part["index"]]) + part["offset"]) if part["offset"] else at[part["index"]]

    def holds(self, test, at):
        kind, detail = test["kind"], test["detail"]
        if kind in ("some", "one"):
            raise VagueError
        key = tuple(self.label(part, at) for part in test["key"])
        if kind in ("all", "range"):
            return kind == "all" or int(key[1]) <= int(key[0]) <= int(key[2])
        if kind.endswith("set"):
            members = (m if isinstance(m, tuple) else (m,) for m in self.model.component(detail))
            found = key in {tuple(map(str, member)) for member in members}
        else:
            found = key[0] in detail if kind.endswith("list") else key in self.values[detail]
        return found == (kind in ("set", "list", "has"))

    def labels(self, tree, number):
        """Every label that an index has in any symbol."""
        op, value, *arguments = tree
        found = set().union(*(self.labels(argument, number) for argument in arguments))
        for place, part in enumerate(value["key"] if op == "sym" else ()):
            if isinstance(part, dict) and part["index"] == number:
                back = {"index": 0, "offset": -part["offset"]}
                found |= {self.label(back, [key[place]]) for key in self.values[value["name"]]}
        return found

    def value(self, tree, at):
        op, value, *arguments = tree
        if op == "coefficient":
            raise VagueError
        if op in ("num", "index"):
            return value if op == "num" else int(self.label(value[0], at))
        if op == "sym":
            return self.values[value["name"]].get(tuple(self.label(p, at) for p in value["key"]))
        if op in ("sum", "prod"):
            choices = [at]
            for number, _ in value["indices"]:
                if (id(tree), number) not in self.lookups:
                    self.lookups[id(tree), number] = self.labels(tree, number)
                labels = self.lookups[id(tree), number]
                choices = [each | {number: label} for each in choices for label in labels]
            found = [self.value(arguments[0], each) for each in choices if self.holds(value, each)]
        else:
            found = [self.value(argument, at) for argument in arguments]
        present = [number for number in found if number is not None]
        if op in ("add", "sum"):
            return sum(present) if present else None
        if op != "prod" and None in found:
            return None
        if op == "if":
            return found[1] if found[0] else found[2]
        return math.prod(present) if op in ("mul", "prod") else FUNCTIONS[op](*found)

    def sides(self, tree, at):
        if tree[0] in ("=", "<=", "pair"):
            return [number for side in tree[2:] for number in self.sides(side, at)]
        return [self.value(tree, at) or 0.0]

    def pyomo_sides(self, data):
        if data.ctype is pyo.Expression:
            return [pyo.value(data)] * 2
        halves = [data.expr] if data.ctype is pyo.Constraint else data._args
        sides = (h.args if h.is_expression_type(ExpressionType.RELATIONAL) else [h] for h in halves)
        return [pyo.value(side) for half in sides for side in half]

    def faults(self, forms):
        """The entries that the page gets wrong, and the equations that it leaves vague."""
        wrong, vague = defaultdict(list), set()
        for equation in forms["equations"]:
            name = equation["name"]
            block, component = self.blocks[name], self.model.component(name)
            assert sum(case["count"] for case in equation["cases"]) == len(block.keys)
            for key, text in zip(block.keys, block.text_keys, strict=True):
                at = dict(enumerate(text))
                try:
                    tree = self.case(equation, at)["tree"]
                    found = self.sides(tree, at)
                except VagueError:
                    vague.add(name)
                    continue
                expected = self.pyomo_sides(component[key[0] if len(key) == 1 else key or None])
                if not np.allclose(found, expected, rtol=1e-9, atol=1e-12):
                    wrong[name].append(key)
        return dict(wrong), vague

    def case(self, equation, at):
        def applies(case):
            written = case["tree"][2][1]["key"] if equation["defines"] else []
            if any(self.label(part, at) != at[n] for n, part in enumerate(written)):
                return False
            return case["where"] is not None and all(self.holds(t, at) for t in case["where"])

        found = list(filter(applies, equation["cases"]))
        if not found and any(case["where"] is None for case in equation["cases"]):
            raise VagueError
        [case] = found
        return case


class Described:
    """A Pyomo model with its general forms, as they are stored."""

    def __init__(self, model):
        self.model, self.system = model, mcp.compile_model(model)
        self.forms = json.loads(json.dumps(describe_model(model, self.system)))
        assert "fault" not in self.forms, self.forms["fault"]

    def faults(self):
        return Reading(self.model, self.system).faults(self.forms)

    def pages(self, **outcomes):
        return equation_pages("A study", self.forms, self.system, outcomes)


@pytest.fixture(scope="session")
def described():
    return Described
