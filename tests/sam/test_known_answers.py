"""Answers that others have published or computed, and closed forms."""

import json

import numpy as np
import pandas as pd
import pytest

from equisam.io import read_matrix
from equisam.sam import balance, gras

ENGINES = pytest.mark.parametrize("engine", ["cvxpy", "newton"])


@ENGINES
def test_mozambique(shared_data, engine):
    prior = read_matrix(shared_data / "sams" / "mozambique_macro.csv").frame
    result = balance(prior, engine=engine)
    assert result.objective == pytest.approx(45.508911, abs=5e-7)
    assert result.sam.to_numpy().sum() == pytest.approx(74012.0570, abs=5e-5)
    cells = [result.sam.at[cell] for cell in [("COM", "HOU"), ("HOU", "FAC"), ("CAP", "GOV")]]
    assert cells == pytest.approx([6810.1458, 6088.0793, -313.2130], abs=5e-5)


def test_mozambique_by_command(shared_data, equisam):
    printed = equisam("balance", shared_data / "sams" / "mozambique_macro.csv", "-o", "out.csv")
    assert "(ECOS + Newton); objective 45.508911" in printed
    written = pd.read_csv("out.csv", index_col=0)
    assert written.at["COM", "HOU"] == pytest.approx(6810.1458, abs=5e-5)


@ENGINES
def test_the_standard_gras_example(shared_data, engine):
    case = json.loads((shared_data / "cases" / "gras_3x4.json").read_text(encoding="utf-8"))
    rows, columns = pd.Series(case["row_totals"]), pd.Series(case["col_totals"])
    result = gras(pd.DataFrame(case["prior"]), rows, columns, engine=engine)
    np.testing.assert_allclose(result.sam, case["answer"], rtol=1e-6, atol=1e-6)


@ENGINES
def test_sambal_with_unknown_cells_and_estimated_totals(shared_data, equisam, engine):
    cells, totals = (shared_data / "cases" / f"sambal_{part}.csv" for part in ("cells", "totals"))
    options = ["--unknown-blanks", "--totals", totals, "--soft-totals", "--engine", engine]
    printed = equisam("balance", cells, *options, "-o", "out.csv")
    assert "objective 3.968220" in printed
    assert "Unknown cells, as estimated" in printed

    sam = pd.read_csv("out.csv", index_col=0)
    known = pd.read_csv(cells, index_col=[0, 1])["value"].dropna()
    stated = pd.read_csv(totals, index_col=0)["value"].dropna()
    misses = ((sam.stack()[known.index.tolist()].to_numpy() - known) ** 2 / known).sum()
    misses += ((sam.sum(axis=1) - stated) ** 2 / stated).sum()
    assert misses == pytest.approx(3.968220, abs=5e-7)
    np.testing.assert_allclose(sam.sum(axis=0), sam.sum(axis=1), rtol=1e-12)


@ENGINES
@pytest.mark.parametrize(
    ("options", "mean"),
    [
        ({}, 6.0),
        ({"method": "least_squares"}, 2 / (1 / 4 + 1 / 9)),
        ({"method": "gras"}, 6.5),
    ],
    ids=["geometric", "harmonic", "arithmetic"],
)
def test_two_accounts_meet_at_a_mean(engine, options, mean):
    prior = pd.DataFrame([[0, 4], [9, 0]], index=["a", "b"], columns=["a", "b"])
    result = balance(prior, engine=engine, **options)
    np.testing.assert_allclose(result.sam, [[0, mean], [mean, 0]], rtol=1e-13)


def test_gras_on_positive_cells_is_ras():
    random = np.random.default_rng(0)
    prior, truth = random.uniform(1, 9, (2, 3, 5))
    scaled = prior.copy()
    for _ in range(200):
        scaled *= (truth.sum(axis=1) / scaled.sum(axis=1))[:, None]
        scaled *= truth.sum(axis=0) / scaled.sum(axis=0)
    result = gras(pd.DataFrame(prior), pd.Series(truth.sum(axis=1)), pd.Series(truth.sum(axis=0)))
    np.testing.assert_allclose(result.sam, scaled, rtol=1e-12)
