"""Pyomo expressions to graph nodes. Each distinct subexpression becomes one node."""

from collections.abc import Callable
from functools import reduce
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np
from pyomo.core import expr as pyomo_expr
from pyomo.core.base.expression import ExpressionData
from pyomo.core.expr import numeric_expr, relational_expr
from scipy.sparse import csr_array

from equisam.errors import InputError
from equisam.mcp.compiled.graph import CONSTANT, REPORTED, VARYING, Graph, spans
from equisam.mcp.compiled.matching import reachable
from equisam.mcp.compiled.operations import CODES, DIVIDE, IF, LEAF, MULTIPLY, NEGATE, POWER, SUM

_NAMED = -1  # stands for its one argument
# Pyomo's classes for parameter-only expressions and monomials derive from these.
_DIRECT = (
    (ExpressionData, _NAMED),
    (numeric_expr.SumExpression, SUM),
    (numeric_expr.ProductExpression, MULTIPLY),
    (numeric_expr.DivisionExpression, DIVIDE),
    (numeric_expr.PowExpression, POWER),
    (numeric_expr.NegationExpression, NEGATE),
    (numeric_expr.Expr_ifExpression, IF),
    (relational_expr.EqualityExpression, CODES["equal"]),
    (relational_expr.NotEqualExpression, CODES["not_equal"]),
)


class Translator:
    """Collects nodes in the order met; `finish` sorts them into a `Graph`."""

    def __init__(self) -> None:
        self._codes: list[int] = []
        self._operands: list[tuple[int, ...]] = []
        self._depths: list[int] = []
        self._constants: dict[float, int] = {}
        self._by_content: dict[tuple[int, tuple[int, ...]], int] = {}
        self._by_identity: dict[int, int] = {}
        self._direct_codes: dict[type, int | None] = {}
        # An id is only unique while its object lives.
        self._alive: list[Any] = []

    def leaf(self, component: Any = None) -> int:
        """A new variable, parameter or constant."""
        node = len(self._codes)
        self._codes.append(LEAF)
        self._operands.append(())
        self._depths.append(0)
        if component is not None:
            self._by_identity[id(component)] = node
            self._alive.append(component)
        return node

    def constant(self, number: float) -> int:
        node = self._constants.get(number)
        if node is None:
            node = self._constants[float(number)] = self.leaf()
        return node

    def apply(self, code: int, *operands: int) -> int:
        depths = self._depths
        node = self._by_content.setdefault((code, operands), len(depths))
        if node == len(depths):
            deepest = 0
            for operand in operands:
                if depths[operand] > deepest:
                    deepest = depths[operand]
            depths.append(deepest + 1)
            self._codes.append(code)
            self._operands.append(operands)
        return node

    def node(self, expression: Any) -> int:
        """The node for a Pyomo expression or a number."""
        self._alive.append(expression)
        known = self._by_identity.get(id(expression))
        return self._visit(expression) if known is None else known

    def _visit(self, expression: Any) -> int:
        kind = expression.__class__
        if kind is float or kind is int:
            return self.constant(expression)
        try:
            code = self._direct_codes[kind]
        except KeyError:
            code = next((code for base, code in _DIRECT if issubclass(kind, base)), None)
            self._direct_codes[kind] = code
        known = self._by_identity
        if code is None:
            node = self._visit_other(expression)
        elif code == _NAMED:
            body = expression.args[0]
            node = known[id(body)] if id(body) in known else self._visit(body)
        else:
            operands = []
            for argument in expression.args:
                operand = known.get(id(argument))
                operands.append(self._visit(argument) if operand is None else operand)
            node = self.apply(code, *operands) if operands else self.constant(0.0)
        known[id(expression)] = node
        return node

    def _visit_other(self, expression: Any) -> int:
        if isinstance(expression, Real | np.bool_):
            return self.constant(float(expression))
        if expression is None:
            raise InputError("it uses an Expression that has no value. Give that one a rule.")
        if expression.is_named_expression_type():
            return self.node(expression.expr)
        if not expression.is_expression_type():
            if expression.is_variable_type() or not expression.is_fixed():
                raise InputError(f'it uses "{expression}", which is not part of this model.')
            if expression.is_parameter_type() and not expression.is_constant():
                raise InputError(f'it uses "{expression}", which is not a number of this model.')
            return self.constant(pyomo_expr.value(expression))
        operands = [self.node(argument) for argument in expression.args]
        if isinstance(expression, relational_expr.InequalityExpression):
            return self._compare(expression.strict, *operands)
        if isinstance(expression, relational_expr.RangedExpression):
            above = self._compare(expression.strict[0], *operands[:2])
            return self.apply(MULTIPLY, above, self._compare(expression.strict[1], *operands[1:]))
        name = expression.getname()
        if isinstance(expression, numeric_expr.MaxExpression | numeric_expr.MinExpression):
            return reduce(self._binary(name), operands)
        if isinstance(expression, numeric_expr.UnaryFunctionExpression) and name in CODES:
            return self.apply(CODES[name], *operands)
        raise InputError(
            f'it uses "{name}", which cannot be compiled. Write it with arithmetic, powers, '
            "Expr_if and Pyomo's own functions."
        )

    def _binary(self, name: str) -> Callable[[int, int], int]:
        return lambda a, b: self.apply(CODES[name], a, b)

    def _compare(self, strict: bool, *operands: int) -> int:
        return self.apply(CODES["less" if strict else "less_equal"], *operands)

    def finish(
        self, variables: list[int], parameters: list[int], needed: np.ndarray
    ) -> tuple[Graph, np.ndarray]:
        """The sorted graph, and each node's number in it. A solve reads the nodes `needed`."""
        # Nothing more is translated, and these hold most of the memory.
        self._by_content, self._by_identity, self._alive = {}, {}, []
        size = len(self._codes)
        codes = np.array(self._codes, dtype=np.int8)
        depths = np.array(self._depths)
        counts = np.fromiter(map(len, self._operands), np.int64, size)
        starts = np.concatenate([[0], np.cumsum(counts)])
        arguments = np.fromiter(chain.from_iterable(self._operands), np.int64, starts[-1])

        uses = csr_array((np.ones(len(arguments)), arguments, starts), shape=(size, size))
        stages = np.where(reachable(uses.T.tocsr(), np.array(variables)), VARYING, CONSTANT)
        stages[~reachable(uses, needed)] = REPORTED

        leaves = np.array([*variables, *parameters, *self._constants.values()], dtype=np.int64)
        inner = np.flatnonzero(codes != LEAF)
        keys = (stages[inner] * (depths.max() + 1) + depths[inner]) * len(CODES) + codes[inner]
        ranks = np.argsort(keys, kind="stable")
        order = np.concatenate([leaves, inner[ranks]])
        numbers = np.empty(size, dtype=np.int64)
        numbers[order] = np.arange(size)

        firsts = len(leaves) + np.flatnonzero(np.diff(keys[ranks], prepend=-1))
        stops = np.append(firsts, size)[1:]
        graph = Graph(
            constants=np.array(list(self._constants), dtype=float),
            codes=codes[order],
            starts=np.concatenate([[0], np.cumsum(counts[order])]),
            arguments=numbers[arguments[spans(starts[order], counts[order])]],
            group_table=np.column_stack([firsts, stops, stages[order[firsts]]]),
        )
        return graph, numbers
