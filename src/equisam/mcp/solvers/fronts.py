"""LU without a search for pivots, for a large matrix whose factors have a dense core.

In a network over many periods, a fifth of the unknowns take nearly all the work. SuperLU removes
the others. The core is then put in order along its longest extent, which is time, and swept by a
dense front (Irons 1970), so that the work is done by matrix products.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import eigsh, splu

_PANEL = 96
_LONGEST_SPARSE_COLUMNS = (4, 6, 12)  # each is tried as the line between the core and the rest
_LEAST_WORK = 2e8  # multiplications; below this SuperLU is as fast
_DENSE_SPEED = 2.0  # a front may take this many times SuperLU's multiplications, and still gain


def diagonal_lu(matrix: csc_array, threshold: float = 0.0) -> Any:
    """SuperLU in the order given, leaving the diagonal only for a pivot under the threshold."""
    return splu(
        matrix,
        permc_spec="NATURAL",
        diag_pivot_thresh=threshold,
        relax=1,
        panel_size=4,
        options={"SymmetricMode": True},
    )


class _Panel(NamedTuple):
    own: slice
    later: np.ndarray
    factors: np.ndarray
    below: np.ndarray
    beside: np.ndarray


def plan_fronts(dominant: csc_array) -> "Fronts | None":
    """Fronts for matrices with this one's pattern and order of pivots, if they would be faster."""
    trial = diagonal_lu(dominant)
    lengths = np.diff(trial.L.indptr)[trial.perm_c].astype(float)
    if lengths @ lengths < _LEAST_WORK:
        return None
    graph = csr_array(abs(dominant) + abs(dominant.T))
    plans = (Fronts(graph, lengths > longest) for longest in _LONGEST_SPARSE_COLUMNS)
    best = min(plans, key=lambda plan: plan.work)
    return best if best.work < _DENSE_SPEED * (lengths @ lengths) else None


class Fronts:
    def __init__(self, graph: csr_array, in_core: np.ndarray) -> None:
        self.rest, core = np.flatnonzero(~in_core), np.flatnonzero(in_core)
        # Two unknowns of the core are linked if a connected part of the rest touches both.
        _, part = connected_components(graph[self.rest][:, self.rest], directed=False)
        members = csr_array((np.ones(len(part)), (np.arange(len(part)), part)))
        touches = graph[core][:, self.rest] @ members
        links = csr_array(graph[core][:, core] + touches @ touches.T)
        links.data[:] = 1.0
        order = _lengthwise(links)
        self.core, links = core[order], links[order][:, order]
        joins = np.minimum.reduceat(links.indices, links.indptr[:-1])
        self.fronts = [
            start + np.flatnonzero(joins[start:] < start + _PANEL)
            for start in range(0, len(core), _PANEL)
        ]
        self.work = sum(_PANEL * (len(front) - _PANEL / 2) ** 2 for front in self.fronts)

    def factorise(self, matrix: csc_array) -> Callable[[np.ndarray], np.ndarray] | None:
        """A function that solves for one right-hand side, or None if a pivot is zero."""
        outer, inner = len(self.rest), len(self.core)
        middle, last = slice(outer, outer + inner), slice(outer + inner, None)
        sparse = diagonal_lu(self._unfolded(matrix))
        if not np.array_equal(sparse.perm_r, sparse.perm_c):
            return None
        schur = sparse.U[:, sparse.perm_c[last]].tocsr()[sparse.perm_c[middle]]
        panels = self._sweep(schur.tocoo())
        if panels is None:
            return None

        def solve(right: np.ndarray) -> np.ndarray:
            long = np.concatenate([right[self.rest], right[self.core], np.zeros(inner)])
            long[last] = _substitute(panels, sparse.solve(long)[middle])
            answer = np.empty(len(right))
            answer[self.rest], answer[self.core] = sparse.solve(long)[:outer], long[last]
            return answer

        return solve

    def _unfolded(self, matrix: csc_array) -> csc_array:
        """[[A, B], [C, D]] as [[A, 0, B], [C, I, D], [0, 0, I]], whose U holds D - C A⁻¹ B."""
        outer, inner, entries = len(self.rest), len(self.core), matrix.tocoo()
        place = np.empty(outer + inner, dtype=np.int32)
        place[np.concatenate([self.rest, self.core])] = np.arange(outer + inner)
        rows, columns = place[entries.row], place[entries.col]
        columns[columns >= outer] += inner
        ones = np.arange(outer, outer + 2 * inner, dtype=np.int32)
        cells = (np.concatenate([rows, ones]), np.concatenate([columns, ones]))
        return csc_array((np.concatenate([entries.data, np.ones(2 * inner)]), cells))

    def _sweep(self, schur: Any) -> list[_Panel] | None:
        due = np.minimum(schur.row, schur.col) // _PANEL
        by_panel = np.split(np.argsort(due), np.cumsum(np.bincount(due))[:-1])
        if len(by_panel) < len(self.fronts):
            return None
        # Each front ends with a row and column of zeros, which the next one's newcomers copy.
        spare = len(self.core)
        panels, place, left = [], np.full(spare + 1, -1), np.zeros((1, 1))
        for members, entering in zip(self.fronts, by_panel, strict=True):
            size, members = min(_PANEL, len(members)), np.append(members, spare)
            front = left.take(place[members], axis=0).take(place[members], axis=1)
            place[members] = np.arange(len(members))
            front[place[schur.row[entering]], place[schur.col[entering]]] += schur.data[entering]
            place[members] -= size
            place[spare] = -1
            factors = _unpivoted_lu(front[:size, :size])
            if not np.isfinite(factors).all():
                return None
            beside = blas.dtrsm(1.0, factors, front[:size, size:], lower=1, diag=1)
            below = blas.dtrsm(1.0, factors, front[size:, :size], side=1)
            left = blas.dgemm(-1.0, beside, below, 1.0, front[size:, size:].T, 1, 1).T
            own = slice(members[0], members[0] + size)
            panels.append(_Panel(own, members[size:], factors, below, beside))
        return panels


