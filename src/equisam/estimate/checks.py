"""Arguments, and samples, from which no demand system can be estimated."""

from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd

from equisam.errors import InputError, suggest
from equisam.estimate import sample
from equisam.estimate.sample import Budgets

_CHOICES = {
    "system": ("engel", "quadratic_engel", "les", "aids", "quaids"),
    "restrictions": ("symmetry", "homogeneity", "adding_up"),
    "zeros": ("keep", "two_step"),
}
_AMPLE = 10  # households for each coefficient of an equation


def check_arguments(
    frame: object,
    goods: list[str],
    prices: list[str] | None,
    choices: Mapping[str, str],
    alpha0: object,
    frisch: float | None,
) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError("give the households as a pandas DataFrame, with one row for each.")
    for key, choice in choices.items():
        if choice not in _CHOICES[key]:
            raise InputError(
                f'"{choice}" is no choice of `{key}`. {suggest(choice, _CHOICES[key])}'
            )
    system = choices["system"]
    if len(goods) < 2 or len(set(goods)) < len(goods):
        raise InputError("`shares` needs the columns of two or more goods, each once.")
    if prices is None and system.endswith("aids"):
        raise InputError(
            f"{system} needs `prices`. Without them, choose engel, quadratic_engel or les."
        )
    if prices is not None and system.endswith("engel"):
        raise InputError("Engel curves take no `prices`. Leave them out, or choose aids or quaids.")
    if prices is not None and len(prices) != len(goods):
        raise InputError(
            f"there are {len(goods)} `shares` but {len(prices)} `prices`. Give one each."
        )
    if choices["restrictions"] != "symmetry" and not system.endswith("aids"):
        raise InputError("`restrictions` can be lifted only in aids and quaids.")
    for key, value in (("alpha0", alpha0), ("frisch", frisch)):
        if value is not None and not (isinstance(value, Real) and np.isfinite(float(value))):
            raise InputError(f"`{key}` must be a number, not {value!r}.")
    if frisch is not None and (system != "les" or prices is not None or frisch >= 0):
        raise InputError("`frisch` is a negative number, such as -2, for les without `prices`.")


def require_households(count: int, goods: int, each: int, doubts: list[str]) -> None:
    if count < each + goods:
        raise InputError(
            f"too few observations: {count:,} households cannot give {each} coefficients for each "
            f"of {goods} goods. That takes at least {each + goods}, and {_AMPLE * each} to be of "
            "use. Add households, or merge goods."
        )
    if count < _AMPLE * each:
        doubts.append(
            f"{count:,} households are few observations for {each} coefficients a good, and the "
            "standard errors are likely too small. Add households, or merge goods."
        )


def require_variation(
    at: Budgets, prices: list[str], spending: str, traits: pd.DataFrame, choices: Mapping[str, str]
) -> None:
    """Each regressor must vary in a way that those before it do not."""
    logs, names = at.log_prices[:, : len(prices)], list(prices)
    if prices and choices["restrictions"] != "adding_up":  # then only relative prices count
        unit = int(logs.std(axis=0).argmin())
        logs = np.delete(logs - logs[:, [unit]], unit, axis=1)
        del names[unit]
    columns = np.column_stack([at.log_spending, traits, logs])
    sizes = np.concatenate([[1.0], traits.abs().max().to_numpy(float), np.ones(len(names))])
    idle = sample.first_dependent(columns, sizes)
    if idle == 0:
        raise InputError(f'"{spending}" is the same for all households, so it can explain nothing.')
    if idle is not None and idle <= traits.shape[1]:
        raise InputError(
            f'the characteristic "{traits.columns[idle - 1]}" is the same for all households, or '
            "follows from the others. Leave it out."
        )
    if idle is not None:
        name = names[idle - 1 - traits.shape[1]]
        raise InputError(
            f'there is no variation in prices to learn from: "{name or "a price given as None"}" '
            "is the same for all households, or moves only with other prices or characteristics. "
            "Merge that good with another, or estimate engel or les from spending alone."
        )
