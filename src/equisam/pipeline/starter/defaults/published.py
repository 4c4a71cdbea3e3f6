"""Elasticities from published coefficients. README.md in this folder credits the tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import hypot, log
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from equisam.errors import InputError, suggest
from equisam.sam.proposal.words import plain_words

USDA = "USDA ERS Technical Bulletin 1929 (Muhammad, Seale, Meade and Regmi, 2011)"
MANAGE = "GTAP elasticities, as in the World Bank's MANAGE model"
INCOME_FLEXIBILITY = -0.732  # in the bulletin; the inverse of Frisch's parameter


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Country:
    name: str
    income: float  # real, per head, relative to the United States
    food: float  # likewise, of spending on food


@cache
def table(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"), index_col=0, keep_default_na=False)


def find_country(name: str) -> Country:
    """By its name in English or its ISO code."""
    known = {}
    for code, row in table("countries").iterrows():
        for spelling in filter(
            None, (row["name"], *row["other_names"].split(";"), code, row["iso2"])
        ):
            known[spelling] = Country(row["name"], row["income"], row["food"])
    for spelling, country in known.items():
        if plain_words(spelling.lower()) == plain_words(name.lower()):
            return country
    raise InputError(
        f'--country: the published estimates do not cover "{name}". '
        f"{suggest(name, (s for s in known if len(s) > 3))} For a country that they lack, name "
        "one with about the same income per head."
    )


def income_elasticity(country: Country, category: str) -> Estimate:
    """1 + β / (α + β ln q), within two standard errors of α and β taken as independent.

    For a food group, q is spending on food, and the result is multiplied by that for all food.
    """
    row = table("budget_shares").loc[category]
    within_food = row["stage"] == 2
    share = row["alpha"] + row["beta"] * log(country.food if within_food else country.income)
    value = 1 + row["beta"] / share
    margin = 2 * hypot(row["alpha"] * row["beta_se"], row["beta"] * row["alpha_se"]) / share**2
    if within_food:
        food = income_elasticity(country, "food")
        margin = hypot(margin * food.value, value * (food.high - food.value))
        value *= food.value
    return Estimate(value, value - margin, value + margin)


def armington(sector: str) -> Estimate:
    """The source gives no range, so half to one and a half times the figure is assumed."""
    value = table("sectors").at[sector, "armington"]
    return Estimate(value, value / 2, 1.5 * value)


def value_added(sector: str) -> Estimate:
    """Between the elasticity with capital in place and that with new capital."""
    old, new = table("sectors").loc[sector, ["old_capital", "new_capital"]]
    return Estimate((old * new) ** 0.5, old, new)


def pooled(estimates: Sequence[Estimate]) -> Estimate:
    """For an account that spans several: their mean, in a range that holds all of theirs."""
    values, lows, highs = zip(*estimates, strict=True)
    return Estimate(sum(values) / len(values), min(lows), max(highs))
