"""The kind of each account, and how much worse the next best reading of the matrix is.

The search starts from the labels, then from what the shape of the matrix suggests, and last tries
the institutions in many other arrangements. Every reading that it meets is a rival of the best.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from equisam.sam.proposal.profiles import KINDS, PRODUCTION, among
from equisam.sam.proposal.search import Array, Search

GOOD_FIT = 0.25  # the misfit that an account's oddities may explain
_ARRANGEMENTS = 48
_NAMED = 0.15  # a bonus above this comes from a clear label
_NEAR = 1.5  # a reading that costs this much more than the best is worth improving


@dataclass(frozen=True)
class Structure:
    kinds: list[str]
    misfit: Array
    rivals: list[str]  # each account's kind in the best reading that gives it another
    lead: Array  # how much more that reading costs
    overall_lead: float  # over the best reading that differs in much of production


def classify(flows: Array, bonus: Array) -> Structure:
    """`flows` has no negative cell and no diagonal; `bonus` has a column for each of KINDS."""
    search = Search(flows, bonus)
    accounts = np.arange(len(flows))
    hinted = _normalised(np.exp(10 * bonus))
    readings = [search.descend(search.settle(hinted, 0.2))]
    kinds = readings[0][1]
    named = bonus[accounts, kinds] > _NAMED
    explained = (named | among(*PRODUCTION)[kinds]).all() and named.any()
    if not (explained and search.misfits(kinds)[accounts, kinds].max() < GOOD_FIT):
        beliefs, layouts = map(np.array, zip(*_starts(flows, hinted), strict=True))
        readings += _improved(search, search.settle(beliefs, 0.12, layouts), readings)
        if (labelled := (bonus > _NAMED).any(axis=1, keepdims=True)).any():
            heeding = np.where(labelled, bonus > _NAMED, layouts)
            beliefs = _normalised(np.where(labelled, hinted, beliefs) * heeding)
            readings += _improved(search, search.settle(beliefs, 0.12, heeding), readings)
        for _ in range(3):
            cost, kinds = _best(readings)
            readings += _improved(search, _rearranged(search, kinds), readings)
            if _best(readings)[0] > cost - 0.01:
                break

    cost, kinds = _best(readings)
    extra = search.changes(kinds)
    producing, overall_lead = among(*PRODUCTION)[kinds], np.inf
    for other_cost, other in readings:
        if 2 * (other != kinds)[producing].sum() > producing.sum():
            overall_lead = min(overall_lead, other_cost - cost)
        extra[accounts, other] = np.minimum(extra[accounts, other], other_cost - cost)
    extra[accounts, kinds] = np.inf
    consumers = among("household", "nonprofit")  # which have one role
    extra[np.ix_(consumers[kinds], consumers)] = np.inf
    return Structure(
        kinds=[KINDS[kind] for kind in kinds],
        misfit=search.misfits(kinds)[accounts, kinds],
        rivals=[KINDS[kind] for kind in extra.argmin(axis=1)],
        lead=extra.min(axis=1),
        overall_lead=overall_lead,
    )


def _best(readings: list[tuple[float, Array]]) -> tuple[float, Array]:
    return min(readings, key=lambda reading: reading[0])


def _improved(
    search: Search, found: Array, known: list[tuple[float, Array]]
) -> list[tuple[float, Array]]:
    readings = sorted(((search.cost(k), k) for k in np.unique(found, axis=0)), key=lambda r: r[0])
    near = _best([*readings, *known])[0] + _NEAR
    worth = [kinds for rank, (cost, kinds) in enumerate(readings[:10]) if cost < near or rank < 2]
    return readings + [search.descend(kinds) for kinds in worth]


def _normalised(weights: Array) -> Array:
    return weights / weights.sum(axis=-1, keepdims=True)


def _starts(flows: Array, hinted: Array) -> Iterator[tuple[Array, Array]]:
    """Beliefs drawn from the shape of the matrix, each with the kinds that it allows.

    Each supposes that one large account is a factor, and follows the circular flow from it.
    """
    spent = flows / flows.sum(axis=0).clip(1e-300)

    def customers(sellers: Array) -> Array:
        return (spent[sellers].sum(axis=0) > 0.3) & ~sellers

    # A factor is paid much, often by many accounts, and pays little back to them.
    kept = (flows * (flows.T == 0)).sum(axis=1)
    payers, payees = (np.count_nonzero(flows, axis=axis) for axis in (1, 0))
    named = hinted.argmax(axis=1) == KINDS.index("factor")
    most = max(1, min(5, 800 // len(flows)))  # each start costs the square of the size
    rankings = [(kept * payers, most), (kept * (payees <= payers), most), (kept * named, 1)]
    anchors = [np.argsort(-ranking, kind="stable")[:count] for ranking, count in rankings]
    for factor in np.unique(np.concatenate(anchors)):
        makers = (flows[factor] > flows[:, factor]) & (spent[factor] > 1e-4)
        earns = ~makers & (flows[:, makers].sum(axis=1) > 0.9 * flows.sum(axis=1))
        layouts = [({"sector": makers}, ["activity", "commodity", "supply"])]
        chains = [{"activity": makers}]
        if (payers[makers] == 1).all():
            chains.append({"activity": customers(makers), "value_added": makers})
        for chain in chains:
            sellers = customers(chain["activity"])
            layouts.append(({"commodity": sellers} | chain, ["sector"]))
            if (parts := sellers & (payers == 1)).sum() > sellers.sum() / 2:
                # The rest of the world alone pays each export account, too, but it pays many.
                wholes = customers(parts) & (np.count_nonzero(flows[parts], axis=0) == 1)
                parts &= flows[:, wholes].any(axis=1)
                layouts.append(
                    ({"commodity": sellers | wholes, "supply": parts} | chain, ["sector"])
                )
        for seeds, banned in layouts:
            belief = hinted.copy()
            belief[earns] = among("factor", "indirect_tax") + 0.002
            belief[flows[:, factor] > 0] = among("household", "enterprise") + 0.01
            allowed = np.tile(~among(*banned), (len(flows), 1))
            for kind, chosen in seeds.items():
                belief[chosen] = among(kind) + 0.002
                allowed[chosen & (flows[:, factor] == 0)] = among(kind)
            allowed[factor] = among("factor")
            yield _normalised(belief * allowed), allowed


def _rearranged(search: Search, kinds: Array) -> Array:
    """Other readings of the institutions, found on a small matrix that sums up production."""
    accounts = np.arange(len(kinds))
    odd = search.misfits(kinds)[accounts, kinds] > GOOD_FIT
    for _ in range(2):
        odd |= (np.maximum(*search.shares[:2]) > 0.5) @ (odd & among(*PRODUCTION)[kinds])
    plain = among(*PRODUCTION)[kinds] & ~odd
    # A tax that is handed to the government looks like a good that is only imported.
    plain &= search.flows[among(*PRODUCTION, "factor")[kinds]].any(axis=0)
    _, first, group = np.unique(
        np.where(plain, -1 - kinds, accounts), return_index=True, return_inverse=True
    )
    members = np.eye(len(first))[group]
    flows = members.T @ search.flows @ members
    np.fill_diagonal(flows, 0)
    small, held = Search(flows, search.bonus[first]), np.eye(len(KINDS))[kinds[first]]
    small.prior = search.prior[first]
    allowed = np.where(plain[first, None], held > 0, True)
    random = np.random.default_rng(0)
    count = max(8, min(_ARRANGEMENTS, 2000 // len(first)))
    guesses = random.dirichlet(np.full(len(KINDS), 0.1), (count, len(first)))
    # From a few accounts changed to all of them.
    changed = random.random((count, len(first), 1)) < np.linspace(0.2, 1.2, count)[:, None, None]
    beliefs = np.where(changed & ~plain[first, None], guesses, held)
    return small.settle(beliefs, 0.1, allowed)[:, group]
