import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from equisam.mcp.solvers import factorise, fronts


def network(seed, periods=60, places=12):
    """A monotone matrix on two separate grids, with tiny pivots as in an interior-point method."""
    random = np.random.default_rng(seed)
    grid = sparse.kronsum(sparse.eye_array(places, k=1), sparse.eye_array(periods, k=1))
    links = sparse.block_diag([grid, grid], format="csr")
    links.data = random.normal(size=links.nnz)
    diagonal = sparse.diags_array(10 ** random.uniform(-5, 1, links.shape[0]))
    return sparse.csc_array(links - links.T + diagonal)


@pytest.mark.parametrize("core_share", [0.05, 0.5, 0.95])
def test_any_core_gives_the_solution(core_share):
    matrix, random = network(0), np.random.default_rng(1)
    right = random.normal(size=matrix.shape[0])
    graph = sparse.csr_array(abs(matrix))
    solve = fronts.Fronts(graph, random.random(len(right)) < core_share).factorise(matrix)
    assert solve(right) == pytest.approx(spsolve(matrix, right), rel=1e-6, abs=1e-6)


def test_a_layout_uses_fronts_when_they_pay(monkeypatch):
    matrix = network(2).tocoo()
    size = matrix.shape[0]
    monkeypatch.setattr(factorise, "_LEAST_FOR_FRONTS", 0)
    assert factorise.Layout(matrix.row, matrix.col, np.arange(size))._fronts is None
    monkeypatch.setattr(fronts, "_LEAST_WORK", 0)
    monkeypatch.setattr(fronts, "_DENSE_SPEED", np.inf)
    layout = factorise.Layout(matrix.row, matrix.col, np.arange(size))
    assert layout._fronts is not None
    wanted = np.linspace(1, 2, size)
    assert layout.factorise(matrix.data, 0.0)(matrix @ wanted) == pytest.approx(wanted)
