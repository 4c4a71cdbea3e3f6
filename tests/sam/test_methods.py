"""Each objective and kind of constraint, beside SciPy's SLSQP on the same problem."""

import numpy as np
import pandas as pd
import pytest

from equisam.errors import BalanceError, InputError
from equisam.sam import Control, balance, update

pytestmark = pytest.mark.parametrize("engine", ["cvxpy", "newton"])

IMPORTS = {("world", "c-food"): 1.0, ("world", "c-other"): 1.0}


def imports(cells):
    return np.asarray(cells)[-1].sum()


def entropy(prior, weights=None):
    start = prior.to_numpy()
    filled = start != 0
    weights = np.abs(start) if weights is None else np.asarray(weights)

    def cost(cells):
        z = cells[filled] / start[filled]
        return weights[filled] @ (z * np.log(z) - z + 1)

    return cost


def assert_same(result, reference):
    np.testing.assert_allclose(result.sam, reference.sam, rtol=2e-6)
    assert result.objective == pytest.approx(reference.objective, rel=1e-8)


def test_cross_entropy(noisy, optimum, engine):
    assert_same(balance(noisy, engine=engine), optimum(noisy, entropy(noisy)))


def test_less_reliable_cells_take_the_adjustment(noisy, optimum, engine):
    errors = noisy * 0 + 0.05
    errors[["hh-rural", "hh-urban"]] = 0.5
    result = balance(noisy, reliability=errors, engine=engine)
    assert_same(result, optimum(noisy, entropy(noisy, errors**-2)))
    moved, evenly = (
        (sam - noisy).abs()[["hh-rural", "hh-urban"]].to_numpy().sum()
        for sam in (result.sam, balance(noisy, reliability=0.05).sam)
    )
    assert moved > evenly


def test_cells_with_no_reliability_take_the_largest_and_it_is_said(noisy, engine):
    stated = pd.DataFrame({"a-farm": {"labor": 0.01, "capital": 0.2}})
    result = balance(noisy, reliability=stated, engine=engine)
    full = stated.reindex_like(noisy).fillna(0.2)
    np.testing.assert_allclose(result.sam, balance(noisy, reliability=full).sam, rtol=1e-10)
    assert "took the largest stated, 0.2" in result.notes[0]


def test_every_way_to_fix_a_cell_holds_it_exactly(noisy, optimum, engine):
    cell, held = ("labor", "a-farm"), noisy.at["labor", "a-farm"]
    reference = optimum(noisy, entropy(noisy), zero=[lambda cells: cells[4, 0] - held])
    marks = noisy == held
    for fixed in ([cell], {cell: held}, marks, noisy[marks]):
        result = balance(noisy, fixed=fixed, engine=engine)
        assert result.sam.at[cell] == held
        assert_same(result, reference)
    assert balance(noisy, reliability=0.1 * ~marks, engine=engine).sam.at[cell] == held


def test_a_cell_that_was_zero_can_be_fixed_at_a_value(noisy, engine):
    sam = balance(noisy, fixed={("hh-rural", "world"): 3.0}, engine=engine).sam
    assert sam.at["hh-rural", "world"] == 3.0
    np.testing.assert_allclose(sam.sum(axis=0), sam.sum(axis=1), rtol=1e-12)


def test_an_exact_control(noisy, optimum, engine):
    result = balance(noisy, controls=[Control("imports", IMPORTS, 125)], engine=engine)
    assert_same(result, optimum(noisy, entropy(noisy), zero=[lambda x: imports(x) - 125]))
    assert imports(result.sam) == pytest.approx(125, rel=1e-13)


@pytest.mark.parametrize(
    ("low", "high", "binds"),
    [(120, 130, True), (80, 100, True), (90, 130, False), (120, None, True), (None, 130, False)],
)
def test_a_bounded_control(noisy, optimum, engine, low, high, binds):
    control = Control("imports", IMPORTS, low=low, high=high)
    result = balance(noisy, controls=[control], engine=engine)
    limits = [lambda x: imports(x) - (low or 0), lambda x: (high or 999) - imports(x)]
    assert_same(result, optimum(noisy, entropy(noisy), positive=limits))
    assert result.controls["binds"].tolist() == [binds]


def test_a_soft_control(noisy, optimum, engine):
    control = Control("imports", IMPORTS, 125, standard_error=4)
    result = balance(noisy, controls=[control], engine=engine)
    distance = entropy(noisy)
    assert_same(result, optimum(noisy, lambda x: distance(x) + ((imports(x) - 125) / 4) ** 2 / 2))


def test_controls_that_repeat_each_other_do_no_harm(noisy, engine):
    exports = {("c-food", "world"): 1.0, ("c-other", "world"): 1.0, ("savings", "world"): 1.0}
    once = [Control("imports", IMPORTS, 125)]
    thrice = [*once, Control("exports", exports, 125), Control("limit", IMPORTS, high=125)]
    result = balance(noisy, controls=thrice, engine=engine)
    np.testing.assert_allclose(result.sam, balance(noisy, controls=once).sam, rtol=1e-10)


@pytest.mark.parametrize("method", ["cross_entropy", "least_squares"])
def test_a_dual_value_is_the_slope_of_the_objective(noisy, engine, method):
    below, at, above = (
        balance(noisy, totals={"world": total}, method=method, engine=engine)
        for total in (124.999, 125, 125.001)
    )
    slope = (above.objective - below.objective) / 0.002
    assert at.duals["row total of world"] == pytest.approx(slope, rel=1e-6)


