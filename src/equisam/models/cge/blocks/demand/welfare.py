"""Households' utility and the regularity of their demand, from the calibrated demand systems."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from equisam.models.cge.results.view import View, derived
from equisam.models.demand_systems import aids_slutsky


@dataclass(frozen=True)
class Aids:
    """One household's top level of demand at a solution."""

    household: str
    goods: list[str]
    shares: np.ndarray
    beta: np.ndarray
    gamma: np.ndarray
    log_real_spending: float
    income_scale: float  # Π p^β

    @property
    def slutsky(self) -> np.ndarray:
        return aids_slutsky(self.shares, self.beta, self.gamma, self.log_real_spending)


@derived
def aids_systems(view: View) -> list[Aids]:
    return list(_aids_systems(view))


def _aids_systems(view: View) -> Iterator[Aids]:
    # The calibration lists each household's goods together, and its γ row by row.
    keys, start, gamma_start = view.layout.blocks["aids_share"].keys, 0, 0
    counts = np.bincount(view.layout.codes("aids_share", 1), minlength=len(view.layout.labels))
    households = view.layout.items("log_real_spending")
    for h, real_spending in zip(households, view.array("log_real_spending"), strict=True):
        size = int(counts[view.layout.position[h]])
        mine = slice(start, start + size)
        gamma = view.array("aids_price")[gamma_start : gamma_start + size**2].reshape(size, size)
        shares, beta = view.array("budget_share")[mine], view.array("aids_income")[mine]
        yield Aids(
            h,
            [good for good, _ in keys[mine]],
            shares,
            beta,
            gamma,
            real_spending,
            float(np.exp(beta @ view.array("log_price")[mine])),
        )
        start, gamma_start = start + size, gamma_start + size**2


def equivalent_variation(base: View, view: View) -> np.ndarray:
    """EV = e(base prices, new utility) − base spending, over the accounts.

    LES has e = Σ pγ + u Π p^β, and AIDS has ln e = ln P + u Π p^β, both per head.
    """
    size = view.vector("household_size")
    utility = view.vector("discretionary_spending") / view.vector("marginal_price", 1.0)
    needed = size * base.vector("subsistence_cost") + utility * base.vector("marginal_price")

    real_spending, index = view.vector("log_real_spending"), base.vector("log_price_index")
    unit = view.vector("base_spending") * size
    for before, after in zip(aids_systems(base), aids_systems(view), strict=True):
        h = view.layout.position[after.household]
        at_base_prices = real_spending[h] / after.income_scale * before.income_scale
        needed[h] = unit[h] * np.exp(index[h] + at_base_prices)
    return needed - base.vector("spending")
