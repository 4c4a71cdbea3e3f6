"""From a survey as it was read to checked households, each in its group."""

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.io.cells.grid import loose_key
from equisam.sam.matrix import located
from equisam.sam.survey.codes import name_codes
from equisam.sam.survey.distribution import quantile_of
from equisam.sam.survey.files.spec import days_in
from equisam.sam.survey.screening import check_ranges, without_missing, without_repeats
from equisam.sam.survey.spec import SurveySpec
from equisam.sam.survey.stored import (
    counted,
    precision,
    read_figures,
    read_labels,
    require_columns,
    value_labels,
)

ITEM, INCOME = "item:", "income:"
PRICE, UNIT_VALUE, TRAIT = "price:", "unit_value:", "characteristic:"
NO_REGION = "unknown"
_ROUNDED_ITEMS = 0.01  # of welfare: by so much may the items exceed it without a note


def prepare_households(table: pd.DataFrame, spec: SurveySpec) -> pd.DataFrame:
    """One row for each household, ready for `split_households` and `microsimulate`.

    The columns are `line` (the table's index), `id`, `weight`, `size`, `people` (weight × size),
    `region`, `quantile`, `group`, and per head: `welfare`, `poverty_line` if there is one,
    `item:<column>` and `income:<column>`. What only a demand system needs follows. `attrs["notes"]`
    says what was missing, repeated, filled or left out.
    """
    notes = list(table.attrs.get("notes", []))
    spec = spec.with_columns(table.attrs.get("items", []), table.attrs.get("incomes", []))
    with located(table.attrs.get("where", "")):
        if table.empty:
            raise InputError("holds no households. Give one row for each.")
        require_columns(table, spec.read_options()["required"])
        figures = read_figures(table, spec.figure_columns(), spec.missing_codes, notes)
        error = precision(table, spec.figure_columns())
        ids = read_labels(table, spec.id, labelled=False)
        kept = without_missing(figures, spec, notes)
        kept[kept] = without_repeats(ids[kept], spec, notes)
        table, figures = table[kept], figures[kept].fillna(0.0)
        check_ranges(figures, spec, notes)

        ones = pd.Series(1.0, index=figures.index)
        weight, size = (figures[name] if name else ones for name in (spec.weight, spec.size))
        if not (weight > 0).any():
            raise InputError("no household has a weight above zero. Check `weight` and `missing`.")
        if not spec.weight:
            notes.append("No `weight` is named, so every household counts the same.")
        if not spec.size:
            notes.append("No `size` is named, so every household counts as one person.")
        amounts = _per_head(figures, size, table.attrs.get("per_household", []), spec)
        columns = {
            "line": figures.index,
            "id": ids[kept],
            "weight": weight,
            "size": size,
            "people": weight * size,
            "region": _regions(table, spec, notes),
            "welfare": _welfare(amounts, spec, notes),
            **{ITEM + name: amounts[name] for name in spec.items},
            **{INCOME + name: amounts[name] for name in spec.incomes},
            **_for_demand(table, spec, notes),
        }
        households = pd.DataFrame({name: np.asarray(data) for name, data in columns.items()})
        _add_groups(households, spec, error, notes)
        if spec.poverty_line is not None:
            households["poverty_line"] = _poverty_lines(households["region"], figures, spec, notes)
            welfare, line = households["welfare"], households["poverty_line"]
            households["welfare"] = welfare.mask((welfare - line).abs() <= error * line, line)
    households.attrs = {"file": table.attrs.get("file", ""), "notes": notes}
    return households


def as_prepared(spec: SurveySpec, households: pd.DataFrame) -> SurveySpec:
    """The settings with all the households' items and incomes, some of which files may give."""
    items, incomes = (
        [name.removeprefix(kind) for name in households.columns if name.startswith(kind)]
        for kind in (ITEM, INCOME)
    )
    return spec.with_columns(items, incomes)


def group_names(households: pd.DataFrame) -> list[str]:
    """The groups that stand for anyone, by region and then from the poorest up."""
    groups = households.loc[households["people"] > 0, ["region", "quantile", "group"]]
    groups = groups.drop_duplicates("group")
    return groups.sort_values(["region", "quantile"])["group"].tolist()


def _per_head(
    figures: pd.DataFrame, size: pd.Series, per_household: list[str], spec: SurveySpec
) -> pd.DataFrame:
    """The amounts for one person and the survey's `period`."""
    amounts = {
        name: figures[name]
        / (size if spec.amounts == "per_household" or name in per_household else 1)
        for name in spec.amount_columns()
    }
    for name in (name for names in spec.recall.values() for name in names):
        if name not in amounts and "*" not in name and ".." not in name and name != "rest":
            raise InputError(
                f'`recall` names "{name}", which is no amount. {suggest(name, amounts)}'
            )
    for name, period in name_codes(amounts, spec.recall, "recall").items():
        amounts[name] *= days_in(spec.period or period) / days_in(period)
    return pd.DataFrame(amounts)


