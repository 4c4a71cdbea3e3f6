"""Passing a simulation's prices and incomes back to a survey's households."""

import warnings
from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.survey.households import INCOME, ITEM, as_prepared
from equisam.sam.survey.mapping import account_weights, share_gaps
from equisam.sam.survey.spec import SurveySpec
from equisam.sam.survey.summary import Measures

_NEEDED = ("consumer_price", "factor_income", "household_income", "household_spending")

Levels = dict[str, tuple[float, float]]  # each item's base and value


def microsimulate(
    households: pd.DataFrame, indicators: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame
) -> pd.DataFrame:
    """Poverty and inequality before and after one simulation: indicator, item, base, value.

    The indicators are `mean_welfare`, `poverty_headcount`, `poverty_gap`, `poverty_severity`
    (FGT 0, 1 and 2, in percent) and `gini`. The items are "all", the regions and the groups.
    """
    return Microsimulation(households, spec, sam).indicators(indicators)


def simulated_welfare(
    households: pd.DataFrame, indicators: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame
) -> pd.Series:
    """Each household's welfare at base prices: y′ = y λ (Σ θₛ rₛ) / (Σ σᵢ pᵢ).

    θ and σ are its own shares of income and spending. r is the change in `factor_income`, or in
    `household_income` for other sources, and p the change in `consumer_price`. λ makes the total
    change as the model's `household_spending` does, which carries taxes, saving and transfers.
    `indicators` has one scenario and period; `sam` is the one that the model was calibrated on.
    """
    welfare = Microsimulation(households, spec, sam).welfare(indicators)
    return pd.Series(welfare, households.index, name="welfare")


class Microsimulation:
    """A survey and a SAM, made ready once for the many simulations of a sweep or a target."""

    def __init__(self, households: pd.DataFrame, spec: SurveySpec, sam: pd.DataFrame) -> None:
        self._households, self._spec, self._sam = households, as_prepared(spec, households), sam
        self._before = households["welfare"].to_numpy()
        # Both are by the model's households and its priced goods.
        self._blocks: dict[tuple[tuple[str, ...], ...], list[_Block]] = {}
        self._gaps: dict[tuple[tuple[str, ...], ...], list[str]] = {}

    def indicators(self, model: pd.DataFrame) -> pd.DataFrame:
        levels, (measures, base) = _levels(model), self._measures
        value = measures.of(self._welfare(levels)).ravel("F")
        self._warn_of_share_gaps(levels)
        keys = np.array(list(product(measures.names, measures.populations)), dtype=object)
        known = ~np.isnan(base + value)
        columns = (*keys[known].T.tolist(), base[known], value[known])
        return pd.DataFrame(dict(zip(("indicator", "item", "base", "value"), columns, strict=True)))

    def welfare(self, model: pd.DataFrame) -> np.ndarray:
        return self._welfare(_levels(model))

    @cached_property
    def _measures(self) -> tuple[Measures, np.ndarray]:
        measures = Measures(self._households)
        return measures, measures.of(self._before).ravel("F")

    def _welfare(self, levels: list[Levels]) -> np.ndarray:
        prices, factors = map(_ratios, levels[:2])
        incomes, spending = levels[2:]
        if (key := (tuple(spending), tuple(prices))) not in self._blocks:
            # The rest are totals, such as "all".
            modelled = [name for name in spending if name in self._sam.index]
            if not modelled:
                raise InputError(
                    "`household_spending` names no account of the SAM. Pass the model's SAM."
                )
            self._blocks[key] = [
                _Block(self._households, rows, accounts, self._spec, self._sam, list(prices))
                for rows, accounts in _members(self._households, self._spec, modelled)
            ]
        welfare = self._before.copy()
        for block in self._blocks[key]:
            income = block.income_change(factors, _ratio(incomes, block.accounts))
            nominal = income * _ratio(spending, block.accounts) / block.mean(income)
            change = nominal / block.price_index(prices)
            # Rounding error must not carry a household that is on the poverty line across it.
            welfare[block.rows] *= np.where(np.abs(change - 1) < 1e-9, 1.0, change)
        return welfare

    def _warn_of_share_gaps(self, levels: list[Levels]) -> None:
        """An item mapped to the wrong goods gets the wrong price, and only this would show it."""
        goods, buyers, sam = tuple(levels[0]), tuple(levels[3]), self._sam
        if (buyers, goods) not in self._gaps:
            spent = sam.loc[:, sam.columns.isin(buyers)].sum(axis=1) * sam.index.isin(goods)
            self._gaps[buyers, goods] = share_gaps(self._households, self._spec, spent)
        for note in self._gaps[buyers, goods]:
            warnings.warn(note, stacklevel=1)


