"""Which entries of a component are written alike, found on the compiled arrays all at once."""

import zlib

import numpy as np

from equisam.mcp.compiled.blocks import Block
from equisam.mcp.compiled.operations import SUM
from equisam.mcp.compiled.system import System

_ODD = np.uint64(0x9E3779B97F4A7C15)


def _mixed(marks: np.ndarray) -> np.ndarray:
    marks = marks * _ODD
    return marks ^ (marks >> np.uint64(29))


def _years(block: Block) -> np.ndarray:
    """Each entry's first label that is a whole number, or NaN."""
    first = block.keys[0] if block.keys else ()
    at = next((at for at, label in enumerate(first) if isinstance(label, int)), None)
    if at is None:
        return np.full(len(block.keys), np.nan)
    labels = (key[at] if len(key) > at else None for key in block.keys)
    return np.array([label if isinstance(label, int) else np.nan for label in labels])


class Kinds:
    """Entries are of one kind if they apply the same operations to the same symbols, however many
    terms their sums have, and reach as many years back and ahead."""

    def __init__(self, system: System) -> None:
        self._system, graph = system, system.graph
        size, variables = len(graph), len(system.built_variables)
        # What each node is, and the earliest and latest year in it; `named` is how others see it.
        self._marks = np.zeros(size, np.uint64)
        self._spans = np.full((2, size), np.nan)
        named, spans = self._marks.copy(), self._spans.copy()
        for blocks, places in (
            (system.expressions, system.expression_nodes),
            (system.parameters, np.arange(len(system.built_parameters)) + variables),
            (system.variables, np.arange(variables)),
        ):
            for block in reversed(blocks.values()):
                named[places[block.slice]] = zlib.crc32(block.name.encode()) + 1
                spans[:, places[block.slice]] = _years(block)
        leaves = variables + len(system.built_parameters)
        constants = slice(leaves, leaves + len(graph.constants))
        named[constants], spans[:, constants] = 1 + (graph.constants < 0), np.nan
        self._marks[: constants.stop] = named[: constants.stop]
        self._spans[:, : constants.stop] = spans[:, : constants.stop]
        dated = not np.isnan(spans).all()
        for code, nodes, edges, offsets, operands in (g for stage in graph.stages for g in stage):
            marks = np.full(len(offsets), code, np.uint64)
            if code == SUM:
                marks += _distinct_sum(_mixed(named[operands[0]]), offsets)
            else:
                for operand in operands:
                    marks = _mixed(marks) + named[operand]
            self._marks[nodes], unnamed = _mixed(marks), named[nodes] == 0
            # A term written out shares its node with an equal named one, so its form counts too.
            named[nodes] += self._marks[nodes]
            for side, extreme in enumerate((np.fmin, np.fmax) if dated else ()):
                years = extreme.reduceat(spans[side, graph.arguments[edges]], offsets)
                self._spans[side, nodes] = years
                spans[side, nodes] = np.where(unnamed, years, spans[side, nodes])

    def of(self, block: Block) -> list[int]:
        """A number for the kind of each entry of an equation or an expression."""
        system = self._system
        if block.name in system.expressions:
            nodes = system.expression_nodes[block.slice]
            marks = self._marks[nodes]
        else:
            nodes, partners = system.roots[block.slice], system.partners[block.slice]
            marks = self._marks[nodes]
            for held in (partners, system.lower_nodes[partners], system.upper_nodes[partners]):
                marks = _mixed(marks) + self._marks[held] * (partners >= 0)
        for reach in np.nan_to_num(self._spans[:, nodes] - _years(block)):
            marks = _mixed(marks) + reach.astype(np.int64).astype(np.uint64)
        return marks.tolist()


def _distinct_sum(marks: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """For each run that starts at an offset, the sum of its different marks."""
    owners = np.repeat(np.arange(len(offsets)), np.diff(offsets, append=len(marks)))
    marks = marks[np.lexsort((marks, owners))]
    new = np.append(True, (marks[1:] != marks[:-1]) | (owners[1:] != owners[:-1]))
    return np.add.reduceat(marks * new, offsets)
