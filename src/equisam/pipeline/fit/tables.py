"""Source tables with their fitted figures."""

import numpy as np
import pandas as pd

FITTED = "fitted"


def with_fitted(name: str, table: pd.DataFrame, inputs: pd.DataFrame) -> pd.DataFrame:
    """The table `name` with those of a fit's `inputs` that moved.

    A fitted row keeps its `reliability`, by which balancing weighs it. Its `loadings` say what
    error is left, and its `low` or `high` is zero if that error cannot change its sign.
    """
    moved = inputs[(inputs["table"] == name) & (inputs["after"] != inputs["before"])]
    if moved.empty:
        return table
    after, keeps_sign = moved["after"], moved["keeps_sign"]
    columns = {
        "value": after,
        "status": [FITTED] * len(moved),
        "source": [
            f"fitted, from {row.before:.6g} ({row.status}: {row.source})"
            for row in moved.itertuples()
        ],
        "reliability": moved["reliability"],
        "low": np.where(keeps_sign & (after > 0), 0.0, np.nan),
        "high": np.where(keeps_sign & (after < 0), 0.0, np.nan),
        "loadings": moved["loadings"],
    }
    table = table.copy()
    for column, entries in columns.items():
        blank = None if column == "loadings" else np.nan
        cells = table[column].tolist() if column in table else [blank] * len(table)
        for row, entry in zip(moved["row"], entries, strict=True):
            cells[row] = entry
        table[column] = cells
    return table
