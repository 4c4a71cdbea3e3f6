"""What people read of a CGE solution. Real values are at the prices of the SAM."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View, derived, view_of

if TYPE_CHECKING:
    from pandas.api.extensions import ExtensionArray

    from equisam.mcp import State

# The order in which people look for results. The rest follow in the order of their blocks.
_LEADING = (
    *("macro", "nominal_gdp", "cpi", "exchange_rate", "foreign_savings", "real_consumption"),
    *("household_income", "household_spending", "budget", "output", "value_added", "growth_rate"),
    *("factor_price", "employment", "unemployment", "factor_income", "consumer_price"),
    *("producer_price", "trade", "imports", "exports"),
)


def indicators(base: State, solution: State) -> pd.DataFrame:
    before, after = view_of(base), view_of(solution)
    compared = (hook(before, after) for hook in after.layout.hooks("compare"))
    new = _merged([_levels(after), *compared])
    names = tuple((name, tuple(items)) for name, items in new.items())
    if names not in before.derived:
        old = _merged([_levels(before), _no_gain(before)])
        # The first year of a path has no growth rates to compare with.
        found = [old.get(name, {}).get(item, np.nan) for name, items in names for item in items]
        before.derived[names] = np.array(found, dtype=float)
    values = np.array([value for items in new.values() for value in items.values()], dtype=float)
    columns = {**_labels(names), "base": before.derived[names]}
    return pd.DataFrame({**{n: c.copy() for n, c in columns.items()}, "value": values}, copy=False)


@lru_cache(maxsize=8)
def _labels(names: tuple[tuple[str, tuple[str, ...]], ...]) -> dict[str, ExtensionArray]:
    """Making text columns costs more than the numbers do, and every draw has the same ones."""
    return {
        "indicator": pd.array([name for name, items in names for _ in items], dtype="str"),
        "item": pd.array([item for _, items in names for item in items], dtype="str"),
    }


@derived
def _no_gain(view: View) -> Levels:
    return _merged(hook(view, view) for hook in view.layout.hooks("compare"))


@derived
def _levels(view: View) -> Levels:
    levels = _merged(hook(view) for hook in view.layout.hooks("indicators"))
    return {name: levels[name] for name in _LEADING if name in levels} | levels


def _merged(parts: Iterable[Levels]) -> Levels:
    """A block may add items to another's indicator, and give one number for the item `all`."""
    levels: Levels = {}
    for part in parts:
        for name, items in part.items():
            items = items if isinstance(items, dict) else {"all": items}
            levels[name] = levels[name] | items if name in levels else items
    return levels
