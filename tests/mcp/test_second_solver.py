import runpy
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.mpec import Complementarity

from equisam.mcp.translation.compiler import members
from equisam.pipeline import Run, load_study


def test_pounce_confirms_egypts_fourth_simulation(repository, monkeypatch):
    """Pounce reads Pyomo's own expressions, so this checks the compiler as well as the solver."""
    pytest.importorskip("pyomo_pounce")
    monkeypatch.syspath_prepend(repository / "benchmarks")
    peer = SimpleNamespace(**runpy.run_path(str(repository / "benchmarks" / "compiler.py")))
    run = Run(load_study("egypt", repository))
    experiment, ours = run.experiment("sim4"), run.outcomes("sim4")[0].solution
    target = experiment.apply(experiment.origin)
    model = peer.with_binding_constraints(run, target, ours)

    def values():
        return np.array([data.value for data, _ in members(model, ours.system.variables)])

    assert values() != pytest.approx(ours.variables, rel=1e-2, abs=1e-2)
    peer.solve_with_pounce(model)
    assert values() == pytest.approx(ours.variables, rel=1e-6, abs=1e-9)
    # The conditions that pounce was not given must hold too, unless the closure drops them.
    exogenous = {id(data) for data, at in members(model, ours.system.variables) if ours.fixed[at]}
    for pair in model.component_data_objects(Complementarity):
        (small, large), variable = pair._args[0].args, pair._args[1].args[1]
        assert id(variable) in exogenous or pyo.value(large - small) >= -1e-6, pair.name
