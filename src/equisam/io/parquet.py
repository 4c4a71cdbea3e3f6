"""Parquet files that keep a frame's index and `attrs`."""

import json
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from equisam.io.atomic import atomic_path
from equisam.io.cells.content import read_bytes
from equisam.io.cells.parquet import ATTRS, parquet_frame


def write_parquet(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a frame; an unnamed index of row numbers is left out."""
    numbered = frame.index.name is None and frame.index.dtype.kind == "i"
    table = pa.Table.from_pandas(frame, preserve_index=not numbered, nthreads=1)
    attrs = json.dumps(frame.attrs, sort_keys=True).encode()
    table = table.replace_schema_metadata({**table.schema.metadata, ATTRS: attrs})
    with atomic_path(path) as scratch, scratch.open("wb") as stream:
        pq.write_table(table, stream)


def read_parquet(path: str | Path) -> pd.DataFrame:
    return parquet_frame(read_bytes(Path(path)), Path(path))
