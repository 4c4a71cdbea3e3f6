"""Passing a simulation's prices and incomes back to a survey's households."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.survey.households import INCOME, ITEM, as_prepared
from equisam.sam.survey.mapping import account_weights, share_gaps
from equisam.sam.survey.spec import SurveySpec
from equisam.sam.survey.summary import measures

_NEEDED = ("consumer_price", "factor_income", "household_income", "household_spending")


def microsimulate(
    households: pd.DataFrame, indicators: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame
) -> pd.DataFrame:
    """Poverty and inequality before and after one simulation: indicator, item, base, value.

    The indicators are `mean_welfare`, `poverty_headcount`, `poverty_gap`, `poverty_severity`
    (FGT 0, 1 and 2, in percent) and `gini`. The items are "all", the regions and the groups.
    """
    before = measures(households, households["welfare"].to_numpy())
    after = measures(households, simulated_welfare(households, indicators, spec, sam).to_numpy())
    _warn_of_share_gaps(households, indicators, as_prepared(spec, households), sam)
    rows = pd.DataFrame({"base": before.unstack(), "value": after.unstack()})
    return rows.rename_axis(["indicator", "item"]).dropna().reset_index()


def simulated_welfare(
    households: pd.DataFrame, indicators: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame
) -> pd.Series:
    """Each household's welfare at base prices: y′ = y λ (Σ θₛ rₛ) / (Σ σᵢ pᵢ).

    θ and σ are its own shares of income and spending. r is the change in `factor_income`, or in
    `household_income` for other sources, and p the change in `consumer_price`. λ makes the total
    change as the model's `household_spending` does, which carries taxes, saving and transfers.
    `indicators` has one scenario and period; `sam` is the one that the model was calibrated on.
    """
    spec = as_prepared(spec, households)
    prices, factors, incomes, spending = (_levels(indicators, name) for name in _NEEDED)
    modelled = spending.index.intersection(sam.index)  # the rest are totals, such as "all"
    if modelled.empty:
        raise InputError("`household_spending` names no account of the SAM. Pass the model's SAM.")
    welfare = households["welfare"].to_numpy(copy=True)
    people = households["people"].to_numpy()
    for rows, accounts in _blocks(households, spec, modelled):
        members, own = households[rows], welfare[rows]
        paid, received = sam[accounts].sum(axis=1), sam.loc[accounts].sum(axis=0)
        income = _income_change(
            members, spec, received, _ratios(factors), _ratio(incomes, accounts)
        )
        weights = people[rows] * np.maximum(own, 0)
        mean = weights @ income / weights.sum() if weights.any() else 1.0
        nominal = income * _ratio(spending, accounts) / mean
        change = nominal / _price_index(members, spec, paid, _ratios(prices))
        # Rounding error must not carry a household that is on the poverty line across it.
        welfare[rows] = own * np.where(np.abs(change - 1) < 1e-9, 1.0, change)
    return pd.Series(welfare, households.index, name="welfare")


def _warn_of_share_gaps(
    households: pd.DataFrame, indicators: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame
) -> None:
    """An item mapped to the wrong goods gets the wrong price, and nothing else would show it."""
    buyers = sam.columns.isin(_levels(indicators, "household_spending").index)
    goods = sam.index.isin(_levels(indicators, "consumer_price").index)
    for note in share_gaps(households, spec, sam.loc[:, buyers].sum(axis=1) * goods):
        warnings.warn(note, stacklevel=1)


def _levels(indicators: pd.DataFrame, name: str) -> pd.DataFrame:
    rows = indicators[indicators["indicator"] == name].set_index("item")[["base", "value"]]
    if rows.empty:
        raise InputError(f'a survey needs the indicator "{name}", which this model does not give.')
    if rows.index.has_duplicates or not np.isfinite(rows.to_numpy(dtype=float)).all():
        raise InputError(f'"{name}" needs one finite row an item. Pass one scenario and period.')
    return rows


def _ratios(levels: pd.DataFrame) -> pd.Series:
    levels = levels[levels["base"] != 0]
    return levels["value"] / levels["base"]


def _ratio(levels: pd.DataFrame, accounts: list[str]) -> float:
    base, value = levels.reindex(accounts).sum(skipna=False)
    if not base > 0:
        raise InputError(
            f"the model gives {listing(accounts)} no income or no spending to pass on."
        )
    return float(value / base)


def _blocks(
    households: pd.DataFrame, spec: SurveySpec, modelled: pd.Index
) -> Iterator[tuple[np.ndarray, list[str]]]:
    """Survey rows, with the model's households that stand for them."""
    groups = households["group"][households["people"] > 0].unique()
    if set(groups) <= set(modelled):
        for group in groups:
            yield (households["group"] == group).to_numpy(), [group]
    elif spec.split:
        raise InputError(
            f"the survey's groups {listing(sorted(set(groups) - set(modelled)))} are not "
            "households of the model. Give them the role `household`."
        )
    elif spec.group_names:
        raise InputError(
            f"the survey's groups {listing(sorted(set(groups) - set(modelled)))} are not among the "
            f"model's households, {listing(modelled, 12)}. Make `group_names` and `regions` give "
            "those names, or put the groups into the SAM with `split`."
        )
    else:
        yield np.ones(len(households), dtype=bool), list(modelled)


def _income_change(
    members: pd.DataFrame, spec: SurveySpec, received: pd.Series, factors: pd.Series, other: float
) -> np.ndarray:
    weights = account_weights(spec, received, "incomes")
    changes = factors.reindex(received.index, fill_value=other) - other
    # Sources that are not factors, or that the SAM does not show, move with total income.
    return other + _mean(members, INCOME, weights @ changes, fallback=0.0)


def _price_index(
    members: pd.DataFrame, spec: SurveySpec, paid: pd.Series, prices: pd.Series
) -> np.ndarray:
    prices = prices.reindex(paid.index).dropna()
    bought = paid[prices.index].abs()
    if not bought.any():
        raise InputError("`consumer_price` names nothing that the SAM's households buy.")
    general = bought @ prices / bought.sum()
    weights = account_weights(spec, paid, "items")[prices.index]
    # An item with no price, such as a tax, moves with prices in general.
    changes = ((weights @ prices) / weights.sum(axis=1)).fillna(general)
    unlisted = bought[~weights.any(axis=0)]
    if not unlisted.any():
        return _mean(members, ITEM, changes, fallback=general)
    # What is left of welfare after the items goes on the goods that no item names.
    listed = members[[ITEM + name for name in spec.items]].sum(axis=1)
    members = members.assign(**{ITEM: members["welfare"] - listed})
    changes[""] = unlisted @ prices[unlisted.index] / unlisted.sum()
    return _mean(members, ITEM, changes, fallback=general)


def _mean(members: pd.DataFrame, kind: str, changes: pd.Series, fallback: float) -> np.ndarray:
    """Each household's mean of `changes`, weighted by its own positive amounts."""
    amounts = members[[kind + name for name in changes.index]].to_numpy(dtype=float).clip(min=0)
    totals = amounts.sum(axis=1)
    means = np.full(len(members), fallback, dtype=float)
    return np.divide(amounts @ changes.to_numpy(dtype=float), totals, out=means, where=totals > 0)
