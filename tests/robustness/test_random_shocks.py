"""The first draws of benchmarks/robustness.py, with its seeds."""

import re
import runpy
from types import SimpleNamespace

import numpy as np
import pytest

from equisam import mcp
from equisam.errors import SolveError

SAMPLE = 30


@pytest.fixture(scope="module")
def shocks(repository):
    return SimpleNamespace(**runpy.run_path(str(repository / "benchmarks" / "robustness.py")))


@pytest.fixture(scope="module")
def egypt(shocks):
    return shocks.base_of("egypt")


def test_the_draws_span_their_ranges(shocks, egypt):
    drawn = [shocks.draw(egypt, seed) for seed in range(100)]

    def span(name, unit=1.0):
        values = np.array([state.array(name) / unit for state in drawn])
        return [values.min(), values.max()]

    assert span("world_import_price") == pytest.approx([1 / 3, 3], rel=0.02)
    for name in ("resource_supply", "factor_supply", "factor_use"):
        assert span(name, egypt.array(name)) == pytest.approx([0.5, 1.5], rel=0.05)
    assert span("armington_elasticity") == pytest.approx([0.1, 8], rel=0.05)
    assert any(1.0 in state.array("value_added_elasticity") for state in drawn)


@pytest.mark.parametrize("country", ["kenya", "philippines"])
def test_a_standard_model_solves_every_draw(shocks, shared_data, country):
    base = shocks.base_of(country, shared_data)
    for seed in range(shocks.COUNTRIES.index(country), SAMPLE, 3):
        assert shocks.outcome(shocks.draw(base, seed), base) == ("solved", ""), seed


def test_egypt_solves_or_says_where_its_equilibria_end(shocks, egypt):
    outcomes = [shocks.outcome(shocks.draw(egypt, seed), egypt) for seed in range(0, SAMPLE, 3)]
    failures = [(status, reason) for status, reason in outcomes if status != "solved"]
    assert len(failures) <= 2  # in the whole benchmark, one draw in four is beyond this closure
    for status, reason in failures:
        assert status in ("turning point", "bound")
        assert re.search(r"solves up to \d+\.\d%.*changing fastest.*Worst equations", reason)


def test_egypt_solves_one_large_shock_at_any_elasticities(shocks, egypt):
    for seed in range(0, SAMPLE, 3):
        target = shocks.draw_one(egypt, seed)
        assert shocks.outcome(target, egypt) == ("solved", ""), seed


@pytest.mark.parametrize(
    ("seed", "status", "words"),
    [
        (96, "bound", '"factor_premium[nonfarm_capital,electricity]" grows without limit'),
        (120, "turning point", "84.4% of its size"),
        (183, "solved", ""),  # only by following the path
    ],
)
def test_egypts_hard_draws_are_told_apart(shocks, egypt, seed, status, words):
    found, reason = shocks.outcome(shocks.draw(egypt, seed), egypt)
    assert (found, words in reason) == (status, True), reason


@pytest.mark.parametrize("factor", [1 / 3, 3])
def test_egypt_solves_for_each_world_price_alone(shocks, egypt, factor):
    for name in ("world_import_price", "world_export_price"):
        for item in range(len(egypt.array(name))):
            target = egypt.copy()
            target.array(name)[item] *= factor
            assert shocks.outcome(target, egypt) == ("solved", ""), (name, item)


def test_a_fixed_price_that_capacity_cannot_meet_is_named(shocks, egypt):
    """With a tenth of its capital and σ = 0.1, a bakery cannot make a fifth of its base output."""
    target, system = egypt.copy(), egypt.system
    bakery = "subsidized_bread"
    target.variables[system.variables["factor_use"].position(("nonfarm_capital", bakery))] /= 10
    target.parameters[system.parameters["value_added_elasticity"].position(bakery)] = 0.1
    with pytest.raises(SolveError, match=rf"changing fastest.*\[nonfarm_capital,{bakery}\]"):
        mcp.solve(target, egypt)
    assert shocks.outcome(shocks.released(target), egypt) == ("solved", "")


def test_a_wrong_answer_would_be_caught(shocks, egypt, monkeypatch):
    monkeypatch.setattr(mcp, "solve", lambda target, start: target)
    assert shocks.outcome(shocks.draw(egypt, 0), egypt)[0] == "false"
