"""The cost of giving each account a kind, and two ways to lower it.

The cost is the sum over accounts of the shares that are out of range (the misfit), plus the rarity
of each kind, less a bonus for following the labels. One account's kind depends on all the others'.
"""

import numpy as np

from equisam.sam.proposal.profiles import (
    ABSENCE,
    KINDS,
    RARITY,
    REPETITION,
    among,
    by_kind,
    ranges,
)

Array = np.ndarray

_ABSENCE, _REPETITION = by_kind(ABSENCE), by_kind(REPETITION)
_ONE_HOT = np.eye(len(KINDS))
_NEVER = 9.0
_STEPS = 30
# A SAM seldom has sectors beside activities and commodities.
_TWO_LAYOUTS, _JOINT, _APART = 0.5, among("sector"), among("activity", "commodity")
# The circular flow can be read from any point. A wrong start mostly takes a household for a factor.
_ONE_FACTOR = 0.5


class Search:
    def __init__(self, flows: Array, bonus: Array) -> None:
        """`flows` has no negative cell and no diagonal; `bonus` is by account and kind."""
        self.flows, self.bonus, self.ranges = flows, bonus, ranges()
        self.shares = [
            side / side.sum(axis=1, keepdims=True).clip(1e-300) for side in (flows, flows.T)
        ]
        self.shares.append(sum(self.shares) / 2)
        payers = np.count_nonzero(self.shares[0] > 1e-6, axis=1)
        self.prior = by_kind(RARITY) - bonus
        self.prior[payers > 1] += _NEVER * among("supply")
        self.prior[payers == 1] += 0.3 * among("rest_of_world", "margin")
        self.prior[payers == 1] += 0.1 * among("sector", "savings_investment")
        # A side that rounding has emptied says nothing of what is lacking.
        filled = np.column_stack([side.any(axis=1) for side in self.shares])
        lack = self.ranges.lack / self.ranges.least.clip(1e-9)
        self._lack = filled[:, self.ranges.side] * lack
        self._owned = _ONE_HOT[self.ranges.owner]
        weights = np.array([[1, 0], [0, 1], [0.5, 0.5]])[self.ranges.side]
        self._partners = np.hstack([self.ranges.partners * w[:, None] for w in weights.T])

    def _levels(self, belief: Array) -> Array:
        """The share that each range's partners have, for each account."""
        return (
            np.concatenate([side @ belief for side in self.shares[:2]], axis=-1) @ self._partners.T
        )

    def misfits(self, kinds: Array) -> Array:
        """Each account's misfit as each kind, with the others as they are."""
        return self._outside(self._levels(_ONE_HOT[kinds])) @ self._owned

    def _outside(self, level: Array) -> Array:
        return (self.ranges.least - level).clip(0) * self._lack + (level - self.ranges.most).clip(0)

    def cost(self, kinds: Array) -> float:
        own = (self.misfits(kinds) + self.prior)[np.arange(len(kinds)), kinds].sum()
        count = np.bincount(kinds, minlength=len(KINDS))
        numbers = _ABSENCE @ (count == 0) + _REPETITION @ (count - 1).clip(0)
        numbers += _TWO_LAYOUTS * (count[_JOINT].any() and count[_APART].any())
        return float(own + numbers + self._whole(kinds))

    def _whole(self, kinds: Array) -> float:
        """The cost of the economy's proportions, which `changes` leaves out.

        Factors are to households as taxes are to government, but for their size.
        """
        size = np.bincount(kinds, self.flows.sum(axis=1), minlength=len(KINDS))
        size = size + 1e-12 * size.sum()
        pairs = [
            ("indirect_tax", "factor"),
            ("government", "household"),
            ("savings_investment", "household"),
        ]
        ratios = [size[KINDS.index(small)] / size[KINDS.index(large)] for small, large in pairs]
        alone = (kinds == KINDS.index("factor")).sum() == 1
        return float(np.log(np.clip(ratios, 1, 2)).sum() + _ONE_FACTOR * alone)

    def settle(self, belief: Array, temperature: float, allowed: Array | bool = True) -> Array:
        """Mean-field annealing from each of a stack of beliefs, by account and kind."""
        least, most = self.ranges.least, self.ranges.most
        prior = np.where(allowed, self.prior, np.inf)
        for cooling in np.geomspace(temperature, 0.02, _STEPS):
            level = self._levels(belief)
            slope = ((level >= most) & (most < 1)) - 0.5 * (level < least)
            pull = (belief[..., self.ranges.owner] * slope) @ self._partners
            cost = prior + self._outside(level) @ self._owned
            for side, part in zip(self.shares[:2], np.split(pull, 2, axis=-1), strict=True):
                cost += side.T @ part
            others = (belief.sum(axis=-2, keepdims=True) - belief).clip(0, 1)
            cost += _REPETITION * others - _ABSENCE * (1 - others)
            odds = np.exp((cost.min(axis=-1, keepdims=True) - cost) / cooling)
            belief = 0.5 * belief + 0.5 * odds / odds.sum(axis=-1, keepdims=True)
        return belief.argmax(axis=-1)

    def changes(self, kinds: Array) -> Array:
        """What giving one account another kind adds to the cost, by account and kind."""
        limits, level = self.ranges, self._levels(_ONE_HOT[kinds])
        outside = self._outside(level)
        change = outside @ self._owned + self.prior
        for r in np.flatnonzero(np.isin(limits.owner, kinds)):
            holders, inside = kinds == limits.owner[r], limits.partners[r][kinds]
            # Each partner in turn joins the range's group, or leaves it.
            moved = level[holders, r, None] + self.shares[limits.side[r]][holders] * (
                1 - 2 * inside
            )
            after = (limits.least[r] - moved).clip(0) * self._lack[holders, r, None]
            after += (moved - limits.most[r]).clip(0)
            effect = after.sum(axis=0) - outside[holders, r].sum()
            change += effect[:, None] * (limits.partners[r] != inside[:, None])
        others = np.bincount(kinds, minlength=len(KINDS)) > _ONE_HOT[kinds]
        change += np.where(others, _REPETITION, -_ABSENCE)
        joint, apart = (others[:, layout].any(axis=1, keepdims=True) for layout in (_JOINT, _APART))
        change += _TWO_LAYOUTS * ((joint | _JOINT) & (apart | _APART))
        return change - change[np.arange(len(kinds)), kinds, None]

    def descend(self, kinds: Array) -> tuple[float, Array]:
        """Change kinds for as long as that lowers the cost: all at once, or else the best one."""
        cost = self.cost(kinds)
        while True:
            change = self.changes(kinds)
            gain, best = change.min(axis=1), change.argmin(axis=1)
            movers = [a for a in np.argsort(gain, kind="stable") if gain[a] < -1e-9]
            for moving in filter(None, [movers, *([mover] for mover in movers[:3])]):
                trial = kinds.copy()
                trial[moving] = best[moving]
                if (lower := self.cost(trial)) < cost - 1e-9:
                    cost, kinds = lower, trial
                    break
            else:
                return cost, kinds
