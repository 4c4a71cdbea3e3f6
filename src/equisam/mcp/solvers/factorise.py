"""Sparse LU of Newton matrices, with the pivot order worked out once for each closure.

Equations are matched to variables so that large entries lie on the diagonal, and both are then
ordered by minimum degree. SuperLU keeps that order unless a pivot is too small.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import spilu

from equisam.mcp.solvers.fronts import Fronts, diagonal_lu, plan_fronts

LinearSolver = Callable[..., np.ndarray]

_LEAST_FOR_FRONTS = 10_000


class Layout:
    """Where each entry of a fixed pattern goes in the permuted matrix."""

    def __init__(self, rows: np.ndarray, columns: np.ndarray, column_of_row: np.ndarray) -> None:
        size = self.size = len(column_of_row)
        self.column_place = _minimum_degree(column_of_row[rows], columns, size)
        self.row_place = self.column_place[column_of_row]
        rows, columns = self.row_place[rows], self.column_place[columns]
        self._order = np.argsort(columns * size + rows)
        self._indices = rows[self._order].astype(np.int32)
        self._starts = np.searchsorted(columns[self._order], np.arange(size + 1)).astype(np.int32)
        self._diagonal = np.flatnonzero((rows == columns)[self._order])

    def _matrix(self, data: np.ndarray) -> csc_array:
        matrix = csc_array((data, self._indices, self._starts), shape=(self.size, self.size))
        matrix.has_canonical_format = True
        return matrix

    @cached_property
    def _fronts(self) -> Fronts | None:
        if self.size < _LEAST_FOR_FRONTS:
            return None
        diagonal = 2.0 * self.size * eye_array(self.size, format="csc")
        return plan_fronts(self._matrix(np.ones(len(self._order))) + diagonal)

    @cached_property
    def _row_at(self) -> np.ndarray:
        return np.argsort(self.row_place)

    def factorise(
        self, entries: np.ndarray, threshold: float, shift: float = 0.0
    ) -> LinearSolver | None:
        """A function that solves with the matrix, or None if it is singular.

        `shift` moves the matched entries away from zero. A right-hand side may leave out the
        trailing rows, which are then zero, and its answer is cut to the same length. With a
        `threshold` of zero, the function takes only one whole right-hand side.
        """
        data = entries.take(self._order)
        if not np.isfinite(data).all():
            return None
        if shift:
            data[self._diagonal] += np.where(data[self._diagonal] < 0, -shift, shift)
        matrix = self._matrix(data)
        try:
            if not threshold and self._fronts and (by_fronts := self._fronts.factorise(matrix)):
                return lambda right: by_fronts(right[self._row_at])[self.column_place]
            factors = diagonal_lu(matrix, threshold)
        except RuntimeError:
            return None

        def solve(right: np.ndarray, transposed: bool = False) -> np.ndarray:
            into, out_of = self.row_place, self.column_place
            if transposed:
                into, out_of = out_of, into
            padded = np.zeros((self.size, *right.shape[1:]))
            padded[into[: len(right)]] = right
            return factors.solve(padded, "T" if transposed else "N")[out_of[: len(right)]]

        return solve


def _minimum_degree(rows: np.ndarray, columns: np.ndarray, size: int) -> np.ndarray:
    """Each column's place in a fill-reducing order. SciPy gives it only with a factorisation."""
    indices = (rows.astype(np.int32), columns.astype(np.int32))
    matrix = csc_array((np.ones(len(rows)), indices), shape=(size, size))
    dominant = (matrix + 2.0 * size * eye_array(size, format="csc")).tocsc()
    # An incomplete factorisation that drops everything costs little more than the order itself.
    factors = spilu(
        dominant,
        drop_tol=1e3,
        fill_factor=2,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )
    return factors.perm_c.astype(np.int64)
