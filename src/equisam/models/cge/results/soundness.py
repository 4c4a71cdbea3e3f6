"""Checks on a solution that do not rely on the solver, and warnings about a valid one."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from equisam.errors import listing
from equisam.mcp import check_solution
from equisam.models.cge.results.flows import flows, rebuild_sam
from equisam.models.cge.results.view import Layout, view_of
from equisam.models.experiment import CHECK_TOLERANCE

if TYPE_CHECKING:
    from equisam.mcp import State
    from equisam.models.family import StudyData


def checks(solution: State) -> dict[str, float]:
    """Walras' law as a share of GDP, and the largest imbalance of an account in the rebuilt SAM."""
    view = view_of(solution)
    sam, gdp = flows(view), abs(view.scalar("gdp"))
    gross = np.maximum(np.abs(sam).sum(axis=0), _base_sizes(view.layout))
    return {
        "walras": abs(view.scalar("walras")) * view.scalar("base_gdp") / gdp,
        "sam_balance": float((np.abs(sam.sum(axis=0) - sam.sum(axis=1)) / gross).max()),
    }


@lru_cache(maxsize=8)
def _base_sizes(layout: Layout) -> np.ndarray:
    """An account that shuts down, or is idle, is still judged by the size that it would have."""
    view = layout.built
    sizes = np.maximum(np.abs(flows(view)).sum(axis=0), view.vector("base_output"))
    sizes[layout.at(layout.options["new_accounts"])] = view.scalar("base_gdp")
    return np.where(sizes > 0, sizes, 1.0)


def benchmark(data: StudyData, state: State) -> dict[str, float]:
    """How far `state` is from solving the model, and from giving back each cell of the SAM."""
    assert data.sam is not None
    accounts = data.sam.index
    original = data.sam.loc[:, accounts].to_numpy(dtype=float)
    rebuilt = rebuild_sam(state).to_numpy()[: len(accounts), : len(accounts)]
    # A net cell, such as savings, carries the rounding of the gross flows of its two accounts.
    gross = np.abs(original).sum(axis=0)
    scale = np.maximum(np.abs(original), 1e-2 * np.maximum.outer(gross, gross))
    gaps = np.abs(rebuilt - original) / np.where(scale > 0, scale, 1)
    return {"benchmark_residual": check_solution(state), "benchmark_sam": float(gaps.max())}


def warnings(solution: State) -> list[str]:
    view = view_of(solution)
    return [note for warn in view.layout.hooks("warnings") for note in warn(view)]


def diagnose(state: State) -> str:
    """Where money leaks, if an extension may be the cause."""
    view = view_of(state)
    layout = view.layout
    if not layout.options["extensions"]:
        return ""
    files, sam = listing(layout.options["extensions"]), flows(view)
    surplus = sam.sum(axis=1) - sam.sum(axis=0)
    # By Walras' law the first household makes up for whatever the others lose.
    surplus[layout.position[layout.sets["households"][0]]] += view.scalar("walras") * view.scalar(
        "base_gdp"
    )
    gaps = np.abs(surplus) / _base_sizes(layout)
    leaks = [
        f'"{layout.labels[i]}" receives {abs(surplus[i]):.4g} '
        f"{'more' if surplus[i] > 0 else 'less'} than it pays"
        for i in np.argsort(-gaps)[:4]
        if gaps[i] >= CHECK_TOLERANCE
    ]
    if not leaks:
        return f"What {files} adds must leave the base year as it is: start each new rate at 0."
    return (
        f"Money leaks: {'; '.join(leaks)}. In {files}, an account that you add must pay out what "
        "it receives, and a payment by or to an activity or a commodity must move its price, as "
        "`ledger.tax` and `ledger.subsidy` do."
    )
