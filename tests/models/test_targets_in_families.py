"""Targets in the families that ship, against plain shocks that are found by bisection."""

import pytest
from pyomo.mpec import complements
from scipy.optimize import bisect

import equisam
from equisam import mcp
from equisam.errors import InputError
from equisam.models.calibration import Calibration
from equisam.models.declare import declare
from equisam.models.experiment import Experiment
from equisam.models.scenario import Scenario


@pytest.mark.parametrize(
    ("study", "variable", "key", "by", "method"),
    [
        ("simple", "crop_price", "oilseeds", "crop_productivity", "levels"),
        ("simple", "crop_price", "oilseeds", "crop_productivity", "johansen"),
        ("natural_capital", "stock", 10, "regeneration_rate", "levels"),
    ],
)
def test_a_target_is_the_shock_that_bisection_finds(repository, study, variable, key, by, method):
    economy = equisam.load(study, repository)
    goal = 0.99 * economy.solve().solution.value(variable, key)

    def shocked(scale):
        return economy.solve(shocks={"parameter": by, "scale": scale}, method=method).solution

    scale = bisect(lambda s: shocked(s).value(variable, key) - goal, 0.85, 1.1, xtol=1e-7)
    target = {"variable": variable, "items": key, "scale": 0.99}
    target["by"] = {"parameter": by, "move": "scale"}
    met = economy.solve(targets=target, method=method).solution
    assert met.value(variable, key) == pytest.approx(goal, rel=1e-9)
    assert met.array(by) == pytest.approx(shocked(scale).array(by), rel=1e-6)


def test_a_rolling_plan_refuses_targets(repository):
    target = {"indicator": "national_price", "items": "maize", "scale": 1, "by": "crop_yield"}
    with pytest.raises(InputError, match="plan afresh each year"):
        equisam.load("food_network", repository).solve("drought_surprise", targets=target)


def test_a_quota_on_the_cheaper_of_two_routes_is_met_at_their_tie():
    numbers = Calibration()
    numbers.parameter("cost", "route", {"rail": 2, "road": 3}, low=0)
    numbers.variable("flow", "route", {"rail": 10, "road": 0}, low=0)
    numbers.variable("price", "", 2)
    m = declare(numbers)

    @m.Constraint()
    def sold(m):
        return sum(m.flow.values()) == 14 - 2 * m.price

    @m.Complementarity(["rail", "road"])
    def no_profit(m, route):
        return complements(m.cost[route] >= m.price, m.flow[route] >= 0)

    solves = []

    def solver(target, start):
        solves.append(mcp.solve(target, start))
        return solves[-1]

    by = {"parameter": "cost", "items": "rail"}
    quota = {"variable": "flow", "items": "rail", "set": 3, "bound": "at_most", "by": by}
    base = mcp.solve(mcp.compile_model(m).state())
    [outcome] = Experiment(None, base, Scenario(targets=[quota]), solver=solver).run()
    assert outcome.solution.array("flow") == pytest.approx([3, 5], abs=1e-6)
    assert outcome.solution.value("cost", "rail") == pytest.approx(3)
    assert len(solves) > 2  # the study's own solver makes the search's solves
