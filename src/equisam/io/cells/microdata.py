"""Stata and SPSS files."""

import io
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from equisam.io.cells.content import check_cells, parsing
from equisam.io.cells.formats import frame_grid
from equisam.io.cells.grid import Grid, cell_text, label_key

if TYPE_CHECKING:
    import pandas as pd


def microdata_kind(content: bytes) -> str | None:
    if content.startswith((b"$FL2", b"$FL3")):
        return "SPSS"
    # Before version 13 a Stata file opens with its release, its byte order and a 1.
    old = len(content) > 3 and 104 <= content[0] <= 115 and content[1:3] in (b"\1\1", b"\2\1")
    return "Stata" if old or content.startswith(b"<stata_dta>") else None


def microdata_frame(
    content: bytes,
    path: Path,
    numeric: Collection[str],
    keep: Collection[str],
    encoding: str | None,
) -> "pd.DataFrame":
    """Value labels replace codes, except in `numeric` columns. `keep` saves reading the rest.

    `attrs["labels"]` has each labelled column's labels by code, and `attrs["single"]` lists the
    columns of four-byte floats, which hold only seven digits.
    """
    import pyreadstat

    kind = microdata_kind(content)
    read = pyreadstat.read_sav if kind == "SPSS" else pyreadstat.read_dta
    with parsing(path, f"a {kind} file"):
        _, about = read(io.BytesIO(content), metadataonly=True, encoding=encoding)
        names, wanted = about.column_names, set(map(label_key, keep))
        if wanted and wanted <= set(map(label_key, names)):
            names = [name for name in names if label_key(name) in wanted]
        check_cells((about.number_rows or 0) * len(names), path)
        frame, about = read(io.BytesIO(content), usecols=names, encoding=encoding)
    figures, shown = set(map(label_key, numeric)), {}
    for name, labels in about.variable_value_labels.items():
        if name not in frame:
            continue
        shown[name] = {cell_text(code): cell_text(label) for code, label in labels.items()}
        # Two codes with one label (two households of the same name) must stay apart.
        distinct = len(set(labels.values())) == len(labels)
        if distinct and label_key(name) not in figures:
            frame[name] = [labels.get(code, code) for code in frame[name]]
    single = [name for name in frame if about.readstat_variable_types[name] == "float"]
    frame.attrs = {"labels": shown, "single": single}
    return frame


def microdata_grid(
    content: bytes,
    path: Path,
    numeric: Collection[str],
    keep: Collection[str],
    encoding: str | None,
) -> Grid:
    frame = microdata_frame(content, path, numeric, keep, encoding)
    facts, frame.attrs = frame.attrs, {}
    grid = frame_grid(frame, path)
    grid.lines = range(len(grid.rows))  # as the programs number observations
    grid.facts = facts
    return grid
