"""The coefficients of LES and AIDS that give back each household's budget and elasticities."""

from itertools import product

import numpy as np

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.elasticities import OTHER_GOODS
from equisam.models.demand_systems import aids_coefficients, is_concave, slutsky_matrix

NOTABLE_GAP = 0.05  # an elasticity that moves further than this to fit the theory is reported
LEAST_INCOME = 0.01  # what the LES, which has no inferior goods, makes of a lower estimate


class Coefficients:
    def __init__(self, base: BaseYear, makers: dict[str, str]) -> None:
        self.elasticities = base.elasticities
        self.homothetic = base.settings.demand.system == "cobb_douglas"
        self.makers = makers  # a product eaten at home has the elasticities of its activity
        self.marginal: dict[tuple[str, str], float] = {}
        self.subsistence: dict[tuple[str, str], float] = {}
        self.share: dict[tuple[str, str], float] = {}
        self.income: dict[tuple[str, str], float] = {}
        self.price: dict[tuple[str, str, str], float] = {}
        self.rescaled: dict[str, float] = {}
        self.passed_over: dict[tuple[str, str], int] = {}
        self.moved: list[str] = []
        self.raised: list[str] = []
        self.made_up: dict[str, float] = {}
        self.not_concave: list[str] = []

    def add_household(self, h: str, budget: dict[str, float], top: set[str]) -> None:
        goods = list(budget)
        values = np.array(list(budget.values()))
        income = np.ones(len(goods))
        if not self.homothetic:
            income = np.array(
                [self.elasticities.require("income", self.makers.get(g, g), h) for g in goods]
            )
            self._respect_estimates(h, goods, values, income, top)
        engel = values @ income / values.sum()
        if not engel > 0:
            raise InputError(f'The income elasticities of "{h}" average {engel:g}. Raise them.')
        if abs(engel - 1) > NOTABLE_GAP:
            self.rescaled[h] = engel
        income /= engel  # Engel aggregation

        upper = np.array([good in top for good in goods])
        lower = dict.fromkeys(good for good in goods if good not in top)
        if lower:
            self._add_les(h, list(lower), values[~upper], income[~upper])
        if top and lower:
            stated = self.elasticities.cross_price(h)
            self.passed_over |= {pair: 1 for pair in stated if pair[0] in lower or pair[1] in lower}
        if top:
            goods = [good for good in goods if good in top]
            shares, slopes = values[upper], income[upper]
            if lower:
                rest = values[~upper].sum()
                shares = np.append(shares, rest)
                slopes = np.append(slopes, values[~upper] @ income[~upper] / rest)
            self._add_aids(h, goods + [OTHER_GOODS] * bool(lower), shares / shares.sum(), slopes)

    def _respect_estimates(
        self, h: str, goods: list[str], values: np.ndarray, income: np.ndarray, top: set[str]
    ) -> None:
        """Change `income` so that the other goods, and not the estimates, bring its mean to one."""
        accounts = [self.makers.get(good, good) for good in goods]
        held = np.array([self.elasticities.is_estimated("income", a, h) for a in accounts])
        for i in np.flatnonzero(held & (income < LEAST_INCOME)):
            if goods[i] not in top:
                self.raised.append(f"{goods[i]} for {h}: {income[i]:.2f}")
                income[i] = LEAST_INCOME
        if held.any() and (others := values[~held] @ income[~held]) > 0:
            factor = np.clip((values.sum() - values[held] @ income[held]) / others, 0.5, 2)
            income[~held] *= factor
            if abs(factor - 1) > NOTABLE_GAP:
                self.made_up[h] = factor

    def _add_les(self, h: str, goods: list[str], values: np.ndarray, income: np.ndarray) -> None:
        """β = w e and γ = q + β E / Frisch."""
        if inferior := [good for good, e in zip(goods, income, strict=True) if e <= 0]:
            raise InputError(
                f'LES needs a positive income elasticity of {listing(inferior)} for "{h}". Raise '
                "it, or put that good at the top level of `demand.system: aids`."
            )
        marginal = values * income / (values @ income)
        frisch = -1.0 if self.homothetic else self.elasticities.require("frisch", h)
        subsistence = (values + marginal * values.sum() / frisch) * (not self.homothetic)
        for good, beta, gamma in zip(goods, marginal.tolist(), subsistence.tolist(), strict=True):
            self.marginal[good, h], self.subsistence[good, h] = beta, gamma

    def _add_aids(self, h: str, goods: list[str], shares: np.ndarray, income: np.ndarray) -> None:
        position = {good: i for i, good in enumerate(goods)}
        own = np.array(
            [self.elasticities.get("own_price", self.makers.get(g, g), h) or np.nan for g in goods]
        )
        stated = self.elasticities.cross_price(h)
        cross = {
            (position[first], position[second]): value
            for (first, second), value in stated.items()
            if first in position and second in position
        }
        frisch = None
        if unstated := [g for g, e in zip(goods, own, strict=True) if np.isnan(e)]:
            # The aggregate's own-price elasticity can follow from homogeneity instead.
            named = [good for good in unstated if good != OTHER_GOODS]
            frisch = self.elasticities.require("frisch", h) if named else None
        slutsky = slutsky_matrix(shares, income, own, cross, frisch)
        reached = np.diag(slutsky) / shares - shares * income
        self.moved += [
            f"{good} for {h}: {wanted:.2f} to {got:.2f}"
            for good, wanted, got in zip(goods, own, reached, strict=True)
            if abs(got - wanted) > NOTABLE_GAP
        ]
        if not is_concave(slutsky):
            self.not_concave.append(h)
        beta, gamma = aids_coefficients(shares, income, slutsky)
        for good, share, slope in zip(goods, shares.tolist(), beta.tolist(), strict=True):
            self.share[good, h], self.income[good, h] = share, slope
        self.price.update(zip(product(goods, goods, [h]), gamma.ravel().tolist(), strict=True))

    def store(self, out: Calibration) -> None:
        pairs = "good household"
        out.parameter("marginal_share", pairs, self.marginal, "LES: share of extra spending")
        out.parameter("subsistence", pairs, self.subsistence, "LES: least quantity")
        out.parameter("aids_share", pairs, self.share, "AIDS: base budget share")
        out.parameter("aids_income", pairs, self.income, "AIDS: β")
        out.parameter("aids_price", "good other household", self.price, "AIDS: γ")
        if self.rescaled:
            least, most = min(self.rescaled.values()), max(self.rescaled.values())
            span = " to ".join(dict.fromkeys((f"{least:.2f}", f"{most:.2f}")))
            out.notes.append(
                f"The income elasticities of {listing(self.rescaled)} averaged {span}, and were "
                "rescaled to average one."
            )
        if factors := [f"{h} {factor:.2f}" for h, factor in self.made_up.items()]:
            out.notes.append(
                "So that budgets add up with the estimated income elasticities, those of the other "
                f"goods were multiplied: {listing(factors)}."
            )
        if self.raised:
            out.notes.append(
                f"The LES has no inferior goods, so estimated income elasticities were raised to "
                f"{LEAST_INCOME}: {listing(self.raised)}. To keep them, put those goods at the top "
                "level of `demand.system: aids`."
            )
        if self.passed_over:
            out.notes.append(
                "Cross-price elasticities are not used for goods below `demand.top_level`: "
                f"{listing(map(' to '.join, self.passed_over))}."
            )
        if self.moved:
            out.notes.append(
                f"Own-price elasticities moved to fit a symmetric system: {listing(self.moved)}."
            )
        if self.not_concave:
            out.notes.append(
                f"Demand is not concave in the base for {listing(self.not_concave)}, so their "
                "equivalent variation is unreliable. Look at the cross_price elasticities."
            )
