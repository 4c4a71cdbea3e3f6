"""The `equisam` command.

Command modules import their libraries inside each command, so that `--help` answers at once.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from equisam import __version__
from equisam.errors import EquisamError

# Each command, in the order of `--help`, and the module of this package that has its function.
COMMANDS: dict[str, str] = {
    "init": "init",
    "check": "inspection",
    "balance": "balancing",
    "update": "balancing",
    "aggregate": "regrouping",
    "split": "regrouping",
    "multipliers": "regrouping",
    "survey": "survey",
    "explain": "explain",
    "verify": "verify",
    "history": "history",
    "diff": "diff",
    "schema": "schema",
}


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"equisam {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """From national accounts to policy tables."""


def application() -> typer.Typer:
    # No markup anywhere: a file or an account may well be called "[bold]".
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name, module in COMMANDS.items():
        app.command(name)(getattr(import_module(f"{__name__}.{module}"), name.replace("-", "_")))
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: with 1 after an error that the user can act on."""
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows has a code page that cannot hold every account's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        application()(arguments, prog_name="equisam")
    except EquisamError as error:
        typer.echo(str(error), err=True)
        sys.exit(1)
