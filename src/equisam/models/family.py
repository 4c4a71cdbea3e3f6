"""The shape that every model family has."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration

if TYPE_CHECKING:
    import pandas as pd
    import pyomo.environ as pyo

    from equisam.mcp import Solution

__all__ = ["Calibration", "Family", "StudyData", "place"]


@dataclass(frozen=True)
class StudyData:
    """What a family calibrates from: the study's source tables and its balanced SAM, if any.

    `notes` gathers what the reading of those tables has to tell the user.
    """

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    sam: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list, init=False, compare=False)

    def table(self, name: str, keys: Sequence[str] = ()) -> pd.DataFrame:
        """The source table `name`, which must have the key columns `keys`."""
        if name not in self.tables:
            raise InputError(
                f'The model needs a table called "{name}", with the columns '
                f"{listing([*keys, 'value', 'status', 'source'])}. List it under `tables:`."
            )
        table = self.tables[name]
        if missing := [key for key in (*keys, "value") if key not in table.columns]:
            raise InputError(f"{place(table, name)}: add the column {listing(missing)}.")
        return table

    def keyed(self, name: str, keys: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
        """As `table`, checked as `columns` checks it."""
        self.columns(name, keys, optional)
        return self.tables[name]

    def columns(
        self, name: str, keys: Sequence[str], optional: Sequence[str] = ()
    ) -> dict[str, list[Any]]:
        """The columns `line`, `keys`, `optional` and `value`, for a reader of no other keys.

        Rows that only another column tells apart are refused, since one would stand for all.
        If there are none, that column gets a note. An absent optional column is blank.
        """
        from equisam.io.tables.sources import key_columns

        table = self.table(name, keys)
        read = [*keys, *optional]
        unread = [column for column in key_columns(table) if column not in read]
        found = {
            column: table[column].tolist() if column in table else [blank] * len(table)
            for column, blank in {"line": None, **dict.fromkeys(read, ""), "value": None}.items()
        }
        first: dict[tuple[Any, ...], int] = {}
        for row, (line, *key, _) in enumerate(zip(*found.values(), strict=True)):
            earlier = first.setdefault(tuple(key), row)
            if earlier != row:
                what = ", ".join(f'{c} "{part}"' for c, part in zip(read, key, strict=True) if part)
                apart = [c for c in unread if table[c].iloc[row] != table[c].iloc[earlier]]
                why = f", and the model does not read the column {listing(apart)}" if apart else ""
                raise InputError(
                    f"{place(table, name, line)}: {what or 'the figure'} is given twice{why}. "
                    "Keep one of the rows."
                )
        note = (
            f"{place(table, name)}: the model does not read the column {listing(unread)}, so each "
            "figure holds whatever stands there."
        )
        if unread and note not in self.notes:
            self.notes.append(note)
        return found


def place(table: pd.DataFrame, name: str, line: object = None) -> str:
    """Where a table, or one of its rows, stands, for the start of an error message."""
    file = table.attrs.get("file", f'table "{name}"')
    return file if line is None else f"{file}, line {line}"


class Family(Protocol):
    """A module with these names is a model family.

    It may also define:

    - `Settings`, a pydantic class for the keys under `model:`;
    - `checks(solution) -> dict[str, float]`, gaps that must all be under `CHECK_TOLERANCE`;
    - `benchmark(data, state) -> dict[str, float]`, the same for the calibrated point and its data;
    - `diagnose(state) -> str`, where to look when one of those gaps is too wide;
    - `close(state, choices)`, to give a state the closure that a scenario names;
    - `warnings(solution) -> list[str]`, what a user should know of a valid solution;
    - `run(experiment) -> Iterator[tuple[int | None, Solution]]`, for a sequence of solves;
    - `default_report(calibration) -> dict`, tables and figures in the syntax of `report:`.
    """

    def calibrate(self, data: StudyData, settings: Any) -> Calibration: ...

    def build(self, calibration: Calibration) -> pyo.ConcreteModel: ...

    def indicators(self, base: Solution, solution: Solution) -> pd.DataFrame: ...
