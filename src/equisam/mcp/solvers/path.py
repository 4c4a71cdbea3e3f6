"""The PATH solver, through Pyomo's interface to the `pathampl` executable.

PATH gets the problem under the target's closure, with one variable for each unknown.
Pyomo's own transformation would add a variable for each complementarity condition, and so halve
the size of model that fits under the licence limit.
"""

import io
import operator
import re
import shutil
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from equisam.errors import SolveError
from equisam.mcp.compiled.check import check_solution, describe_worst
from equisam.mcp.compiled.graph import VARYING
from equisam.mcp.compiled.operations import IF, OPERATIONS
from equisam.mcp.compiled.solution import Solution
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.problem import Problem
from equisam.mcp.solvers.restarts import Doubts, other_starts, rebuilt_at, solved_origin
from equisam.mcp.solvers.solver import prepare

FREE_VARIABLES, FREE_NONZEROS = 300, 2000
_TOLERANCE = 1e-9
_OTHER_STARTS = 3
_INSTEAD = "use the built-in solver (`solver: builtin`), which needs no licence"
_CURE = f"Try a smaller shock or other starting values, or {_INSTEAD}."


def solve_with_path(target: State, start: State | None = None) -> Solution:
    """As `solve`, but with PATH. The answer passes the same check. Never falls back."""
    executable = shutil.which("pathampl")
    if executable is None:
        raise SolveError(
            'The PATH solver was asked for, but its executable "pathampl" is not on the search '
            f"path. Install PATH's AMPL driver under that name, or {_INSTEAD}."
        )
    problem = prepare(target, start)
    x = problem.inside((start or target).variables[problem.structure.unknowns])
    calibrated = solved_origin(target, start) is not None
    doubts, failures, iterations = Doubts(problem), [], 0
    with np.errstate(all="ignore"):
        for first, scaled in _runs(problem, x, calibrated):
            try:
                answer, used = _answer(problem, first, scaled, executable)
            except _LicenceError:
                raise
            except SolveError as error:
                failures.append(error)
                continue
            iterations += used
            if (found := answer if calibrated else doubts.settle(answer)) is not None:
                break
        else:
            found = doubts.unchallenged()
    if found is None:
        raise (failures or [SolveError(f"PATH's answer has run off towards infinity. {_CURE}")])[0]
    state = problem.state(found)
    return Solution(state, "path", check_solution(state), iterations)


class _LicenceError(SolveError):
    """No second run can help."""


def _runs(problem: Problem, x: np.ndarray, calibrated: bool) -> Iterator[tuple[np.ndarray, bool]]:
    """Where to start PATH and whether to scale, in turn."""
    # Scales taken at a solution suit its shocks. Those taken at a mere guess can mislead.
    yield x, calibrated
    yield x, not calibrated
    if not calibrated:
        yield from ((other, False) for other in islice(other_starts(problem, x), _OTHER_STARTS))


def _answer(
    problem: Problem, x: np.ndarray, scaled: bool, executable: str
) -> tuple[np.ndarray, int]:
    """A point that passes the check, and PATH's count of iterations."""
    posed, iterations = Problem(problem.target), 0
    for _ in range(2):
        posed.evaluate(x)
        if scaled:
            posed.rescale()
        model = _scaled_model(posed, x)
        solved, log = _run(model, executable)
        if not solved:
            raise _refusal(posed, log)
        iterations += sum(map(int, re.findall(r"(?:Major|Crash) Iterations[. ]+(\d+)", log)))
        values = np.array([variable.value for variable in model.x.values()], dtype=float)
        x = np.clip(values * posed.x_scale, problem.lower, problem.upper)
        residual = check_solution(problem.state(x))
        if residual <= _TOLERANCE:
            return x, iterations
        # PATH's tolerance meant too little in those scales, so it goes on in the answer's own.
        posed, scaled = rebuilt_at(problem, x), True
    raise SolveError(
        f"PATH's answer fails the independent check, with a scaled residual of {residual:.1e}. "
        f"{describe_worst(problem.state(x))} {_CURE}"
    )


def _refusal(problem: Problem, log: str) -> SolveError:
    if re.search(r"licen[cs]e|size limit|too large", log, re.IGNORECASE):
        nonzeros = _nonzeros(problem)
        if problem.size > FREE_VARIABLES or nonzeros > FREE_NONZEROS:
            return _LicenceError(
                f"Without a licence PATH stops at {FREE_VARIABLES} variables and "
                f"{FREE_NONZEROS:,} nonzeros, and this model has {problem.size:,} variables and "
                f"{nonzeros:,} nonzeros. Set PATH_LICENSE_STRING to your licence, or {_INSTEAD}."
            )
    ending = " ".join(log.split()[-40:])
    return SolveError(f'PATH gave no solution; it ended with "{ending}". Mend that, or {_INSTEAD}.')


