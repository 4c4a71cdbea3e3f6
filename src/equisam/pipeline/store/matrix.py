"""The SAMs that jobs hand to one another."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd


def read_stored_matrix(path: str | Path) -> pd.DataFrame:
    """A CSV that `write_matrix` wrote. `read_matrix` spends far longer on finding its layout."""
    from equisam.io import read_matrix

    try:
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            (corner, *labels), *rows = csv.reader(file)
        # A label that a spreadsheet would take for a formula is stored behind an apostrophe.
        plain = not (corner or any(label.startswith("'") for label in labels))
        if plain and labels == [row[0] for row in rows]:
            cells = [[float(cell) if cell else 0.0 for cell in row[1:]] for row in rows]
            return pd.DataFrame(np.array(cells), index=labels, columns=labels)
    except (OSError, ValueError, IndexError, csv.Error):
        pass  # the full reader says what is wrong
    return read_matrix(path).frame
