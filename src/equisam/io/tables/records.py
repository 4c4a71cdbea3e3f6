"""Tables of a million rows, such as a survey's diary, read by the column.

`read_table` looks at every cell, to find a table among titles, units, totals and notes. A large
file that is plainly a header and records needs none of that. Any doubt sends it to `read_table`,
so both give the same table, and every error comes from there.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from equisam.errors import InputError
from equisam.io.cells.content import check_cells, decode, enough_memory, read_bytes
from equisam.io.cells.delimited import delimited_grid
from equisam.io.cells.formats import is_binary
from equisam.io.cells.grid import cell_text, label_key
from equisam.io.cells.labels import is_total
from equisam.io.cells.microdata import microdata_frame, microdata_kind
from equisam.io.cells.numbers import MISSING, find_decimal, parse_number
from equisam.io.tables.read import read_table
from equisam.io.tables.tidy import FOOTNOTE, find_records

LARGE = 200_000  # bytes
_TEXT = pa.dictionary(pa.int32(), pa.string())


def read_records(
    path: str | Path,
    *,
    required: Collection[str],
    numeric: Collection[str] = (),
    **options: Any,
) -> pd.DataFrame:
    """As `read_table` with `others=False`, but text may come as categories."""
    path, names = Path(path), list(dict.fromkeys([*required, *numeric]))
    options.pop("others", None)
    frame = None
    if not (options.get("sheet") or options.get("range")):
        with enough_memory(path):
            frame = _by_column(read_bytes(path), path, names, numeric, options)
    if frame is None:
        return read_table(path, required=required, numeric=numeric, others=False, **options)
    frame.attrs = {"file": str(path), "where": str(path), "notes": [], **frame.attrs}
    return frame


def _by_column(
    content: bytes, path: Path, names: list[str], numeric: Collection[str], options: dict[str, Any]
) -> pd.DataFrame | None:
    if len(content) < LARGE:
        return None
    encoding, decimal = options.get("encoding"), options.get("decimal")
    if microdata_kind(content):
        return _typed(microdata_frame(content, path, numeric, names, encoding), names, numeric, 1)
    if content.startswith(b"PAR1"):
        from equisam.io.parquet import parquet_frame

        stored = parquet_frame(content, path)
        single = [str(name) for name, kind in stored.dtypes.items() if kind == "float32"]
        stored.attrs = {"single": single} if single else {}
        return _typed(stored, names, numeric, 2)
    if is_binary(content) or decimal not in (None, ".", ","):
        return None
    notes: list[str] = []
    if encoding or not content.isascii() or b"\0" in content:
        text, notes = decode(content, path, encoding)
        content = text.encode()
    try:
        frame = _delimited(content.rstrip(b"\r\n"), path, names, numeric, decimal)
    except (pa.ArrowException, InputError):
        return None
    if frame is not None:
        frame.attrs["notes"] = notes
    return frame


def _headings(header: list[str], names: list[str]) -> dict[str, str] | None:
    """Each name's heading, if it has just one."""
    found = {name: [h for h in header if label_key(h) == label_key(name)] for name in names}
    if any(len(headings) != 1 for headings in found.values()):
        return None
    return {name: headings[0] for name, headings in found.items()}


def _typed(
    stored: pd.DataFrame, names: list[str], numeric: Collection[str], first: int
) -> pd.DataFrame | None:
    headings = _headings(list(map(str, stored.columns)), names)
    if headings is None:
        return None
    columns: dict[str, Any] = {}
    for name, heading in headings.items():
        if name not in numeric:
            codes, values = pd.factorize(stored[heading], use_na_sentinel=False)
            cells = ["" if pd.isna(v) else v if isinstance(v, float) else str(v) for v in values]
            columns[name] = _categories(codes, cells)
        elif stored[heading].dtype.kind in "iuf" and not np.isinf(stored[heading]).any():
            columns[name] = stored[heading].to_numpy(dtype=float, na_value=np.nan)
        else:
            return None
    frame = _frame(columns, len(stored), first)
    frame.attrs = stored.attrs
    return frame


