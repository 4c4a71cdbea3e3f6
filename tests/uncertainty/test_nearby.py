"""The quick solver of draws, on markets whose price is max(floor, demand / harvest)."""

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyomo.mpec import Complementarity, complements

from equisam import mcp
from equisam.mcp.solvers.nearby import Nearby


@pytest.fixture(scope="module")
def known():
    m = pyo.ConcreteModel()
    m.harvest = pyo.Param([0, 1], initialize={0: 1.0, 1: 1.3}, mutable=True)
    m.price = pyo.Var([0, 1], initialize=1)
    m.market = Complementarity(
        [0, 1], rule=lambda m, g: complements(m.harvest[g] >= 1 / m.price[g], m.price[g] >= 0.8)
    )
    return mcp.solve(mcp.compile_model(m).state())


@given(st.lists(st.floats(0.8, 1.6), min_size=2, max_size=2))
def test_bounds_start_and_stop_binding(known, harvests):
    target = known.copy()
    target.array("harvest")[:] = harvests
    prices = Nearby(known).solve(target).array("price")
    assert prices == pytest.approx(np.maximum(0.8, 1 / np.array(harvests)), rel=1e-10)


def test_it_gives_up_where_there_is_no_solution_or_another_closure(known):
    target, closed = known.copy(), known.copy()
    target.array("harvest")[0], closed.fixed[0] = -1, True
    assert Nearby(known).solve(target) is None and Nearby(known).solve(closed) is None
