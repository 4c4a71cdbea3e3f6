"""Parquet files that keep a frame's index and `attrs`."""

import json
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from equisam.io.atomic import atomic_path
from equisam.io.cells.content import check_cells, check_expanded, parsing, read_bytes

_ATTRS = b"PANDAS_ATTRS"  # the key that pandas itself reads


def write_parquet(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a frame; an unnamed index of row numbers is left out."""
    numbered = frame.index.name is None and frame.index.dtype.kind == "i"
    table = pa.Table.from_pandas(frame, preserve_index=not numbered, nthreads=1)
    attrs = json.dumps(frame.attrs, sort_keys=True).encode()
    table = table.replace_schema_metadata({**table.schema.metadata, _ATTRS: attrs})
    with atomic_path(path) as scratch, scratch.open("wb") as stream:
        pq.write_table(table, stream)


def read_parquet(path: str | Path) -> pd.DataFrame:
    return parquet_frame(read_bytes(Path(path)), Path(path))


def parquet_frame(content: bytes, path: Path) -> pd.DataFrame:
    with parsing(path, "Parquet"):
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_cells(about.num_rows * about.num_columns, path)
        groups = range(about.num_row_groups)
        check_expanded(sum(about.row_group(group).total_byte_size for group in groups), path)
        table = file.read(use_threads=False)
        frame = table.to_pandas(use_threads=False)
        frame.attrs = json.loads((table.schema.metadata or {}).get(_ATTRS, b"{}"))
    return frame
