import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from equisam.mcp import compile_model, solve
from equisam.mcp.compiled.structure import structure_of
from equisam.mcp.linearised import jacobian

# Each is smooth and stays moderate for any moderate arguments.
FORMS = [
    lambda a, b: a + b,
    lambda a, b: a - 2 * b,
    lambda a, b: -a * pyo.tanh(b),
    lambda a, b: a / (1 + b**2),
    lambda a, b: (1.5 + pyo.sin(a)) ** pyo.cos(b),
    lambda a, b: pyo.exp(pyo.atan(a)) + pyo.log(1 + b * b),
    lambda a, b: pyo.sqrt(1 + a * a) - pyo.log10(2 + pyo.cos(b)),
    lambda a, b: pyo.tan(pyo.sin(a)) + pyo.asinh(b),
    lambda a, b: pyo.asin(pyo.sin(a) / 2) * pyo.acos(pyo.cos(b) / 2),
    lambda a, b: pyo.sinh(pyo.sin(a)) + pyo.cosh(pyo.sin(b)),
    lambda a, b: pyo.acosh(2 + a * a) + pyo.atanh(pyo.sin(b) / 2),
    lambda a, b: abs(pyo.sin(a) - 2) + MaxExpression((b, b - 1)) - MinExpression((a + 1, a)),
    lambda a, b: pyo.Expr_if(pyo.sin(a) <= -2, a, b),
    lambda a, b: pyo.Expr_if(pyo.sin(a) <= 2, pyo.cos(a), b),
]


def random_equations(seed, x, p, share):
    """Equations over subexpressions that nest and are widely shared, in numbers or in Pyomo."""
    random = np.random.default_rng(seed)
    pool = [*x, *p]

    def term():
        a, b = random.integers(len(pool), size=2)
        return FORMS[random.integers(len(FORMS))](pool[a], pool[b])

    for i in range(6):
        pool += [share(i, sum(term() for _ in range(8)) / 8)] * 3
    return [variable + term() + term() for variable in x], pool[-18::3]


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_values_match_plain_arithmetic_and_derivatives_match_finite_differences(seed):
    point = np.random.default_rng(seed).uniform(0.5, 2, 11)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(8), initialize=dict(enumerate(point[:8])))
    m.p = pyo.Param(range(3), initialize=dict(enumerate(point[8:])), mutable=True)
    m.shared = pyo.Expression(pyo.Any)
    sides, _ = random_equations(seed, list(m.x.values()), m.p.values(), m.shared.add)
    m.f = pyo.Constraint(range(8), rule=lambda m, i: sides[i] == 0)
    state = compile_model(m).state()

    # Pyomo would walk a shared expression again at each use, which takes exponential time.
    def numbers(at):
        x, p = at[:8].tolist(), at[8:].tolist()
        sides, shared = random_equations(seed, x, p, lambda i, term: pyo.value(term))
        return np.array([pyo.value(side) for side in sides]), shared

    assert state.array("shared") == pytest.approx(numbers(point)[1], rel=1e-12)
    slopes = [(numbers(point + h)[0] - numbers(point - h)[0]) / 2e-6 for h in 1e-6 * np.eye(11)]
    exact = np.hstack([matrix.toarray() for matrix in jacobian(state)])
    assert pytest.approx(np.array(slopes).T, abs=1e-7) == exact


def test_an_undefined_branch_that_is_not_taken_does_no_harm():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1)
    m.f = pyo.Constraint(expr=pyo.Expr_if(m.x <= 0, pyo.log(-m.x), m.x**2) == 9)
    state = compile_model(m).state()
    assert jacobian(state)[0].toarray() == 2
    assert solve(state).value("x") == pytest.approx(3)


def test_a_shared_price_index_keeps_the_jacobian_sparse(problems):
    def nonzeros(goods):
        system = compile_model(problems.economy(goods))
        return len(structure_of(system, system.built_fixed).jacobian.rows)

    assert nonzeros(200) < 11 * nonzeros(20)
