"""Demand estimated from a study's survey, and as a source table for its model."""

import warnings
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from equisam import estimate
from equisam.errors import InputError, listing, suggest
from equisam.sam.survey.elasticities import ItemElasticities, account_rows
from equisam.sam.survey.households import ITEM, PRICE, TRAIT, UNIT_VALUE, as_prepared, group_names
from equisam.sam.survey.spec import DemandSpec, SurveySpec
from equisam.sam.survey.stored import counted

OTHER = "(other spending)"
_NEGLIGIBLE = 1e-3  # of spending: less than this beside the items is their rounding
_NAMES = {
    "engel": "Engel curve",
    "quadratic_engel": "quadratic Engel curve",
    "les": "LES",
    "aids": "AIDS",
    "quaids": "QUAIDS",
}
_WITHOUT_PRICES = {"aids": "engel", "quaids": "quadratic_engel"}


@dataclass
class SurveyDemand:
    """`systems` are those that were fitted, each with the items that it speaks for."""

    spec: SurveySpec
    file: str
    groups: list[str]
    systems: list[tuple[estimate.DemandEstimate, list[str]]]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def table(self, name: str) -> pd.DataFrame:
        """The "coefficients" or "elasticities" of every system."""
        parts = [getattr(found, name) for found, _ in self.systems]
        names = [found.system + "_without_prices" * i for i, (found, _) in enumerate(self.systems)]
        return pd.concat(parts, keys=names, names=["system"]).reset_index(0).reset_index(drop=True)

    def source_table(self, sam: pd.DataFrame, folder: str) -> pd.DataFrame:
        """Rows by account, for calibration. Their sources point to the tables in `folder`."""
        items, methods = ItemElasticities(), dict[str, str]()
        loadings = estimate.joint_loadings([found for found, _ in self.systems])
        for (found, goods), part in zip(self.systems, loadings, strict=True):
            items.add(found.elasticities, part, goods, with_prices=found.system.endswith("aids"))
            methods |= dict.fromkeys(goods, _NAMES[found.system])
        table, left_out = account_rows(items, self.groups, self.spec, sam)
        if left_out:
            self.warnings.append(
                f"The estimates of {listing(left_out, 4)} were not used: they have no value, or "
                "are not a standard error below zero. The study's own elasticities hold there."
            )
        count, details = self.systems[0][0].observations, f"see {folder}/elasticities.csv"
        origin = f"by maximum likelihood on {count:,} households of {self.file}; {details}"
        sources = [
            f"{methods[names[0]]} for {listing(names, 3)}, {origin}" for names in table.pop("items")
        ]
        table.insert(table.columns.get_loc("value") + 1, "source", sources)
        table.insert(table.columns.get_loc("value") + 1, "status", "estimated")
        source = f"estimated {origin}"  # of the rows taken together
        table.attrs = {"file": self.file, "where": self.file, "notes": [], "source": source}
        return table


def estimate_demand(households: pd.DataFrame, spec: SurveySpec) -> SurveyDemand:
    """Items with prices form one system with the rest of the budget; others get Engel curves."""
    spec, demand = as_prepared(spec, households), spec.demand
    assert demand is not None
    goods = demand.goods or list(spec.items)
    for name in [*goods, *demand.price_columns()]:
        if name not in spec.items:
            raise InputError(f'"{name}" is not one of the `items`. {suggest(name, spec.items)}')
    if idle := [name for name in demand.price_columns() if name not in goods]:
        raise InputError(f"`prices` has {listing(idle)}, but `goods` has not. Add or remove it.")
    result = SurveyDemand(spec, households.attrs.get("file", ""), group_names(households), [])
    frame = _usable(households, result.notes)
    amounts = frame[[ITEM + name for name in spec.items]].set_axis(list(spec.items), axis=1)
    rest = (frame["welfare"] - amounts.sum(axis=1)).clip(lower=0)
    amounts[OTHER] = rest * (rest.sum() > _NEGLIGIBLE * frame["welfare"].sum())
    frame["spending"] = amounts.sum(axis=1)
    options: dict[str, Any] = {
        "characteristics": _characteristics(frame),
        "expenditure": "spending",
        "weights": "people",
        "cluster": "cluster" if spec.cluster else None,
        "stratum": "stratum" if spec.stratum else None,
    }
    if not spec.cluster:
        result.notes.append(
            "No `cluster` is named, so standard errors take households as independent."
        )
    prices = _prices(frame, goods, demand, options, result.notes)
    unpriced = [name for name in goods if name not in prices]
    if prices and unpriced:
        result.notes.append(
            f"There are no prices for {listing(unpriced)}: taken to cost the same everywhere, and "
            "given an income elasticity only."
        )
    plain = _WITHOUT_PRICES.get(demand.system, demand.system)
    fit = partial(_fit, frame, amounts, options | {"zeros": demand.zeros})
    result.systems += [(fit(demand.system, list(prices), prices), list(prices))] if prices else []
    result.systems += [(fit(plain, unpriced, {}), unpriced)] if unpriced else []
    for found, _ in result.systems:
        result.notes += [note for note in found.notes if note not in result.notes]
        result.warnings += [doubt for doubt in found.warnings if doubt not in result.warnings]
    return result


