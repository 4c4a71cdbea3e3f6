"""From fitted parameters to labelled coefficients and elasticities with their standard errors."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from equisam.errors import listing
from equisam.estimate.elasticities import derivatives, wrong_way

Arrays = dict[str, np.ndarray]

_ROUNDING = 1e-9


def tabulate(
    function: Callable[[np.ndarray], Arrays],
    free: np.ndarray,
    loadings: np.ndarray,
    axes: Callable[[str], Sequence[Sequence[str]]],
    columns: list[str],
) -> tuple[pd.DataFrame, np.ndarray]:
    """A row for each entry of the function's arrays, and the rows' derivatives.

    `axes` gives an array's labels. Standard errors are by the delta method.
    """

    def flat(point: np.ndarray) -> np.ndarray:
        return np.concatenate([values.ravel() for values in function(point).values()])

    labels = [
        (name, *key, *[""] * (len(columns) - 1 - len(key)))
        for name, values in function(free).items()
        for key in product(*axes(name)[: values.ndim])
    ]
    slopes = derivatives(flat, free, np.linalg.norm(loadings, axis=1))
    table = pd.DataFrame(labels, columns=columns)
    table["value"], table["standard_error"] = flat(free), np.linalg.norm(slopes @ loadings, axis=1)
    return table, slopes


def doubts_about(
    found: Mapping[str, np.ndarray], groups: Sequence[str], goods: Sequence[str]
) -> tuple[bool | None, list[str]]:
    """Whether demand is concave for every group, and what a user must be warned of."""
    doubts = []
    if none := [f"{goods[i]} in {groups[g]}" for g, i in np.argwhere(found["share"] <= 0)]:
        doubts.append(
            f"The fitted share is not above zero for {listing(none)}, so there is no elasticity. "
            "Merge that good with another, or use a quadratic system."
        )
    if "compensated" not in found:
        return None, doubts
    matrices = zip(groups, found["share"], found["compensated"], strict=True)
    worst = {group: wrong_way(w, matrix) for group, w, matrix in matrices if (w > 0).all()}
    if broken := [group for group in worst if worst[group][0] > _ROUNDING]:
        size, parts = max(worst.values(), key=lambda pair: pair[0])
        chief = [goods[i] for i in np.argsort(-parts) if parts[i] >= parts.max() / 3]
        doubts.append(
            f"The estimates break concavity for {listing(broken, 4)}: compensated "
            f"demand for a bundle mostly of {listing(chief)} rises with its own price, with an "
            f"elasticity of up to {size:.2g}. Welfare measures built on them are unreliable. Merge "
            "those goods with others, check their prices, or use a simpler system."
        )
    return not broken and len(worst) == len(groups), doubts
