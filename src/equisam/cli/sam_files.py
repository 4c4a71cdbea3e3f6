"""Reading and writing for the commands that turn one SAM file into another."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from equisam.cli.text import say
from equisam.errors import InputError, listing

if TYPE_CHECKING:
    import pandas as pd

    from equisam.io import MatrixRead


def read_sam(
    file: Path,
    sheet: str | None,
    range: str | None,
    decimal: str | None,
    encoding: str | None,
    symbol: str | None,
) -> "MatrixRead":
    from equisam.io import read_matrix

    read = read_matrix(
        file, sheet=sheet, range=range, decimal=decimal, encoding=encoding, symbol=symbol
    )
    say(f"Read {len(read.frame):,} accounts from {read.where}")
    for note in read.notes:
        say(note, 2)
    return read


def say_unread(table: "pd.DataFrame", read: Iterable[str]) -> None:
    """Name the columns that a command has no use for, apart from those that document a figure."""
    known = {*read, "status", "source", "unit", "note"}
    if unread := [name for name in table if name not in known]:
        say(f"{table.attrs['where']}: the column {listing(unread)} was not read.")


def protect(inputs: Iterable[Path | None], output: Path | None, report: Path | None = None) -> None:
    """Refuse, before any work is done, an output of no known format or over an input."""
    from equisam.io import MATRIX_SUFFIXES

    if output and output.suffix.lower() not in MATRIX_SUFFIXES:
        raise InputError(
            f"{output}: cannot tell the format. End the name in one of "
            f"{', '.join(MATRIX_SUFFIXES)}."
        )
    if report and not is_workbook(report):
        raise InputError(f"{report}: the report is a workbook. Give a name that ends in .xlsx.")
    for source in filter(None, inputs):
        for target in filter(None, (output, report)):
            # `samefile` also sees through links, and letter case on Windows.
            if source.exists() and target.exists() and source.samefile(target):
                raise InputError(
                    f"{target}: is also an input, and would be lost. Choose another name."
                )


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def say_written(*paths: Path | None) -> None:
    written = " and ".join(str(path) for path in paths if path)
    say(f"Wrote {written}" if written else "Nothing was written. Add -o FILE.csv or -o FILE.xlsx.")
