"""Tables and matrices as CSV, xlsx, Parquet and GAMS text. The same data give the same bytes."""

import re
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from equisam.errors import InputError
from equisam.io.atomic import write_bytes, write_text
from equisam.io.cells.grid import cell_text, label_key
from equisam.io.cells.labels import is_part, mentions_total
from equisam.io.matrix.candidates import EXACT_CORNER, Draft
from equisam.io.matrix.sides import paired_sides
from equisam.io.matrix.totals import strip_totals
from equisam.io.write.gams import gams_text
from equisam.io.write.spreadsheet import spreadsheet_text, workbook_bytes

MATRIX_SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet", ".inc", ".gms")


def csv_text(frame: pd.DataFrame, *, index: bool = False, for_spreadsheet: bool = False) -> str:
    """CSV at full precision. `for_spreadsheet` keeps text such as =SUM(A1) from running."""
    if for_spreadsheet:

        def guard(value: Any) -> Any:
            return spreadsheet_text(value) if isinstance(value, str) else value

        frame = frame.rename(index=guard, columns=guard)
        frame.index.names = [guard(name) for name in frame.index.names]
        frame.columns.names = [guard(name) for name in frame.columns.names]
        for position, dtype in enumerate(frame.dtypes):
            if dtype.kind == "O":
                frame.isetitem(position, frame.iloc[:, position].astype(object).map(guard))
    return frame.to_csv(index=index, lineterminator="\n")


def write_csv(
    frame: pd.DataFrame, path: str | Path, *, index: bool = False, for_spreadsheet: bool = False
) -> None:
    write_text(csv_text(frame, index=index, for_spreadsheet=for_spreadsheet), path)


def write_matrix(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a SAM as .csv, .tsv, .xlsx, .parquet, or a GAMS table (.inc, .gms), by the suffix."""
    path = Path(path)
    labels = [str(label) for label in frame.index]
    if labels != [str(label) for label in frame.columns] or len(set(labels)) < len(labels):
        raise InputError(f"{path}: a SAM needs the same accounts, once each, on both axes.")
    values = frame.to_numpy(dtype=float)
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(f'{path}: the cell ("{labels[row]}", "{labels[column]}") is not a number.')
    corner = "" if _reads_plainly(labels, values) else EXACT_CORNER
    suffix = path.suffix.lower()
    if suffix in (".csv", ".tsv"):
        write_text(_delimited(corner, labels, values, "," if suffix == ".csv" else "\t"), path)
    elif suffix == ".xlsx":
        write_bytes(workbook_bytes(lambda book: _fill(book, corner, labels, values)), path)
    elif suffix == ".parquet":
        from equisam.io.parquet import write_parquet

        rows = pd.Index(labels, name=corner or None)
        write_parquet(pd.DataFrame(values, index=rows, columns=labels), path)
    elif suffix in (".inc", ".gms"):
        write_text(gams_text(labels, values, path, corner), path)
    else:
        raise InputError(
            f"{path}: cannot tell the format. End the name in one of {', '.join(MATRIX_SUFFIXES)}."
        )


def _reads_plainly(labels: list[str], values: np.ndarray) -> bool:
    """Whether the reader would give these accounts back untouched."""
    if any(not label or label != cell_text(label) for label in labels):
        return False
    if any(mentions_total(label) or is_part(label) for label in labels):
        return False
    receives, pays = (np.count_nonzero(values, axis=axis) > 0 for axis in (1, 0))
    if paired_sides(compress(labels, receives & ~pays), compress(labels, pays & ~receives)):
        return False
    draft = Draft(labels, values, "")
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            strip_totals(draft)
    except InputError:
        return False
    return len(set(map(label_key, draft.labels))) == len(labels)


def _delimited(corner: str, labels: list[str], values: np.ndarray, separator: str) -> str:
    if corner or any(spreadsheet_text(label) != label for label in labels):
        # Under this corner the reader takes one leading apostrophe off each label.
        corner = EXACT_CORNER
        labels = ["'" + label if label[:1] == "'" else spreadsheet_text(label) for label in labels]
    quoted = [
        '"' + label.replace('"', '""') + '"' if re.search(r'[,;|"\t\r\n]|^\s', label) else label
        for label in labels
    ]
    lines = [separator.join([corner, *quoted])]
    for label, row in zip(quoted, values, strict=True):
        lines.append(separator.join([label, *map(repr, row.tolist())]))
    return "\n".join(lines) + "\n"


def _fill(book: Any, corner: str, labels: list[str], values: np.ndarray) -> None:
    sheet = book.add_worksheet("SAM")
    bold = book.add_format({"bold": True})
    sheet.write_row(0, 0, [corner, *labels], bold)
    sheet.write_column(1, 0, labels, bold)
    for row, figures in enumerate(values.tolist(), 1):
        for column, value in enumerate(figures, 1):
            sheet.write_number(row, column, value)
    sheet.set_column(0, 0, min(max(map(len, labels), default=0) + 2, 40))
    sheet.set_column(1, len(labels), 12, book.add_format({"num_format": "#,##0.000;-#,##0.000;-"}))
    sheet.freeze_panes(1, 1)
