"""Figures keyed by codes, as in JSON-stat and SDMX-CSV."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.io.cells.content import check_cells, decode
from equisam.io.cells.grid import Grid, cell_text
from equisam.io.cells.numbers import MISSING, not_a_number, parse_number

TIME = ("time", "time_period")
_NOT_DIMENSIONS = re.compile(
    r"dataflow|structure.*|action|last.update|obs_.*|conf_status|decimals|unit_mult|"
    r"observation.*|confidentiality.*"
)
# What is taken when a download holds several: annual figures, in current euros, of all origins.
_USUAL = re.compile(r"A|TOTAL|_T|V|MIO_EUR|CP_MEUR")


@dataclass(frozen=True)
class Cube:
    """`figures` has a column of codes for each dimension, `value`, and `line` (0 for JSON)."""

    file: str
    figures: pd.DataFrame
    labels: dict[str, dict[str, str]]  # by dimension and code, in the publisher's order
    chosen: dict[str, str] = field(default_factory=dict)  # of dimensions that had several codes

    def codes(self, dimension: str) -> list[str]:
        present = set(self.figures[dimension].unique())
        return [code for code in self.labels[dimension] if code in present]

    @property
    def years(self) -> list[int]:
        periods = [code for d in self.labels if d in TIME for code in self.codes(d)]
        return sorted(int(period) for period in periods if period.isdigit())

    def sliced(self, kept: list[str], select: Mapping[str, str], year: int | None) -> "Cube":
        """The figures for one code of every dimension that is not `kept`."""
        for dimension in select:
            if dimension not in self.labels:
                raise InputError(
                    f'{self.file} has no dimension "{dimension}". {suggest(dimension, self.labels)}'
                )
        cube = self
        for dimension in (d for d in self.labels if d not in kept):
            codes = cube.codes(dimension)
            code = select.get(dimension) or (str(year) if year and dimension in TIME else None)
            code = code or self._usual(dimension, codes)
            if code not in codes:
                raise InputError(
                    f'{self.file} has no figures for {dimension} "{code}", only for '
                    f"{listing(codes)}. Choose one of those."
                )
            chosen = {dimension: code} if len(codes) > 1 and dimension not in TIME else {}
            figures = cube.figures[cube.figures[dimension] == code]
            cube = replace(cube, figures=figures, chosen=cube.chosen | chosen)
        twice = cube.figures[cube.figures.duplicated(kept)]
        if len(twice):
            first = twice.iloc[0]
            raise InputError(
                f"{self.file}, line {first['line']}: a second figure for {listing(first[kept])}. "
                "Keep one, or download the file again."
            )
        return cube

    def _usual(self, dimension: str, codes: list[str]) -> str:
        usual = codes if len(codes) == 1 else [code for code in codes if _USUAL.fullmatch(code)]
        if usual:
            return usual[0]
        cure = (
            "Name one with --year (in a study, `year:`)."
            if dimension in TIME
            else f"Download one, or name it in the study with `select: {{{dimension}: ...}}`."
        )
        raise InputError(f"{self.file} holds several of {dimension}: {listing(codes)}. {cure}")


def is_json(content: bytes) -> bool:
    return content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{")


def json_stat(content: bytes, path: Path) -> Cube:
    try:
        data = json.loads(decode(content, path)[0])
        if "dimension" not in data:  # version 1 wraps the data set in a name
            data = next(iter(data.values()))
        return _json_cube(data, str(path))
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError):
        raise InputError(
            f"{path}: is not a whole JSON-stat data set, with `id`, `dimension` and `value`. "
            "Download it again, as JSON-stat or SDMX-CSV."
        ) from None


def _json_cube(data: dict[str, Any], file: str) -> Cube:
    labels = {}
    for name in data.get("id") or data["dimension"]["id"]:
        category = data["dimension"][name]["category"]
        index = category.get("index") or list(category["label"])
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        labels[name.lower()] = {code: category.get("label", {}).get(code, "") for code in codes}
    stated = data["value"]
    pairs = stated.items() if isinstance(stated, dict) else enumerate(stated)
    values = {int(at): float(value) for at, value in pairs if value is not None}
    check_cells(len(values), file)
    if not np.isfinite(list(values.values())).all():
        raise ValueError
    places = np.unravel_index(list(values), [len(codes) for codes in labels.values()])
    columns = {
        name: np.array(list(codes), dtype=object)[at]
        for (name, codes), at in zip(labels.items(), places, strict=True)
    }
    return Cube(file, pd.DataFrame({**columns, "value": list(values.values()), "line": 0}), labels)


def is_sdmx(grid: Grid) -> bool:
    return "obs_value" in map(_column_name, grid.rows[0])


def sdmx_csv(grid: Grid) -> Cube:
    """Labels may follow their codes after a colon, or stand in the next column."""
    header = [cell_text(cell) for cell in grid.rows[0]]
    names = [_column_name(cell) for cell in header]
    at = names.index("obs_value")
    rows = [
        i for i in range(1, len(grid.rows)) if cell_text(grid.rows[i][at]) not in MISSING | {":"}
    ]
    values = []
    for row in rows:
        cell = grid.rows[row][at]
        value = parse_number(cell, "," if grid.separator == ";" and "," in str(cell) else ".")
        if value is None:
            raise not_a_number(cell, grid.place(row, at), ".")
        values.append(value)
    paired = "structure_name" in names
    first = names.index("action" if "action" in names else "structure_name") + 1 if paired else 0
    columns, labels = {}, {}
    for column in range(first, at, 2 if paired else 1):
        if _NOT_DIMENSIONS.fullmatch(name := names[column]):
            continue
        cells = [cell_text(grid.rows[row][column]).partition(":") for row in rows]
        words = [cell_text(grid.rows[row][column + 1]) for row in rows] if paired else None
        columns[name] = [code.strip() for code, _, _ in cells]
        labels[name] = dict(zip(columns[name], words or [c[2].strip() for c in cells], strict=True))
    lines = [grid.lines[row] for row in rows]
    return Cube(grid.file, pd.DataFrame({**columns, "value": values, "line": lines}), labels)


def _column_name(cell: str | float) -> str:
    return cell_text(cell).partition(":")[0].strip().lower()
