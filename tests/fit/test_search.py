"""The search, on functions whose answers are known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares

from equisam.estimate import fitting


class At:
    def __init__(self, function, moves):
        self.function, self.moves, self.results = function, moves, function(moves)

    def slopes(self, directions):
        moved = [self.function(self.moves + 1e-7 * d) for d in directions.T]
        return (np.array(moved) - self.results).T / 1e-7


def fitted(function, inputs, observed, error=1.0, solvable=lambda moves: True, **options):
    def model(moves):
        return At(function, moves) if solvable(moves) else None

    errors = np.full(len(observed), error)
    return fitting.fit(model, model(np.zeros(inputs)), inputs, observed, errors, **options)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(1, 60), st.integers(1, 30), st.floats(0.1, 10), st.integers(0, 99))
def test_a_linear_model_gets_the_posterior_of_ridge_regression(inputs, results, weight, seed):
    random = np.random.default_rng(seed)
    slopes, observed = random.normal(size=(results, inputs)), 5 + random.random(results)
    found = fitted(lambda moves: slopes @ moves, inputs, observed, 0.1, weights=[weight])
    gram = slopes.T @ slopes / 0.01
    best = np.linalg.solve(gram + weight * np.eye(inputs), slopes.T @ observed / 0.01)

    def cost(moves):
        return np.sum((slopes @ moves - observed) ** 2) / 0.01 + weight * moves @ moves

    assert cost(found.moves) <= cost(best) * (1 + fitting.SETTLED) and found.settled
    covariance = np.linalg.inv(gram + np.eye(inputs))
    assert found.spread @ found.spread.T == pytest.approx(covariance, abs=1e-5)


def test_many_inputs_of_a_curved_model_end_where_scipy_does():
    random = np.random.default_rng(1)
    mix = random.normal(size=(40, 80)) * 0.3 * 0.9 ** np.arange(80)

    def function(moves):
        return np.exp(mix @ moves)

    observed = function(random.normal(size=80))
    found = fitted(function, 80, observed, 0.05)
    theirs = least_squares(lambda u: np.append((function(u) - observed) / 0.05, u), np.zeros(80))
    cost = np.sum((found.results - observed) ** 2) / 0.05**2 + found.moves @ found.moves
    assert cost == pytest.approx(2 * theirs.cost, rel=fitting.SETTLED)


def test_an_input_with_no_effect_stays_and_is_uninformed():
    found = fitted(lambda moves: 10 * moves[:1], 40, np.array([20.0]))
    assert found.moves[0] == pytest.approx(200 / 101) and not found.moves[1:].any()
    assert found.informed == pytest.approx([100 / 101] + [0] * 39, abs=1e-6)


def test_steps_stay_where_the_model_has_a_solution():
    found = fitted(lambda moves: moves, 1, np.array([9.0]), 0.1, lambda moves: moves[0] < 2)
    assert 1.9 < found.moves[0] < 2 and not found.settled


def test_leaving_groups_out_is_the_same_as_fitting_without_them():
    random = np.random.default_rng(2)
    slopes, aim, groups = random.normal(size=(12, 20)), random.normal(size=12), np.arange(12) % 3
    errors = []
    for out in (groups == group for group in range(3)):
        kept = slopes[~out]
        moves = np.linalg.solve(kept.T @ kept + 2 * np.eye(20), kept.T @ aim[~out])
        errors.append(np.abs(slopes[out] @ moves - aim[out]).mean())
    found = fitting.left_out_errors(slopes, aim, groups, [2.0])
    assert found[0] == pytest.approx([np.mean(errors), np.std(errors, ddof=1) / 3**0.5])


@pytest.mark.parametrize(("signal", "chosen"), [(0, 1000), (30, 0.01)])
def test_noise_gets_a_heavy_prior_and_a_clear_signal_a_light_one(signal, chosen):
    random = np.random.default_rng(3)
    slopes = random.normal(size=(60, 10))
    observed = slopes @ np.full(10, signal) + random.normal(size=60)
    options = {"weights": [0.01, 30, 1000], "groups": np.arange(60) % 5}
    assert fitted(lambda moves: slopes @ moves, 10, observed, **options).weight == chosen
