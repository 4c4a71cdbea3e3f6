"""How a survey's columns divide among a SAM's accounts."""

from collections.abc import Iterable, Mapping

import pandas as pd

from equisam.errors import InputError
from equisam.sam.matrix import select
from equisam.sam.survey.files.spec import REST
from equisam.sam.survey.households import ITEM
from equisam.sam.survey.spec import SurveySpec

_FAR_APART = 0.15  # in shares of spending; surveys and national accounts always differ somewhat


def named_accounts(
    names: Iterable[str],
    accounts: pd.Index,
    groups: Mapping[str, list[str]],
    use: str,
    within: tuple[str, ...] = (),
) -> list[str]:
    """The accounts that are named singly, by a pattern or by a group."""
    found = []
    for name in names:
        if name in accounts or name not in groups:
            found += select(name, accounts, use)
        elif name in within:
            raise InputError(f'the group "{name}" holds itself. List its accounts.')
        else:
            found += named_accounts(groups[name], accounts, groups, use, (*within, name))
    return list(dict.fromkeys(found))


def account_weights(spec: SurveySpec, flows: pd.Series, key: str) -> pd.DataFrame:
    """The part of each column (down) that belongs to each account (across).

    `key` is "items" or "incomes". A column that names several accounts divides in proportion to
    `flows`, what households pay to or get from each. Its row adds up to 1, or to 0 if they have no
    dealings with those accounts.
    """
    mapping: dict[str, list[str]] = getattr(spec, key)
    named = {
        column: named_accounts(
            [p for p in patterns if p != REST], flows.index, spec.groups, f'`{key}`, for "{column}"'
        )
        for column, patterns in mapping.items()
    }
    rest = flows.index.difference([account for found in named.values() for account in found])
    weights = pd.DataFrame(0.0, index=list(mapping), columns=flows.index)
    for column, accounts in named.items():
        sizes = flows[[*accounts, *(rest if REST in mapping[column] else [])]].abs()
        weights.loc[column, sizes.index] = sizes / (sizes.sum() or 1.0)
    return weights


def share_gaps(households: pd.DataFrame, spec: SurveySpec, spending: pd.Series) -> list[str]:
    """A note for each item whose budget share is far from its accounts' share of `spending`."""
    weights = account_weights(spec, spending, "items")
    people = households["people"]
    surveyed = pd.Series(
        {name: people @ households[ITEM + name] for name in spec.items}, dtype=float
    )
    surveyed /= people @ households["welfare"]
    notes = []
    # An account that several items name belongs to none of them alone.
    shared = weights.loc[:, (weights > 0).sum() > 1].any(axis=1)
    for name in surveyed.index[~shared]:
        modelled = spending[weights.loc[name] > 0].sum() / spending.sum()
        if abs(surveyed[name] - modelled) > _FAR_APART:
            notes.append(
                f'"{name}" is {surveyed[name]:.0%} of spending in the survey, but its accounts are '
                f"{modelled:.0%} in the SAM. Check what `items` maps it to."
            )
    return notes
