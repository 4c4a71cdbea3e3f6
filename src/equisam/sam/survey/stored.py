"""A survey's codes and figures, allowing for how its file stores them."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from equisam.errors import InputError, suggest
from equisam.io.cells.grid import label_key
from equisam.io.tables.records import cell_texts

SUMMED = 1e-12  # the relative error of adding and dividing a household's figures
SINGLE = 2.0**-22  # and of figures kept in four bytes, as Stata keeps a new variable
_SAVED_AS_FLOAT = re.compile(r"-?\d+\.0")
_NUMBER = re.compile(r"-?[\d.]+")
_NO_ANSWER = frozenset({"", ".", "NA"})


def counted(rows: pd.Series, noun: str = "household") -> str:
    """How many rows are marked, and where the first is."""
    count = int(rows.sum())
    first = f"{rows.index.name or 'row'} {rows.idxmax()}"
    return f"1 {noun} ({first})" if count == 1 else f"{count:,} {noun}s (first at {first})"


def require_columns(table: pd.DataFrame, names: Collection[str]) -> None:
    for name in names:
        if name not in table:
            raise InputError(f'there is no column "{name}". {suggest(name, table.columns)}')


def value_labels(table: pd.DataFrame, name: str) -> dict[str, str]:
    """The labels that a Stata or SPSS file gives to the column's codes."""
    stated = table.attrs.get("labels", {}).items()
    return next((labels for column, labels in stated if label_key(column) == label_key(name)), {})


def is_single(table: pd.DataFrame, name: str) -> bool:
    """Whether the file holds this column in four-byte floats."""
    stated = set(map(label_key, table.attrs.get("single", [])))
    return table[name].dtype == np.float32 or label_key(name) in stated


def precision(table: pd.DataFrame, names: Collection[str]) -> float:
    """The relative error of what is worked out from these columns."""
    for name in names:
        values = table[name].dropna().to_numpy(dtype=float)
        # A copy in another format still shows its origin: 1.9 has become 1.899999976158142.
        with np.errstate(over="ignore"):
            copied = (values.astype(np.float32) == values).all() and (
                values.round(3) != values
            ).any()
        if copied or is_single(table, name):
            return SINGLE
    return SUMMED


def coded(table: pd.DataFrame, name: str, labelled: bool = True) -> tuple[np.ndarray, list[str]]:
    """The column's distinct texts, and the position of each row's among them.

    A missing value is blank. "NA" is missing among numbers, and a code like any other among words.
    With `labelled` false, value labels give way to their codes.
    """
    positions, values = pd.factorize(table[name], use_na_sentinel=False)
    cells = np.where(pd.isna(values), "", np.asarray(values, dtype=object)).tolist()
    if not set(map(type, cells)) <= {str, float}:
        cells = [cell if isinstance(cell, float) else str(cell) for cell in cells]
    texts = cell_texts(cells)
    if not labelled and (codes := {v: code for code, v in value_labels(table, name).items()}):
        texts = [codes.get(text, text) for text in texts]
    answers = [text for text in texts if text not in _NO_ANSWER]
    if "NA" in texts and all(map(_NUMBER.fullmatch, answers)):
        texts = ["" if text == "NA" else text for text in texts]
    if all(map(_SAVED_AS_FLOAT.fullmatch, answers)):
        texts = [text.removesuffix(".0") for text in texts]
    elif is_single(table, name):
        texts = [str(np.float32(t)) if re.fullmatch(r"-?\d+\.\d+", t) else t for t in texts]
    merged, distinct = pd.factorize(np.array(["" if t == "." else t for t in texts], dtype=object))
    return merged[positions], distinct.tolist()


def read_labels(table: pd.DataFrame, names: Sequence[str], labelled: bool = True) -> pd.Series:
    """The named columns as one text, which is blank if they all are."""
    labels = np.full(len(table), "", dtype=object)
    for number, name in enumerate(names):
        positions, texts = coded(table, name, labelled)
        if len(names) > 1 and re.search("[%/]", "".join(texts)):  # 1/2 with 3 is not 1 with 2/3
            texts = [text.replace("%", "%25").replace("/", "%2F") for text in texts]
        texts = ["/" + text for text in texts] if number else texts
        labels = labels + np.array(texts, dtype=object)[positions]
    labels[labels == "/" * (len(names) - 1)] = ""
    return pd.Series(labels, index=table.index, dtype=str)


def read_figures(
    table: pd.DataFrame,
    names: Sequence[str],
    missing_codes: Sequence[float],
    notes: list[str],
    noun: str = "household",
) -> pd.DataFrame:
    """The named columns as floats, with NaN for the missing codes."""
    figures = {}
    for name in dict.fromkeys(names):
        column = pd.to_numeric(table[name], errors="coerce").astype(float)
        if (wrong := table[name].notna() & ~np.isfinite(column)).any():
            raise InputError(
                f'"{name}" is not a number for {counted(wrong, noun)}. Mend or blank it.'
            )
        if missing_codes:
            column = column.mask(column.isin(missing_codes))
            column = column.mask(_rounded_codes(table, name, column, missing_codes, notes, noun))
        for code, label in value_labels(table, name).items():
            if _NUMBER.fullmatch(code) and (marked := column == float(code)).any():
                notes.append(
                    f'"{name}" is {code}, which the file labels "{label}", for '
                    f"{counted(marked, noun)}: read as a figure. If it stands for no answer, list "
                    "it under `missing_codes`."
                )
        figures[name] = column
    return pd.DataFrame(figures, index=table.index)


def _rounded_codes(
    table: pd.DataFrame,
    name: str,
    column: pd.Series,
    missing_codes: Sequence[float],
    notes: list[str],
    noun: str,
) -> pd.Series:
    """Rows that hold a code as four bytes do: 999.99 as 999.98999, and 99999999 as 100000000."""
    with np.errstate(over="ignore"):
        alike = column.astype(np.float32).isin(np.array(missing_codes, dtype=np.float32))
    if not alike.any() or is_single(table, name):
        return alike
    # In a file that could have held the code itself, a round figure may be a true one.
    if (doubtful := alike & (column.round(2) == column)).any():
        notes.append(
            f'"{name}" is {column[doubtful].iloc[0]:.15g} for {counted(doubtful, noun)}, which is '
            "one of the `missing_codes` to seven digits: read as a figure. If it was rounded from "
            "that code, list it too."
        )
    return alike & ~doubtful
