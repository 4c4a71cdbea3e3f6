"""Demand systems give known answers, find known parameters, and state honest errors."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import norm

from equisam.errors import InputError
from equisam.estimate import cluster_prices, demand_system, joint_loadings
from equisam.estimate.sample import Budgets
from equisam.estimate.systems import AlmostIdeal, LinearExpenditure
from equisam.estimate.zeros import Censored

GOODS, PRICES = ["grain", "meat", "other"], ["p1", "p2", "p3"]
ALPHA, BETA = np.array([0.45, 0.2, 0.35]), np.array([-0.08, 0.03, 0.05])
GAMMA = np.array([[0.08, -0.03, -0.05], [-0.03, 0.05, -0.02], [-0.05, -0.02, 0.07]])
LAMBDA, DELTA = np.array([0.01, -0.015, 0.005]), np.array([0.02, -0.005, -0.015])


def shares_at(p, x, children=0, alpha=ALPHA, beta=BETA, gamma=GAMMA, curve=0 * LAMBDA):
    """QUAIDS with α₀ = 5, as its paper states it."""
    logs, own = np.log(p), alpha + np.multiply.outer(children, DELTA)
    index = 5 + (own * logs).sum(-1) + np.einsum("...i,ij,...j", logs, gamma, logs) / 2
    real = (np.log(x) - index)[..., None]
    return own + logs @ gamma.T + beta * real + curve * real**2 / (p**beta).prod(-1)[..., None]


def households(count=1500, seed=0, noise=0.03, shared=0.0, children=False, **truth):
    """Ten to a village, whose prices and part of whose tastes are `shared`."""
    rng, village = np.random.default_rng(seed), np.arange(count) // 10
    p = rng.lognormal([0.3, 0.8, -0.2], 0.3, (count, 3))[village]
    x, kids = rng.lognormal(6, 0.6, count), rng.integers(0, 4, count) * children
    errors = rng.normal(0, noise, (count, 3)) + rng.normal(0, shared, (count, 3))[village]
    w = shares_at(p, x, kids, **truth) + errors - errors.mean(axis=1, keepdims=True)
    frame = pd.DataFrame(np.hstack([w, p]), columns=GOODS + PRICES)
    return frame.assign(x=x, children=kids, village=village, weight=rng.uniform(1, 5, count))


def fit(frame, prices=PRICES, **options):
    return demand_system(frame, shares=GOODS, prices=prices, expenditure="x", alpha0=5, **options)


def test_food_in_the_united_states(shared_data):
    frame = pd.read_stata(shared_data / "surveys" / "us_food_1987.dta")
    shares, prices = ([f"{letter}{i}" for i in range(1, 5)] for letter in "wp")
    found = demand_system(
        frame, shares=shares, prices=prices, expenditure="expfd", system="aids", alpha0=5
    )
    assert list(found.alpha) == pytest.approx([0.31640, 0.27125, 0.10399, 0.30836], abs=1e-5)
    assert list(found.beta) == pytest.approx([0.01610, -0.02608, 0.00145, 0.00852], abs=1e-5)
    assert np.diag(found.gamma) == pytest.approx([0.12158, 0.06443, 0.04244, 0.05125], abs=1e-5)
    assert found.log_likelihood == pytest.approx(13_093.202, abs=5e-4)
    assert found.concave


def test_a_general_optimiser_finds_the_same_maximum():
    frame = households(300)
    w, p, x = frame[GOODS].to_numpy(), frame[PRICES].to_numpy(), frame["x"].to_numpy()

    def loss(free):
        a1, a2, b1, b2, g11, g12, g22 = free
        top = np.array([[g11, g12, -g11 - g12], [g12, g22, -g12 - g22]])
        gamma = np.vstack([top, -top.sum(axis=0)])
        alpha, beta = np.array([a1, a2, 1 - a1 - a2]), np.array([b1, b2, -b1 - b2])
        errors = (w - shares_at(p, x, 0, alpha, beta, gamma))[:, :2]
        return 150 * (2 + 2 * np.log(2 * np.pi) + np.log(np.linalg.det(errors.T @ errors / 300)))

    best, found = minimize(loss, [0.3, 0.3, 0, 0, 0, 0, 0], jac="3-point"), fit(frame)
    assert found.log_likelihood == pytest.approx(-best.fun, abs=1e-7)
    ours = [*found.alpha[:2], *found.beta[:2], *found.gamma.to_numpy()[[0, 0, 1], [0, 1, 1]]]
    assert ours == pytest.approx(best.x, abs=1e-6)


@pytest.mark.parametrize("restrictions", ["symmetry", "homogeneity", "adding_up"])
def test_exact_quaids_budgets_give_their_parameters(restrictions):
    frame = households(200, noise=0, children=True, curve=LAMBDA)
    found = fit(frame, system="quaids", characteristics="children", restrictions=restrictions)
    truth = {"alpha": ALPHA, "beta": BETA, "gamma": GAMMA, "lambda": LAMBDA}
    for name, values in (truth | {"delta": DELTA[:, None]}).items():
        assert found.coefficient(name).to_numpy() == pytest.approx(values, abs=1e-8)


def test_exact_aids_budgets_give_theirs():
    assert fit(households(100, noise=0)).gamma.to_numpy() == pytest.approx(GAMMA, abs=1e-8)


def test_elasticities_are_those_of_the_demand_functions():
    frame = households(400, noise=0, curve=LAMBDA)
    frame["rich"] = np.where(frame["x"] > 400, "rich", "poor")
    rich = frame[frame["rich"] == "rich"]
    p, x, weight = rich[PRICES].to_numpy(), rich["x"].to_numpy(), rich["weight"].to_numpy()
    mean_p, mean_x = (np.exp(np.average(np.log(v), 0, weight))[None] for v in (p, x))

    def slopes(p, x, weight):
        def log_demand(step):
            spent = shares_at(p * np.exp(step[1:]), x * np.exp(step[0]), curve=LAMBDA) * x[:, None]
            return np.log(weight @ spent) + step[0] - step[1:]

        return np.column_stack([log_demand(h) - log_demand(-h) for h in 1e-5 * np.eye(4)]) / 2e-5

    cases = [(False, slopes(mean_p, mean_x, [1]), 1e-7), (True, slopes(p, x, weight), 1e-3)]
    for aggregate, expected, within in cases:
        found = fit(frame, system="quaids", weights="weight", groups="rich", aggregate=aggregate)
        ours = [found.elasticity(name, "rich") for name in ("expenditure", "uncompensated")]
        assert np.column_stack(ours) == pytest.approx(expected, abs=within)
        slutsky = found.elasticity("compensated", "rich").mul(
            found.elasticity("share", "rich"), axis=0
        )
        assert slutsky.to_numpy() == pytest.approx(slutsky.T.to_numpy(), abs=1e-9)


def test_intervals_cover_the_truth_only_when_they_know_of_the_clusters():
    scores = {None: [], "village": []}
    truth = np.concatenate([ALPHA, BETA, GAMMA.ravel()])
    for seed in range(60):
        frame = households(800, seed, shared=0.03)
        for cluster, found in scores.items():
            rows = fit(frame, weights="weight", cluster=cluster).coefficients
            found.append((rows["value"] - truth) / rows["standard_error"])
    covered = {cluster: (np.abs(found) < 1.96).mean() for cluster, found in scores.items()}
    assert 0.91 < covered["village"] < 0.98
    assert covered[None] < 0.8


def test_engel_curves_are_least_squares_with_the_textbook_survey_errors():
    frame = households(600, shared=0.02).assign(stratum=lambda f: f["village"] // 20)
    frame["village"] %= 20  # numbered anew in each stratum
    options = {"weights": "weight", "cluster": "village", "stratum": "stratum"}
    found = demand_system(frame, GOODS, expenditure="x", system="engel", **options)
    x, w = np.column_stack([np.ones(600), np.log(frame["x"])]), frame["weight"].to_numpy()
    bread = np.linalg.inv(x.T * w @ x)
    line = bread @ (x.T * w @ frame["meat"])
    totals = (x.T * w * (frame["meat"].to_numpy() - x @ line)).T.reshape(3, 20, 10, 2).sum(axis=2)
    error = np.sqrt((bread @ sum(20 * np.cov(part.T) for part in totals) @ bread)[1, 1])
    assert [found.alpha["meat"], found.beta["meat"]] == pytest.approx(line, rel=1e-9)
    assert found.coefficient("beta", "standard_error")["meat"] == pytest.approx(error, rel=1e-6)
    assert found.covariance.loc[("beta", "meat", ""), ("beta", "meat", "")] == pytest.approx(
        error**2
    )

    again = demand_system(frame, GOODS[::-1], expenditure="x", system="engel", **options)
    first, second = joint_loadings([found, again])
    assert first[3:] == pytest.approx(second[:2:-1], abs=1e-8)
    assert np.linalg.norm(first, axis=1) == pytest.approx(found.elasticities["standard_error"])


def test_a_weight_of_two_is_a_household_twice():
    frame = households(200).assign(weight=lambda f: f.index % 3)
    twice = frame.loc[frame.index.repeat(frame["weight"])]
    weighted = fit(frame, weights="weight")
    assert weighted.gamma.to_numpy() == pytest.approx(fit(twice).gamma.to_numpy(), abs=1e-7)
    assert weighted.notes == ["67 households have a weight of zero, and do not count."]


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.sampled_from(list(permutations(range(3)))), st.floats(0.01, 1000))
def test_neither_the_order_of_goods_nor_the_currency_matters(order, rate):
    frame = households(200)
    expected = fit(frame)
    frame[["x", *PRICES]] *= rate
    goods, prices = ([names[i] for i in order] for names in (GOODS, PRICES))
    found = demand_system(frame, goods, prices, "x", alpha0=5)
    assert found.log_likelihood == pytest.approx(expected.log_likelihood, abs=1e-8)
    assert np.allclose(found.gamma.loc[GOODS, GOODS], expected.gamma, atol=1e-7)


def test_the_les_with_prices_and_from_spending_alone():
    beta, gamma, frame = np.array([0.2, 0.3, 0.5]), np.array([40.0, 5.0, 15.0]), households(300)

    def budgets(p):
        spent = p * gamma + np.outer(frame["x"] - (p * gamma).sum(axis=1), beta)
        return frame.assign(**dict(zip(GOODS, spent.T / frame["x"].to_numpy(), strict=True)))

    found = fit(budgets(frame[PRICES].to_numpy()), system="les")
    assert [*found.beta, *found.gamma] == pytest.approx([*beta, *gamma], abs=1e-7)

    alone, mean = budgets(np.ones((300, 3))), frame["x"].mean()
    found = fit(alone, None, system="les")
    assert found.gamma is None and "Frisch" in found.notes[0]
    assert list(found.elasticity()) == pytest.approx(beta * mean / (gamma + beta * (mean - 60)))
    found = fit(alone, None, system="les", frisch=-mean / (mean - 60))
    assert list(found.gamma) == pytest.approx(gamma)
    own = -1 + (1 - beta) * gamma / (gamma + beta * (mean - 60))
    assert np.diag(found.elasticity("uncompensated")) == pytest.approx(own)


@pytest.mark.parametrize("name", ["quaids", "les", "censored"])
def test_derivatives_agree_with_differences(name):
    rng = np.random.default_rng(1)
    at = Budgets(rng.normal(0, 0.3, (5, 3)), rng.normal(1, 0.5, 5), rng.normal(1, 1, (5, 2)))
    system = AlmostIdeal(3, 2, True, "symmetry", 0.5)
    others = {"les": LinearExpenditure(3, 2, True), "censored": Censored(system, [0, 2], 1, at)}
    system = others.get(name, system)
    free = rng.normal(0, 0.2, system.size)
    steps = 1e-6 * np.eye(system.size)
    differences = [system.shares(free + h, at) - system.shares(free - h, at) for h in steps]
    assert system.slopes(free, at) == pytest.approx(np.stack(differences, -1) / 2e-6, abs=1e-7)


def test_two_steps_see_through_zero_purchases_and_count_the_first_steps_error():
    scores = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        log_x, near, luck = rng.normal(0, 1, (3, 1500))
        wanted = 0.3 + 0.03 * log_x + 0.03 * luck + rng.normal(0, 0.01, 1500)
        meat = wanted * (0.3 + 0.8 * log_x + 0.8 * near + luck > 0)
        frame = pd.DataFrame({"meat": meat, "rest": 1 - meat, "x": np.exp(log_x), "near": near})
        options = {"expenditure": "x", "system": "engel", "characteristics": "near"}
        found = demand_system(frame, ["meat", "rest"], zeros="two_step", **options)
        index = 0.3 + 0.8 * log_x.mean() + 0.8 * near.mean()
        share = norm.cdf(index) * (0.3 + 0.03 * log_x.mean()) + 0.03 * norm.pdf(index)
        scores.append(
            [
                (get(name)["meat"] - true) / get(name, show="standard_error")["meat"]
                for get, name, true in (
                    (found.coefficient, "beta", 0.03),
                    (found.elasticity, "share", share),
                )
            ]
        )
    naive = demand_system(frame, ["meat", "rest"], **options)
    assert naive.beta["meat"] > 0.06 and "buy none of meat" in naive.notes[0]
    assert np.abs(np.mean(scores, axis=0)).max() < 0.5
    assert np.std(scores, axis=0) == pytest.approx(1, abs=0.3)


def test_unit_values_lose_their_quality():
    frame = households(300)
    frame["x"] *= np.exp(frame["village"] / 20)  # richer villages buy better grain
    frame["paid"] = (frame["p1"] * frame["x"] ** 0.2).mask(
        (frame.index % 3 == 0) | (frame.index < 10)
    )
    prices = cluster_prices(frame, ["paid"], "village", "x")
    assert prices.attrs["quality"] == {"paid": pytest.approx(0.2)}
    level = np.exp(0.2 * np.log(frame["x"]).mean())
    assert list(prices["paid"][10:]) == pytest.approx(list(level * frame["p1"][10:]))
    usual = np.exp(np.log(frame["p1"][frame["paid"].notna()]).mean())
    assert list(prices["paid"][:10]) == pytest.approx([level * usual] * 10)
    assert "paid (3.3%)" in prices.attrs["notes"][0]


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (households(gamma=4 * GAMMA), {}, 'break concavity for "all".*rises with its own price'),
        (households(40), {}, "40 households are few observations"),
        (households(100), {"cluster": "village"}, "only 10 clusters"),
    ],
)
def test_what_is_doubtful_is_a_warning(frame, options, message):
    with pytest.warns(UserWarning, match=message) as caught:
        found = fit(frame, **options)
    assert found.warnings == [str(warning.message) for warning in caught]
    assert found.concave == ("concavity" not in message)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda f: f[:6], {}, "too few observations: 6 households"),
        (lambda f: f[:0], {}, "too few observations: 0 households"),
        (lambda f: f.assign(p1=2.0, p2=1.0, p3=3.0), {}, "no variation in prices"),
        (lambda f: f.assign(p2=np.float32(1.1 * f["p1"])), {}, 'no variation in prices.*"p[12]"'),
        (lambda f: f.assign(x=100.0), {}, '"x" is the same for all'),
        (lambda f: f.assign(p1=np.log(f["p1"])), {}, '"p1" is not above zero.*not logarithms'),
        (lambda f: f.assign(x=f["x"].mask(f.index == 7)), {}, r'"x" is missing.*first at row 7'),
        (lambda f: f.assign(meat=100 * f["meat"]), {}, "do not add up to 1"),
        (lambda f: f.assign(meat=0.0), {}, '"meat" is 0 for every household'),
        (
            lambda f: f.assign(meat=f["grain"] / 2, other=1 - 1.5 * f["grain"]),
            {"prices": None, "system": "engel"},
            "fixed proportions",
        ),
        (lambda f: f.drop(columns="p3"), {}, 'no column "p3"'),
        (lambda f: f.to_numpy(), {}, "DataFrame"),
        (lambda f: f, {"characteristics": "children"}, '"children" is the same for all'),
        (lambda f: f, {"cluster": "children"}, "two or more clusters"),
        (lambda f: f, {"system": "quads"}, 'Did you mean "quaids"'),
        (lambda f: f, {"prices": None}, "aids needs `prices`"),
        (lambda f: f, {"prices": PRICES[:2]}, "3 `shares` but 2 `prices`"),
        (lambda f: f, {"frisch": -2}, "for les without `prices`"),
    ],
)
def test_what_cannot_be_estimated_is_refused(change, options, message):
    with pytest.raises(InputError, match=message):
        fit(change(households(100)), **options)
