"""The operations of a compiled model, with their derivatives.

A derivative takes the first two arguments `a`, `b` and the result `y`. An operation's code is
its place in `OPERATIONS`, and stored systems hold codes, so add new operations at the end.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Derivative = Callable[[np.ndarray, np.ndarray, np.ndarray], Any]


class Operation(NamedTuple):
    name: str
    function: Callable[..., np.ndarray]
    # One for each argument; None where the result is piecewise constant in that argument.
    derivatives: tuple[Derivative | None, ...]


OPERATIONS = (
    Operation("leaf", np.positive, ()),
    Operation("sum", np.add, ()),  # any number of arguments, each with derivative 1
    Operation("subtract", np.subtract, (lambda a, b, y: 1.0, lambda a, b, y: -1.0)),
    Operation("multiply", np.multiply, (lambda a, b, y: b, lambda a, b, y: a)),
    Operation("divide", np.divide, (lambda a, b, y: 1 / b, lambda a, b, y: -y / b)),
    Operation("power", np.power, (lambda a, b, y: b * a ** (b - 1), lambda a, b, y: y * np.log(a))),
    Operation("negate", np.negative, (lambda a, b, y: -1.0,)),
    Operation("if", np.where, (None, lambda a, b, y: a != 0, lambda a, b, y: a == 0)),
    Operation("equal", np.equal, (None, None)),
    Operation("not_equal", np.not_equal, (None, None)),
    Operation("less", np.less, (None, None)),
    Operation("less_equal", np.less_equal, (None, None)),
    Operation("max", np.maximum, (lambda a, b, y: a >= b, lambda a, b, y: a < b)),
    Operation("min", np.minimum, (lambda a, b, y: a <= b, lambda a, b, y: a > b)),
    Operation("abs", np.abs, (lambda a, b, y: np.where(a < 0, -1.0, 1.0),)),
    Operation("exp", np.exp, (lambda a, b, y: y,)),
    Operation("log", np.log, (lambda a, b, y: 1 / a,)),
    Operation("log10", np.log10, (lambda a, b, y: 1 / (a * np.log(10)),)),
    Operation("sqrt", np.sqrt, (lambda a, b, y: 0.5 / y,)),
    Operation("sin", np.sin, (lambda a, b, y: np.cos(a),)),
    Operation("cos", np.cos, (lambda a, b, y: -np.sin(a),)),
    Operation("tan", np.tan, (lambda a, b, y: 1 + y * y,)),
    Operation("asin", np.arcsin, (lambda a, b, y: 1 / np.sqrt(1 - a * a),)),
    Operation("acos", np.arccos, (lambda a, b, y: -1 / np.sqrt(1 - a * a),)),
    Operation("atan", np.arctan, (lambda a, b, y: 1 / (1 + a * a),)),
    Operation("sinh", np.sinh, (lambda a, b, y: np.cosh(a),)),
    Operation("cosh", np.cosh, (lambda a, b, y: np.sinh(a),)),
    Operation("tanh", np.tanh, (lambda a, b, y: 1 - y * y,)),
    Operation("asinh", np.arcsinh, (lambda a, b, y: 1 / np.sqrt(a * a + 1),)),
    Operation("acosh", np.arccosh, (lambda a, b, y: 1 / np.sqrt(a * a - 1),)),
    Operation("atanh", np.arctanh, (lambda a, b, y: 1 / (1 - a * a),)),
    Operation("floor", np.floor, (None,)),
    Operation("ceil", np.ceil, (None,)),
)

CODES = {operation.name: code for code, operation in enumerate(OPERATIONS)}
LEAF, SUM, SUBTRACT, MULTIPLY, DIVIDE, POWER, NEGATE, IF = range(8)
