import json
import math
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements

from equisam.errors import InputError, SolveError
from equisam.mcp import Solution, System, compile_model, load_state, solve


def test_a_very_deep_expression_compiles():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1)
    m.f = pyo.Constraint(expr=math.prod([m.x] * 3000) == 2)
    assert solve(compile_model(m).state()).value("x") == pytest.approx(2 ** (1 / 3000))


@pytest.mark.parametrize("aim", [-2.0, 0.5, 3.0])
@pytest.mark.parametrize(
    ("form", "low", "high"),
    [
        (lambda x, aim: (x >= aim, x >= 0), 0, None),
        (lambda x, aim: (x >= 0, x - aim >= 0), 0, None),
        (lambda x, aim: (aim - x <= 0, x >= 0), 0, None),
        (lambda x, aim: (x - aim <= 0, x <= 1), None, 1),
        (lambda x, aim: (x <= 1, aim - x >= 0), None, 1),
        (lambda x, aim: (x - aim, pyo.inequality(0, x, 1)), 0, 1),
        (lambda x, aim: (pyo.inequality(0, x, 1), x - aim), 0, 1),
        (lambda x, aim: (x - aim, (0, x, 1)), 0, 1),
        (lambda x, aim: (x - aim, pyo.inequality(0, 2 * x, 2)), 0, 1),
        (lambda x, aim: (2 * x >= x + aim, 3 * x >= x), 0, None),
        (lambda x, aim: (x == aim, x), None, None),
        (lambda x, aim: (x, x == aim), None, None),
    ],
)
def test_every_form_of_complements(form, low, high, aim):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=0.25)
    m.f = Complementarity(expr=complements(*form(m.x, aim)))
    nearest = np.clip(aim, -np.inf if low is None else low, high)
    assert solve(compile_model(m).state()).value("x") == pytest.approx(nearest)


def test_bounds_follow_their_parameters_and_fixing_drops_the_condition():
    m = pyo.ConcreteModel()
    m.cap = pyo.Param(initialize=1.0, mutable=True)
    m.x = pyo.Var(bounds=(None, 2 * m.cap))
    m.f = Complementarity(expr=complements(m.x - 5 >= 0, m.x >= 0))
    state = compile_model(m).state()
    assert solve(state).value("x") == 2
    state.array("cap")[:] = 10
    assert solve(state).value("x") == pytest.approx(5)
    state.fixed[:], state.variables[:] = True, 7
    assert solve(state).value("x") == 7


def regional_model():
    m = pyo.ConcreteModel()
    m.metadata = {"currency": "£", "regions": np.int64(2)}
    m.demand = pyo.Param([("a", 1), ("b", 2)], initialize=4.0, mutable=True, doc="tonnes")
    m.name_of = pyo.Param(initialize="text", mutable=True, within=pyo.Any)

    @m.Block(["a", "b"])
    def region(block, name):
        block.price = pyo.Var(["rice", "unused"], bounds=(0, None))
        block.market = pyo.Constraint(expr=block.price["rice"] ** 2 == m.demand["a", 1])

    m.ignored = pyo.Constraint(expr=m.region["a"].price["rice"] <= 1)
    m.ignored.deactivate()
    m.total = pyo.Expression(expr=sum(block.price["rice"] for block in m.region.values()))
    m.three = pyo.Expression(expr=3)
    return m


def test_blocks_names_and_expressions():
    system = compile_model(regional_model())
    solution = solve(system.state())
    assert solution.value("region[b].price", "rice") == pytest.approx(2)
    assert (solution.value("total"), solution.value("three")) == pytest.approx((4, 3))
    assert system.parameters["demand"].doc == "tonnes"
    assert solution.series("demand").to_dict() == {("a", 1): 4, ("b", 2): 4}
    solution.array("region[a].price")[0] = 10
    assert solution.value("total") == pytest.approx(12)
    with pytest.raises(InputError, match='Did you mean "demand"'):
        solution.array("demnad")
    with pytest.raises(InputError, match=r'no item "rize". Did you mean "rice"'):
        solution.value("region[a].price", "rize")


def test_a_state_loads_into_its_own_model_only(problems):
    model = problems.economy()
    target = compile_model(model).state()
    target.array("sigma")[:] = 2
    target.array("land")[:] *= 0.9
    solution = solve(target)
    load_state(model, solution)
    assert pyo.value(model.capital_used) == pytest.approx(solution.value("capital"))
    with pytest.raises(InputError, match="not the model"):
        load_state(regional_model(), solution)


