"""Every form of `complements(a, b)` as one function paired with one bounded variable.

F ⊥ l ≤ x ≤ u means: F = 0 where l < x < u, F ≥ 0 where x = l, and F ≤ 0 where x = u.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from pyomo.core.expr.relational_expr import (
    EqualityExpression,
    InequalityExpression,
    RangedExpression,
)

from equisam.errors import InputError


class Side(NamedTuple):
    """`lower ≤ body ≤ upper`, with None for a missing bound."""

    lower: Any
    body: Any
    upper: Any

    @property
    def bounds(self) -> int:
        return (self.lower is not None) + (self.upper is not None)


class Condition(NamedTuple):
    """`plus - minus` ⊥ `partner`. The partner's body may be a variable, an expression or None."""

    plus: Any
    minus: Any
    partner: Side
    is_equality: bool = False


def is_variable(expression: Any) -> bool:
    return hasattr(expression, "is_variable_type") and expression.is_variable_type()


def _varies(expression: Any) -> bool:
    return hasattr(expression, "is_potentially_variable") and expression.is_potentially_variable()


def _side(expression: Any) -> Side:
    if isinstance(expression, bool):
        raise InputError(
            f"one side is plain {expression}, because it holds no variable. Skip this condition "
            "and fix its variable."
        )
    if isinstance(expression, tuple) and len(expression) == 3:
        return Side(*expression)
    if isinstance(expression, RangedExpression):
        return Side(*expression.args)
    if isinstance(expression, InequalityExpression):
        small, large = expression.args
        if not _varies(small):
            return Side(small, large, None)
        return Side(0.0, large - small, None) if _varies(large) else Side(None, small, large)
    return Side(None, expression, None)


def _claim(side: Side, is_free_to_pair: bool) -> tuple[bool, bool, bool]:
    """How strongly a side reads as the bounded variable rather than as the function."""
    return side.bounds == 2, is_free_to_pair, side.bounds == 1


def read_condition(first: Any, second: Any, is_taken: Callable[[Any], bool]) -> Condition:
    """Read the two sides. Where either could be the variable, the second is."""

    def is_available(side: Side) -> bool:
        return is_variable(side.body) and not is_taken(side.body)

    for equality, other in ((first, second), (second, first)):
        if isinstance(equality, EqualityExpression):
            partner = _side(other)
            body = partner.body if is_available(partner) else None
            return Condition(equality.arg(0), equality.arg(1), Side(None, body, None), True)

    function, partner = _side(first), _side(second)
    if _claim(function, is_available(function)) > _claim(partner, is_available(partner)):
        function, partner = partner, function

    at_upper_only = partner.lower is None and partner.upper is not None
    if not partner.bounds:
        if not is_available(partner):
            raise InputError("neither side bounds a variable. Write complements(f >= 0, x >= 0).")
        lower, upper = partner.body.bounds
        if function.bounds and lower is None and upper is None:
            raise InputError(
                f'an inequality is paired with "{partner.body.name}", which has no bound. '
                "Bound the variable, or write an equality."
            )
        at_upper_only = lower is None
    if function.bounds == 2 or _varies(partner.lower) or _varies(partner.upper):
        raise InputError(
            "a two-sided range needs bounds without variables, and a plain expression as its "
            "partner: complements(f, inequality(low, x, high))."
        )
    if not function.bounds:
        return Condition(function.body, 0.0, partner)
    large, small = (
        (function.body, function.lower)
        if function.upper is None
        else (function.upper, function.body)
    )
    return Condition(small, large, partner) if at_upper_only else Condition(large, small, partner)