class _Block:
    """The survey's households that follow the same `accounts` of the model."""

    def __init__(
        self,
        households: pd.DataFrame,
        rows: np.ndarray,
        accounts: list[str],
        spec: SurveySpec,
        sam: pd.DataFrame,
        priced: list[str],
    ) -> None:
        self.rows, self.accounts = rows, accounts
        welfare = households["welfare"].to_numpy()[rows]
        self._spent = households["people"].to_numpy()[rows] * np.maximum(welfare, 0)

        def amounts(kind: str, weights: pd.DataFrame) -> np.ndarray:
            return households[[kind + name for name in weights.index]].to_numpy(dtype=float)[rows]

        sources = account_weights(spec, sam.loc[accounts].sum(axis=0), "incomes")
        self._payers, self._sources = list(sources.columns), sources.to_numpy(dtype=float)
        self._incomes = _own_shares(amounts(INCOME, sources))

        paid = sam[accounts].sum(axis=1)
        self._goods = [good for good in paid.index if good in priced]
        bought = paid[self._goods].abs().to_numpy()
        if not bought.any():
            raise InputError("`consumer_price` names nothing that the SAM's households buy.")
        weights = account_weights(spec, paid, "items")[self._goods]
        baskets, items = weights.to_numpy(dtype=float), amounts(ITEM, weights)
        if (unlisted := bought * ~baskets.any(axis=0)).any():
            # What is left of welfare after the items goes on the goods that no item names.
            baskets = np.vstack([baskets, unlisted])
            items = np.column_stack([items, welfare - items.sum(axis=1)])
        # An item with no price, such as a tax, moves with prices in general. So does the last
        # basket, of households that report no spending.
        baskets = np.vstack([np.where(baskets.any(axis=1)[:, None], baskets, bought), bought])
        self._baskets = _own_shares(baskets)
        self._items = _own_shares(np.column_stack([items, ~(items > 0).any(axis=1)]))

    def income_change(self, factors: dict[str, float], other: float) -> np.ndarray:
        """Sources that are not factors, or that the SAM does not show, move with total income."""
        changes = np.array([factors.get(payer, other) for payer in self._payers]) - other
        return other + self._incomes @ (self._sources @ changes)

    def price_index(self, prices: dict[str, float]) -> np.ndarray:
        return self._items @ (self._baskets @ np.array([prices[good] for good in self._goods]))

    def mean(self, changes: np.ndarray) -> float:
        return self._spent @ changes / self._spent.sum() if self._spent.any() else 1.0


def _own_shares(amounts: np.ndarray) -> np.ndarray:
    """Each row's positive amounts as parts of their sum; zeros if it has none."""
    amounts = amounts.clip(min=0)
    totals = amounts.sum(axis=1, keepdims=True)
    return amounts / np.where(totals > 0, totals, 1.0)


def _levels(indicators: pd.DataFrame) -> list[Levels]:
    names, items = (indicators[column].to_numpy() for column in ("indicator", "item"))
    figures = np.column_stack([indicators[key].to_numpy(dtype=float) for key in ("base", "value")])
    found = []
    for name in _NEEDED:
        if not (rows := names == name).any():
            raise InputError(
                f'a survey needs the indicator "{name}", which this model does not give.'
            )
        found.append(dict(zip(items[rows], figures[rows].tolist(), strict=True)))
        if len(found[-1]) < rows.sum() or not np.isfinite(figures[rows]).all():
            raise InputError(
                f'"{name}" needs one finite row an item. Pass one scenario and period.'
            )
    return found


def _ratios(levels: Levels) -> dict[str, float]:
    return {item: value / base for item, (base, value) in levels.items() if base != 0}


def _ratio(levels: Levels, accounts: list[str]) -> float:
    base, value = np.sum([levels.get(account, (np.nan, np.nan)) for account in accounts], axis=0)
    if not base > 0:
        raise InputError(
            f"the model gives {listing(accounts)} no income or no spending to pass on."
        )
    return float(value / base)


def _members(
    households: pd.DataFrame, spec: SurveySpec, modelled: list[str]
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
