"""CES and CET in calibrated share form: prices and quantities are relative to the base.

A CET with transformation elasticity Ω is the CES with σ = −Ω.
"""

from collections.abc import Sequence

import pyomo.environ as pyo

from equisam.models.declare import Term

# Within this distance of σ = 1 the power form loses more digits than its expansion is off by.
COBB_DOUGLAS_BAND = 1e-5


def ces_price(shares: Sequence[Term], prices: Sequence[Term], elasticity: Term) -> Term:
    """P = (Σ θ p^(1−σ))^(1/(1−σ)), and Π p^θ at σ = 1. The shares θ add to one.

    Near σ = 1 it is ln P = mean + (1−σ)/2 × variance of ln p, with the shares as weights. Both
    forms are compiled, so a scenario or a draw may move σ to exactly 0 or 1.
    """
    if len(prices) == 1:
        return prices[0]
    pairs = list(zip(shares, prices, strict=True))
    power = 1 - elasticity
    logs = [(share, pyo.log(price)) for share, price in pairs]
    mean = sum(share * log for share, log in logs)
    variance = sum(share * log**2 for share, log in logs) - mean**2
    near_one = pyo.exp(mean + power / 2 * variance)
    if isinstance(power, int | float) and power == 0:
        return near_one
    return pyo.Expr_if(
        abs(power) <= COBB_DOUGLAS_BAND,
        near_one,
        sum(share * price**power for share, price in pairs) ** (1 / power),
    )


def cet_price(shares: Sequence[Term], prices: Sequence[Term], elasticity: Term) -> Term:
    """P = (Σ θ p^(1+Ω))^(1/(1+Ω)): the revenue from one unit."""
    if len(prices) == 1:
        return prices[0]
    power = 1 + elasticity
    total = sum(share * price**power for share, price in zip(shares, prices, strict=True))
    return total ** (1 / power)


def ces_demand(aggregate_price: Term, price: Term, elasticity: Term) -> Term:
    """x / Q = (P / p)^σ: one input per unit of the aggregate."""
    return (aggregate_price / price) ** elasticity


def cet_supply(aggregate_price: Term, price: Term, elasticity: Term) -> Term:
    """x / Q = (p / P)^Ω: one output per unit of the aggregate."""
    return (price / aggregate_price) ** elasticity