def _welfare(amounts: pd.DataFrame, spec: SurveySpec, notes: list[str]) -> pd.Series:
    items = amounts[list(spec.items)].sum(axis=1)
    if not spec.welfare:
        return items
    welfare = amounts[spec.welfare]
    if spec.items and (over := items - welfare > _ROUNDED_ITEMS * welfare.abs()).any():
        notes.append(
            f'The `items` add up to more than "{spec.welfare}" for {counted(over)}. Check that '
            "none holds another, and that all cover the same period."
        )
    return welfare


def _for_demand(table: pd.DataFrame, spec: SurveySpec, notes: list[str]) -> dict[str, pd.Series]:
    """Gaps in these columns leave a household out of the estimates, and of nothing else."""
    design = {"cluster": spec.cluster, "stratum": spec.stratum}
    columns = {key: read_labels(table, names, False) for key, names in design.items() if names}
    if demand := spec.demand:
        prices = demand.price_columns()
        names = [*prices.values(), *demand.characteristics]
        figures = read_figures(table, names, spec.missing_codes, notes)
        columns |= {PRICE + item: figures[name] for item, name in prices.items()}
        columns |= {name: table[name] for name in table if name.startswith(UNIT_VALUE)}
        columns |= {TRAIT + name: figures[name] for name in demand.characteristics}
        columns |= {TRAIT + name: read_labels(table, [name]) for name in demand.categories}
    return columns


def _regions(table: pd.DataFrame, spec: SurveySpec, notes: list[str]) -> pd.Series:
    values = read_labels(table, [spec.region] if spec.region else [])
    if not spec.region:
        return values
    present = sorted(values.unique())
    if spec.regions:
        names = name_codes(present, spec.regions, "regions", value_labels(table, spec.region))
        if "NA" in present and "NA" not in names:  # as R writes a missing value
            values = values.replace("NA", "")
            names = name_codes(
                ["", *present], spec.regions, "regions", value_labels(table, spec.region)
            )
        if idle := [name for name in spec.regions if name not in map(names.get, present)]:
            notes.append(f"No household is in the region {listing(idle)}.")
    else:
        names = _spellings(values, spec.region, notes)
    if strangers := sorted(set(values.unique()) - {"", *names}):
        raise InputError(
            f'"{spec.region}" holds {listing(strangers)}, which no entry of `regions` lists. Add '
            "each to a region."
        )
    if (values == "").any():
        home = names.setdefault("", NO_REGION)
        notes.append(f'"{spec.region}" is missing for {counted(values == "")}: put in "{home}".')
    if "all" in names.values():
        raise InputError('a region cannot be called "all". Give it another name under `regions`.')
    return values.map(names)


def _spellings(values: pd.Series, column: str, notes: list[str]) -> dict[str, str]:
    """Spellings that differ only in case or a full stop are one region, under the commonest."""
    counts, usual = values.value_counts(), dict[str, str]()
    present = sorted(sorted(set(counts.index) - {""}), key=counts.get, reverse=True)
    names = {value: usual.setdefault(loose_key(value), value) for value in present}
    for value, name in names.items():
        if value != name:
            notes.append(
                f'In "{column}", "{value}" was taken as "{name}" for {counted(values == value)}. '
                "If they differ, name each under `regions`."
            )
    if "NA" in names:
        notes.append(
            f'"{column}" is "NA" for {counted(values == "NA")}: taken as the name of a region.'
        )
    return names


def _add_groups(households: pd.DataFrame, spec: SurveySpec, error: float, notes: list[str]) -> None:
    within = households["region"] if spec.quantiles_within == "region" else households.index * 0
    quantile = pd.Series(1, index=households.index)
    for _, members in households[["welfare", "people"]].groupby(within):
        if members["people"].any():
            ranked = quantile_of(members["welfare"], members["people"], spec.quantiles, error)
            quantile[members.index] = ranked

    def name(region: str, number: int) -> str:
        if spec.group_names:
            return spec.group_names.replace("{region}", region).replace("{quantile}", str(number))
        return "-".join(filter(None, ["hhd", region, f"q{number}" * (spec.quantiles > 1)]))

    households["quantile"] = quantile
    places, regions = pd.factorize(households["region"], sort=True)
    wanted = [name(region, number + 1) for region in regions for number in range(spec.quantiles)]
    households["group"] = pd.Index(wanted).take(places * spec.quantiles + quantile - 1)
    filled = set(group_names(households))
    if len(set(wanted)) < len(wanted) or (len(wanted) > 1 and "all" in wanted):
        raise InputError('`group_names` gives two groups one name, or calls one "all". Change it.')
    if empty := [group for group in wanted if group not in filled]:
        notes.append(f"No household falls in {listing(empty)}, so there is no such group.")


def _poverty_lines(
    regions: pd.Series, figures: pd.DataFrame, spec: SurveySpec, notes: list[str]
) -> object:
    line = spec.poverty_line
    if isinstance(line, str):
        return figures[line].to_numpy()
    if not isinstance(line, dict):
        return line
    keys = name_codes(regions.unique(), {name: [name] for name in line}, "poverty_line")
    if lacking := sorted(set(regions.unique()) - set(keys)):
        raise InputError(f"`poverty_line` has no figure for {listing(lacking)}. Add one for each.")
    if idle := [name for name in line if name not in keys.values()]:
        notes.append(f"`poverty_line` has a figure for {listing(idle)}, where no household is.")
    return regions.map(keys).map(line)