def test_coefficient_entropy_is_that_of_robinson_cattaneo_and_el_said(island, optimum, engine):
    """They minimise Σ a ln(a / a⁰) over column coefficients, with every total known."""
    island.loc["savings", "gov"], island.loc["gov", "savings"] = 0.0, 5.0
    totals = island.sum().to_numpy()
    prior = island * np.random.default_rng(2).uniform(0.8, 1.2, island.shape)
    before, filled = (prior / prior.sum()).to_numpy(), (prior != 0).to_numpy()

    def cost(cells):
        after = (cells / totals)[filled]
        return after @ np.log(after / before[filled])

    # SLSQP needs independent constraints, and here several cells are whole rows or columns.
    unit = np.eye(len(prior))
    rows, columns = np.nonzero(filled)
    stated, free = (unit[rows] - unit[columns]).T[1:], []
    for account in range(len(prior)):
        more = np.vstack([stated, columns == account])
        if np.linalg.matrix_rank(more) == len(more):
            stated, free = more, [*free, account]
    reference = optimum(prior, cost, zero=[lambda x: (x.sum(axis=0) - totals)[free]])
    result = balance(prior, totals=island.sum(), method="coefficient_entropy", engine=engine)
    assert_same(result, reference)


@pytest.mark.parametrize("method", ["gras", "coefficient_entropy"])
def test_missing_totals_are_supplied_and_it_is_said(noisy, engine, method):
    result = balance(noisy, totals={"world": 125}, method=method, engine=engine)
    wanted = balance(noisy, totals={"world": 125}).sam.sum()
    np.testing.assert_allclose(result.sam.sum(), wanted, rtol=1e-10)
    assert "11 of the 12 accounts have no stated total" in result.notes[-1]


def test_a_soft_control_moves_the_totals_that_gras_takes(engine):
    prior = pd.DataFrame([[0, 4], [9, 0]], index=["a", "b"], columns=["a", "b"])
    control = Control("survey", {("a", "b"): 1.0}, 8, standard_error=0.01)
    sam = balance(prior, controls=[control], method="gras", engine=engine).sam
    assert sam.at["a", "b"] == pytest.approx(8, abs=0.01)


def test_least_squares(noisy, optimum, engine):
    start, filled = noisy.to_numpy(), (noisy != 0).to_numpy()
    reference = optimum(noisy, lambda x: ((x - start)[filled] ** 2 / np.abs(start[filled])).sum())
    assert_same(balance(noisy, method="least_squares", engine=engine), reference)


def test_unknown_cells_are_found_from_the_accounts(island, engine):
    prior = island.copy()
    for cell in [("savings", "gov"), ("hh-rural", "labor"), ("c-food", "world")]:
        prior.loc[cell] = np.nan
    result = balance(prior, method="least_squares", engine=engine)
    np.testing.assert_allclose(result.sam, island, rtol=1e-10)


def test_unknown_cells_that_nothing_determines_are_named(island, engine):
    island.loc[["hh-rural", "hh-urban"], ["labor", "capital"]] = np.nan
    with pytest.raises(BalanceError, match=r'do not determine .*\("hh-urban", "capital"\)'):
        balance(island, method="least_squares", engine=engine)


def test_least_squares_says_when_it_changes_a_sign(island, engine):
    control = Control("surplus", {("savings", "gov"): 1.0}, 2)
    result = balance(island, controls=[control], method="least_squares", engine=engine)
    assert 'changed the sign of ("savings", "gov")' in result.notes[0]


def test_least_squares_leaves_no_dust_in_a_cell_that_must_vanish(noisy, engine):
    noisy.loc["sink"], noisy["sink"] = 0.0, 0.0
    noisy.loc["sink", ["gov"]] = 0.7
    result = balance(noisy, method="least_squares", engine=engine)
    assert result.sam.at["sink", "gov"] == 0


@pytest.mark.parametrize("reliability", [None, 0.1])
def test_a_soft_total_is_weighted_as_a_cell_of_its_size(noisy, optimum, engine, reliability):
    result = balance(
        noisy, totals={"world": 125}, soft_totals=True, reliability=reliability, engine=engine
    )
    distance = entropy(noisy, reliability and noisy * 0 + 100)
    variance = 12.5**2 if reliability else 125
    reference = optimum(noisy, lambda x: distance(x) + (imports(x) - 125) ** 2 / variance / 2)
    assert_same(result, reference)


@pytest.mark.parametrize(
    "method", ["cross_entropy", "coefficient_entropy", "gras", "least_squares"]
)
def test_an_update_to_even_growth_scales_every_cell(island, engine, method):
    result = update(island, {"world": 165, "labor": 285}, method=method, engine=engine)
    np.testing.assert_allclose(result.sam, 1.5 * island, rtol=1e-10)


def test_an_update_meets_its_totals_in_any_unit(island, engine):
    totals = pd.Series({"world": 150.0, "labor": 200.0, "gov": 70.0})
    sam = update(island, totals, engine=engine).sam
    for sums in (sam.sum(axis=0), sam.sum(axis=1)):
        np.testing.assert_allclose(sums[totals.index], totals, rtol=1e-12)
    np.testing.assert_allclose(update(island, totals * 1000).sam, sam * 1000, rtol=1e-10)
    with pytest.raises(InputError, match="needs a nonzero total"):
        update(island, {}, engine=engine)
