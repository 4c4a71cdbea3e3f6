"""Paths of equilibria whose ends are known in closed form."""

import copy

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.mpec import Complementarity, complements

from equisam.errors import SolveError
from equisam.mcp import PathEndsError, compile_model, solve
from equisam.mcp.solvers.endings import follow_to_end
from equisam.mcp.solvers.solver import prepare
from equisam.mcp.solvers.stepping import step_shock


def shocked(equation, size, lower=None):
    """The target and the base of an equation in x, which is 1 until `shock` moves from 0."""
    m = pyo.ConcreteModel()
    m.shock = pyo.Param(initialize=0.0, mutable=True)
    m.x = pyo.Var(initialize=1, bounds=(lower, None))
    m.rule = pyo.Constraint(expr=equation(m.x, m.shock))
    return moved(m, "shock", size)


def moved(model, parameter, value):
    base = solve(compile_model(model).state())
    target = base.copy()
    target.array(parameter)[:] = value
    return target, base


def ending_of(target, base):
    with pytest.raises(PathEndsError) as caught:
        solve(target, base)
    return caught.value


@pytest.mark.parametrize("size", [1.25, 2.0, 10.0])
def test_a_fold_is_a_turning_point(size):
    error = ending_of(*shocked(lambda x, shock: x**2 == 1 - shock, size))
    assert (error.ending, error.share) == ("turning point", pytest.approx(1 / size, abs=5e-4))
    assert "has a turning point there" in str(error)


@pytest.mark.parametrize(
    ("equation", "words"),
    [
        (lambda x, shock: x == 1 - shock, '"x" reaches a bound'),
        (lambda x, shock: x**0.2 == 1 - shock, '"x" reaches a bound'),
        (lambda x, shock: 1 / x == 1 - shock, '"x" grows without limit'),
    ],
)
def test_a_price_that_vanishes_or_explodes_is_named(equation, words):
    error = ending_of(*shocked(equation, 2.5, lower=0))
    assert (error.ending, error.share) == ("bound", pytest.approx(0.4, abs=1e-4))
    assert words in str(error)


def test_a_turn_at_a_corner_names_the_bound():
    m = pyo.ConcreteModel()
    m.margin = pyo.Param(initialize=1.0, mutable=True)
    m.level = pyo.Var(initialize=0)
    m.profit = Complementarity(expr=complements(m.margin >= m.level, m.level >= 0))
    error = ending_of(*moved(m, "margin", -1))
    assert (error.ending, error.share) == ("turning point", pytest.approx(0.5, abs=1e-4))
    assert '"level" meets its bound' in str(error)


def test_demand_beyond_capacity_ends_where_they_are_equal(problems):
    error = ending_of(*moved(problems.transport([2, 2], [1, 1], [[1, 2], [3, 1]]), "demand", 5))
    assert (error.ending, error.share) == ("bound", pytest.approx(0.25, abs=1e-4))
    assert "without limit" in str(error)


def test_a_path_that_turns_twice_is_followed_to_its_solution():
    target, base = shocked(lambda x, shock: (x - 3) ** 3 - 2 * (x - 3) + 4 == shock, 25.0)
    problem = prepare(target, base)
    with np.errstate(all="ignore"):
        stalled = step_shock(problem, base, 1e-10)._replace(trail=[(0.0, base.variables)])
        attempt = follow_to_end(problem, base, stalled, 1e-10).progress.attempt
    assert (attempt.failure, attempt.x) == ("", pytest.approx([6]))


def test_a_jump_in_the_equations_is_not_called_an_end():
    with pytest.raises(SolveError, match="was lost there") as caught:
        solve(*shocked(lambda x, shock: x**2 == pyo.Expr_if(shock <= 0.5, 1, -1), 1.0))
    assert not isinstance(caught.value, PathEndsError)


def test_the_error_can_pass_between_processes():
    error = copy.deepcopy(PathEndsError("No solution.", "bound", 0.4))  # as pickle would
    assert (str(error), error.ending, error.share) == ("No solution.", "bound", 0.4)
