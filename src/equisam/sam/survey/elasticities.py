"""Elasticities of a survey's items, carried over to the accounts of a SAM.

Each figure is a vector: its value, and then its loadings on independent standard errors. The
carrying over is linear, so the accounts' rows keep the covariance of the estimates.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.survey.mapping import account_weights, named_accounts
from equisam.sam.survey.spec import SurveySpec

_NEGATIVE = ("own_price", "frisch")  # their rows get a `high` of zero, which draws respect

Row = tuple[str, str, str, np.ndarray, list[str]]  # elasticity, account, other, figure, its items


@dataclass
class ItemElasticities:
    """Figures by group, kind, item and other item."""

    figures: dict[tuple[str, str, str, str], np.ndarray] = field(default_factory=dict)
    items: list[str] = field(default_factory=list)
    priced: list[str] = field(default_factory=list)

    def add(
        self, table: pd.DataFrame, loadings: np.ndarray, items: list[str], with_prices: bool
    ) -> None:
        """Take what an estimate's table of elasticities says of `items`."""
        keys = table[["group", "elasticity", "good", "other"]].itertuples(index=False, name=None)
        for key, figure in zip(keys, np.column_stack([table["value"], loadings]), strict=True):
            if key[2] in ("", *items):
                self.figures[key] = figure
        self.items += items
        self.priced += items if with_prices else []


def account_rows(
    found: ItemElasticities, groups: list[str], spec: SurveySpec, sam: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    """The rows of a table of elasticities, and words for those that no model could take.

    Groups that are households of the SAM get their own rows; otherwise everyone's stand for all.
    """

    def role(*names: str) -> list[str]:
        stated = [name for name in names if name in spec.groups]
        members = [member for name in stated for member in spec.groups[name]]
        return named_accounts(members, sam.index, spec.groups, "the model") or list(sam.index)

    is_good = sam.index.isin(role("commodities", "activities"))
    buyers = {group: [group] for group in groups}
    if not set(groups) <= set(sam.index):
        buyers = {"": role("households")}
    estimated = {key[0] for key in found.figures}
    rows, left_out = [], []
    for household, accounts in buyers.items():
        group = household if household in estimated else "all"
        flows = sam[accounts].sum(axis=1).clip(lower=0) * is_good
        for kind, account, other, figure, items in _rows(found, group, spec, flows):
            value, loadings = figure[0], figure[1:]
            error, high = np.linalg.norm(loadings), 0.0 if kind in _NEGATIVE else np.nan
            if value + error >= high or not np.isfinite(figure).all():
                left_out.append(" ".join(filter(None, [kind, account, household])))
                continue
            reliability = error / abs(value) if value else np.nan
            rows.append(
                (kind, account, household, other, value, reliability, high, loadings, items)
            )
    if not rows:
        raise InputError(
            f"the SAM's households buy no account of {listing(found.items)}. Check `items`."
        )
    columns = ["elasticity", "account", "household", "other", "value", "reliability", "high"]
    return pd.DataFrame(rows, columns=[*columns, "loadings", "items"]), left_out


def _rows(found: ItemElasticities, group: str, spec: SurveySpec, flows: pd.Series) -> Iterator[Row]:
    """An account has the mean elasticities of the items that are paid to it.

    The accounts of one item each have its compensated own-price elasticity, and no effect on each
    other: S′ = Mᵀ(S − diag S)M + diag(Mᵀ diag S), where M divides items among accounts.
    """
    division = account_weights(spec, flows, "items")

    def stack(kind: str, items: list[str], other: str = "") -> np.ndarray:
        return np.array([found.figures[group, kind, item, other] for item in items])

    def parts(items: list[str]) -> pd.DataFrame:
        """Budget shares by item and account."""
        shares = division.loc[items].mul(np.abs(stack("share", items)[:, 0]), axis=0)
        return shares.loc[:, shares.any()]

    income, slopes = {}, stack("expenditure", found.items)
    for account, shares in parts(found.items).items():
        mine = (shares > 0).to_numpy()
        income[account] = np.average(slopes[mine], axis=0, weights=shares[mine])
        yield "income", account, "", income[account], list(shares.index[mine])
    if (frisch := found.figures.get((group, "frisch", "", ""))) is not None:
        yield "frisch", "all", "", frisch, found.items
    if not (items := found.priced):
        return
    shares = parts(items)
    by_item = np.stack([stack("compensated", items, other) for other in items], axis=1)
    own = by_item[np.diag_indices(len(items))]
    by_item[np.diag_indices(len(items))] = 0.0
    mix, across = (shares / shares.sum()).to_numpy(), division.loc[items, shares.columns].to_numpy()
    compensated = np.einsum("ia,ijk,jb->abk", mix, by_item, across, optimize=True)
    for a, account in enumerate(shares):
        sources = list(shares.index[shares[account] > 0])
        direct = compensated[a, a] + mix[:, a] @ own - shares[account].sum() * income[account]
        yield "own_price", account, "", direct, sources
        for b, other in enumerate(shares):
            if a != b and compensated[a, b, 0] != 0:
                yield "cross_price", account, other, compensated[a, b], sources
