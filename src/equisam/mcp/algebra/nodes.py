"""Expressions as small trees. One entry's tree holds labels, and a general tree holds indices."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pyomo.core as pyo
from pyomo.core.expr import numeric_expr, relational_expr

# A test such as |1 − σ| ≤ 1e-5 guards a limit against rounding, and is no part of the economics.
_GUARD = 1e-3
REPEATED = {"add": "sum", "mul": "prod"}


class Index(NamedTuple):
    """Stands in a key for the label of an index, or for a year so far from it."""

    number: int
    offset: int = 0


class Over(NamedTuple):
    """What the indices of a sum run over or, with no indices, which entries a formula holds for.

    By `kind`: "all" that exist; those whose `key` is in the "set" or "list" `detail` (or "not set",
    "not list"), or is an entry that the symbol `detail` "has" or "lacks"; those in a "range", whose
    key is an index and two ends; "some" that depend on the entry; or the "one" that goes with it.
    """

    indices: tuple[int, ...]
    kind: str = "all"
    key: tuple[Any, ...] = ()
    detail: Any = None


class Node(NamedTuple):
    """`op` is num, sym, index, coefficient, add, mul, inv, pow, sum, prod, a relation or a name.

    A symbol's `value` is its name and key. Trees of one `shape` differ only in labels, in numbers
    and in how often a term is repeated.
    """

    op: str
    args: tuple["Node", ...] = ()
    value: Any = None
    shape: int = 0
    size: int = 0  # how many symbols an entry's tree holds

    def symbols(self, every: bool = True) -> Iterator["Node"]:
        """In order; without `every`, only those of the first term of each shape."""
        if self.op == "sym":
            yield self
        few = self.size and not every
        for argument in {a.shape: a for a in self.args[::-1]}.values() if few else self.args:
            yield from argument.symbols(every)

    def names(self) -> set[str]:
        return {symbol.value[0] for symbol in self.symbols(every=False)}

    def ops(self) -> set[str]:
        return {self.op}.union(*(argument.ops() for argument in self.args))

    def indices(self) -> list[int]:
        """Those that no sum inside binds, in order."""
        parts = self.value[1] if self.op == "sym" else ()
        if self.op in ("index", "coefficient"):
            parts = self.value
        found = [part.number for part in parts if isinstance(part, Index)]
        found += [number for argument in self.args for number in argument.indices()]
        if isinstance(over := self.value, Over):
            found += [part.number for part in over.key if isinstance(part, Index)]
            found = [number for number in found if number not in over.indices]
        return list(dict.fromkeys(found))

    def parts(self, op: str) -> tuple["Node", ...]:
        """Its terms or factors; anything is a sum of one term."""
        return self.args if self.op == op else (self,)


def as_key(index: Any) -> tuple[Any, ...]:
    return index if isinstance(index, tuple) else () if index is None else (index,)


def _number(value: float) -> Node:
    return Node("num", (), float(value), hash(("num", value < 0, abs(value) == 1)))


def _apply(op: str, *args: Node) -> Node:
    shape = hash((op, *[argument.shape for argument in args]))
    return Node(op, args, None, shape, sum([argument.size for argument in args]))


def _joined(op: str, nodes: Iterable[Node]) -> Node:
    """A flat sum or product, with its plain numbers gathered where the first of them stood."""
    parts = [part for node in nodes for part in node.parts(op)]
    numbers = [at for at, part in enumerate(parts) if part.op == "num"]
    total = neutral = float(op == "mul")
    for at in reversed(numbers):
        value = parts.pop(at).value
        total = total * value if op == "mul" else total + value
    if op == "mul" and not total:
        return _number(0)
    if total != neutral or not parts:
        parts.insert(numbers[0] if numbers else 0, _number(total))
    if len(parts) == 1:
        return parts[0]
    shapes = frozenset([part.shape for part in parts])
    shape = hash((op, shapes)) if len(shapes) > 1 else parts[0].shape
    return Node(op, tuple(parts), None, shape, sum([part.size for part in parts]))


def _inverse(node: Node) -> Node:
    if node.op == "num" and abs(node.value) == 1:
        return node
    return node.args[0] if node.op == "inv" else _apply("inv", node)


def _terms(total: Any) -> Iterator[Any]:
    """A sum of sums nests as deep as it is long, and is flattened here in one pass."""
    waiting = [total]
    while waiting:
        term = waiting.pop()
        if isinstance(term, numeric_expr.SumExpression):
            waiting += term.args[::-1]
        else:
            yield term


class Reader:
    """Reads entries of a model. Named expressions stay symbols."""

    def __init__(self) -> None:
        self.met_limit = False
        self._names: dict[int, str] = {}
        self._known: dict[int, Node] = {}
        self._alive: list[Any] = []

    def entry(self, data: Any) -> Node:
        """One equation, complementarity condition or definition."""
        if data.ctype is pyo.Expression:
            return _apply("=", self.read(data), self.read(data.expr))
        if data.ctype is not pyo.Constraint:
            return _apply("pair", *map(self.read, data._args))
        if isinstance(data.expr, relational_expr.EqualityExpression):
            return self.read(data.expr)
        return _apply("=", self.read(data.body), self.read(data.upper))

    def read(self, x: Any) -> Node:
        if known := self._known.get(id(x)):
            return known
        if isinstance(x, tuple):  # lower bound, body, upper bound
            return _apply("<=", *(self.read(part) for part in x if part is not None))
        if not hasattr(x, "is_expression_type"):
            return _number(float(x))
        if x.is_expression_type() and not x.is_named_expression_type():
            if x.nargs() <= 2:
                return self._operation(x)
            self._alive.append(x)  # an id is only unique while its object lives
            return self._known.setdefault(id(x), self._operation(x))
        if x.is_constant() or not hasattr(x, "parent_component"):
            return _number(pyo.value(x))
        component = x.parent_component()
        if id(component) not in self._names:
            self._names[id(component)] = component.name
        name = self._names[id(component)]
        self._known[id(x)] = Node("sym", (), (name, as_key(x.index())), hash(name), 1)
        return self._known[id(x)]

    def _operation(self, x: Any) -> Node:
        if isinstance(x, numeric_expr.Expr_ifExpression) and self._is_guard(x.arg(0)):
            self.met_limit = True
            return self.read(x.arg(2))
        if isinstance(x, numeric_expr.SumExpression):
            return _joined("add", map(self.read, _terms(x)))
        args = [self.read(argument) for argument in x.args]
        match x:
            case numeric_expr.ProductExpression():
                return _joined("mul", args)
            case numeric_expr.NegationExpression():
                return _joined("mul", [_number(-1), *args])
            case numeric_expr.DivisionExpression():
                return _joined("mul", [args[0], *map(_inverse, args[1].parts("mul"))])
            case numeric_expr.PowExpression():
                return _apply("pow", *args)
            case numeric_expr.Expr_ifExpression():
                return _apply("if", *args)
            case relational_expr.EqualityExpression():
                return _apply("=", *args)
            case relational_expr.NotEqualExpression():
                return _apply("!=", *args)
            case relational_expr.InequalityExpression() | relational_expr.RangedExpression():
                return _apply("<" if x.strict in (True, (True, True)) else "<=", *args)
        return _apply(x.getname(), *args)

    def _is_guard(self, condition: Any) -> bool:
        test = self.read(condition)
        if test.op not in ("<", "<=") or [side.op for side in test.args] != ["abs", "num"]:
            return False
        return bool(test.args[1].value <= _GUARD)
