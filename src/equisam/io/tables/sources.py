"""Source tables: one figure a row, with where it came from."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from equisam.errors import InputError, suggest
from equisam.io.cells.grid import loose_key
from equisam.io.tables.read import read_table

EVERY_STATUS = ("published", "derived", "estimated", "fitted", "assumed")
STATUSES = ("published", "derived", "assumed")  # those that a summary shows even when unused
RESERVED: tuple[str, ...] = (
    "value",
    "status",
    "source",
    "unit",
    "note",
    "reliability",
    "low",
    "high",
    "line",
)
RESERVED += ("loadings",)  # of estimates on common errors, from which their covariance follows
_SYNONYMS = {
    "units": "unit",
    **dict.fromkeys(["notes", "remark", "remarks", "comment", "comments"], "note"),
}


def statuses_shown(found: Iterable[str]) -> list[str]:
    """The usual three and any other status that was found, in their order."""
    shown = {*STATUSES, *found}
    return [status for status in EVERY_STATUS if status in shown]


def key_columns(frame: pd.DataFrame) -> list[str]:
    """The columns that say what each figure is."""
    return [name for name in frame.columns if name not in RESERVED]


def read_source_table(path: str | Path, **options: Any) -> pd.DataFrame:
    """Read and check a source table; `options` are `sheet`, `range`, `decimal` and `encoding`.

    Column names are put in lower case, and `line` is added: each figure's line in the file.
    """
    frame = read_table(
        path,
        required=("value", "status", "source"),
        numeric=("value", "reliability", "low", "high"),
        codes_as_typed=True,
        **options,
    )
    where = frame.attrs["where"]
    frame.columns = pd.Index([name.lower() for name in frame.columns])
    for name in frame.columns[frame.columns.duplicated() | (frame.columns == "line")]:
        raise InputError(f'{where}: the column name "{name}" is already taken. Rename it.')
    frame["status"] = frame["status"].map(loose_key).astype(str)
    # Under another name these would silently become keys.
    for name in frame.columns.intersection(list(_SYNONYMS)):
        texts, usual = frame.pop(name), _SYNONYMS[name]
        frame[usual] = (frame[usual] + " " + texts).str.strip() if usual in frame else texts

    def refuse(rows: pd.Series, column: str, problem: str) -> None:
        if rows.any():
            more = f" ({rows.sum() - 1} more lines too)" if rows.sum() > 1 else ""
            raise InputError(f'{where}, line {rows.idxmax()}, column "{column}"{more}: {problem}')

    refuse(frame["value"].isna(), "value", "is blank or NA. Type the figure, or 0 if it is none.")
    unknown = ~frame["status"].isin(EVERY_STATUS)
    for status in frame["status"][unknown]:
        found = f'"{status}" is not a status' if status else "is blank"
        refuse(unknown, "status", f"{found}. {suggest(status, EVERY_STATUS)}")
    refuse(
        frame["source"] == "",
        "source",
        "is blank. Give the table and page, the formula, or the reason for the assumption.",
    )
    if "reliability" in frame:
        problem = "is negative. Give a relative standard error, such as 0.1 for 10%."
        refuse(frame["reliability"] < 0, "reliability", problem)
        for line, error in frame["reliability"][frame["reliability"] > 1].head(1).items():
            _note(
                frame,
                f"The reliability on line {line} is {error:g}, a standard error of {error:.0%} of "
                f"the figure. For {error:g}%, write {error / 100:g}.",
            )
    if "low" in frame:
        refuse(frame["low"] > frame["value"], "low", "is above the value. Widen the range.")
    if "high" in frame:
        refuse(frame["high"] < frame["value"], "high", "is below the value. Widen the range.")
    keys = key_columns(frame)
    for name in keys:
        broken = frame[name].str.fullmatch(r"#(N/A|[A-Z/0]+[!?])")
        refuse(broken, name, "is a spreadsheet error. Mend the formula.")
        _note_near_spellings(frame, name)
    _refuse_repeats(frame, keys, where)
    frame["line"] = frame.index
    return frame.reset_index(drop=True)


def _note_near_spellings(frame: pd.DataFrame, column: str) -> None:
    """They stay apart, because "AGR" may be an activity and "agr" its commodity."""
    first: dict[str, str] = {}
    for line, text in frame[column].drop_duplicates().items():
        if first.setdefault(loose_key(text), text) != text:
            _note(
                frame,
                f'In column "{column}", "{text}" (line {line}) and "{first[loose_key(text)]}" were '
                "kept apart. If they are the same, spell them alike.",
            )
            return


def _note(frame: pd.DataFrame, note: str) -> None:
    frame.attrs["notes"].append(note)
    logging.getLogger("equisam").warning("%s: %s", frame.attrs["where"], note)


def _refuse_repeats(frame: pd.DataFrame, keys: list[str], where: str) -> None:
    first: dict[tuple[str, ...], int] = {}
    for line, *key in frame[keys].itertuples(name=None):
        if first.setdefault(tuple(key), line) != line:
            what = ", ".join(f'{name} "{part}"' for name, part in zip(keys, key, strict=True))
            raise InputError(
                f"{where}, line {line}: {what or 'a figure with no key'} is already on line "
                f"{first[tuple(key)]}. Keep one, or add a column that tells them apart."
            )
