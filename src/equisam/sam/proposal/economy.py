"""A matrix whose accounts have kinds, and the questions that narrow a kind to a role."""

from collections.abc import Mapping

import pandas as pd

from equisam.sam.proposal.profiles import KINDS
from equisam.sam.proposal.words import Hint

_PLURALS = {
    "activity": "activities",
    "commodity": "commodities",
    "supply": "commodities",
    "value_added": "activities",
    "basket": "accounts that buy goods for others",
    "government": "government",
    "rest_of_world": "the rest of the world",
    "savings_investment": "savings-investment",
    "depreciation": "depreciation",
    "subsidy": "subsidies",
}


class Economy:
    def __init__(self, flows: pd.DataFrame, kinds: pd.Series, hints: Mapping[str, Hint]) -> None:
        """`flows` has no negative cell and no diagonal."""
        self.flows, self.kinds, self.hints = flows, kinds, hints
        # By kind of partner and account.
        self.receipts, self.payments = (
            side.groupby(kinds).sum().reindex(KINDS, fill_value=0.0) for side in (flows.T, flows)
        )

    def of(self, *kinds: str) -> list[str]:
        return list(self.kinds.index[self.kinds.isin(kinds)])

    def payers(self, name: str) -> list[str]:
        return _partners(self.flows.loc[name])

    def payees(self, name: str) -> list[str]:
        return _partners(self.flows[name])

    def goods_bought(self, name: str) -> list[str]:
        return [a for a in self.payees(name) if self.kinds[a] in ("commodity", "sector")]

    def share_from(self, name: str, *kinds: str) -> float:
        return _share(self.receipts[name], kinds)

    def share_to(self, name: str, *kinds: str) -> float:
        return _share(self.payments[name], kinds)

    def named(self, name: str, *meanings: str) -> list[str]:
        """Those of `meanings` that the account's label suggests, the likeliest first."""
        suggestion = self.hints[name]
        return [m for m in suggestion.meanings if m in meanings and suggestion.strong]

    def dealings(self, name: str) -> str:
        return f"it is paid by {_main(self.receipts[name])} and pays {_main(self.payments[name])}"


def _partners(flows: pd.Series) -> list[str]:
    """Largest first, and without those of rounding dust."""
    return list(flows[flows > 1e-6 * flows.sum()].sort_values(ascending=False, kind="stable").index)


def _share(by_kind: pd.Series, kinds: tuple[str, ...]) -> float:
    return float(sum(by_kind[kind] for kind in kinds) / max(by_kind.sum(), 1e-300))


def _main(by_kind: pd.Series) -> str:
    """The one or two kinds of partner that matter most."""
    total = by_kind.sum()
    kinds = sorted((k for k, v in by_kind.items() if v > 0.1 * total), key=lambda k: -by_kind[k])
    names = [
        _PLURALS.get(kind, kind.replace("_", " ") + ("es" if kind.endswith("x") else "s"))
        for kind in kinds[:2]
    ]
    return " and ".join(dict.fromkeys(names)) or "no one"
