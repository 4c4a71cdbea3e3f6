"""The SAM that a solution implies: the ledger's payments, added up cell by cell."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from equisam.models.cge.results.view import View, derived, view_of

if TYPE_CHECKING:
    import pandas as pd

    from equisam.mcp import State


def rebuild_sam(solution: State) -> pd.DataFrame:
    """The solution's SAM at current prices. An idle technique is an account of its own."""
    import pandas as pd  # not at the top: every solve job checks `flows`

    view = view_of(solution)
    options = view.layout.options
    labels = [*options["accounts"], *options["techniques"], *options["new_accounts"]]
    at = view.layout.at(labels)
    return pd.DataFrame(flows(view)[np.ix_(at, at)], index=labels, columns=labels)


@derived
def flows(view: View) -> np.ndarray:
    return view.payments() + view.matrix("offsetting_flow") * view.scalar("cpi")