def test_stored_arrays_round_trip():
    system = compile_model(regional_model())
    solution = solve(system.state())
    again = System.from_arrays(system.to_arrays())
    assert again.metadata == {"currency": "£", "regions": 2}
    assert again.parameters["demand"].keys == [("a", 1), ("b", 2)]
    assert np.array_equal(solve(again.state()).variables, solution.variables)
    stored = Solution.from_arrays(again, solution.to_arrays())
    assert (repr(stored), stored.value("total")) == (repr(solution), solution.value("total"))


def test_foreign_arrays_are_refused(problems):
    system = compile_model(regional_model())
    solution = solve(system.state()).to_arrays()
    newer = np.frombuffer(json.dumps({"format": 99}).encode(), np.uint8)
    with pytest.raises(InputError, match="format 99"):
        System.from_arrays(system.to_arrays() | {"header": newer})
    for arrays in ({}, solution):
        with pytest.raises(InputError, match="do not hold a stored system"):
            System.from_arrays(arrays)
    with pytest.raises(InputError, match="another model"):
        Solution.from_arrays(compile_model(problems.economy()), solution)


def test_a_stored_system_solves_without_pyomo_or_pandas(tmp_path):
    np.savez(tmp_path / "system.npz", **compile_model(regional_model()).to_arrays())
    script = (
        "import sys, numpy, equisam.mcp as mcp, equisam.mcp.linearised\n"
        "system = mcp.System.from_arrays(numpy.load(sys.argv[1]))\n"
        "total = mcp.solve(system.state()).value('total')\n"
        "print(round(total, 6), 'pyomo' in sys.modules, 'pandas' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path / "system.npz"])
    assert output.split() == [b"4.0", b"False", b"False"]


def two_variables(**components):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=1), pyo.Var(initialize=1)
    for name, make in components.items():
        m.add_component(name, make(m))
    return m


def equation(rule):
    return lambda m: pyo.Constraint(expr=rule(m))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ([lambda m: m.x == 1], 'not square.*1 equation for 2 free variables.*among "y"'),
        (
            [lambda m: m.x == 1, lambda m: m.y == 1, lambda m: m.y**2 == 1],
            'not square.*1 equation too many among "b", "c"',
        ),
        ([lambda m: m.x == 1, lambda m: m.x**2 == 1], 'singular.*among "a", "b".*among "y"'),
        ([], "0 equations for 2 free variables"),
    ],
)
def test_a_model_that_is_not_square_is_refused(rules, message):
    with pytest.raises(SolveError, match=message):
        compile_model(two_variables(**dict(zip("abc", map(equation, rules), strict=False))))


def test_an_unbalanced_closure_is_refused(problems):
    state = compile_model(problems.economy()).state()
    state.fixed[state.system.variables["wage"].slice] = False
    with pytest.raises(SolveError, match=r'not square.*This closure frees "wage"'):
        solve(state)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda m: pyo.Objective(expr=m.x), 'an objective, "bad"'),
        (equation(lambda m: m.x <= m.y), '"bad": it is an inequality with no variable'),
        (lambda m: pyo.Var(within=pyo.Binary), '"bad" is discrete'),
        (equation(lambda m: m.x == two_variables().y), "not part of this model"),
        (equation(lambda m: pyo.ExternalFunction(abs)(m.x) == 1), "cannot be compiled"),
        (lambda m: Complementarity(expr=complements(m.x + 1 >= 0, m.y)), "has no bound"),
        (lambda m: Complementarity(expr=complements(True, m.y >= 0)), "plain True"),
        (lambda m: Complementarity(expr=complements(m.x + 1, m.y + 1)), "neither side bounds"),
        (lambda m: Disjunction(expr=[[m.x == 3], [m.x == 4]]), 'the Disjunction "bad"'),
        (lambda m: pyo.SOSConstraint(rule=lambda m: [m.x, m.y], sos=1), 'SOSConstraint "bad"'),
        (lambda m: pyo.LogicalConstraint(expr=pyo.BooleanVar()), 'LogicalConstraint "bad"'),
    ],
)
def test_what_is_not_a_complementarity_problem_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        compile_model(two_variables(bad=make))
