"""GAMS data exchange files, through the optional package polars-gdx."""

import json
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from equisam.errors import InputError, suggest
from equisam.io.cells.content import check_cells
from equisam.io.matrix.candidates import Candidate, MatrixRead
from equisam.io.matrix.records import Records

_SECONDS = 300


def is_gdx(content: bytes) -> bool:
    return b"\x07GAMSGDX" in content[:40]


def gdx_candidates(content: bytes, path: Path, symbol: str | None) -> list[Candidate]:
    """Parameters whose first half of dimensions names the row, and the second half the column."""
    names, parameters = _load(content, path, symbol)
    if symbol is not None and symbol.casefold() not in map(str.casefold, names):
        raise InputError(f'{path}: there is no symbol "{symbol}". {suggest(symbol, names)}')
    candidates = [_candidate(name, columns, path) for name, columns in parameters.items()]
    return [candidate for candidate in candidates if candidate]


def _load(content: bytes, path: Path, symbol: str | None) -> tuple[list[str], dict[str, Any]]:
    """Read in a child process, because GAMS's C library may crash on a damaged file."""
    if find_spec("polars_gdx") is None:
        raise InputError(
            f'{path}: reading GDX needs an extra. Run: pip install "equisam[gdx]" (no GAMS '
            "licence is needed), or export the SAM as CSV."
        )
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "copy.gdx"
        copy.write_bytes(content)
        command = [
            sys.executable,
            "-P",
            "-m",
            "equisam.io.matrix.gdx_child",
            str(copy),
            symbol or "",
        ]
        try:
            done = subprocess.run(command, capture_output=True, timeout=_SECONDS, check=True)
            found = json.loads(done.stdout)
        except (subprocess.SubprocessError, ValueError):
            raise InputError(
                f"{path}: could not be read as GDX. It may be damaged or cut short: write it again."
            ) from None
    check_cells(found["cells"], path)
    return found["names"], found["parameters"]


def _candidate(name: str, columns: list[list[Any]], path: Path) -> Candidate | None:
    *keys, figures = columns
    half = len(keys) // 2
    sides = [list(map(".".join, zip(*side, strict=True))) for side in (keys[:half], keys[half:])]
    records = Records(sides[0], sides[1])
    if records.overlap < 0.5:
        return None
    where = f"{path}, symbol {name}"

    def read() -> MatrixRead:
        records.check(where, lambda _: where)
        values = np.array(figures, dtype=float)
        for record in np.flatnonzero(~(np.abs(values) < 1e300)):
            raise InputError(
                f'{where}: the cell ("{sides[0][record]}", "{sides[1][record]}") is NA, UNDF or '
                "INF. Give it a figure."
            )
        return records.finish(records.matrix(values + 0.0), where, [])  # EPS comes as -0.0

    return Candidate(records.size, f"symbol {name}", "--symbol", read)
