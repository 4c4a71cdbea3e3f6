"""Read a source table as its study declares it."""

from contextlib import chdir
from pathlib import Path

import pandas as pd

from equisam.io import read_indexed_table, read_source_table
from equisam.io.options import options_as_keys
from equisam.pipeline.study.table_file import TableFile


def read_source(table: TableFile, root: Path) -> pd.DataFrame:
    options = table.model_dump(exclude_none=True, exclude={"file"})
    read = read_indexed_table if table.index else read_source_table
    # Messages and results name the file as the project does, wherever the project is.
    with chdir(root), options_as_keys():
        return read(table.file, **options)
