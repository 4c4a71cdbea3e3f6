"""The sparse Jacobian of the equations, by one reverse sweep along precomputed paths.

∂F/∂x is the sum, over the paths from F down to x, of the product of the slopes on each path.
A price index over n goods that n demands use would make n² paths and a dense block. Such a node
y = g(x) is lifted: it gets a column of its own and the row dg - dy = 0. The Newton step in x is
unchanged, and the matrix stays as sparse as the model's own statement.
"""

import numpy as np
from scipy.sparse import csr_array, eye_array

from equisam.mcp.compiled.graph import CONSTANT, VARYING, Graph, Slopes, spans
from equisam.mcp.compiled.operations import OPERATIONS, SUM

# A shared node is lifted when expanding it at each use would add more paths than this.
_MOST_EXTRA_PATHS = 40


class Jacobian:
    """The pattern (`rows`, `columns`, sorted by row) and the entries at any point.

    Rows are `roots` and then the lifted nodes; columns are `unknowns` and then the lifted nodes.
    The pattern includes the diagonal of the rows `with_diagonal`, even where it is zero.
    """

    def __init__(
        self, graph: Graph, roots: np.ndarray, unknowns: np.ndarray, with_diagonal: np.ndarray
    ) -> None:
        live, self.lifted = _survey(graph, unknowns)
        column_of = np.full(len(graph), -1)
        column_of[np.concatenate([unknowns, self.lifted])] = np.arange(
            len(unknowns) + len(self.lifted)
        )
        self.shape = (len(roots) + len(self.lifted), len(unknowns) + len(self.lifted))
        edges = np.flatnonzero(live[graph.arguments] & live[graph.owners])
        counts = np.bincount(graph.owners[edges], minlength=len(graph))
        starts = np.cumsum(counts) - counts
        weighted = graph.codes[graph.owners[edges]] != SUM
        slope_of = np.cumsum(weighted) - 1
        self._slopes = Slopes(graph, edges[weighted])

        # Products along paths live in one array. Slot 0 holds 1, slot 1 holds -1, slot 2 holds 0.
        nodes = np.concatenate([roots, self.lifted])
        rows, slots = np.arange(len(nodes)), np.zeros(len(nodes), dtype=np.int64)
        ends = [
            (rows[len(roots) :], column_of[self.lifted], np.full(len(self.lifted), 1)),
            (with_diagonal, with_diagonal, np.full(len(with_diagonal), 2)),
        ]
        self._levels: list[tuple[slice, np.ndarray, np.ndarray]] = []
        self._slots = 3
        ended = (column_of[nodes] >= 0) & (rows < len(roots))
        while len(nodes):
            ends.append((rows[ended], column_of[nodes[ended]], slots[ended]))
            nodes, rows, slots = nodes[~ended], rows[~ended], slots[~ended]
            taken = spans(starts[nodes], counts[nodes])
            rows, slots = np.repeat(rows, counts[nodes]), np.repeat(slots, counts[nodes])
            new = np.flatnonzero(weighted[taken])
            level = slice(self._slots, self._slots + len(new))
            self._levels.append((level, slots[new], slope_of[taken[new]]))
            slots[new] = np.arange(level.start, level.stop)
            self._slots = level.stop
            nodes = graph.arguments[edges[taken]]
            ended = column_of[nodes] >= 0

        end_rows, end_columns, self._end_slots = map(np.concatenate, zip(*ends, strict=True))
        width = max(self.shape[1], 1)
        cells, self._end_cells = np.unique(end_rows * width + end_columns, return_inverse=True)
        self.rows, self.columns = np.divmod(cells, width)
        self.diagonal = np.searchsorted(cells, with_diagonal * (width + 1))

    def entries(self, values: np.ndarray) -> np.ndarray:
        slopes = self._slopes.at(values)
        products = np.empty(self._slots)
        products[:3] = 1.0, -1.0, 0.0
        with np.errstate(all="ignore"):
            for level, parents, edges in self._levels:
                np.multiply(products.take(parents), slopes.take(edges), out=products[level])
        return np.bincount(self._end_cells, products.take(self._end_slots), len(self.rows))

    def matrix(self, values: np.ndarray) -> csr_array:
        """The plain Jacobian, with the chain rule applied through the lifted nodes."""
        whole = csr_array((self.entries(values), (self.rows, self.columns)), shape=self.shape)
        rows, columns = (extent - len(self.lifted) for extent in self.shape)
        nested = whole[rows:, columns:] + eye_array(len(self.lifted), format="csr")
        plain, through = whole[:rows, :columns], whole[:rows, columns:]
        while through.nnz:
            plain = plain + through @ whole[rows:, :columns]
            through = through @ nested
        return plain


def _survey(graph: Graph, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A mask of the nodes that move with the unknowns, and the nodes to lift."""
    groups = graph.stages[CONSTANT] + graph.stages[VARYING]
    edges = slice(groups[0].edges.start, groups[-1].edges.stop) if groups else slice(0)
    other_uses = np.bincount(graph.arguments[edges], minlength=len(graph)) - 1
    paths = np.zeros(len(graph), dtype=np.int64)
    paths[unknowns] = 1
    lifted = np.zeros(len(graph), dtype=bool)
    for group in groups:
        if group.code == SUM or any(OPERATIONS[group.code].derivatives):
            below = np.add.reduceat(paths[graph.arguments[group.edges]], group.offsets)
            lifted[group.nodes] = (below - 1) * other_uses[group.nodes].clip(0) > _MOST_EXTRA_PATHS
            paths[group.nodes] = np.where(lifted[group.nodes], 1, below)
    return paths > 0, np.flatnonzero(lifted)
