"""A market for two goods whose solutions can be worked out by hand, alone or year by year."""

from types import SimpleNamespace

import pandas as pd
import pytest
from pyomo.mpec import complements

from equisam import mcp
from equisam.models.calibration import Calibration
from equisam.models.declare import declare
from equisam.models.experiment import Experiment, Sources
from equisam.models.scenario import Scenario, resolve
from equisam.schema import validate

GOODS = ["rice", "tea"]
YEARS = [2020, 2021, 2023]


def _system():
    """sales = demand × (1 + tax)^−2, and what the harvest does not cover is imported."""
    numbers = Calibration(sets={"goods": GOODS})
    numbers.parameter("demand", "good", {"rice": 100, "tea": 50}, low=0)
    numbers.parameter("harvest", "good", {"rice": 40, "tea": 10}, low=0)
    numbers.parameter("tax", "good", {"rice": 0, "tea": 0.25}, rate=True, above=-1)
    numbers.parameter("demand_growth", "", 0.1, rate=True)
    numbers.parameter("port", "", 1000, low=0)
    numbers.variable("sales", "good", {"rice": 100, "tea": 32})
    numbers.variable("imports", "good", {"rice": 60, "tea": 22}, low=0)
    numbers.variable("queue", "", 0, low=0)
    m = declare(numbers)

    @m.Constraint(GOODS)
    def buying(m, g):
        return m.sales[g] == m.demand[g] * (1 + m.tax[g] + m.queue) ** -2

    @m.Complementarity(GOODS)
    def trading(m, g):
        return complements(m.harvest[g] + m.imports[g] >= m.sales[g], m.imports[g] >= 0)

    @m.Complementarity()
    def landing(m):
        return complements(m.port >= sum(m.imports.values()), m.queue >= 0)

    return mcp.compile_model(m)


def _indicators(base, solution):
    def levels(state):
        revenue = state.array("tax") * state.array("sales")
        return [*state.array("imports"), *revenue, revenue.sum()]

    names = ["imports"] * 2 + ["revenue"] * 3
    items = [*GOODS, *GOODS, "all"]
    return pd.DataFrame(
        {"indicator": names, "item": items, "base": levels(base), "value": levels(solution)}
    )


def _years(experiment):
    unshocked = start = experiment.origin.copy()
    for year, following in zip(YEARS, [*YEARS[1:], YEARS[-1]], strict=True):
        start = experiment.solve(experiment.apply(unshocked, year), start)
        yield year, start
        unshocked.array("demand")[:] *= (1 + start.value("demand_growth")) ** (following - year)


class Market:
    def __init__(self, system, **hooks):
        self.system = system
        self.family = SimpleNamespace(indicators=_indicators, **hooks)

    def scenarios(self, declared):
        checked = {name: validate(Scenario, keys, "study") for name, keys in declared.items()}
        return resolve(checked, "study")

    def experiment(self, others=None, tables=None, further=None, **keys):
        scenarios = self.scenarios({**(others or {}), "this": keys})
        frames = {name: pd.DataFrame(columns) for name, columns in (tables or {}).items()}
        sources = Sources(frames, further)
        base = Experiment(self.family, self.system.state(), scenarios["base"], sources=sources)
        return Experiment(self.family, base.run()[0].solution, scenarios["this"], sources=sources)

    def solve(self, **keys):
        return self.experiment(**keys).run()[-1].solution

    def path(self, name, *key, **keys):
        return [o.solution.value(name, *key) for o in self.experiment(**keys).run()]


@pytest.fixture(scope="session")
def market():
    return Market(_system())


@pytest.fixture(scope="session")
def yearly(market):
    return Market(market.system, run=_years)
