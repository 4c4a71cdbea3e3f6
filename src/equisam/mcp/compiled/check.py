"""The check that every solution must pass, whichever solver gave it.

For F ⊥ l ≤ x ≤ u the scaled residual is |median((x - l) / w, F / s, (x - u) / w)|; for an
equality it is |F| / s. Here s is the equation's largest term and w is the variable's unit.
It uses no derivative and nothing that a solver has worked out.
"""

import numpy as np

from equisam.errors import CheckError
from equisam.mcp.compiled.blocks import label
from equisam.mcp.compiled.graph import VARYING
from equisam.mcp.compiled.system import State, System

# An equation's size may not pass this multiple of its size as built. Without the cap, a point
# that has run off to infinity would make any contradiction look like rounding error.
_LARGEST_GROWTH = 1e6
_SMALLEST_UNIT = 1e-6


def check_solution(state: State, tolerance: float | None = None) -> float:
    """The largest scaled residual or breach of a bound; infinite if any value is not finite.

    With a `tolerance`, a larger residual raises CheckError, which names the worst equations.
    """
    residual = float(max(gaps.max(initial=0.0) for gaps in residuals(state)))
    if tolerance is not None and residual > tolerance:
        raise CheckError(
            f"The point is not a solution: its scaled residual is {residual:.1e}, above "
            f"{tolerance:.0e}. {describe_worst(state)}"
        )
    return residual


def units(built: np.ndarray) -> np.ndarray:
    """1, or the size as built where that is smaller but not zero."""
    return np.where(built == 0, 1.0, np.clip(np.abs(built), _SMALLEST_UNIT, 1.0))


def equation_sizes(system: System, terms: np.ndarray) -> np.ndarray:
    """The s of each equation, given the largest term of each node."""
    built = system.built_terms
    return np.fmin(np.fmax(terms[system.roots], units(built)), _LARGEST_GROWTH * built.clip(1.0))


def residuals(state: State) -> tuple[np.ndarray, np.ndarray]:
    """The scaled residual of each equation, and how far each variable is outside its bounds."""
    system, x = state.system, state.variables
    values = system.graph.values(x, state.parameters, VARYING)
    with np.errstate(all="ignore"):
        gaps = values[system.roots] / equation_sizes(system, system.graph.largest_terms(values))
        gaps[~np.isfinite(gaps)] = np.nan
        unit = np.maximum(units(system.built_variables), np.abs(x))
        above_lower = (x - values[system.lower_nodes]) / unit
        above_upper = (x - values[system.upper_nodes]) / unit
        pairs = system.complementary
        partners = system.partners[pairs]
        gaps[pairs] = np.minimum(
            above_lower[partners], np.maximum(above_upper[partners], gaps[pairs])
        )
        breaches = np.maximum(np.maximum(-above_lower, above_upper), 0.0)
    paired = np.flatnonzero(system.partners >= 0)
    gaps[paired[state.fixed[system.partners[paired]]]] = 0.0
    breaches[state.fixed & np.isfinite(x)] = 0.0
    return np.where(np.isnan(gaps), np.inf, np.abs(gaps)), np.where(
        np.isnan(breaches), np.inf, breaches
    )


def describe_worst(state: State, most: int = 5) -> str:
    """A sentence that names the equations furthest from holding, and any variable out of bounds."""
    system = state.system
    sentences = []
    for title, blocks, gaps in zip(
        ("Worst equations", "Variables out of bounds"),
        (system.equations, system.variables),
        residuals(state),
        strict=True,
    ):
        worst = [i for i in np.argsort(-gaps, kind="stable")[:most] if gaps[i] > 0]
        if worst:
            sizes = [f"{gaps[i]:.1e}" if np.isfinite(gaps[i]) else "undefined" for i in worst]
            named = (f"{label(blocks, i)} ({size})" for i, size in zip(worst, sizes, strict=True))
            sentences.append(f"{title}: {', '.join(named)}.")
    return " ".join(sentences)
