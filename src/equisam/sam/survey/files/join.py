"""The columns that a further file adds to a survey's households."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.survey.files.concordance import Codes, recall_factors, require_periods
from equisam.sam.survey.files.linking import Link, link, require_one_household
from equisam.sam.survey.files.spec import LinkedFile
from equisam.sam.survey.spec import SurveySpec
from equisam.sam.survey.stored import coded, counted, read_figures, value_labels

_IMPLAUSIBLE = 10  # times an item's usual unit value, or a part of it: grams entered as kilos


@dataclass
class Added:
    """Columns in the order of the households. Those in `summed` add to another file's."""

    taken: dict[str, np.ndarray] = field(default_factory=dict)
    summed: dict[str, np.ndarray] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)  # of the sums by code
    # By name: Σ amount × ln(unit value / its code's median), and Σ amount, over priced rows.
    unit_values: dict[str, np.ndarray] = field(default_factory=dict)


def join_file(
    households: pd.DataFrame,
    rows: pd.DataFrame,
    file: LinkedFile,
    codes: Codes | None,
    spec: SurveySpec,
    notes: list[str],
) -> Added:
    if rows.empty:
        raise InputError("holds no rows. Fill it, or take it out of `files`.")
    found, added = link(households, rows, file.key_pairs(spec.id), notes), Added()
    members = found.total(np.ones(len(rows)))
    if (absent := pd.Series(members == 0, households.index)).any():
        done = "their amounts are zero" if file.sum or file.code else "their values are missing"
        notes.append(f"It has no row for {counted(absent)} of {households.attrs['file']}: {done}.")
    if (file.sum or file.code or file.count) and spec.repeated_ids != "first":
        require_one_household(found, households)
    for name in file.take:
        added.taken[name] = _one_value(rows, name, found)
    if file.count:
        added.taken[file.count] = np.where(members > 0, members, np.nan)
    if not (file.sum or file.code):
        return added

    factors = recall_factors(rows, file, spec.period, file.code, codes.recall if codes else None)
    named = [*file.sum, *filter(None, [file.amount, file.quantity])]
    figures = read_figures(rows, named, spec.missing_codes, notes, "row")
    for name in file.sum:
        amounts = _amounts(figures[name], found.matched, spec, notes)
        require_periods(rows, np.isnan(factors) & found.matched & (amounts != 0), _by(file))
        added.summed[name] = found.total(amounts * np.nan_to_num(factors))
    if file.code and file.amount:
        positions, texts = coded(rows, file.code)
        codes = codes or Codes({text: [text] for text in sorted(texts) if text})
        weights = codes.weights(texts, value_labels(rows, file.code))
        used = found.matched & weights.any(axis=1).to_numpy()[positions]
        amounts = _amounts(figures[file.amount], used, spec, notes)
        require_periods(rows, np.isnan(factors) & used & (amounts != 0), _by(file))
        _note_unlisted(figures[file.amount], found.matched & ~used, positions, weights, notes)
        amounts = amounts * np.nan_to_num(factors)
        sums = by_name(found, positions, amounts, weights)
        added.names = list(weights.columns)
        added.summed |= dict(zip(added.names, sums.T, strict=True))
        if file.quantity:
            ratios = figures[file.amount] / figures[file.quantity].where(figures[file.quantity] > 0)
            logs = _relative_logs(ratios.where(used & (ratios > 0)), positions, notes)
            priced = np.where(np.isnan(logs), 0.0, amounts)
            parts = [
                by_name(found, positions, v, weights).T
                for v in (priced * np.nan_to_num(logs), priced)
            ]
            added.unit_values = dict(zip(added.names, np.stack(parts, axis=1), strict=True))
    return added


def by_name(
    found: Link, positions: np.ndarray, amounts: np.ndarray, weights: pd.DataFrame
) -> np.ndarray:
    """Households by names: the sum of `amounts`, with each row's code divided as in `weights`."""
    from scipy.sparse import coo_array

    shape = (found.count, len(weights))
    by_code = coo_array((amounts, (found.rows, positions)), shape=shape)
    return (by_code @ weights.to_numpy())[found.households]


def _by(file: LinkedFile) -> str | None:
    return file.recall_by or file.code


def _amounts(column: pd.Series, used: np.ndarray, spec: SurveySpec, notes: list[str]) -> np.ndarray:
    """With `missing: drop` a gap stays, and so its household is left out later."""
    if (gaps := column.isna() & used).any():
        text = f'"{column.name}" is missing for {counted(gaps, "row")}'
        if spec.missing == "error":
            raise InputError(
                f"{text}. Fill them in, or set `missing: zero` (a blank amount means none) or "
                "`missing: drop` (leave those households out)."
            )
        zero = spec.missing == "zero"
        notes.append(f"{text}: {'taken as zero' if zero else 'their households lack that amount'}.")
        column = column.fillna(0.0) if zero else column
    if (negative := (column < 0) & used).any():
        notes.append(f'"{column.name}" is negative for {counted(negative, "row")}: kept as it is.')
    return np.where(used, column, 0.0)


def _one_value(rows: pd.DataFrame, name: str, found: Link) -> np.ndarray:
    values = rows[name].to_numpy(dtype=float if rows[name].dtype.kind == "f" else object)
    given = found.matched & ~(pd.isna(values) | (values == ""))
    taken = np.full(found.count, np.nan, dtype=values.dtype)
    taken[found.rows[given][::-1]] = values[given][::-1]  # the first of each household's rows
    if (differs := pd.Series(given & (taken[found.rows] != values), rows.index)).any():
        raise InputError(
            f'"{name}" differs from an earlier row of the same household in '
            f"{counted(differs, 'row')}. `take` needs one value a household: mend it, or use `sum`."
        )
    return taken[found.households]


def _note_unlisted(
    amounts: pd.Series,
    rows: np.ndarray,
    positions: np.ndarray,
    weights: pd.DataFrame,
    notes: list[str],
) -> None:
    sizes = amounts.fillna(0.0).abs().to_numpy()
    if not weights.any(axis=None):
        raise InputError(
            f"the concordance lists none of its codes, which are like {listing(weights.index, 3)}. "
            "Codes are text, so 01 is not 1: spell them as this file does."
        )
    if rows.any():
        lost = pd.Series(sizes[rows]).groupby(positions[rows]).sum().sort_values(ascending=False)
        notes.append(
            f"The concordance has no place for {counted(pd.Series(rows, amounts.index), 'row')}, "
            f'with {lost.sum() / (sizes.sum() or 1):.1%} of "{amounts.name}": left out. Their '
            f"codes, the largest first, are {listing(weights.index[lost.index])}."
        )
    if len(idle := weights.columns[~weights.any(axis=0)]):
        notes.append(f"No row has any of the codes of {listing(idle)}.")


def _relative_logs(unit_values: pd.Series, positions: np.ndarray, notes: list[str]) -> np.ndarray:
    """Each against the median of its own code, so that kilos and litres can be averaged."""
    logs = np.log(unit_values)
    logs -= logs.groupby(positions).median().to_numpy()[positions]
    if (wild := logs.abs() > np.log(_IMPLAUSIBLE)).any():
        notes.append(
            f"The unit value is over {_IMPLAUSIBLE} times its code's median, or under that part of "
            f"it, in {counted(wild, 'row')}: counted as spending, but not as prices."
        )
    return logs.mask(wild).to_numpy()
