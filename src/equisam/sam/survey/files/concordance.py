"""A concordance, from a file or from the study, and the recall period of each row."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.io import read_table
from equisam.sam.matrix import located
from equisam.sam.survey.codes import assign_codes, name_codes
from equisam.sam.survey.files.spec import ConcordanceFile, Linked, days_in
from equisam.sam.survey.stored import coded, counted, read_labels, value_labels

_ROUNDED_SHARES = 0.011  # three thirds may be typed as 0.33


@dataclass(frozen=True)
class Codes:
    """Each name's codes; `shares` by name and code, and the codes of each `recall` period."""

    lists: Mapping[str, Sequence[str]]
    shares: Mapping[tuple[str, str], float] = field(default_factory=dict)
    recall: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def weights(
        self, codes: list[str], labels: Mapping[str, str], divided: bool = True
    ) -> pd.DataFrame:
        """The part of each code (down) that goes to each name; all of it, if not `divided`."""
        names = {name: column for column, name in enumerate(self.lists)}
        weights = np.zeros((len(codes), len(names)))
        for row, (code, found) in enumerate(assign_codes(codes, self.lists, labels).items()):
            shares = np.array([self.shares.get(pair, 1.0) for pair in found.items()])
            if divided and found and abs(shares.sum() - 1) > _ROUNDED_SHARES:
                raise InputError(
                    f'the code "{code}" goes to {listing(found)} in shares that add up to '
                    f"{shares.sum():g}. Keep it under one name, or give the concordance's file a "
                    'column "share" that adds up to 1 for each code.'
                )
            weights[row, [names[name] for name in found]] = shares / shares.sum() if divided else 1
        return pd.DataFrame(weights, codes, list(names))


def read_codes(stated: ConcordanceFile | Mapping[str, Sequence[str]], notes: list[str]) -> Codes:
    if not isinstance(stated, ConcordanceFile):
        return Codes(stated)
    named = list(filter(None, [stated.code, stated.to]))
    options = stated.file_options()
    table = read_table(stated.file, required=named, numeric=["share"], **options)
    table = table.rename(columns=lambda c: "recall" if c.casefold() == "recall" else c)
    where = table.attrs["where"]
    notes += [f"{where}: {note}" for note in table.attrs["notes"]]
    others = [name for name in table if name not in (*named, "share", "recall")]
    if len(named) + len(others) < 2:
        raise InputError(f"{where}: a concordance needs a column of codes and one of names.")
    code, to = stated.code or others.pop(0), stated.to or others.pop(0)
    if others and len(named) < 2:
        notes.append(
            f'{where}: codes were taken from "{code}" and names from "{to}" (`code`, `to`).'
        )
    lists, shares, recall = defaultdict(list), {}, defaultdict(list)
    table = table.assign(**{code: read_labels(table, [code], labelled=False)})
    for line, row in zip(table.index, table.to_dict("records"), strict=True):
        with located(f"{where}, line {line}"):
            if not row[to]:  # left out on purpose, and reported with the codes that are not listed
                continue
            if not row[code]:
                raise InputError(f'"{row[to]}" has no code. Give it one, or remove the line.')
            lists[row[to]].append(row[code])
            if (share := row.get("share", np.nan)) < 0:
                raise InputError("the share is negative. Give a fraction from 0 to 1.")
            if not np.isnan(share):
                shares[row[to], row[code]] = share
            if period := row.get("recall"):
                _days(period)
                recall[period].append(row[code])
    return Codes(dict(lists), shares, dict(recall))


def recall_factors(
    rows: pd.DataFrame,
    spec: Linked,
    period: str | None,
    code: str | None = None,
    listed: Mapping[str, Sequence[str]] | None = None,
) -> np.ndarray:
    """What each row's amounts are multiplied by to cover `period`; NaN where that is not known.

    `listed` are the periods that a concordance gives to the codes in the column `code`.
    """
    factors = np.full(len(rows), np.nan)
    if not (spec.recall or spec.recall_by or listed):
        return np.ones(len(rows))
    if period is None:
        raise InputError("the concordance gives `recall` periods. Name the `period` to convert to.")

    def fill(column: str, lists: Mapping[str, Sequence[str]] | None) -> None:
        positions, texts = coded(rows, column)
        periods = (
            name_codes(texts, lists, "recall", value_labels(rows, column))
            if lists
            else {text: text for text in texts if text}
        )
        days = np.array([_days(periods[text]) if text in periods else np.nan for text in texts])
        np.copyto(factors, days_in(period) / days[positions], where=np.isnan(factors))

    if listed and code:
        fill(code, listed)
    if (spec.recall_by or isinstance(spec.recall, dict)) and (by := spec.recall_by or code):
        fill(by, spec.recall if isinstance(spec.recall, dict) else None)
    if isinstance(spec.recall, str):
        factors[np.isnan(factors)] = days_in(period) / days_in(spec.recall)
    return factors


def require_periods(rows: pd.DataFrame, lacking: np.ndarray, column: str | None) -> None:
    if lacking.any():
        codes = listing(read_labels(rows[lacking], [column] if column else []).unique())
        raise InputError(
            f"no recall period is given for {counted(pd.Series(lacking, rows.index), 'row')}, "
            f'where "{column}" is {codes}. Add each under `recall`.'
        )


def _days(period: str) -> float:
    try:
        return days_in(period)
    except ValueError as error:
        raise InputError(str(error)) from None