def _scaled_model(problem: Problem, x: np.ndarray) -> Any:
    """The problem in the form that Pyomo's NL writer takes for an MCP."""
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(problem.size), initialize=dict(enumerate(x / problem.x_scale)))
    model.shared = pyo.Expression(pyo.Any)
    unknowns = [scale * model.x[i] for i, scale in enumerate(problem.x_scale.tolist())]
    for i, function in enumerate(_expressions(problem, unknowns, model.shared)):
        body = function / float(problem.f_scale[i])
        lower, upper = (bound[i] / problem.x_scale[i] for bound in (problem.lower, problem.upper))
        bounds = int(np.isfinite(lower)) + 2 * int(np.isfinite(upper))
        if bounds:
            model.x[i].bounds = float(lower), float(upper)
            # The writer drops the constant of a complementary function, unless it is wrapped.
            equation = pyo.Constraint(expr=pyo.Expr_if(model.x[i] <= 1e300, body, 0.0) >= 0)
            equation._complementarity, equation._vid = bounds, id(model.x[i])
        else:
            equation = pyo.Constraint(expr=(body, 0.0))
        model.add_component(f"equation_{i}", equation)
    return model


def _expressions(problem: Problem, unknowns: list[Any], shared: Any) -> list[Any]:
    """Each equation as a Pyomo expression, with parameters and fixed variables as numbers."""
    graph, functions = problem.system.graph, _pyomo_functions()
    terms: list[Any] = problem.values.tolist()
    for position, unknown in zip(problem.structure.unknowns, unknowns, strict=True):
        terms[position] = unknown
    uses = np.bincount(graph.arguments, minlength=len(graph))
    for group in graph.stages[VARYING]:
        function = functions(OPERATIONS[group.code].name)
        for node in range(group.nodes.start, group.nodes.stop):
            operands = [
                terms[i] for i in graph.arguments[graph.starts[node] : graph.starts[node + 1]]
            ]
            if all(isinstance(operand, float) for operand in operands):
                continue
            if group.code == IF and isinstance(operands[0], float):
                terms[node] = operands[1 if operands[0] else 2]
                continue
            try:
                terms[node] = function(*operands)
            except ZeroDivisionError:
                terms[node] = np.nan  # in the branch of a condition that is not taken
            if uses[node] > 1 and getattr(terms[node], "is_numeric_type", bool)():
                shared[node] = terms[node]
                terms[node] = shared[node]
    return [terms[root] for root in problem.structure.roots]


def _pyomo_functions() -> Callable[[str], Callable[..., Any]]:
    import pyomo.environ as pyo

    own: dict[str, Callable[..., Any]] = {
        "sum": lambda *terms: sum(terms),
        "subtract": operator.sub,
        "multiply": operator.mul,
        "divide": operator.truediv,
        "power": operator.pow,
        "negate": operator.neg,
        "if": pyo.Expr_if,
        "equal": operator.eq,
        "not_equal": lambda a, b: abs(a - b) >= 1e-300,
        "less": operator.lt,
        "less_equal": operator.le,
        "max": lambda a, b: pyo.Expr_if(a >= b, a, b),
        "min": lambda a, b: pyo.Expr_if(a <= b, a, b),
        "abs": abs,
    }
    return lambda name: own.get(name) or getattr(pyo, name)


def _run(model: Any, executable: str) -> tuple[bool, str]:
    """Whether PATH claims a solution, which is then in `model`, and what it printed."""
    import pyomo.environ as pyo
    from pyomo.common.errors import ApplicationError
    from pyomo.common.log import LoggingIntercept

    solver = pyo.SolverFactory("path", executable=executable)
    # Not in an options file: the driver cannot read a file name that has a space in it.
    solver.options["convergence_tolerance"] = _TOLERANCE / 100
    printed = io.StringIO()
    try:
        with LoggingIntercept(printed, "pyomo"):
            results = solver.solve(model, load_solutions=False)
    except (ApplicationError, OSError, ValueError) as error:
        return False, f"{error} {getattr(solver, '_log', None) or printed.getvalue()}"
    solved = pyo.check_optimal_termination(results) and len(results.solution) > 0
    if solved:
        model.solutions.load_from(results)
    return solved, str(solver._log)


def _nonzeros(problem: Problem) -> int:
    return int(problem.structure.jacobian.matrix(problem.values).nnz)
