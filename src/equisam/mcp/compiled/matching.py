"""Graph algorithms on the pattern of a sparse matrix."""

import numpy as np
from scipy.sparse import csgraph, csr_array


def pattern(
    rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int], data: np.ndarray | None = None
) -> csr_array:
    """A matrix with the 32-bit indices that SciPy's graph routines need."""
    entries = np.ones(len(rows)) if data is None else data
    return csr_array((entries, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


def reachable(links: csr_array, sources: np.ndarray) -> np.ndarray:
    """A mask of the nodes that can be reached from any source, the sources included."""
    size = links.shape[0]
    targets = np.concatenate([links.indices, sources]).astype(np.int32)
    starts = np.append(links.indptr, len(targets)).astype(np.int32)
    rooted = csr_array((np.ones(len(targets)), targets, starts), shape=(size + 1, size + 1))
    mask = np.zeros(size + 1, dtype=bool)
    mask[csgraph.breadth_first_order(rooted, size, return_predecessors=False)] = True
    return mask[:size]


def surplus_rows(matrix: csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The rows that a largest matching leaves out, and all rows that could be left out instead.

    The second set is the overdetermined part of the Dulmage-Mendelsohn decomposition.
    """
    size = matrix.shape[0]
    row_of = csgraph.maximum_bipartite_matching(matrix, perm_type="row")
    left_out = np.setdiff1d(np.arange(size), row_of)
    if not len(left_out):
        return left_out, left_out
    rows, columns = matrix.nonzero()
    matched = row_of[columns] >= 0
    rivals = pattern(rows[matched], row_of[columns[matched]], (size, size))
    return left_out, np.flatnonzero(reachable(rivals, left_out))


def heaviest_matching(
    rows: np.ndarray, columns: np.ndarray, entries: np.ndarray, size: int
) -> np.ndarray:
    """The column for each row that maximises the product of the matched |entries|."""
    logs = np.log2(np.clip(np.nan_to_num(np.abs(entries)), 1e-30, 1e30))
    # Whole-number costs: with nearly tied fractions the auction in SciPy's routine can crawl.
    costs = 1 + np.round(2 * (logs.max() - logs))
    return csgraph.min_weight_full_bipartite_matching(pattern(rows, columns, (size, size), costs))[
        1
    ]
