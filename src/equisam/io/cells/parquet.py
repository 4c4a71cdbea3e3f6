"""The frame in a Parquet file's bytes, within the limits."""

import json
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from equisam.io.cells.content import check_cells, check_expanded, parsing

ATTRS = b"PANDAS_ATTRS"  # the key that pandas itself reads


def parquet_frame(content: bytes, path: Path) -> pd.DataFrame:
    with parsing(path, "Parquet"):
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_cells(about.num_rows * about.num_columns, path)
        groups = range(about.num_row_groups)
        check_expanded(sum(about.row_group(group).total_byte_size for group in groups), path)
        table = file.read(use_threads=False)
        frame = table.to_pandas(use_threads=False)
        frame.attrs = json.loads((table.schema.metadata or {}).get(ATTRS, b"{}"))
    return frame
