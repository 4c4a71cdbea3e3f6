"""Linear systems J + D, for a nonnegative diagonal D on the pairs.

For a monotone problem, such as the optimality conditions of a linear or quadratic programme,
J + D + εI has a positive definite symmetric part. It can then be factorised in any order with
no pivoting, which keeps the factors as sparse as a Cholesky factor. Iterative refinement takes
out the effect of ε. Where that fails, the problem is not of this kind, and pivoting takes over.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from equisam.mcp.compiled.matching import pattern
from equisam.mcp.compiled.structure import Structure
from equisam.mcp.solvers.factorise import Layout, LinearSolver
from equisam.mcp.solvers.problem import Problem, layout_of

_REFINEMENTS = 8
_TOO_MANY_TO_PIVOT = 2000
# A solve whose relative residual stays above this has failed.
_ACCEPTABLE = 1e-2


class PairedSystem:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.pattern = problem.structure.jacobian
        self._starts = np.searchsorted(self.pattern.rows, np.arange(self.pattern.shape[0] + 1))
        self._layout = _paired_layout(problem.structure)
        self._signs: np.ndarray | None = None

    def matrix(self, entries: np.ndarray) -> csr_array:
        return csr_array((entries, self.pattern.columns, self._starts), shape=self.pattern.shape)

    def signs(self, jacobian: np.ndarray) -> np.ndarray:
        """-1 for each paired equality written the way round that is not monotone, else 1."""
        if self._signs is None:
            pairs, size = self.problem.structure.pairs, self.pattern.shape[0]
            oriented = np.zeros(size)
            oriented[:pairs] = self.problem.structure.complementary[:pairs]
            matrix = self.matrix(jacobian)
            mirrored = (matrix.multiply(matrix.T) @ oriented)[:pairs]
            own = jacobian[self.pattern.diagonal]
            backwards = np.where(own != 0, own < 0, mirrored > 0) & (oriented[:pairs] == 0)
            self._signs = np.where(backwards, -1.0, 1.0)
        return self._signs

    def solver(
        self, jacobian: np.ndarray, diagonal: np.ndarray, held: np.ndarray, regularisation: float
    ) -> LinearSolver:
        """Solves (J + D) step = right, except that step = 0 where `held`; NaN if it cannot."""
        pairs, size = self.problem.structure.pairs, self.problem.size
        moving = np.ones(self.pattern.shape[0])
        moving[:size] = ~held
        entries = jacobian * moving[self.pattern.rows] * moving[self.pattern.columns]
        entries[self.pattern.diagonal] += np.where(held, 1.0, diagonal)[:pairs]
        # Rows with a huge barrier term would otherwise dominate every norm and pivot test.
        weights = np.ones(len(moving))
        weights[:size] = 1 / (1 + np.where(held, 0.0, diagonal))
        exact = self.matrix(entries * weights[self.pattern.rows])
        shift = np.zeros(len(entries))
        shift[self.pattern.diagonal] = self.signs(jacobian)
        remedies = self._remedies(regularisation)

        def factorise() -> tuple[csr_array, LinearSolver | None] | None:
            for epsilon, threshold in remedies:
                self.problem.iterations += 1
                shifted = (entries + epsilon * shift) * weights[self.pattern.rows]
                return self.matrix(shifted), self._layout.factorise(shifted, threshold)
            return None

        current = factorise()

        def solve(right: np.ndarray) -> np.ndarray:
            nonlocal current
            padded = np.zeros(len(moving))
            padded[:size] = np.where(held, 0.0, right) * weights[:size]
            while current:
                matrix, factors = current
                if factors is not None:
                    step = factors(padded)
                    if np.abs(padded - matrix @ step).max() <= _ACCEPTABLE * np.abs(padded).max():
                        return _refine(exact, factors, padded, step)[:size]
                current = factorise()
            return np.full(size, np.nan)

        return solve

    def _remedies(self, regularisation: float) -> Iterator[tuple[float, float]]:
        """ε and the pivot threshold, to try in turn until the factors are accurate."""
        structure = self.problem.structure
        if structure.pairs >= _TOO_MANY_TO_PIVOT:
            # Pivoting ruins the order: one factorisation then takes as long as a hundred.
            yield from ((regularisation * factor, 0.0) for factor in (1, 30, 1000))
            if structure.pairs == self.problem.size:
                return
        yield from ((regularisation, threshold) for threshold in (1e-10, 1e-4, 0.1))


def _refine(
    matrix: csr_array, factors: LinearSolver, right: np.ndarray, step: np.ndarray
) -> np.ndarray:
    left = right - matrix @ step
    for _ in range(_REFINEMENTS):
        size = np.abs(left).max()
        if size <= 1e-10 * np.abs(right).max():
            break
        better = step + factors(left)
        left = right - matrix @ better
        if np.abs(left).max() < size:
            step = better
        if not np.abs(left).max() < size / 2:
            break
    return step


def _paired_layout(structure: Structure) -> Layout:
    """Each pair and lifted node pivots on its own diagonal, if the other equations allow it."""
    if "paired" not in structure.layouts:
        jacobian, first, stop = structure.jacobian, structure.pairs, len(structure.unknowns)
        match = np.arange(jacobian.shape[0])
        if first < stop:
            rest = pattern(jacobian.rows, jacobian.columns, jacobian.shape)[first:stop, first:stop]
            found = maximum_bipartite_matching(rest, perm_type="column")
            if (found < 0).any() or 2 * first < stop:
                return layout_of(structure)
            match[first:stop] = first + found
        structure.layouts["paired"] = Layout(jacobian.rows, jacobian.columns, match)
    return structure.layouts["paired"]
