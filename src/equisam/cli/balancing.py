"""`equisam balance` and `equisam update`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Unpack, get_args

import typer

from equisam.cli.options import File, Reading, with_reading
from equisam.cli.sam_files import is_workbook, protect, read_sam, say_unread, say_written
from equisam.cli.text import figure, say, table
from equisam.errors import InputError, listing

if TYPE_CHECKING:
    import pandas as pd

    from equisam.io import MatrixRead
    from equisam.sam import Balanced

SHOWN = 8

Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        help="Where to write: .xlsx for a workbook of what moved; .csv, .tsv, .parquet or .inc for "
        "the matrix alone. Without it nothing is written.",
    ),
]
Report = Annotated[Path | None, typer.Option(help="Also write the workbook, to this .xlsx file.")]
Method = Annotated[
    str | None,
    typer.Option(help="cross_entropy (the default), coefficient_entropy, gras or least_squares."),
]
Engine = Annotated[str | None, typer.Option(help="cvxpy (the default) or newton.")]
Settings = Annotated[
    Path | None,
    typer.Option(help="A YAML file with the keys of a study's `sam:`, such as fixed cells."),
]
Reliability = Annotated[
    Path | None,
    typer.Option(
        help="Relative standard errors: a table with the columns `row`, `column` and `value`. "
        "A name may hold *, and later lines override earlier ones."
    ),
]
SoftTotals = Annotated[
    bool, typer.Option("--soft-totals", help="The totals are estimates, and may move as cells do.")
]
_TOTALS = "A table with the columns `account` and `value`."


@with_reading
def balance(
    file: File,
    output: Output = None,
    method: Method = None,
    engine: Engine = None,
    totals: Annotated[Path | None, typer.Option(help=f"Account totals. {_TOTALS}")] = None,
    soft_totals: SoftTotals = False,
    unknown_blanks: Annotated[
        bool,
        typer.Option("--unknown-blanks", help="Estimate the blank cells, by least_squares."),
    ] = False,
    reliability: Reliability = None,
    settings: Settings = None,
    report: Report = None,
    **reading: Unpack[Reading],
) -> None:
    """Balance a SAM and say what moved."""
    protect([file, totals, reliability, settings], output, report)
    if unknown_blanks:
        if method not in (None, "least_squares"):
            raise InputError(f"--unknown-blanks needs least_squares. Remove --method {method}.")
        method = "least_squares"
    keys = _keys(settings, method, engine, soft_totals, reliability)
    read = read_sam(file, **reading)
    if totals:
        keys["balance"]["totals"] = _totals(totals)
    if unknown_blanks:
        blanks = read.blanks.stack()
        keys["balance"]["unknown"] += [{"rows": r, "columns": c} for r, c in blanks.index[blanks]]
    _finish(read, _apply(read, keys, settings), output, report)


@with_reading
def update(
    file: File,
    totals: Annotated[
        Path, typer.Option(help=f"The new totals of some or all accounts. {_TOTALS}")
    ],
    output: Output = None,
    method: Method = None,
    engine: Engine = None,
    soft_totals: SoftTotals = False,
    reliability: Reliability = None,
    settings: Settings = None,
    report: Report = None,
    **reading: Unpack[Reading],
) -> None:
    """Bring a SAM to a new year's account totals."""
    protect([file, totals, reliability, settings], output, report)
    keys = _keys(settings, method, engine, soft_totals, reliability)
    keys["update"] = {"totals": _totals(totals)}
    read = read_sam(file, **reading)
    _finish(read, _apply(read, keys, settings), output, report)


def _keys(
    settings: Path | None,
    method: str | None,
    engine: str | None,
    soft_totals: bool,
    reliability: Path | None,
) -> dict[str, Any]:
    """The keys of the settings file, overridden by the options."""
    from equisam.io import read_yaml
    from equisam.sam import spec
    from equisam.sam.balancing.arguments import require_choice
    from equisam.schema import validate

    steps = validate(spec.SamSteps, read_yaml(settings) if settings else {}, str(settings))
    if steps.multipliers or steps.step_tables():
        raise InputError(
            f"{settings}: `multipliers` and the names of tables work only in a study. "
            "Use `equisam multipliers` and --totals instead."
        )
    keys = steps.model_dump()
    for key, choice, known in (("method", method, spec.Method), ("engine", engine, spec.Engine)):
        if choice is not None:
            require_choice(f"--{key}", choice, get_args(known))
            keys["balance"][key] = choice
    keys["balance"]["soft_totals"] |= soft_totals
    if reliability:
        keys["balance"]["reliability"] = _reliabilities(reliability)
    return keys


