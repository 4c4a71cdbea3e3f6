"""What depends only on the closure: the unknowns, their equations and the Jacobian's pattern."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from equisam.errors import SolveError, listing
from equisam.mcp.compiled.blocks import Block, label
from equisam.mcp.compiled.jacobian import Jacobian
from equisam.mcp.compiled.matching import pattern, surplus_rows
from equisam.mcp.compiled.system import System

_CLOSURES_KEPT = 8


def structure_of(system: System, fixed: np.ndarray) -> "Structure":
    """The structure under a closure, worked out once. Raises SolveError unless it is square."""
    key = fixed.tobytes()
    if key not in system.structures:
        structure = Structure(system, fixed)
        if len(system.structures) >= _CLOSURES_KEPT:
            del system.structures[next(iter(system.structures))]
        system.structures[key] = structure
    return system.structures[key]


class Structure:
    """Unknowns and equations in the solvers' order: the first `pairs` of each are partners."""

    def __init__(self, system: System, fixed: np.ndarray) -> None:
        self.system = system
        self.fixed = fixed.copy()
        has_partner = system.partners >= 0
        paired = np.flatnonzero(has_partner)
        paired = paired[~fixed[system.partners[paired]]]
        alone = ~fixed & ~_idle(system)
        alone[system.partners[paired]] = False
        self.pairs = len(paired)
        self.equations = np.concatenate([paired, np.flatnonzero(~has_partner)])
        self.unknowns = np.concatenate([system.partners[paired], np.flatnonzero(alone)])
        self.roots = system.roots[self.equations]
        self.complementary = system.complementary[self.equations]
        self.jacobian = Jacobian(system.graph, self.roots, self.unknowns, np.arange(self.pairs))
        # Pivot orders and least scales, which the solvers work out on first use.
        self.layouts: dict[str, Any] = {}
        self.least_scales: np.ndarray | None = None
        self._require_square()

    def _require_square(self) -> None:
        system, jacobian = self.system, self.jacobian
        matrix = pattern(jacobian.rows, jacobian.columns, jacobian.shape)
        left_out, crowded = surplus_rows(matrix)
        equations, unknowns = len(self.equations), len(self.unknowns)
        if equations == unknowns and not len(left_out):
            return
        undetermined, loose = surplus_rows(matrix.T.tocsr())
        counts = f"{_count(equations, 'equation')} for {_count(unknowns, 'free variable')}"
        parts = [
            f"The model is not square: it has {counts}."
            if equations != unknowns
            else f"The model is structurally singular, although it has {counts}."
        ]
        if len(left_out):
            names = _names(system.equations, self.equations[crowded[crowded < equations]])
            parts.append(
                f"There {'is' if len(left_out) == 1 else 'are'} {_count(len(left_out), 'equation')}"
                f" too many among {names}: drop as many, or free as many of their variables."
            )
        if len(undetermined):
            names = _names(system.variables, self.unknowns[loose[loose < unknowns]])
            parts.append(
                f"No equation is left for {_count(len(undetermined), 'variable')} among {names}: "
                "fix as many, or add their equations."
            )
        for verb, changed in (
            ("fixes", self.fixed & ~system.built_fixed),
            ("frees", ~self.fixed & system.built_fixed),
        ):
            if changed.any():
                names = _names(system.variables, np.flatnonzero(changed))
                parts.append(f"This closure {verb} {names}.")
        newly_fixed = np.flatnonzero(self.fixed & ~system.built_fixed)
        dropped = np.flatnonzero(np.isin(system.partners, newly_fixed))
        if len(undetermined) and len(dropped):
            parts.append(
                f"That drops {_names(system.equations, dropped)}, the condition paired with what "
                "it fixes. To keep it, fix a related variable that has no condition of its own."
            )
        raise SolveError(" ".join(parts))


def _idle(system: System) -> np.ndarray:
    """The unused members of a variable that is declared over a wider set than the model needs."""
    size = len(system.built_variables)
    nodes = np.concatenate([system.graph.arguments, system.expression_nodes, system.partners])
    idle = np.ones(size, dtype=bool)
    idle[nodes[(nodes >= 0) & (nodes < size)]] = False
    for block in system.variables.values():
        if idle[block.slice].all():
            idle[block.slice] = False  # a wholly unused variable is a forgotten equation
    return idle


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _names(blocks: Mapping[str, Block], positions: np.ndarray) -> str:
    """A few items by name; many by block, smallest first, as macro balances are the usual cause."""
    if len(positions) <= 8:
        return listing(label(blocks, position) for position in np.sort(positions))
    names = list(blocks)
    stops = [block.slice.stop for block in blocks.values()]
    counts = Counter(names[i] for i in np.searchsorted(stops, np.sort(positions), side="right"))
    ranked = sorted(counts.items(), key=lambda item: item[1])
    return listing((name if n == 1 else f"{name} ({n:,} items)" for name, n in ranked), 12)
