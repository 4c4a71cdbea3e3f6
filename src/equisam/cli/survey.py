"""`equisam survey`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Unpack

import typer

from equisam.cli.options import Reading, with_reading
from equisam.cli.sam_files import protect, read_sam, say_written
from equisam.cli.text import figure, say, table
from equisam.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from equisam.sam.survey import SurveySpec

# Each column of the group table that is shown, with its heading and decimals.
_SHOWN = {
    "sample": ("sample", 0),
    "people": ("people", 0),
    "mean_welfare": ("per head", 3),
    "poverty_headcount": ("poor %", 2),
    "poverty_gap": ("gap %", 2),
    "poverty_severity": ("severity %", 2),
    "gini": ("Gini", 4),
}


@with_reading
def survey(
    file: Annotated[Path, typer.Argument(help="The survey: CSV, workbook, Stata or SPSS.")],
    settings: Annotated[
        Path, typer.Argument(help="A YAML file of `survey:` keys, or a study that has them.")
    ],
    sam: Annotated[Path | None, typer.Option(help="A SAM whose households to split.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The split SAM or, without --sam, the groups as CSV."),
    ] = None,
    **reading: Unpack[Reading],
) -> None:
    """Group a survey's households, estimate their demand, and split a SAM by the groups.

    The reading options are for the SAM. Those for the survey are keys of SETTINGS, and any further
    files that it names lie beside FILE.
    """
    from equisam import io
    from equisam.pipeline.steps.survey import read_survey
    from equisam.sam import balance
    from equisam.sam.matrix import located
    from equisam.sam.survey import SurveySpec, group_table, split_households
    from equisam.sam.survey.spec import with_model_groups
    from equisam.schema import validate

    protect([file, settings, sam], output)
    if output and not sam and output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the table of groups is CSV. Give a name that ends in .csv.")
    if not sam and any(reading.values()):
        raise InputError(
            f"The reading options are for --sam. Give the survey's as keys in {settings}, such as "
            "`sheet:` or `decimal:`."
        )
    keys = study = io.read_yaml(settings)
    keys = keys.get("survey", keys) if isinstance(keys, dict) else keys
    if isinstance(keys, str):  # a study may keep the section in a file of its own
        keys = io.read_yaml(settings := settings.parent / keys)
    if isinstance(keys, dict) and isinstance(study, dict) and isinstance(study.get("model"), dict):
        keys = with_model_groups(keys, study["model"])
    further: list[Path] = []
    spec = validate(SurveySpec, _beside(keys, file.parent, further), str(settings))
    protect(further, output)
    households = read_survey(file, spec)
    say(f"Read {len(households):,} households from {file}")
    for note in households.attrs["notes"]:
        say(note, 2)
    groups = group_table(households)
    _show(groups)
    if spec.demand:
        with located(f"{settings}, demand"):
            _show_demand(households, spec)
    if sam is None:
        if output:
            io.write_csv(groups, output, index=True, for_spreadsheet=True)
            say_written(output)
        return
    read = read_sam(sam, **reading)
    with located(read.where):
        whole = balance(read.frame, engine="newton")
        divided = split_households(whole.sam, households, spec)
    if (largest := whole.moves["change"].abs().max()) > 0:
        say(f"The SAM was balanced first; no cell moved by more than {figure(largest)}.")
    for note in [*whole.notes, *divided.notes]:
        say(note, 2)
    say(f"The SAM now has {len(divided.sam):,} accounts. The groups, before and after rebalancing:")
    totals = divided.accounts.set_index("account")[["prior_receipts", "prior_payments", "total"]]
    new = [*households["group"].unique(), *households.attrs.get("labour", {}).get("types", [])]
    lines = totals.loc[totals.index.intersection(new)].itertuples()
    table(["account", "receipts", "payments", "total"], [(a, *map(figure, v)) for a, *v in lines])
    if output:
        io.write_matrix(divided.sam, output)
    say_written(output)


def _beside(keys: Any, folder: Path, found: list[Path]) -> Any:
    """The keys with every `file` in `folder`; each is added to `found`."""
    if not isinstance(keys, dict):
        return keys
    keys = {key: _beside(value, folder, found) for key, value in keys.items()}
    if isinstance(keys.get("file"), str):
        found.append(folder / keys["file"])
        keys["file"] = str(found[-1])
    return keys


def _show_demand(households: "pd.DataFrame", spec: "SurveySpec") -> None:
    from equisam.pipeline.steps.demand import estimate_demand

    demand, lines = estimate_demand(households, spec), []
    for found, goods in demand.systems:
        rows = found.elasticities.query("group == 'all' and (other == '' or other == good)")
        shown = {
            (row.elasticity, row.good): f"{row.value:.3f} ({row.standard_error:.4f})"
            for row in rows.itertuples()
        }
        kinds = ("share", "expenditure", "uncompensated")
        lines += [(good, *(shown.get((kind, good), "") for kind in kinds)) for good in goods]
    say("Everyone's budget shares and elasticities, with standard errors:")
    table(["item", "share", "income", "own price"], lines)
    for note in [*demand.notes, *demand.warnings]:
        say(note, 2)
    say()


def _show(groups: "pd.DataFrame") -> None:
    shown = {name: style for name, style in _SHOWN.items() if name in groups}
    lines = [
        (group, *(figure(row[name], decimals) for name, (_, decimals) in shown.items()))
        for group, row in groups.iterrows()
    ]
    say()
    table(["group", *(heading for heading, _ in shown.values())], lines)
    say()
