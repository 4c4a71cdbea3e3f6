"""Dividing a SAM's households into a survey's groups, and its labour into types."""

from itertools import product

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.sam import Balanced, Control, Sam, aggregate, balance, split
from equisam.sam.survey.households import INCOME, ITEM, as_prepared, group_names
from equisam.sam.survey.mapping import account_weights, named_accounts
from equisam.sam.survey.spec import SurveySpec

_BALANCED = 1e-9  # of an account's flows
_LABOUR = "(all labour)"


def split_households(sam: pd.DataFrame, households: pd.DataFrame, spec: SurveySpec) -> Balanced:
    """Replace the accounts in `spec.split` by the survey's groups, and labour by its types.

    Each cell of the old accounts is shared out as the survey shares the columns that map to its
    partner, or else as it shares welfare: that is the result's `prior`. Cross-entropy then moves
    only the new cells, until each group spends what it receives, while each old cell keeps its
    value. So adding the groups up again gives `sam`, which must already balance.
    """
    frame = Sam(sam).frame
    _require_balance(frame)
    spec = as_prepared(spec, households)
    parents = _parents(frame, households, spec) if spec.split or not spec.labour else []
    notes: list[str] = []
    # Working names, which cannot clash with a group that keeps the name of an old account.
    old = {f"({groups[0]})": accounts for accounts, groups in parents}
    parts = {f"({groups[0]})": groups for _, groups in parents}
    if spec.labour:
        old[_LABOUR] = named_accounts(spec.labour.split, frame.index, spec.groups, "`labour.split`")
        for column, accounts in spec.incomes.items():
            if twice := [name for name in accounts if name in old[_LABOUR]]:
                raise InputError(
                    f'`incomes` sends "{column}" to {listing(twice)}, which `labour` replaces. If '
                    "these are the workers' earnings they would count twice: remove the column. "
                    "Otherwise name the new types."
                )
    prior = merged = aggregate(frame, old)
    columns = [name for name in households if name.startswith((ITEM, INCOME)) or name == "welfare"]
    totals = (
        households[columns].mul(households["people"], axis=0).groupby(households["group"]).sum()
    )
    if spec.labour:
        members = parts or {group: [group] for group in totals.index if group in merged.index}
        prior = _split_labour(prior, households, totals, members, spec, notes)
    for parent, groups in parts.items():
        own = totals.loc[groups]
        if len(poor := own.index[own["welfare"] <= 0]):
            raise InputError(
                f"the survey's group {listing(poor)} spends nothing, so it cannot be an account. "
                "Use fewer `quantiles`, or check `welfare`."
            )
        receipts = _shares(own, INCOME, spec, prior.loc[parent], "incomes", notes)
        payments = _shares(own, ITEM, spec, prior[parent], "items", notes)
        shares = own["welfare"].to_dict()
        prior = split(prior, parent, shares, receipts=receipts, payments=payments)
    if spec.labour:
        parts[_LABOUR] = households.attrs["labour"]["types"]

    is_new = ~prior.index.isin(merged.index)
    fixed = pd.DataFrame(~(is_new[:, None] | is_new), prior.index, prior.columns)
    controls = [
        Control(
            f"{row} from {column}",
            dict.fromkeys(product(parts.get(row, [row]), parts.get(column, [column])), 1.0),
            value=value,
        )
        for (row, column), value in merged.stack().items()
        if value and (row in parts or column in parts)
    ]
    balanced = balance(prior, fixed=fixed, controls=controls, engine="newton")
    balanced.notes[:0] = dict.fromkeys(notes)
    return balanced


