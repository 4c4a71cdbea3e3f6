"""From a file of any supported kind to grids of cells. The content decides, not the suffix."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from equisam.errors import InputError, listing
from equisam.io.cells.content import decode
from equisam.io.cells.delimited import delimited_grid
from equisam.io.cells.grid import Grid
from equisam.io.cells.numbers import Cell
from equisam.io.cells.workbooks import OLE, ZIP, as_cell, workbook_grids

if TYPE_CHECKING:
    import pandas as pd

_PARQUET = b"PAR1\x15"


def is_binary(content: bytes) -> bool:
    return content.startswith((ZIP, OLE, _PARQUET))


def load_grids(
    content: bytes,
    path: Path,
    sheet: str | int | None = None,
    cell_range: str | None = None,
    encoding: str | None = None,
) -> list[Grid]:
    """The sheets that hold anything; a file that is not a workbook has one."""
    sheet, cell_range = split_reference(sheet, cell_range)
    if content.startswith((ZIP, OLE)):
        grids = workbook_grids(content, path, sheet)
    elif sheet is not None:
        raise InputError(f'{path}: is not a workbook, so it has no sheet "{sheet}". Drop --sheet.')
    elif content.startswith(_PARQUET):
        from equisam.io.cells.parquet import parquet_frame

        grids = [frame_grid(parquet_frame(content, path), path)]
    else:
        text, notes = decode(content, path, encoding)
        if text[:500].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
            raise InputError(
                f"{path}: is a web page or XML, not a table. If a spreadsheet program opens it, "
                "save it from there as xlsx or CSV; otherwise download it again."
            )
        grids = [delimited_grid(text, str(path))]
        grids[0].notes = notes
    grids = [grid for grid in grids if any(row.count("") < len(row) for row in grid.rows)]
    if not grids:
        raise InputError(f"{path}: {'is' if sheet is None else f'sheet {sheet!r} is'} empty.")
    if cell_range and len(grids) > 1:
        raise InputError(
            f"{path}: --range needs --sheet, because the workbook has several sheets: "
            f"{listing(grid.sheet for grid in grids)}."
        )
    return grids


def split_reference(
    sheet: str | int | None, cell_range: str | None
) -> tuple[str | int | None, str | None]:
    """Let a range name its sheet, as in 'My sheet'!A1:C9."""
    if cell_range and "!" in cell_range:
        name, _, cell_range = cell_range.rpartition("!")
        return name.strip().strip("'"), cell_range
    return sheet, cell_range


def frame_grid(frame: "pd.DataFrame", path: Path) -> Grid:
    """A stored frame as cells, with its labels in the first row and, if it has any, column."""
    if frame.index.name is not None or frame.index.dtype.kind != "i":
        names = [name or "" for name in frame.index.names]
        frame = frame.rename_axis(names).reset_index(allow_duplicates=True)
    columns = [_column_cells(frame.iloc[:, i]) for i in range(frame.shape[1])]
    levels = range(frame.columns.nlevels)
    header = [list(map(as_cell, frame.columns.get_level_values(level))) for level in levels]
    rows = header + [list(row) for row in zip(*columns, strict=True)]
    single = [str(name) for name, kind in frame.dtypes.items() if kind in ("float32", "Float32")]
    return Grid(str(path), rows, facts={"single": single} if single else {})


def _column_cells(column: "pd.Series") -> list[Cell]:
    values: list[Any] = column.tolist()
    if column.dtype.kind in "iu" and column.abs().max() > 2**53:  # long ids would lose digits
        values = list(map(str, values))
    elif column.dtype in ("float32", "Float32"):  # 0.1, and not 0.10000000149
        values = column.to_numpy("float32", na_value=0).astype(str).astype(float).tolist()
    missing = column.isna().tolist()
    return ["" if gap else as_cell(value) for value, gap in zip(values, missing, strict=True)]
