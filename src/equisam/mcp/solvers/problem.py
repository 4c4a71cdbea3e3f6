"""A system at given parameters and closure, as the solvers see it: unknowns only, and scaled."""

from typing import NamedTuple

import numpy as np

from equisam.mcp.compiled.check import equation_sizes, units
from equisam.mcp.compiled.graph import CONSTANT, VARYING
from equisam.mcp.compiled.matching import heaviest_matching
from equisam.mcp.compiled.structure import Structure, structure_of
from equisam.mcp.compiled.system import State
from equisam.mcp.solvers.factorise import Layout, LinearSolver

# SuperLU leaves the diagonal for a pivot this many times larger.
_PIVOT_THRESHOLD = 1e-3


class Attempt(NamedTuple):
    """Where a method stopped. `failure` says why, and is empty at a solution."""

    x: np.ndarray
    error: float
    failure: str = ""


class Problem:
    """F(x) ⊥ lower ≤ x ≤ upper, where an equality's unknown has infinite bounds.

    The bounds of such an unknown are `floor` and `ceiling` instead, which iterates keep within.
    x and F are in the model's units; `x_scale` and `f_scale` bring them near 1.
    """

    def __init__(self, target: State, structure: Structure | None = None) -> None:
        self.target = target
        self.system = system = target.system
        self.structure = structure = structure or structure_of(system, target.fixed)
        self.size = len(structure.unknowns)
        self.values = system.graph.values(target.variables, target.parameters, CONSTANT)
        self.floor = self.values[system.lower_nodes[structure.unknowns]]
        self.ceiling = self.values[system.upper_nodes[structure.unknowns]]
        self.lower = np.where(structure.complementary, self.floor, -np.inf)
        self.upper = np.where(structure.complementary, self.ceiling, np.inf)
        self.x_unit = units(system.built_variables[structure.unknowns])
        self.x_scale = self.f_scale = self.f_size = np.ones(self.size)
        self._entry_scale = np.ones(len(structure.jacobian.rows))
        # Subtracted from F, by a homotopy.
        self.offset = np.zeros(self.size)
        self.iterations = 0

    def state(self, x: np.ndarray) -> State:
        state = self.target.copy()
        state.variables[self.structure.unknowns] = x
        return state

    def evaluate(self, x: np.ndarray) -> np.ndarray:
        """F(x). The methods below work at the point last evaluated."""
        self.values[self.structure.unknowns] = x
        self.system.graph.evaluate(self.values, VARYING)
        return self.values[self.structure.roots] - self.offset

    def inside(self, x: np.ndarray) -> np.ndarray:
        """x within its bounds, and strictly so where they only guard a domain."""
        x = np.clip(x, self.floor, self.ceiling)
        margin = np.minimum(1e-2 * self.x_unit, (self.ceiling - self.floor) / 2)
        margin[self.structure.complementary] = 0.0
        return x + margin * (x == self.floor) - margin * (x == self.ceiling)

    def move(self, x: np.ndarray, step: np.ndarray, keep: float) -> np.ndarray:
        """x + step within bounds; a guarded unknown keeps the share `keep` of its room."""
        keep_each = np.where(self.structure.complementary, 0.0, keep)
        lowest = self.floor + keep_each * (x - self.floor)
        highest = self.ceiling - keep_each * (self.ceiling - x)
        return np.fmin(np.fmax(x + step, lowest), highest)

    def error(self, x: np.ndarray, f: np.ndarray) -> float:
        """The residual of `check_solution`, with the equation sizes as last measured."""
        unit = np.maximum(self.x_unit, np.abs(x))
        gaps = np.clip(f / self.f_size, (x - self.upper) / unit, (x - self.lower) / unit)
        return float(np.abs(gaps).max(initial=0.0)) if np.isfinite(f).all() else np.inf

    def measure(self) -> np.ndarray:
        """Update the equation sizes, and return the largest term of every node."""
        terms = self.system.graph.largest_terms(self.values)
        self.f_size = equation_sizes(self.system, terms)[self.structure.equations]
        return terms

    def rescale(self) -> np.ndarray:
        """Choose scales, and return the scaled Jacobian.

        An unknown that can reach zero keeps at least its scale as built. Were the scale to shrink
        with the value, an activity that is shutting down would never seem any nearer to its bound.
        """
        structure = self.structure
        if structure.least_scales is None:
            built = Problem(self.system.state(), structure)
            built.evaluate(built.inside(built.target.variables[structure.unknowns]))
            built.scale_here(0.0)
            guarded = np.isfinite(built.floor) & ~structure.complementary
            lifted = len(structure.jacobian.lifted)
            structure.least_scales = np.pad(np.where(guarded, 0.0, built.x_scale), (0, lifted))
        return self.scale_here(structure.least_scales)

    def scale_here(self, least: np.ndarray | float) -> np.ndarray:
        """Scale by this point alone, but no column by less than `least`.

        A variable's scale is its value or, if larger, the least change that would move some
        equation by the size of its terms; so one that is zero gets a scale too. An equation's
        scale is its largest term or, if larger, the most that one such change moves it.
        """
        structure, jacobian = self.structure, self.structure.jacobian
        terms = np.nan_to_num(self.measure(), posinf=0.0)
        entries = jacobian.entries(self.values)
        slopes = np.nan_to_num(np.abs(entries), posinf=0.0)
        rows = terms[np.concatenate([structure.roots, jacobian.lifted])]
        columns = terms[np.concatenate([structure.unknowns, jacobian.lifted])]
        with np.errstate(all="ignore"):
            influence = np.zeros(len(columns))
            inverse = np.where(rows > 1e-100, 1 / rows, 0.0)
            np.maximum.at(influence, jacobian.columns, slopes * inverse[jacobian.rows])
            columns = np.maximum(columns, np.where(influence > 1e-100, 1 / influence, 0.0))
        columns = np.maximum(columns, least)
        columns[columns < 1e-100] = 1.0
        np.maximum.at(rows, jacobian.rows, slopes * columns[jacobian.columns])
        rows[rows < 1e-100] = 1.0
        return entries * self.set_scales(rows, columns)

    def set_scales(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        jacobian = self.structure.jacobian
        self.f_scale, self.x_scale = rows[: self.size], columns[: self.size]
        self._entry_scale = columns[jacobian.columns] / rows[jacobian.rows]
        return self._entry_scale

    def scale_as(self, other: "Problem") -> None:
        """Take the scales of another problem of the same structure."""
        self.f_scale, self.x_scale = other.f_scale, other.x_scale
        self._entry_scale = other._entry_scale

    def jacobian(self) -> np.ndarray:
        """The entries of the scaled Jacobian."""
        return self.structure.jacobian.entries(self.values) * self._entry_scale

    def newton_matrix(self, jacobian: np.ndarray, by_x: np.ndarray, by_f: np.ndarray) -> np.ndarray:
        """The entries of diag(by_x) + diag(by_f) J; both vectors cover the pairs only."""
        pattern = self.structure.jacobian
        entries = jacobian.copy()
        stop = np.searchsorted(pattern.rows, len(by_f))
        entries[:stop] *= by_f[pattern.rows[:stop]]
        entries[pattern.diagonal] += by_x
        return entries

    def factorise(self, entries: np.ndarray, shift: float = 0.0) -> LinearSolver | None:
        """A solver for a Newton matrix, with pivots chosen for the model as built."""
        self.iterations += 1
        return layout_of(self.structure).factorise(entries, _PIVOT_THRESHOLD, shift)

    def error_now(self, x: np.ndarray) -> float:
        """The residual of `check_solution` at x."""
        f = self.evaluate(x)
        self.measure()
        return self.error(x, f)

    def active(self, x: np.ndarray, f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Masks of the unknowns that belong on their lower and on their upper bound."""
        aim = x - self.x_scale * f / self.f_scale
        return aim <= self.lower, aim >= self.upper


def layout_of(structure: Structure) -> Layout:
    """Pivots come from the model as built, so that no result depends on earlier solves."""
    if "heaviest" not in structure.layouts:
        jacobian, pairs = structure.jacobian, structure.pairs
        built = Problem(structure.system.state(), structure)
        x = built.inside(built.target.variables[structure.unknowns])
        with np.errstate(all="ignore"):
            f = built.evaluate(x)
            entries = built.rescale()
            on_bound = np.logical_or(*built.active(x, f))[:pairs]
        entries = built.newton_matrix(entries, np.where(on_bound, 1, 1e-4), 1.001 - on_bound)
        match = heaviest_matching(jacobian.rows, jacobian.columns, entries, jacobian.shape[0])
        structure.layouts["heaviest"] = Layout(jacobian.rows, jacobian.columns, match)
    return structure.layouts["heaviest"]