def _apply(read: "MatrixRead", keys: dict[str, Any], settings: Path | None) -> "Balanced":
    from equisam.sam import apply_steps
    from equisam.sam.spec import SamSteps
    from equisam.schema import validate

    steps = validate(SamSteps, keys, str(settings or "the options"))
    return apply_steps(read.frame, steps, where=read.where)


def _totals(path: Path) -> dict[str, float]:
    from equisam.io import read_table

    stated = read_table(path, numeric=["value"], required=["value"])
    names = [name for name in stated if name != "value"]
    labels = [name for name in names if name.lower() == "account"] or names
    if len(labels) != 1:
        raise InputError(f'{path}: name the column that holds the accounts "account".')
    say_unread(stated, [*labels, "value"])
    stated["account"] = stated[labels[0]]
    repeated = stated["account"][stated["account"].duplicated()]
    if len(repeated):
        raise InputError(f"{path}: the total of {listing(repeated)} is given twice. Keep one.")
    for line, account in stated["account"][stated["value"].isna()].items():
        say(f'{path}, line {line}: the total of "{account}" is blank, and so is left free.')
    return stated.set_index("account")["value"].dropna().to_dict()


def _reliabilities(path: Path) -> list[dict[str, Any]]:
    from equisam.io import read_table

    columns = ["row", "column", "value"]
    stated = read_table(path, numeric=["value"], required=columns)
    say_unread(stated, columns)
    stated = stated[columns]
    for line, row, column, value in stated.itertuples():
        if not (row and column and value >= 0):
            raise InputError(
                f"{path}, line {line}: give a row, a column and a relative standard error, such "
                "as 0.05 for 5%."
            )
    return [{"rows": r, "columns": c, "value": value} for r, c, value in stated.to_numpy()]


def _finish(
    read: "MatrixRead", result: "Balanced", output: Path | None, report: Path | None
) -> None:
    from equisam.io import write_matrix
    from equisam.io.atomic import write_bytes
    from equisam.sam.workbook import balancing_workbook

    _say_what_moved(result)
    for path in filter(None, (output, report)):
        if is_workbook(path):
            write_bytes(balancing_workbook(result, [f"Read {read.where}", *read.notes]), path)
        else:
            write_matrix(result.sam, path)
    say_written(output, report)


def _say_what_moved(result: "Balanced") -> None:
    moves = result.moves[result.moves["change"] != 0]
    before, after = (result.accounts[name].abs().max() for name in ("prior_imbalance", "imbalance"))
    for note in result.notes:
        say(note)
    if moves.empty:
        say("The SAM meets every constraint already, so nothing moved.")
        return
    say(f"Balanced by {result.method} ({result.solver}); objective {result.objective:.8g}.")
    say(f"Largest imbalance: {figure(before)} before, {after:.1g} after.")
    say(
        f"{len(moves):,} of {len(result.moves):,} cells moved, by "
        f"{figure(moves['change'].abs().sum())} in all. The total went from "
        f"{figure(result.moves['prior'].sum())} to {figure(result.moves['balanced'].sum())}."
    )
    unknown = moves["prior"].isna()
    if unknown.any():
        _moves("Unknown cells, as estimated", moves[unknown])
    moves = moves[~unknown]
    _moves("Largest moves", moves)
    if len(moves) > SHOWN:
        by_share = moves.sort_values("change_pct", key=abs, ascending=False, kind="stable")
        _moves("Largest moves in percent", by_share)
    say()


def _moves(title: str, moves: "pd.DataFrame") -> None:
    say()
    say(title)
    lines = [
        (row, column, figure(old), figure(new), figure(change, 3, "+"), figure(percent, 2, "+"))
        for row, column, old, new, change, percent in moves.head(SHOWN).to_numpy()
    ]
    table(["row", "column", "prior", "balanced", "change", "%"], lines, labels=2)
