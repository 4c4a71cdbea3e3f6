"""`equisam check`."""

import json
from typing import TYPE_CHECKING, Annotated, Any, Unpack

import typer

from equisam.cli.options import AsJson, File, Reading, with_reading
from equisam.cli.text import figure, say, table
from equisam.errors import listing

if TYPE_CHECKING:
    import pandas as pd

    from equisam.io import MatrixRead
    from equisam.sam import Check

SHOWN = 10


@with_reading
def check(
    file: File,
    as_json: AsJson = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List every finding, and the reason for each role.")
    ] = False,
    **reading: Unpack[Reading],
) -> None:
    """Read a SAM and report on its balance, structure and GDP."""
    from equisam import io, sam
    from equisam.sam.mistakes import gross_imbalance, looks_transposed

    read = io.read_matrix(file, **reading)
    found = sam.check(read.frame, decimals=read.decimals, descriptions=read.descriptions)
    if as_json:
        typer.echo(json.dumps(_as_data(read, found), indent=1))
        return
    most = read.frame.size if everything else SHOWN
    digits = 3 if found.decimals is None else min(max(found.decimals, 0), 6)
    say(f"Read {read.where}")
    say(f"{len(found.accounts):,} accounts, total {figure(found.total, digits)}", 2)
    for note in read.notes:
        say(note, 2)
    gaps = gross_imbalance(read.frame)
    _balance(found, most, digits, slight=not gaps and found.stranded.empty)
    if gaps:
        say(f"Warning: {gaps} Look for a mistake before you balance it.")
    _structure(found, most, digits)
    _roles(found.accounts, most, everything)
    if looks_transposed(read.frame, descriptions=read.descriptions):
        say(
            "Warning: is the matrix transposed? The column must pay the row, and here wages or "
            "taxes flow the other way. If so, use `equisam init --transpose`."
        )
    say()
    say("GDP at market prices, with these roles")
    table(["by", "GDP"], [(way, figure(value, digits)) for way, value in found.gdp.items()])


def _as_data(read: "MatrixRead", found: "Check") -> dict[str, Any]:
    return {
        "format": 1,
        "where": read.where,
        "notes": read.notes,
        "accounts": len(found.accounts),
        "total": found.total,
        "max_imbalance": found.max_imbalance,
        "status": found.status,
        "decimals": found.decimals,
        "gdp": found.gdp.to_dict(),
        "empty": found.empty,
        "one_sided": found.one_sided,
        "blocks": found.blocks,
        "negative_cells": found.negative.to_dict("records"),
        "stranded_cells": found.stranded.to_dict("records"),
        "by_account": found.accounts.to_dict("index"),
    }


def _balance(found: "Check", most: int, digits: int, slight: bool) -> None:
    say()
    if found.status == "balanced":
        say("Balance: every account balances.")
        return
    out = found.accounts[found.accounts["status"] != "balanced"]
    beyond = (out["status"] == "unbalanced").sum()
    if found.decimals is None:
        cause = "The figures are not rounded, so rounding is not the cause."
    else:
        unit = f"Rounding to {figure(10.0**-found.decimals, digits)}"
        which = "any" if beyond == len(out) else beyond
        cause = f"{unit} does not explain {which} of them." if beyond else f"{unit} explains it."
    say(
        f"Balance: {len(out)} of the accounts are out, by at most "
        f"{figure(found.max_imbalance, digits)}. {cause}"
        + " `equisam balance` mends this."
        * slight
    )
    out = out.sort_values("imbalance", key=abs, ascending=False, kind="stable")
    table(
        ["account", "receipts", "payments", "imbalance", "rounding?"],
        [
            (
                line.Index,
                figure(line.receipts, digits),
                figure(line.payments, digits),
                figure(line.imbalance, digits, "+"),
                "yes" if line.status == "rounding" else "no",
            )
            for line in out.head(most).itertuples()
        ],
    )
    _more(len(out), most)


def _structure(found: "Check", most: int, digits: int) -> None:
    say()
    say(f"Empty accounts: {listing(found.empty, most) or 'none'}")
    say(f"Accounts that only pay or only receive: {listing(found.one_sided, most) or 'none'}")
    if len(found.blocks) > 1:
        say(f"Disconnected blocks: {len(found.blocks)}, with no payments between them")
        for block in found.blocks[:most]:
            say(listing(block, most), 2)
    else:
        say("Disconnected blocks: none")
    if len(found.stranded):
        _cells("Cells with no way back to their payer", found.stranded, most, digits)
    _cells("Negative cells", found.negative, most, digits)


def _cells(title: str, cells: "pd.DataFrame", most: int, digits: int) -> None:
    say(f"{title}: {len(cells) or 'none'}")
    if len(cells):
        lines = [(r, c, figure(v, digits)) for r, c, v in cells.head(most).to_numpy()]
        table(["row", "column", "value"], lines, labels=2)
        _more(len(cells), most)


def _roles(accounts: "pd.DataFrame", most: int, everything: bool) -> None:
    say()
    say("Roles, proposed from names and flows")
    for role, group in accounts.groupby("role", sort=False):
        say(f"{role} ({len(group)}): {', '.join(group.index)}", 2)
    shown = accounts if everything else accounts[~accounts["sure"]]
    if len(shown):
        say("Reasons" if everything else "Please confirm")
    for line in shown.head(most).itertuples():
        say(f"{line.Index} as {line.role}: {line.reason}", 2)
    _more(len(shown), most)


def _more(count: int, most: int) -> None:
    if count > most:
        say(f"and {count - most:,} more; --all lists them", 2)