def _unpivoted_lu(block: np.ndarray) -> np.ndarray:
    """L and U in one array. LAPACK would swap rows, which here loses accuracy."""
    size, half = len(block), len(block) // 2
    if size <= 24:
        # Rows that shrink steeply give it no cause to, and powers of two scale without rounding.
        weights = np.ldexp(1.0, 40 * (half - np.arange(size)))[:, None]
        factors, swaps, _ = lapack.dgetrf(block * weights)
        if (swaps == np.arange(size)).all():
            return factors * np.where(np.tri(size, k=-1), weights.T / weights, 1 / weights)
    factors = np.empty((size, size), order="F")
    first = factors[:half, :half] = _unpivoted_lu(block[:half, :half])
    beside = factors[:half, half:] = blas.dtrsm(1.0, first, block[:half, half:], lower=1, diag=1)
    below = factors[half:, :half] = blas.dtrsm(1.0, first, block[half:, :half], side=1)
    factors[half:, half:] = _unpivoted_lu(block[half:, half:] - below @ beside)
    return factors


def _substitute(panels: list[_Panel], x: np.ndarray) -> np.ndarray:
    x = np.append(x, 0.0)
    for panel in panels:
        x[panel.own] = blas.dtrsv(panel.factors, x[panel.own], lower=1, diag=1)
        x[panel.later] -= panel.below @ x[panel.own]
    for panel in reversed(panels):
        x[panel.own] = blas.dtrsv(panel.factors, x[panel.own] - panel.beside @ x[panel.later])
    return x[:-1]


def _lengthwise(links: csr_array) -> np.ndarray:
    """An order with a narrow front: each connected part by its Fiedler vector."""
    count, part = connected_components(links, directed=False)
    position = np.zeros(len(part))
    for members in (np.flatnonzero(part == number) for number in range(count)):
        if len(members) > _PANEL:
            own = links[members][:, members]
            scale = diags_array(own.sum(axis=1) ** -0.5)
            guess = np.linspace(1, 2, len(members))
            vectors = eigsh(scale @ own @ scale, 2, which="LA", v0=guess, tol=1e-6)[1]
            position[members] = scale @ vectors[:, 0]
    return np.lexsort((position, part))
