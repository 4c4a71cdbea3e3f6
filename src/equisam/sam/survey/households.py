"""From a survey as it was read to checked households, each in its group."""

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.io.cells.grid import loose_key
from equisam.sam.matrix import located
from equisam.sam.survey.distribution import quantile_of
from equisam.sam.survey.screening import (
    check_ranges,
    counted,
    read_figures,
    read_labels,
    without_missing,
    without_repeats,
)
from equisam.sam.survey.spec import SurveySpec

ITEM, INCOME = "item:", "income:"
NO_REGION = "unknown"


def prepare_households(table: pd.DataFrame, spec: SurveySpec) -> pd.DataFrame:
    """One row for each household, ready for `split_households` and `microsimulate`.

    The columns are `line` (the table's index), `id`, `weight`, `people` (weight × size), `region`,
    `quantile`, `group`, and per head: `welfare`, `poverty_line` if there is one, `item:<column>`
    and `income:<column>`. `attrs["notes"]` says what was missing, repeated, filled or left out.
    """
    notes = list(table.attrs.get("notes", []))
    with located(table.attrs.get("where", "")):
        if table.empty:
            raise InputError("holds no households. Give one row for each.")
        figures = read_figures(table, spec)
        ids = read_labels(table, spec.id)
        kept = without_missing(figures, spec, notes)
        kept[kept] = without_repeats(ids[kept], spec, notes)
        figures = figures[kept].fillna(0.0)
        check_ranges(figures, spec, notes)

        ones = pd.Series(1.0, index=figures.index)
        weight, size = (figures[name] if name else ones for name in (spec.weight, spec.size))
        if not (weight > 0).any():
            raise InputError("no household has a weight above zero. Check `weight` and `missing`.")
        if not spec.weight:
            notes.append("No `weight` is named, so every household counts the same.")
        if not spec.size:
            notes.append("No `size` is named, so every household counts as one person.")
        heads = size if spec.amounts == "per_household" else ones
        amounts = figures[spec.amount_columns()].div(heads.to_numpy(), axis=0)
        welfare = amounts[spec.welfare] if spec.welfare else amounts[list(spec.items)].sum(axis=1)
        columns = {
            "line": figures.index,
            "id": ids[kept],
            "weight": weight,
            "people": weight * size,
            "region": _regions(table[kept], spec, notes),
            "welfare": welfare,
            **{ITEM + name: amounts[name] for name in spec.items},
            **{INCOME + name: amounts[name] for name in spec.incomes},
        }
        households = pd.DataFrame({name: np.asarray(data) for name, data in columns.items()})
        _add_groups(households, spec, notes)
        if spec.poverty_line is not None:
            households["poverty_line"] = _poverty_lines(households["region"], figures, spec)
    households.attrs = {"file": table.attrs.get("file", ""), "notes": notes}
    return households


def group_names(households: pd.DataFrame) -> list[str]:
    """The groups that stand for anyone, by region and then from the poorest up."""
    groups = households[households["people"] > 0].drop_duplicates("group")
    return groups.sort_values(["region", "quantile"])["group"].tolist()


def _regions(table: pd.DataFrame, spec: SurveySpec, notes: list[str]) -> pd.Series:
    values = read_labels(table, [spec.region] if spec.region else [])
    if not spec.region:
        return values
    names: dict[str, str] = {}
    for name, members in spec.regions.items():
        for member in members:
            if names.setdefault(loose_key(member), name) != name:
                raise InputError(f'"{member}" is in two of the `regions`. Keep it in one.')
    present = sorted(set(values) - {""})
    if not spec.regions:  # spellings that differ only in case or a full stop are one region
        for value in sorted(present, key=values.value_counts().get, reverse=True):
            names.setdefault(loose_key(value), value)
    if strangers := [value for value in present if loose_key(value) not in names]:
        raise InputError(
            f'"{spec.region}" holds {listing(strangers)}, which no entry of `regions` lists. Add '
            "each to a region."
        )
    if (values == "").any():
        home = names.setdefault("", NO_REGION)
        notes.append(f'"{spec.region}" is missing for {counted(values == "")}: put in "{home}".')
    if "all" in names.values():
        raise InputError('a region cannot be called "all". Give it another name under `regions`.')
    return values.map({value: names[loose_key(value)] for value in set(values)})


def _add_groups(households: pd.DataFrame, spec: SurveySpec, notes: list[str]) -> None:
    within = households["region"] if spec.quantiles_within == "region" else households.index * 0
    quantile = pd.Series(1, index=households.index)
    for _, members in households.groupby(within):
        if members["people"].any():
            ranked = quantile_of(members["welfare"], members["people"], spec.quantiles)
            quantile[members.index] = ranked

    def name(region: str, number: int) -> str:
        if spec.group_names:
            return spec.group_names.replace("{region}", region).replace("{quantile}", str(number))
        return "-".join(filter(None, ["hhd", region, f"q{number}" * (spec.quantiles > 1)]))

    households["quantile"] = quantile
    households["group"] = list(map(name, households["region"], quantile))
    regions = sorted(set(households["region"]))
    filled = set(group_names(households))
    wanted = [name(region, number + 1) for region in regions for number in range(spec.quantiles)]
    if len(set(wanted)) < len(wanted) or (len(wanted) > 1 and "all" in wanted):
        raise InputError('`group_names` gives two groups one name, or calls one "all". Change it.')
    if empty := [group for group in wanted if group not in filled]:
        notes.append(f"No household falls in {listing(empty)}, so there is no such group.")


def _poverty_lines(regions: pd.Series, figures: pd.DataFrame, spec: SurveySpec) -> object:
    line = spec.poverty_line
    if isinstance(line, str):
        return figures[line].to_numpy()
    if not isinstance(line, dict):
        return line
    lines = regions.map(loose_key).map({loose_key(name): value for name, value in line.items()})
    if lacking := sorted(set(regions[lines.isna()])):
        raise InputError(f"`poverty_line` has no figure for {listing(lacking)}. Add one for each.")
    return lines
