"""The problems of benchmarks/complementarity.py, from a sample of its starts."""

import runpy
import shutil

import numpy as np
import pyomo.environ as pyo
import pytest

from equisam.errors import SolveError
from equisam.mcp import compile_model, solve, solve_with_path

# What the literature reports of each solution: the unknowns, their values and the precision.
KNOWN = {
    "Josephy": (slice(None), [np.sqrt(6) / 2, 0, 0, 0.5], 1e-9),
    "Mathiesen": (slice(None), [3, 6, 5], 1e-9),
    "Cournot, five firms": (slice(None), [36.933, 41.818, 43.707, 42.659, 39.179], 1e-3),
    "Cournot, ten firms": (slice(3), [7.4415, 4.0978, 2.5906], 1e-4),
    "Powell": (slice(5), [-1.7171, 1.5957, 1.8272, -0.7636, -0.7636], 1e-4),
    "Powell, badly scaled": (slice(None), [1.098e-5, 9.106], 1e-3),
    "Watson": (slice(None), [0, 0, 1, 2, 3], 1e-8),
    "Billups": (slice(None), [1 + np.sqrt(1.01)], 1e-9),
}
NAMES = [
    *KNOWN,
    "Kojima-Shindo",
    "Hansen-Koopmans",
    "Scarf",
    "Hansen",
    "von Thünen",
    "Powell, split",
]


@pytest.fixture(scope="module")
def classics(repository):
    return runpy.run_path(str(repository / "benchmarks" / "classic_problems.py"))["CLASSICS"]


@pytest.mark.parametrize("name", NAMES)
def test_stated_random_and_far_starts_are_solved(classics, name):
    problem = classics[name]
    far = list(problem.far_starts())
    for start in (problem.start, *problem.random_starts(2, seed=7), far[0], far[-1]):
        assert problem.residual(solve(problem.state(start)).variables) < 1e-7, start


@pytest.mark.parametrize("name", KNOWN)
def test_the_stated_start_gives_the_known_solution(classics, name):
    part, values, precision = KNOWN[name]
    x = solve(classics[name].system.state()).variables
    assert x[part] == pytest.approx(values, abs=precision)


def test_von_thunens_rents_fall_with_distance(classics):
    rents = solve(classics["von Thünen"].system.state()).variables[5:17]
    assert (np.diff(rents) <= 1e-12).all()
    assert rents[0] > 100 * rents[-1]


def test_a_far_start_may_be_given_apart_from_the_model(classics):
    problem = classics["Watson"]
    start = problem.system.state()
    start.variables[:] = 1e4
    assert problem.residual(solve(problem.system.state(), start).variables) < 1e-7


def test_huge_values_that_cancel_are_not_taken_for_a_solution(classics):
    """From these starts Newton's method ends near 1e26 and 1e55, where any residual looks small."""
    problem = classics["Powell, split"]
    for start in list(problem.random_starts(10, seed=0))[4::2]:
        assert problem.residual(solve(problem.state(start)).variables) < 1e-7


def test_a_solution_that_really_is_huge_is_believed():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=1), pyo.Var(initialize=1)
    m.total = pyo.Constraint(expr=0.3 * m.x + 0.7 * m.y == 1e15 / 3)
    m.ratio = pyo.Constraint(expr=0.9 * m.x == 1.3 * m.y)
    y = 1e15 / 3 / (0.3 * 1.3 / 0.9 + 0.7)
    assert solve(compile_model(m).state()).variables == pytest.approx([y * 1.3 / 0.9, y])


def test_other_starts_do_not_invent_a_solution(problems):
    with pytest.raises(SolveError, match="Worst equations"):
        solve(compile_model(problems.ncp(lambda x: [-1 - x[0] ** 2], [1e6])).state())


@pytest.mark.skipif(shutil.which("pathampl") is None, reason="pathampl is not on the search path")
@pytest.mark.parametrize("name", ["Kojima-Shindo", "Cournot, five firms", "Scarf", "Powell"])
def test_path_solves_from_far_starts(classics, name):
    problem = classics[name]
    for start in list(problem.far_starts())[1::3]:
        assert problem.residual(solve_with_path(problem.state(start)).variables) < 1e-6, start
