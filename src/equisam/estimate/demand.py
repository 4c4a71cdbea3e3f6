"""Demand systems from household budgets."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from equisam.estimate import sample
from equisam.estimate.checks import check_arguments, require_households, require_variation
from equisam.estimate.elasticities import elasticities, mean_households, whole_markets
from equisam.estimate.likelihood import Equations, first_guess, maximise, solve
from equisam.estimate.result import DemandEstimate, compact
from equisam.estimate.sample import Budgets, Columns
from equisam.estimate.systems import AlmostIdeal, LinearExpenditure, System
from equisam.estimate.tables import doubts_about, tabulate


def demand_system(
    frame: pd.DataFrame,
    shares: Sequence[str],
    prices: Sequence[str | None] | None = None,
    expenditure: str = "expenditure",
    system: str = "aids",
    alpha0: float | None = None,
    *,
    weights: str | None = None,
    cluster: Columns = None,
    stratum: Columns = None,
    characteristics: Columns = None,
    groups: Columns = None,
    zeros: str = "keep",
    restrictions: str = "symmetry",
    frisch: float | None = None,
    aggregate: bool = False,
) -> DemandEstimate:
    """Estimate a demand system by maximum likelihood, from a frame with a row for each household.

    `shares` add up to one; `prices`, in their order, and `expenditure` are in levels. One price may
    be None, for a good that costs the same everywhere. Elasticities are given for "all" and for
    each value of the `groups` columns: those of its mean household or, with `aggregate`, of its
    total demand. Standard errors allow for `weights`, `cluster` and `stratum`. What puts the result
    in doubt is a `UserWarning`, and is in its `warnings` too. docs/estimation.md has the rest.
    """
    goods, priced = sample.names_of(shares), prices is not None
    price_names = sample.names_of(prices)  # type: ignore[arg-type]
    choices = {"system": system, "restrictions": restrictions, "zeros": zeros}
    check_arguments(frame, goods, price_names if priced else None, choices, alpha0, frisch)
    notes: list[str] = []
    doubts: list[str] = []
    weight = sample.read_weights(frame, weights)
    if not weight.all():
        notes.append(f"{(weight == 0).sum():,} households have a weight of zero, and do not count.")
        frame, weight = frame[weight > 0], weight[weight > 0]
    require_households(len(frame), len(goods), len(goods) * priced + 2, [])
    weight = weight / weight.mean()
    traits = sample.read_traits(frame, characteristics)
    log_prices = np.zeros((len(frame), len(goods)))
    for number, name in enumerate(price_names):
        log_prices[:, number] = 0.0 if name is None else sample.logarithms(frame, name)
    constant = np.ones((len(frame), 1))
    budgets = Budgets(
        log_prices, sample.logarithms(frame, expenditure), np.hstack([constant, traits])
    )
    each = len(goods) * priced + 2 + traits.shape[1] + system.startswith("qua")
    require_households(len(frame), len(goods), each, doubts)
    require_variation(budgets, price_names, expenditure, traits, choices)
    observed = sample.read_shares(frame, goods, notes)
    design = sample.read_design(frame, cluster, stratum, notes, doubts)

    spending = np.exp(budgets.log_spending)
    model = _model(system, budgets, observed, weight, priced, restrictions, alpha0, frisch)
    # With errors whose variance falls with spending, the fit gives the shares of total spending.
    by_spending = aggregate or system == "les"
    precision = spending / np.average(spending, weights=weight) if by_spending else constant[:, 0]
    equations = Equations(model, budgets, observed, weight, precision, np.arange(len(goods)) > 0)
    equations, free, influence = _fit(equations, goods, zeros, notes)
    loadings = design.loadings(influence)
    short = compact(loadings)

    members = _members(frame, groups)
    weighed = [rows * weight for rows in members.values()]
    if aggregate and system != "les":
        means = whole_markets(budgets, weighed)
    else:  # in the LES the mean household's demand is the group's
        means = mean_households(budgets, weighed, levels=system == "les")
    responsive = priced or frisch is not None
    if system == "les" and not responsive:
        notes.append(
            "Spending alone gives marginal budget shares and expenditure elasticities. Subsistence "
            "and price elasticities need prices, or Frisch's parameter from elsewhere."
        )
    coefficients, coefficient_slopes = tabulate(
        equations.system.coefficients,
        free,
        short,
        lambda name: [goods, list(traits) if name == "delta" else goods],
        ["coefficient", "good", "other"],
    )
    table, slopes = tabulate(
        lambda point: elasticities(equations.system, point, means, responsive),
        free,
        short,
        lambda _: [list(members), goods, goods],
        ["elasticity", "group", "good", "other"],
    )
    order = np.argsort(pd.factorize(table["group"])[0], kind="stable")
    table.insert(0, "group", table.pop("group"))
    found = elasticities(equations.system, free, means, responsive)
    concave, more = doubts_about(found, list(members), goods)
    for doubt in (doubts := doubts + more):
        warnings.warn(doubt, stacklevel=2)
    return DemandEstimate(
        system=system,
        observations=len(frame),
        clusters=len(design.strata),
        log_likelihood=equations.log_likelihood(free),
        alpha0=getattr(model, "alpha0", None),
        concave=concave,
        coefficients=coefficients,
        elasticities=table.iloc[order].reset_index(drop=True),
        notes=notes,
        warnings=doubts,
        cluster_loadings=loadings,
        coefficient_slopes=coefficient_slopes,
        elasticity_slopes=slopes[order],
    )


def _model(
    system: str,
    at: Budgets,
    shares: np.ndarray,
    weights: np.ndarray,
    priced: bool,
    restrictions: str,
    alpha0: float | None,
    frisch: float | None,
) -> System:
    goods, traits = shares.shape[1], at.traits.shape[1]
    if system == "les":
        mean = float(np.average(np.exp(at.log_spending), weights=weights))
        return LinearExpenditure(goods, traits, priced, frisch and mean * (1 + 1 / frisch))
    if alpha0 is None:  # the outlay that a minimal standard of living needs
        alpha0 = (at.log_spending - at.log_prices @ shares.mean(axis=0)).min() if priced else 0.0
    quadratic = system.startswith("qua")
    return AlmostIdeal(goods, traits, quadratic, restrictions if priced else None, float(alpha0))


def _fit(
    equations: Equations, goods: list[str], zeros: str, notes: list[str]
) -> tuple[Equations, np.ndarray, np.ndarray]:
    """The equations that were fitted, their parameters, and each household's influence on those."""
    free = maximise(equations, first_guess(equations))
    never = {
        good: f"{good} ({100 * part:.2g}%)"
        for good, part in zip(goods, (equations.shares == 0).mean(axis=0), strict=True)
        if part
    }
    corrected = np.array([], dtype=int)
    if zeros == "two_step":
        from equisam.estimate.zeros import censored_goods, two_steps

        corrected, residual = censored_goods(equations)
        if chosen := [never.pop(goods[number]) for number in corrected]:
            notes.append(
                f"Some households buy none of {', '.join(chosen)}, so the chance of buying was "
                f'estimated first. "{goods[residual]}" takes the rest of the budget.'
            )
    if never:
        notes.append(
            f"Some households buy none of {', '.join(never.values())}. They count with a share of "
            "zero, so the estimates are of the mean over buyers and others."
        )
    if len(corrected):
        return two_steps(equations, free, corrected, residual)
    scores, information = equations.linearised(free)
    return equations, free, solve(information, scores.T, strict=True).T


def _members(frame: pd.DataFrame, groups: Columns) -> dict[str, np.ndarray]:
    members = {"all": np.ones(len(frame), dtype=bool)}
    for name in sample.names_of(groups):
        sample.codes(frame, name)
        numbers, values = pd.factorize(frame[name], sort=True)
        for number, value in enumerate(values):
            label = f"{name}={value}" if str(value) in members else str(value)
            members[label] = numbers == number
    return members
