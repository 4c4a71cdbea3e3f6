"""The arguments that several commands share."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypedDict, get_type_hints

import typer

File = Annotated[Path, typer.Argument(help="The SAM: CSV, workbook, Parquet, GAMS table or GDX.")]
Sheet = Annotated[str | None, typer.Option(help="The sheet that holds the matrix.")]
Range = Annotated[str | None, typer.Option("--range", help="Its cells, such as A7:GN202.")]
Decimal = Annotated[str | None, typer.Option(help='The decimal mark, "." or ",".')]
Encoding = Annotated[str | None, typer.Option(help="The text encoding, such as cp1252.")]
Symbol = Annotated[str | None, typer.Option(help="The symbol in a GAMS or GDX file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print it all, as JSON.")]
Top = Annotated[int, typer.Option(min=1, help="The rows to show of each list.")]


class Reading(TypedDict):
    """Where the SAM is in its file, as `read_matrix` takes it."""

    sheet: Sheet
    range: Range
    decimal: Decimal
    encoding: Encoding
    symbol: Symbol


def with_reading(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer a command's `**reading: Unpack[Reading]` as one option for each key."""
    *own, _ = inspect.signature(command).parameters.values()
    keys = get_type_hints(Reading, include_extras=True)
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
        for name, hint in keys.items()
    ]
    command.__annotations__ |= keys
    command.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    return command
