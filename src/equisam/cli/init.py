"""`equisam init`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Unpack

import typer

from equisam.cli.options import Reading, with_reading
from equisam.cli.sam_files import read_sam
from equisam.cli.text import say
from equisam.errors import InputError, listing
from equisam.pipeline.layout import Layout

if TYPE_CHECKING:
    from equisam.pipeline.starter.draft import Draft
    from equisam.pipeline.starter.origin import Origin

DOUBTS_SHOWN = 8
_DRAFTING = ("name", "country", "preset")
# The options that go with each way to start.
_OPTIONS = {
    "sam": (*_DRAFTING, "transpose", *Reading.__annotations__),
    "national-accounts": (*_DRAFTING, "year", "tolerance"),
    "example": (),
}


@with_reading
def init(
    folder: Annotated[Path, typer.Argument(help="A new folder, or a project to add a study to.")],
    sam: Annotated[
        Path | None, typer.Option(help="Your SAM: CSV, workbook, Parquet, GAMS table or GDX.")
    ] = None,
    national_accounts: Annotated[
        list[Path] | None,
        typer.Option(help="Or a file of supply and use tables or sector accounts; once for each."),
    ] = None,
    example: Annotated[
        str | None, typer.Option(help="Or the name of a study that ships with equisam.")
    ] = None,
    name: Annotated[
        str | None, typer.Option(help="The study's name; by default the folder's.")
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="The year, if the national accounts hold several.")
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(min=0, help="The share by which those accounts may fail to balance (0.01)."),
    ] = None,
    country: Annotated[
        str | None, typer.Option(help="Its name or ISO code, to start from published elasticities.")
    ] = None,
    preset: Annotated[
        str | None, typer.Option(help="A standard model to start from: ifpri_standard or pep_1_1.")
    ] = None,
    transpose: Annotated[
        bool, typer.Option("--transpose", help="In the file, the row pays the column.")
    ] = False,
    **reading: Unpack[Reading],
) -> None:
    """Write a project in which `snakemake all` runs. No file is ever overwritten."""
    from equisam.pipeline.starter.scaffold import is_project, require_room, study_name

    options = {option: str(value) for option, value in reading.items() if value is not None}
    others = {
        "name": name,
        "year": year,
        "tolerance": tolerance,
        "country": country,
        "preset": preset,
    }
    _check_options(
        {"sam": sam, "national-accounts": national_accounts or None, "example": example},
        {**options, **others, "transpose": transpose or None},
    )
    existed = is_project(folder)
    if example is not None:
        from equisam.pipeline.starter.example import copy_example, missing_input

        name = example
        copy_example(name, folder)
        say(f"Wrote {folder / Layout(name).file} and its raw data.")
        obstacle = missing_input(name, folder)
    else:
        from equisam.pipeline.starter import from_sam

        name = study_name(folder, name)
        require_room(folder, name)
        if sam is not None:
            origin = from_sam.sam_origin(sam, read_sam(sam, **reading), options, transpose)
        else:
            from equisam.pipeline.starter.from_accounts import accounts_origin

            lenient = {} if tolerance is None else {"tolerance": tolerance}
            origin = accounts_origin(national_accounts or [], year, **lenient)
        for note in origin.notes:
            say(note)
        draft = from_sam.start_study(folder, name, origin, country, preset)
        say(f"Wrote {folder / Layout(name).file}")
        _describe_study(draft, name)
        _describe_economy(draft, origin.units)
        if sam is not None:
            _warn_of_slips(draft, origin, name, transpose)
        for caution in from_sam.cautions(draft):
            say(f"Warning: {caution}")
        obstacle = from_sam.obstacle(folder, name)
    if obstacle:
        say("The study needs an edit before it runs:")
        say(obstacle, 2)
    target, when = name if existed else "all", "Then" if obstacle else "Next,"
    say(f"{when} run `snakemake {target}` in {folder}, and open {Layout(name).report}.")


def _check_options(starts: Mapping[str, object], options: Mapping[str, object]) -> None:
    given = [start for start, value in starts.items() if value is not None]
    if len(given) != 1:
        raise InputError("Give either --sam FILE or --example STUDY, or --national-accounts FILE.")
    for option, value in options.items():
        if value is not None and option not in _OPTIONS[given[0]]:
            fitting = " or ".join(f"--{start}" for start in _OPTIONS if option in _OPTIONS[start])
            raise InputError(f"--{option} goes with {fitting}, not with --{given[0]}. Remove it.")


def _describe_study(draft: "Draft", name: str) -> None:
    from equisam.pipeline.starter.wording import summary_of_steps

    roles = ", ".join(f"{role} ({len(members)})" for role, members in draft.accounts.items())
    say(f"Roles: {roles}.", 2)
    for sentence in summary_of_steps(draft.steps):
        say(sentence, 2)
    if draft.groups:
        say(f"Groups: {', '.join(f'{g} ({len(m)})' for g, m in draft.groups.items())}.", 2)
    say(f"Scenarios: {'; '.join(scenario.title for scenario in draft.scenarios())}.", 2)
    file = f"{Layout(name).raw}/elasticities.csv"
    if draft.country is None:
        say(f"The elasticities in {file} are assumed. --country gives published ones.", 2)
        return
    industries = draft.of("activity", "commodity", "sector")
    unmatched = [account for account in industries if account not in draft.products]
    rest = f" Those of {listing(unmatched, 5)} are assumed." if unmatched else ""
    say(
        f"{file} has published elasticities, for {draft.country.name}, matched by name to "
        f"{len(industries) - len(unmatched)} of {len(industries)} activities and goods.{rest}",
        2,
    )


def _describe_economy(draft: "Draft", units: str) -> None:
    portrait = draft.portrait
    gdp = f"{portrait.gdp:,.{0 if abs(portrait.gdp) >= 100 else 2}f}"
    say(f"The economy, as it was understood, has a GDP of {gdp}{f' ({units})' if units else ''}.")
    for heading, figures in (
        ("Shares of GDP", portrait.spending),
        ("Shares of factor income", portrait.factor_income),
        ("Average tax rates", portrait.tax_rates),
    ):
        if figures:
            say(f"{heading}: {', '.join(f'{k} {v:z.1f}%' for k, v in figures.items())}.", 2)
    if not draft.of("rest_of_world"):
        say("It is closed: no account is the rest of the world.", 2)
    for account, reason in list(draft.doubts.items())[:DOUBTS_SHOWN]:
        say(f'CHECK "{account}", taken as {draft.roles[account]}: {reason}.', 2)
    if len(draft.doubts) > DOUBTS_SHOWN:
        say(f"The study file marks {len(draft.doubts) - DOUBTS_SHOWN} more with CHECK.", 2)


def _warn_of_slips(draft: "Draft", origin: "Origin", name: str, transpose: bool) -> None:
    from equisam.sam.mistakes import gross_imbalance, looks_transposed

    if gaps := gross_imbalance(origin.frame.drop(index=draft.dropped, columns=draft.dropped)):
        say(
            f"Warning: {gaps} Balancing would spread the gaps over other cells and change every "
            f"result. Run `equisam check` on the SAM, and mend any mistake in {Layout(name).raw}/."
        )
    if looks_transposed(origin.frame, descriptions=origin.descriptions):
        say(
            "Warning: is the matrix transposed? The column must pay the row, and by their labels "
            "wages or taxes flow the wrong way. If so, start again in a new folder "
            f"{'without' if transpose else 'with'} --transpose."
        )
