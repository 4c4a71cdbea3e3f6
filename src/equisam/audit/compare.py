"""What changed between two runs of a study, from the raw rows to the results."""

import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from equisam.audit.history import History
from equisam.io.tables.sources import key_columns

# Smaller moves are the solvers' rounding: relative for a level, in points for a change from base.
LEVEL_NOISE = 1e-9
POINTS_NOISE = 1e-7

_RESULT_KEYS = ["scenario", "period", "indicator", "item"]


@dataclass(frozen=True)
class Comparison:
    """Frames of differences, largest first where they have a size. Null marks what is absent.

    software, settings: name, old, new.
    files:   file, change (added, removed or edited), for raw and study files.
    rows:    table, row (its keys), column, old, new.
    sam:     row, column, old, new, change, and prior_change, which is 0 if only balancing moved it.
    results: scenario, period, indicator, item, old, new, change, sign_changed; of change_pct.
    levels:  the same, of `value`, for the base and for results with no change_pct; with change_pct.
    """

    software: pd.DataFrame
    files: pd.DataFrame
    settings: pd.DataFrame
    rows: pd.DataFrame
    sam: pd.DataFrame
    results: pd.DataFrame
    levels: pd.DataFrame


def compare_runs(history: History, old: int, new: int) -> Comparison:
    runs = [history.read(old), history.read(new)]

    def contents(group: str, name: str) -> list[bytes | None]:
        return [history.content(run[group][name]) if name in run[group] else None for run in runs]

    rows = [
        (table, *change)
        for table in dict.fromkeys([*runs[1]["tables"], *runs[0]["tables"]])
        if runs[0]["tables"].get(table) != runs[1]["tables"].get(table)
        for change in _row_changes(*map(_source_rows, contents("tables", table)))
    ]
    files = _differences(*(run["inputs"] for run in runs))
    change = np.select([files["old"].isna(), files["new"].isna()], ["added", "removed"], "edited")
    settings = [dict(_leaves(json.loads(history.content(run["settings"])))) for run in runs]
    if not any(name.endswith((".yaml", ".yml")) for name in files["name"]):
        # The study is as it was, so a key that only one run has is another version's default.
        settings = [
            {key: own[key] for key in settings[0] if key in settings[1]} for own in settings
        ]
    indicators = [pd.read_parquet(io.BytesIO(c or b"")) for c in contents("frames", "indicators")]
    return Comparison(
        pd.DataFrame(history.software_changes(*runs), columns=["name", "old", "new"], dtype=object),
        pd.DataFrame({"file": files["name"], "change": change}),
        _differences(*settings),
        pd.DataFrame(rows, columns=["table", "row", "column", "old", "new"], dtype=object),
        _sam_changes(contents("frames", "sam"), contents("frames", "prior")),
        *_result_changes(*indicators),
    )


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every plain value in nested settings, with its dotted path."""
    if isinstance(value, list) and any(isinstance(entry, dict) for entry in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        for key, entry in value.items():
            yield from _leaves(entry, f"{path}.{key}" if path else str(key))
    else:
        yield path, value


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> pd.DataFrame:
    changed = [(n, old.get(n), new.get(n)) for n in {**new, **old} if old.get(n) != new.get(n)]
    return pd.DataFrame(changed, columns=["name", "old", "new"], dtype=object)


def _source_rows(content: bytes | None) -> dict[frozenset[Any], dict[str, Any]]:
    """Rows by their keys, so that neither the order of rows nor that of columns matters."""
    if content is None:
        return {}
    table = pd.read_parquet(io.BytesIO(content))
    keys = key_columns(table)
    rows = {}
    for row in table.drop(columns="line").to_dict("records"):
        filled = {name: cell for name, cell in row.items() if not pd.isna(cell) and cell != ""}
        named = {key: filled.pop(key) for key in keys if key in filled}
        rows[frozenset(named.items())] = {"": " / ".join(named.values()), **filled}
    return rows


def _row_changes(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    for key in {**new, **old}:
        before, after = old.get(key, {}), new.get(key, {})
        label = (after or before)[""]
        for column in {**after, **before} if before and after else ["value"]:
            if column and before.get(column) != after.get(column):
                yield label, column, before.get(column), after.get(column)


def _cells(content: bytes | None) -> pd.Series:
    if content is None:
        return pd.Series(index=pd.MultiIndex.from_tuples([], names=[None, None]), dtype=float)
    text = pd.read_csv(io.BytesIO(content), header=None, dtype=str, na_filter=False).to_numpy()
    labels = pd.MultiIndex.from_product([text[1:, 0], text[0, 1:]])
    cells = pd.Series(text[1:, 1:].astype(float).ravel(), index=labels)
    return cells[cells != 0]


def _sam_changes(sams: list[bytes | None], priors: list[bytes | None]) -> pd.DataFrame:
    names = ["old", "new", "old_prior", "new_prior"]
    cells = pd.concat([_cells(c) for c in (*sams, *priors)], axis=1, keys=names).fillna(0.0)
    cells["change"] = cells["new"] - cells["old"]
    cells["prior_change"] = cells.pop("new_prior") - cells.pop("old_prior")
    moved = (cells["change"].abs() > LEVEL_NOISE * cells["old"].abs()) | cells["prior_change"].ne(0)
    return _largest_first(cells[moved].reset_index(names=["row", "column"]), "change")


def _result_changes(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    old, new = (frame.astype({"period": "string"}) for frame in (old, new))
    both = old.merge(new, on=_RESULT_KEYS, how="outer", suffixes=("_old", "_new"), indicator=True)
    lacks_change = both[["change_pct_old", "change_pct_new"]].isna().sum(axis=1)
    is_level = (both["scenario"] == "base") | (lacks_change > (both["_merge"] != "both"))

    results = _moves(both[~is_level], "change_pct", POINTS_NOISE, 0.0)
    levels = _moves(both[is_level], "value", LEVEL_NOISE, LEVEL_NOISE)
    levels["change_pct"] = 100 * levels["change"] / levels["old"].abs().replace(0, np.nan)
    return _largest_first(results, "change"), _largest_first(levels, "change_pct")


def _moves(both: pd.DataFrame, column: str, absolute: float, relative: float) -> pd.DataFrame:
    old, new = both[f"{column}_old"], both[f"{column}_new"]
    moves = both[_RESULT_KEYS].assign(
        old=old,
        new=new,
        change=new - old,
        sign_changed=(old * new < 0) & (np.minimum(old.abs(), new.abs()) > absolute),
    )
    return moves[~np.isclose(new, old, rtol=relative, atol=absolute, equal_nan=True)].copy()


def _largest_first(frame: pd.DataFrame, size: str) -> pd.DataFrame:
    return frame.sort_values(size, key=np.abs, ascending=False, kind="stable", ignore_index=True)