def _split_labour(
    sam: pd.DataFrame,
    households: pd.DataFrame,
    totals: pd.DataFrame,
    members: dict[str, list[str]],
    spec: SurveySpec,
    notes: list[str],
) -> pd.DataFrame:
    """Each employer pays the types as its surveyed workers earn, and each household gets them so.

    `members` are the survey's groups for each of the SAM's households, where that is known.
    """
    if "labour" not in households.attrs:
        raise InputError("these households have no workers. Read them with `read_survey`.")
    types, overall, sectors = (households.attrs["labour"][k] for k in ("types", "all", "sectors"))
    employers = sam.columns[sam.loc[_LABOUR] != 0]
    earned = pd.DataFrame(0.0, sam.index, types)
    for name, amounts in sectors.items():
        earned.loc[named_accounts([name], sam.index, spec.groups, "`labour.sectors`")] += amounts
    known = employers[earned.loc[employers].any(axis=1)]
    if not sectors:
        notes.append("`labour` names no `sector`, so every activity hires the same mix of labour.")
    elif len(unknown := employers.difference(known, sort=False)):
        notes.append(
            f"The survey has no workers for {listing(unknown)}, whose wages were divided as all "
            "workers' are."
        )
    earned.loc[~earned.index.isin(known)] = overall
    # The SAM weighs the sectors as the survey does not, and each type pays out what it is paid.
    bills = sam.loc[_LABOUR].abs() @ earned.div(earned.sum(axis=1), axis=0)
    received = {
        account: (bills * amounts.to_numpy() / overall).to_dict()
        for account, groups in members.items()
        if (amounts := totals.loc[groups, [INCOME + name for name in types]].sum()).any()
    }
    if len(idle := bills.index[bills <= 0]):
        raise InputError(f"no activity would hire {listing(idle)}. Check `labour.sectors`.")
    paid = earned.to_dict("index")
    return split(sam, _LABOUR, bills.to_dict(), receipts=paid, payments=received)


def _require_balance(frame: pd.DataFrame) -> None:
    gaps = Sam(frame).imbalance.abs() / frame.abs().sum(axis=0).clip(lower=np.finfo(float).tiny)
    if gaps.max() > _BALANCED:
        raise InputError(f'account "{gaps.idxmax()}" does not balance. Balance the SAM first.')


def _parents(
    frame: pd.DataFrame, households: pd.DataFrame, spec: SurveySpec
) -> list[tuple[list[str], list[str]]]:
    """The old accounts, with the groups that take their place."""
    if not spec.split:
        raise InputError("name the SAM's household accounts under `split`.")
    if not isinstance(spec.split, dict):
        return [
            (
                named_accounts(spec.split, frame.index, spec.groups, "`split`"),
                group_names(households),
            )
        ]
    regions = sorted(set(households["region"][households["people"] > 0]))
    for region in spec.split:
        if region not in regions:
            raise InputError(
                f'`split` names the unknown region "{region}". {suggest(region, regions)}'
            )
    if lacking := [region for region in regions if region not in spec.split]:
        raise InputError(f"`split` names no account for the region {listing(lacking)}. Add it.")
    return [
        (
            named_accounts(old, frame.index, spec.groups, "`split`"),
            group_names(households[households["region"] == region]),
        )
        for region, old in spec.split.items()
    ]


def _shares(
    totals: pd.DataFrame,
    kind: str,
    spec: SurveySpec,
    flows: pd.Series,
    key: str,
    notes: list[str],
) -> dict[str, dict[str, float]]:
    """For each partner that the survey says something about, the groups' amounts."""
    weights = account_weights(spec, flows, key)
    amounts = totals[[kind + column for column in weights.index]].to_numpy()
    if len(unused := weights.index[~weights.any(axis=1) & amounts.any(axis=0)]):
        notes.append(
            f"The SAM's households have no flow that matches {listing(unused)} of `{key}`."
        )
    amounts = pd.DataFrame(amounts @ weights.to_numpy(), totals.index, flows.index).loc[
        :, flows != 0
    ]
    # Where some groups report losses, shares of the net sum would mean nothing.
    usable = (amounts >= 0).all() & (amounts > 0).any()
    if not usable.all():
        verb = "Receipts from" if kind == INCOME else "Payments to"
        notes.append(
            f"{verb} {listing(amounts.columns[~usable])} were shared as welfare is, because "
            f"`{key}` gives no amounts for them, or negative ones."
        )
    return {partner: amounts[partner].to_dict() for partner in amounts.columns[usable]}