def _fit(
    frame: pd.DataFrame,
    amounts: pd.DataFrame,
    options: dict[str, Any],
    system: str,
    goods: list[str],
    prices: dict[str, pd.Series],
) -> estimate.DemandEstimate:
    shares = amounts[goods].assign(**{OTHER: amounts.drop(columns=goods).sum(axis=1)})
    shares = shares.loc[:, [*goods, OTHER] if shares[OTHER].any() else goods]
    if shares.shape[1] < 2:
        raise InputError(
            "a demand system needs two `items` or more, or a `welfare` that holds more."
        )
    # Items may have any names, so the other columns take ones that no item is likely to have.
    apart = {key: f"({key})" for key in ("spending", "people", "cluster", "stratum", "group")}
    columns = {PRICE + name: values for name, values in prices.items()}
    data = frame.rename(columns=apart).assign(**shares.div(frame["spending"], axis=0), **columns)
    named: dict[str, Any] = {
        k: apart.get(v, v) if isinstance(v, str) else v for k, v in options.items()
    }
    listed = [PRICE + name if name in prices else None for name in shares] if prices else None
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # they are in the result
        return estimate.demand_system(
            data,
            list(shares),
            listed,
            system=system,
            groups=apart["group"] if frame["group"].nunique() > 1 else None,
            aggregate=True,
            **named,
        )


def _usable(households: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The households that have all that the estimates need."""
    frame = households[households["people"] > 0].set_index("line")
    frame.attrs = {}
    items = frame[[name for name in frame if name.startswith(ITEM)]]
    faults = {
        "Spending is not above zero": np.maximum(frame["welfare"], items.sum(axis=1)) <= 0,
        "Spending on an item is negative": (items < 0).any(axis=1),
    }
    for name in frame:
        if name.startswith(PRICE):
            faults[f'The price of "{name.removeprefix(PRICE)}" is missing or zero'] = ~(
                frame[name] > 0
            )
        elif name.startswith(TRAIT) or name in ("cluster", "stratum"):
            gaps = frame[name].isna() | (frame[name] == "")
            faults[f'"{name.removeprefix(TRAIT)}" is missing'] = gaps
    for fault, rows in faults.items():
        if rows.any():
            notes.append(f"{fault} for {counted(rows)}: left out of the demand estimates.")
    kept = ~np.logical_or.reduce(list(faults.values()))
    if not kept.any():
        raise InputError(f"no household is left to estimate from. {' '.join(notes)}")
    return frame[kept].copy()


def _characteristics(frame: pd.DataFrame) -> list[str]:
    """Those named, after the log of size and the region if these vary and add anything."""
    named = [name for name in frame if name.startswith(TRAIT)]
    frame["(log size)"], frame["(region)"] = np.log(frame["size"]), frame["region"]

    def is_new(name: str) -> bool:
        categories = (
            other
            for other in named
            if frame[other].dtype.kind != "f" or frame[other].nunique() == 2
        )
        known = any(frame.groupby(other)[name].nunique().max() == 1 for other in categories)
        return frame[name].nunique() > 1 and not known

    return [*filter(is_new, ["(log size)", "(region)"]), *named]


def _prices(
    frame: pd.DataFrame,
    goods: list[str],
    demand: DemandSpec,
    options: dict[str, Any],
    notes: list[str],
) -> dict[str, pd.Series]:
    if demand.prices != "unit_values":
        return {name: frame[PRICE + name] for name in goods if name in demand.price_columns()}
    columns = {
        UNIT_VALUE + name: name
        for name in goods
        if frame.get(UNIT_VALUE + name, frame["size"] * 0).any()
    }
    if not columns:
        raise InputError(f"no row of {listing(goods)} has a quantity, so there are no unit values.")
    found = estimate.cluster_prices(frame, list(columns), **options)
    notes += [note.replace(UNIT_VALUE, "") for note in found.attrs["notes"]]
    quality = ", ".join(f"{columns[name]} {b:.2f}" for name, b in found.attrs["quality"].items())
    notes.append(
        f"Unit values were corrected for quality, whose elasticity to spending is: {quality}."
    )
    return {name: found[column] for column, name in columns.items()}
