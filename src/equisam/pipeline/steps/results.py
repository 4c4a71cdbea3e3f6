"""From solutions to the frames that people read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from equisam.errors import CheckError, InputError, listing
from equisam.models.scenario import BASE
from equisam.models.shocks import entry_name

if TYPE_CHECKING:
    from equisam.mcp import State
    from equisam.models.experiment import Outcome
    from equisam.models.family import Family

KEYS = ["scenario", "period", "indicator", "item"]
# The indicator under which a scenario reports the numbers that its targets moved.
INSTRUMENT = "instrument"

# A base this small beside the new value is a zero with the solver's rounding on it.
_ZERO_BASE = 1e-10
_UNMOVED = 1e-8


def indicator_frame(
    family: Family,
    outcomes: Mapping[str, Sequence[Outcome]],
    further: Callable[[pd.DataFrame], pd.DataFrame] | None = None,
) -> pd.DataFrame:
    """scenario, period, indicator, item, base, value, and change_pct = 100 (value / base − 1).

    Each solution is compared with the base's for the same period, or else with the base's last.
    `further` derives more rows from the family's indicators for one solution.
    """
    return compared(family, outcomes.items(), outcomes[BASE], further)


def compared(
    family: Family,
    outcomes: Iterable[tuple[str, Sequence[Outcome]]],
    base_outcomes: Sequence[Outcome],
    further: Callable[[pd.DataFrame], pd.DataFrame] | None = None,
) -> pd.DataFrame:
    """As `indicator_frame`, for names with their outcomes, which may be solved as it goes."""
    names: list[str] = []
    periods: list[object] = []
    parts = []
    for name, sequence in outcomes:
        for period, rows in indicator_parts(family, sequence, base_outcomes, further):
            names += [name] * len(rows)
            periods += rows["period"].tolist() if "period" in rows else [period] * len(rows)
            parts.append(rows)
    if not parts:
        return pd.DataFrame(columns=[*KEYS, "base", "value", "change_pct"])
    whole = pd.concat(parts, ignore_index=True) if len(parts) > 1 else parts[0]
    base, value = (whole[column].to_numpy(dtype=float) for column in ("base", "value"))
    frame = pd.DataFrame(
        {
            "scenario": pd.array(names, dtype="str"),
            "period": _periods(pd.Series(periods, dtype=object)).array,
            "indicator": whole["indicator"].astype(str).array,
            "item": whole["item"].astype(str).array,
            "base": base,
            "value": value,
            "change_pct": percent_change(base, value),
        }
    )
    _check_indicators(frame)
    return frame


def indicator_parts(
    family: Family,
    outcomes: Sequence[Outcome],
    base_outcomes: Sequence[Outcome],
    further: Callable[[pd.DataFrame], pd.DataFrame] | None = None,
) -> Iterator[tuple[int | None, pd.DataFrame]]:
    """One scenario's indicators as the family gives them, each frame with its solve's period."""
    bases = {outcome.period: outcome.solution for outcome in base_outcomes}
    instruments = dict.fromkeys(
        (met.parameter, offset) for o in outcomes for met in o.targets for offset in met.offsets
    )
    for outcome in outcomes:
        base = bases.get(outcome.period, base_outcomes[-1].solution)
        part = family.indicators(base, outcome.solution)
        if missing := [c for c in ("indicator", "item", "base", "value") if c not in part]:
            raise InputError(f"the family's `indicators` gave no column {listing(missing)}.")
        yield outcome.period, part
        if further:
            yield outcome.period, further(part)
        if instruments:
            yield outcome.period, _instrument_rows(instruments, base, outcome.solution)


def _instrument_rows(entries: Iterable[tuple[str, int]], base: State, state: State) -> pd.DataFrame:
    blocks = state.system.parameters | state.system.variables
    rows = [
        (INSTRUMENT, entry_name(blocks[name], at), base.array(name)[at], state.array(name)[at])
        for name, at in entries
    ]
    return pd.DataFrame(rows, columns=["indicator", "item", "base", "value"])


def percent_change(base: np.ndarray, value: np.ndarray) -> np.ndarray:
    """NaN where the base is zero."""
    has_base = np.abs(base) > _ZERO_BASE * np.maximum(np.abs(value), 1)
    with np.errstate(invalid="ignore"):
        return 100 * (value / np.where(has_base, base, np.nan) - 1)


def idle_scenarios(indicators: pd.DataFrame) -> list[str]:
    """The scenarios whose every result is that of the base, but for the solver's rounding."""
    place = KEYS[1:]
    base = indicators.loc[indicators["scenario"] == BASE, [*place, "value"]]
    rows = indicators.merge(base, on=place, how="left", suffixes=("", "_in_base"))
    before = rows["value_in_base"].fillna(rows["base"])
    # A result that starts from zero, such as a gain in money, has noise on the model's own scale.
    noise = _UNMOVED * before.abs() + _ZERO_BASE * max(1.0, before.abs().max())
    same = ((rows["value"] - before).abs() <= noise) | (rows["value"].isna() & before.isna())
    idle = same.groupby(rows["scenario"], sort=False).all()
    return [name for name in idle.index[idle] if name != BASE]


def solve_frame(outcomes: Mapping[str, Sequence[Outcome]]) -> pd.DataFrame:
    """One row for each solve. A failed solve raises an error, so every row is `solved`."""
    frame = pd.DataFrame(
        {
            "scenario": name,
            "period": outcome.period,
            "solver": outcome.solution.solver,
            "status": "solved",
            "residual": outcome.solution.residual,
            "walras": outcome.checks.get("walras", np.nan),
            "iterations": outcome.solution.iterations,
        }
        for name, sequence in outcomes.items()
        for outcome in sequence
    )
    return frame.assign(period=_periods(frame["period"]))


def accuracy_frame(outcomes: Mapping[str, Sequence[Outcome]]) -> pd.DataFrame:
    """For each linearised solve, its estimated error and its gap in the levels equations."""
    solves = solve_frame(outcomes).assign(
        estimated_error=[o.solution.accuracy for sequence in outcomes.values() for o in sequence]
    )
    return solves[["scenario", "period", "solver", "estimated_error", "residual"]]


def _periods(column: pd.Series) -> pd.Series:
    """Whole years where they are that, with null for a result that has no period."""
    if column.isna().all():
        return pd.Series(pd.NA, index=column.index, dtype="Int64")
    return column.infer_objects().convert_dtypes()


def _check_indicators(frame: pd.DataFrame) -> None:
    for wrong, fault in (
        (frame.duplicated(KEYS), "more than once"),
        (np.isinf(frame["base"].to_numpy()) | np.isinf(frame["value"].to_numpy()), "as infinite"),
    ):
        if wrong.any():
            row = frame[wrong].iloc[0]
            raise CheckError(
                f'in scenario "{row.scenario}" the family\'s `indicators` gave "{row.indicator}", '
                f'item "{row["item"]}", {fault}. Correct that function.'
            )
