"""Tables as people save them, and writes that are atomic and repeatable. See docs/files.md."""

from typing import TYPE_CHECKING

from equisam.lazy import exports

if TYPE_CHECKING:
    from equisam.io.arrays import read_arrays, write_arrays
    from equisam.io.matrix.read import MatrixRead, read_matrix
    from equisam.io.parquet import read_parquet, write_parquet
    from equisam.io.tables.indexed import read_indexed_table, read_indexed_workbook
    from equisam.io.tables.read import read_table
    from equisam.io.tables.sources import read_source_table
    from equisam.io.write.files import MATRIX_SUFFIXES, csv_text, write_csv, write_matrix
    from equisam.io.write.spreadsheet import spreadsheet_text, workbook_bytes
    from equisam.io.yaml_files import read_yaml

__all__ = [
    "MATRIX_SUFFIXES",
    "MatrixRead",
    "csv_text",
    "read_arrays",
    "read_indexed_table",
    "read_indexed_workbook",
    "read_matrix",
    "read_parquet",
    "read_source_table",
    "read_table",
    "read_yaml",
    "spreadsheet_text",
    "workbook_bytes",
    "write_arrays",
    "write_csv",
    "write_matrix",
    "write_parquet",
]

__getattr__ = exports(
    __name__,
    {
        "MATRIX_SUFFIXES": "write.files",
        "MatrixRead": "matrix.read",
        "csv_text": "write.files",
        "read_arrays": "arrays",
        "read_indexed_table": "tables.indexed",
        "read_indexed_workbook": "tables.indexed",
        "read_matrix": "matrix.read",
        "read_parquet": "parquet",
        "read_source_table": "tables.sources",
        "read_table": "tables.read",
        "read_yaml": "yaml_files",
        "spreadsheet_text": "write.spreadsheet",
        "workbook_bytes": "write.spreadsheet",
        "write_arrays": "arrays",
        "write_csv": "write.files",
        "write_matrix": "write.files",
        "write_parquet": "parquet",
    },
)
