"""`equisam aggregate`, `split` and `multipliers`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Unpack

import typer

from equisam.cli.options import File, Reading, with_reading
from equisam.cli.sam_files import is_workbook, protect, read_sam, say_unread, say_written
from equisam.cli.text import figure, say, table
from equisam.errors import InputError, listing

if TYPE_CHECKING:
    import pandas as pd

SHOWN = 15

Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="Where to write: .csv, .tsv, .xlsx, .parquet or .inc."),
]


@with_reading
def aggregate(
    file: File,
    group: Annotated[
        list[str] | None,
        typer.Option(help='A new account and its members, as in "hhd=hhd-r*,hhd-u*". Repeatable.'),
    ] = None,
    mapping: Annotated[
        Path | None, typer.Option(help="A table with the columns `account` and `group`.")
    ] = None,
    output: Output = None,
    **reading: Unpack[Reading],
) -> None:
    """Merge accounts."""
    from equisam import io, sam
    from equisam.sam.matrix import located

    protect([file, mapping], output)
    groups: dict[str, list[str]] = {}
    if mapping:
        pairs = io.read_table(mapping, required=["account", "group"])
        say_unread(pairs, ["account", "group"])
        for line, account, name in pairs[["account", "group"]].itertuples():
            if not (account and name):
                raise InputError(f"{mapping}, line {line}: give both an account and a group.")
            groups.setdefault(name, []).append(account)
    for text in group or []:
        name, members = _pair(text, "--group", "hhd=rural,urban")
        groups.setdefault(name, []).extend(_names(members))
    if not groups:
        raise InputError("say which accounts to merge, with --group NEW=A,B or --mapping FILE.")
    read = read_sam(file, **reading)
    with located(read.where):
        merged = sam.aggregate(read.frame, groups)
    _finish(merged, list(groups), output)


@with_reading
def split(
    file: File,
    account: Annotated[str, typer.Argument(help="The account to split.")],
    shares: Annotated[list[str], typer.Argument(help="The new accounts: rural=0.4 urban=0.6.")],
    output: Output = None,
    **reading: Unpack[Reading],
) -> None:
    """Split an account in given shares."""
    from equisam import sam
    from equisam.sam.matrix import located
    from equisam.sam.regroup import rescaling_note

    protect([file], output)
    parts: dict[str, float] = {}
    for text in shares:
        name, share = _pair(text, "the share", "rural=0.4")
        if name in parts:
            raise InputError(f'"{name}" is given two shares. Keep one.')
        try:
            parts[name] = float(share)
        except ValueError:
            raise InputError(
                f'the share of "{name}" is "{share}". Give a number, as in 0.4.'
            ) from None
    read = read_sam(file, **reading)
    with located(read.where):
        divided = sam.split(read.frame, account, parts)
    if note := rescaling_note(account, parts):
        say(note)
    _finish(divided, list(parts), output)


@with_reading
def multipliers(
    file: File,
    exogenous: Annotated[
        list[str] | None,
        typer.Option(
            help="The exogenous accounts, separated by commas. By default: government, taxes, "
            "investment and the rest of the world."
        ),
    ] = None,
    output: Output = None,
    **reading: Unpack[Reading],
) -> None:
    """Compute accounting multipliers."""
    from equisam import io, sam
    from equisam.io.atomic import write_bytes
    from equisam.sam.matrix import located
    from equisam.sam.workbook import multiplier_workbook

    protect([file], output)
    read = read_sam(file, **reading)
    with located(read.where):
        balanced = sam.balance(read.frame, engine="newton")
        roles = sam.propose_roles(read.frame, read.descriptions)["role"]
        named = [name for text in exogenous for name in _names(text)] if exogenous else None
        result = sam.multipliers(balanced.sam, named, roles=roles)
    notes, largest = list(balanced.notes), balanced.moves["change"].abs().max()
    if largest > 0:
        notes.append(f"The SAM was balanced first; no cell moved by more than {figure(largest)}.")
    for note in notes:
        say(note)
    say(f"Exogenous: {listing(result.leakages.index, SHOWN)}")
    say()
    say("What one unit of new demand adds, largest value added first")
    goods = roles[result.summary.index].isin(["commodity", "sector"])
    ranked = result.summary[goods | (not goods.any())].nlargest(SHOWN, "value_added")
    lines = [(name, *map(figure, values)) for name, *values in ranked.itertuples()]
    table(["account", "output", "value added", "household income"], lines)
    say()
    if output and is_workbook(output):
        write_bytes(multiplier_workbook(result, [f"Read {read.where}", *notes]), output)
    elif output:
        io.write_matrix(result.matrix, output)
    say_written(output)


def _pair(text: str, what: str, example: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not (name and value):
        raise InputError(f'{what} "{text}" needs a name, "=" and a value, as in {example}.')
    return name, value


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _finish(frame: "pd.DataFrame", new: list[str], output: Path | None) -> None:
    from equisam.io import write_matrix

    say(f"The SAM now has {len(frame):,} accounts. The new ones:")
    lines = [
        (name, *map(figure, (frame.loc[name].sum(), frame[name].sum(), frame.at[name, name])))
        for name in new
    ]
    table(["account", "receipts", "payments", "to itself"], lines)
    if output:
        write_matrix(frame, output)
    say_written(output)
