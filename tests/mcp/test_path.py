import shutil
import tempfile

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.mpec import Complementarity, complements

from equisam.errors import SolveError
from equisam.mcp import compile_model, solve, solve_with_path
from equisam.pipeline import Run, load_study

needs_path = pytest.mark.skipif(
    shutil.which("pathampl") is None, reason="PATH's pathampl is not on the search path"
)


def test_a_missing_executable_names_the_builtin_solver(problems, monkeypatch, tmp_path):
    model = problems.economy()
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SolveError, match=r'"pathampl" is not on.*solver: builtin'):
        solve_with_path(compile_model(model).state())


@pytest.mark.parametrize(
    ("solved", "log", "size", "message"),
    [
        (False, "A license is required", 301, r"300 variables.*has 301 variables.*builtin"),
        (False, "Domain error", 301, r'ended with "Domain error"'),
        (True, "Solution found", 2, r"fails the independent check.*f\[0\]"),
    ],
)
def test_what_path_reports_is_explained_and_checked(
    problems, monkeypatch, solved, log, size, message
):
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr("equisam.mcp.solvers.path._run", lambda model, executable: (solved, log))
    model = problems.ncp(lambda x: [v - 2 for v in x], np.ones(size))
    with pytest.raises(SolveError, match=message):
        solve_with_path(compile_model(model).state())


@needs_path
@pytest.mark.parametrize(("sigma", "land"), [(0.5, 0.8), (1.0, 0.9), (3.0, 5.0)])
@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_path_agrees_with_the_builtin_solver(problems, sigma, land, unit):
    model = problems.economy(12, unit)
    target = compile_model(model).state()
    target.array("sigma")[:] = sigma
    target.array("land")[:] *= land
    solution = solve_with_path(target)
    assert (solution.solver, solution.iterations > 0) == ("path", True)
    assert solution.variables == pytest.approx(solve(target).variables, rel=1e-7)


@needs_path
def test_three_hundred_bounded_variables_fit_under_the_free_limit():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(300), initialize=5)
    m.f = Complementarity(
        range(300), rule=lambda m, i: complements(m.x[i] - i, pyo.inequality(3, m.x[i], 200))
    )
    solution = solve_with_path(compile_model(m).state())
    assert solution.array("x") == pytest.approx(np.arange(300).clip(3, 200))


@needs_path
@pytest.mark.parametrize(("size", "dense"), [(301, False), (50, True)])
def test_the_licence_limit_is_explained(problems, monkeypatch, size, dense):
    monkeypatch.delenv("PATH_LICENSE_STRING", raising=False)
    model = problems.ncp(lambda x: [v + (sum(x) if dense else 0) - 2 for v in x], np.ones(size))
    with pytest.raises(SolveError, match=r"300 variables and 2,000 nonzeros.*solver: builtin"):
        solve_with_path(compile_model(model).state())


@needs_path
def test_path_failing_is_an_error(problems):
    model = problems.ncp(lambda x: [-1 - x[0] ** 2], [1])
    with pytest.raises(SolveError, match="PATH gave no solution"):
        solve_with_path(compile_model(model).state())


@needs_path
def test_a_temporary_folder_may_have_spaces(problems, monkeypatch, tmp_path):
    (folder := tmp_path / "Local Settings").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    target = compile_model(problems.economy(12)).state()
    target.array("labour")[:] *= 1.5
    assert solve_with_path(target).residual < 1e-11


@needs_path
def test_path_begins_at_the_start(problems):
    target = compile_model(problems.economy(12)).state()
    target.array("labour")[:] *= 1.5
    assert solve_with_path(target, solve(target)).iterations == 0


@needs_path
def test_unlicensed_path_confirms_every_stylised_scenario(repository, monkeypatch):
    monkeypatch.delenv("PATH_LICENSE_STRING", raising=False)
    run = Run(load_study("stylised", repository))
    for name in run.study.scenarios:
        experiment = run.experiment(name)
        experiment.solver = solve_with_path
        theirs, ours = experiment.run()[0].solution, run.outcomes(name)[0].solution
        assert (theirs.solver, ours.solver) == ("path", "builtin")
        assert theirs.variables == pytest.approx(ours.variables, rel=1e-8, abs=1e-8)


@needs_path
def test_egypt_is_beyond_the_free_limit(repository, monkeypatch):
    monkeypatch.delenv("PATH_LICENSE_STRING", raising=False)
    with pytest.raises(SolveError, match=r"stops at 300 variables.*solver: builtin"):
        solve_with_path(Run(load_study("egypt", repository)).state)