def _delimited(
    content: bytes, path: Path, names: list[str], numeric: Collection[str], decimal: str | None
) -> pd.DataFrame | None:
    top = content[: content.rfind(b"\n", 0, LARGE // 10) + 1]
    sample = delimited_grid(top.decode(), str(path))
    if len(sample.rows) < 3 or sample.separator == " " or (b"#" in content and b"\n#" in content):
        return None
    header, separator = list(map(str, sample.rows[0])), sample.separator
    headings = _headings(header, names)
    if headings is None or "" in header[1:] or find_records(sample, 0)[:1] != [1]:
        return None
    last = delimited_grid((top + content[content.rfind(b"\n") + 1 :]).decode(), str(path)).rows[-1]
    if not last[0] or any(is_total(str(cell)) or FOOTNOTE.match(str(cell)) for cell in last):
        return None
    if b'"' in content and b' "' in content:  # Arrow would take that quote as part of the text
        return None
    rows = content.count(b"\n")
    check_cells(rows * len(names), path)

    def read(figures: pa.DataType) -> pa.Table:
        types = {
            heading: figures if name in numeric else _TEXT for name, heading in headings.items()
        }
        return csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(use_threads=False, skip_rows=1, column_names=header),
            csv.ParseOptions(delimiter=separator),
            csv.ConvertOptions(
                include_columns=list(types), column_types=types, null_values=["", "NA", "."]
            ),
        )

    table = None
    if decimal == "." or (separator == "," and not decimal):
        with suppress(pa.ArrowInvalid):  # some number is not plain
            table = read(pa.float64())
    if table is None:
        table = read(_TEXT)
    if table.num_rows != rows:  # blank lines, or cells with several, would shift the lines' numbers
        return None
    cells = {name: table[heading].combine_chunks() for name, heading in headings.items()}
    figures = {name: cells[name] for name in names if name in numeric}
    columns = _figures(figures, separator, decimal)
    if columns is None:
        return None
    for name in cells.keys() - figures.keys():
        texts = cells[name].dictionary.to_pylist()
        if headings[name] in texts:  # the header again
            return None
        columns[name] = _categories(cells[name].indices.to_numpy(), texts)
    frame = _frame({name: columns[name] for name in names}, rows, 2)
    blank = (frame[name].isna() if name in numeric else frame[name] == "" for name in names)
    return None if np.logical_and.reduce(list(blank)).any() else frame


def _figures(
    cells: Mapping[str, pa.Array], separator: str | None, decimal: str | None
) -> dict[str, Any] | None:
    if all(column.type == pa.float64() for column in cells.values()):
        plain = {name: column.to_numpy(zero_copy_only=False) for name, column in cells.items()}
        return None if any(np.isinf(values).any() for values in plain.values()) else plain
    texts = {name: column.dictionary.to_pylist() for name, column in cells.items()}
    mark = decimal or find_decimal((t for column in texts.values() for t in column), separator, str)
    columns = {}
    for name, column in cells.items():
        values = np.array([parse_number(text, mark) for text in texts[name]], dtype=float)
        gaps = (texts[name][i] for i in np.flatnonzero(np.isnan(values)))
        if any(cell_text(text).casefold() not in MISSING for text in gaps):
            return None
        columns[name] = values[column.indices.to_numpy()]
    return columns


def cell_texts(cells: list[Any]) -> list[str]:
    """`cell_text` of each. Ids seldom need any mending, and there are many."""
    with suppress(TypeError):  # not all are text
        joined = "".join(cells)
        if joined.isascii() and joined.isprintable() and " " not in joined:
            return cells
    return list(map(cell_text, cells))


def _categories(codes: np.ndarray, cells: list[Any]) -> pd.Categorical:
    texts = cell_texts(cells)
    if all(not text or (text.endswith(".0") and text[:-2].isdecimal()) for text in texts):
        texts = [text.removesuffix(".0") for text in texts]
    merged, distinct = pd.factorize(np.array(texts, dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(distinct, dtype=object))


def _frame(columns: Mapping[str, Any], rows: int, first: int) -> pd.DataFrame:
    return pd.DataFrame(columns, index=pd.RangeIndex(first, first + rows, name="line"))
