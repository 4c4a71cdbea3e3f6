"""Classic complementarity problems, F(x) ⊥ x ≥ lower, and the starts from which they are tried.

Each F takes plain numbers or Pyomo variables, so an answer can be checked without equisam.
Most are in the collection of Dirkse and Ferris (1995). The figures for Scarf, Hansen and von Thünen
are as in the GAMS model library, and those for ten firms as in AMPL's examples. A language model
recalled the other figures; the tests hold those problems to their known solutions, except
Hansen and Koopmans', which is checked only by its residual.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pyomo.environ as pyo
from pyomo.mpec import Complementarity, complements

from equisam import mcp

FAR = (1e-3, 1e-2, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6)


@dataclass(frozen=True)
class Classic:
    function: Callable[[Sequence], Sequence]
    start: Sequence[float]
    lower: float | Sequence[float] = 0.0

    @property
    def floor(self) -> np.ndarray:
        return np.broadcast_to(self.lower, len(self.start)).astype(float)

    def model(self, start: Sequence[float]) -> pyo.ConcreteModel:
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(len(start)), initialize=dict(enumerate(map(float, start))))
        for i, (f, low) in enumerate(zip(self.function([*m.x.values()]), self.floor, strict=True)):
            if np.isfinite(low):
                condition = Complementarity(expr=complements(f >= 0, m.x[i] >= float(low)))
            else:
                condition = pyo.Constraint(expr=f == 0)
            m.add_component(f"f{i}", condition)
        return m

    @cached_property
    def system(self) -> mcp.System:
        return mcp.compile_model(self.model(self.start))

    def state(self, start: Sequence[float]) -> mcp.State:
        """The model as if it had been built at `start`, so that nothing tells of a better one."""
        return replace(self.system, built_variables=np.array(start, dtype=float)).state()

    def residual(self, x: np.ndarray) -> float:
        """max |min(x - lower, F(x))|, with no scaling."""
        with np.errstate(all="ignore"):
            try:
                gaps = np.minimum(x - self.floor, np.array(self.function(list(x)), dtype=float))
            except OverflowError:
                return np.inf
        return float(np.nan_to_num(np.abs(gaps), nan=np.inf).max())

    def far_starts(self) -> Iterator[np.ndarray]:
        for factor in FAR:
            yield np.maximum(factor * np.where(self.start, self.start, 1.0), self.floor)

    def random_starts(self, count: int, seed: int) -> Iterator[np.ndarray]:
        """By turns uniform up to 10, and log-uniform from 0.01 to 100; of either sign if free."""
        random, size = np.random.default_rng(seed), len(self.start)
        for turn in range(count):
            x = 10 ** random.uniform(-2, 2, size) if turn % 2 else random.uniform(0, 10, size)
            signs = np.where(np.isfinite(self.floor), 1, random.choice([-1, 1], size))
            yield np.maximum(signs * x, self.floor)


def dot(numbers: Sequence[float], values: Sequence):
    return sum(float(a) * b for a, b in zip(numbers, values, strict=True) if a)


def quadratics(x, third_in_second, fourth_in_third, constant):
    """Josephy (1979), and the variant of Kojima and Shindo (1986), which has two solutions."""
    a, b, c, d = x
    return [
        3 * a**2 + 2 * a * b + 2 * b**2 + c + 3 * d - 6,
        2 * a**2 + a + b**2 + third_in_second * c + 2 * d - 2,
        3 * a**2 + a * b + 2 * b**2 + 2 * c + fourth_in_third * d - constant,
        a**2 + 3 * b**2 + 2 * c + 3 * d - 3,
    ]


def mathiesen(x):
    """Mathiesen (1987): one activity makes a good from labour, the numeraire, and capital."""
    activity, good, rent = x
    return [1 + rent - good, activity - 0.9 * (5 + 3 * rent) / good, 3 - activity]


def cournot(q, costs, betas, scale, elasticity):
    """Marginal cost less marginal revenue: Murphy, Sherali and Soyster (1982); Harker (1988)."""
    price = (5000 / sum(q)) ** (1 / elasticity)
    return [
        cost + (scale * own) ** (1 / beta) - price + own * price / (elasticity * sum(q))
        for cost, beta, own in zip(costs, betas, q, strict=True)
    ]


def hansen_koopmans(z, discount=0.7):
    """Hansen and Koopmans (1972): the capital stock that an optimal plan leaves as it found it."""
    x, capital_prices, resource_prices = z[:10], z[10:12], z[12:]
    used = np.array([[2] * 10, [3, 3, 2, 2, 1, 1, 1, 0.5, 1, 0.5]])
    left = np.array(
        [[1.5] * 6 + [4, 3, 1.5, 1.5], [2.7, 2.7, 1.8, 1.8, 0.9, 0.9, 0.9, 0.4, 2, 1.5]]
    )
    resources = np.array([[1] * 10, [0.5, 1.5, 1.5, 0.5, 0.5, 1.5, 1.5, 0.5, 0.5, 1.5]])
    yields = [1, 2.5, 2.5, 1, 2, 3]
    goods = [dot(yields[i : i + 2], x[i : i + 2]) for i in (0, 2, 4)]
    utility = (goods[0] * goods[1] * goods[2]) ** 0.2
    gains = [0.2 * utility * yields[j] / goods[j // 2] for j in range(6)] + [0] * 4
    return [
        *(
            dot(wear, capital_prices) + dot(needs, resource_prices) - gain
            for wear, needs, gain in zip(
                (used - discount * left).T, resources.T, gains, strict=True
            )
        ),
        *(dot(row, x) for row in left - used),
        *(0.8 - dot(row, x) for row in resources),
    ]


def activity_analysis(z, activities, endowments, tastes, elasticities):
    """Scarf and Hansen (1973): CES consumers and linear activities. The first price is 1."""
    activities, endowments = np.array(activities), np.array(endowments)
    goods = activities.shape[1]
    prices, levels = [1.0, *z[: goods - 1]], z[goods - 1 :]
    excess = [dot(activities[:, i], levels) + float(endowments[:, i].sum()) for i in range(goods)]
    for owned, weights, sigma in zip(endowments, tastes, elasticities, strict=True):
        wanted = {i: weight for i, weight in enumerate(weights) if weight}
        index = sum(w * (prices[i] ** (1 - sigma) if sigma != 1 else 1) for i, w in wanted.items())
        real_income = dot(owned, prices) / index
        for i, weight in wanted.items():
            excess[i] = excess[i] - weight * real_income / prices[i] ** sigma
    return [*excess[1:], *(-dot(row, prices) for row in activities)]


# Capital at the end, nondurables, durables, capital at the start, skilled and unskilled labour.
SCARF = {
    "activities": [
        [4, 0, 4, -5.3, -2, -1],
        [4, 0, 3.5, -5, -1, -6],
        [1.6, 6, 0, -2, -2, -3],
        [1.6, 8, 0, -2, -4, -1],
        [1.6, 7, 0, -2, -1, -8],
        [0.9, 0, 0, -1, 0, 0],
        [7, 0, 0, -4, -3, -1],
        [8, 0, 0, -5, -2, -8],
    ],
    "endowments": [
        [0, 0, 1, 3, 5, 0.1],
        [0, 0, 2, 0.1, 0.1, 7],
        [0, 0, 1.5, 2, 6, 0.1],
        [0, 0, 1, 1, 0.1, 8],
        [0, 0, 2, 6, 0.1, 0.5],
    ],
    "tastes": [
        [4, 2, 3.2, 0, 0.2, 0],
        [0.4, 4, 1, 0, 0, 0.6],
        [2, 2, 1.5, 0, 0.5, 0],
        [5, 5, 4.5, 0, 0, 0.2],
        [3, 4, 2, 0, 0, 0.2],
    ],
    "elasticities": [1.2, 1.6, 0.8, 0.5, 0.6],
}


def _trade(sign: int) -> Iterator[list[float]]:
    """Hansen's imports (1) or exports (-1) of each traded good, which both use up services."""
    world_prices = {0: 0.5, 1: 0.4, 2: 0.8, 6: 1.2, 7: 0.6, 8: 0.7, 9: 0.4}
    for good, price in world_prices.items():
        handling = 0.5 if good in (1, 2) else 1.0
        row = [0.0] * 11 + [-0.2 * handling, -0.04 * handling, -sign * price]
        row[good], row[3] = sign, -0.2 if (good, sign) == (0, -1) else -0.4 * handling
        yield row


# Farm goods, food, textiles, housing services, entertainment, housing and capital at the end,
# steel, coal, lumber, housing and capital at the start, labour and foreign exchange.
HANSEN = {
    "activities": [
        [5, -0.9, -0.2, -1, 0, 0, 0.4, -0.2, -1, -0.5, 0, -0.5, -0.4, 0],
        [-3.5, 5, -0.5, -2, 0, 0, 1.3, -0.4, -0.1, -0.4, 0, -1.5, -0.2, 0],
        [-0.1, -0.1, 2, -2, 0, 0, 1.2, -0.2, -0.1, -0.3, 0, -1.5, -0.2, 0],
        [0, 0, -0.1, 2, 0, 0.32, 0, -0.1, -1, -0.3, -0.4, -0.1, -0.02, 0],
        [-0.7, -0.8, -0.1, -2, 4, 0, 0, 0, 0, 0, 0, -0.1, -0.4, 0],
        [0, 0, -0.8, -0.4, 0, 0.8, 1.1, -1, 0, -3, 0, -1.5, -0.3, 0],
        [0, 0, -0.4, -1.8, 0, 0, 6, -2, -0.2, -0.2, 0, -2.5, -0.1, 0],
        [0, 0, -0.1, -1.6, 0, 0, 1.8, 2, -1, -0.2, 0, -2.5, -0.1, 0],
        [0, 0, -0.1, -0.8, 0, 0, 1.2, -0.5, 2, -0.5, 0, -1.5, -0.4, 0],
        [0, 0, -0.1, -0.2, 0, 0, 0.4, -0.2, -0.2, 1, 0, -0.5, -0.4, 0],
        [0, 0, 0, 0, 0, 0, 0.9, 0, 0, 0, 0, -1, 0, 0],
        [0, 0, 0, 0, 0, 0.36, 0, 0, 0, 0, -0.4, 0, 0, 0],
        *_trade(1),
        *_trade(-1),
    ],
    "endowments": [
        [0] * 10 + [*owned, 0] for owned in ([2, 3, 0.6], [0.4, 2, 0.8], [0, 0, 1], [0.8, 7.5, 0.6])
    ],
    "tastes": [
        [1, 2, 1, 1, 1, 3, 1],
        [2, 2, 1, 1, 1, 1, 2],
        [3, 2, 3, 1, 1],
        [1, 2, 1, 1, 1, 1, 3],
    ],
    "elasticities": [1] * 4,
}


def von_thunen(z, rings=12):
    """Von Thünen's rings of land round a town, in general equilibrium (MacKinnon 1976).

    Four crops use land, porters and workers, whose wage is 1. Idle land keeps each rent above 0.
    """
    prices, porter_wage = z[:4], z[4]
    rents, idle, crops = z[5 : 5 + rings], z[5 + rings : 5 + 2 * rings], z[5 + 2 * rings :]
    yields, labour_shares, weights = [1, 2, 3, 4], [0.9, 0.7, 0.5, 0.3], [0.015, 0.006, 0.004, 0.01]
    losses, spare_land, carried, land_income = [], [], 0, 0
    for ring, rent in enumerate(rents):
        distance = 5 * (2 * ring + 1)
        spare = 2 * np.pi * distance - idle[ring]
        land_income = land_income + rent * spare
        for crop, beta in enumerate(labour_shares):
            cost = beta**-beta * (rent / (1 - beta)) ** (1 - beta) / yields[crop]
            losses.append(cost + weights[crop] * distance * porter_wage - prices[crop])
            spare = spare - crops[4 * ring + crop] * (1 - beta) * cost / rent
            carried = carried + weights[crop] * distance * crops[4 * ring + crop]
        spare_land.append(spare)
    incomes = [30, land_income, 20 * porter_wage]
    budgets = [[0.2, 0.3, 0.6], [0.3, 0.3, 0.2], [0.1, 0.2, 0.1], [0.3, 0.2, 0.1]]
    markets = [prices[c] * sum(crops[c::4]) - dot(budgets[c], incomes) for c in range(4)]
    return [*markets, 20 - carried, *spare_land, *(rent - 1e-4 for rent in rents), *losses]


def powell(z):
    """Powell (1969): the stationary points of exp(abcde) on three nonlinear equalities."""
    (a, b, c, d, e), (u, v, w) = z[:5], z[5:]
    value = pyo.exp(a * b * c * d * e)
    return [
        value * b * c * d * e + 2 * a * u + 3 * a**2 * w,
        value * a * c * d * e + 2 * b * u + c * v + 3 * b**2 * w,
        value * a * b * d * e + 2 * c * u + b * v,
        value * a * b * c * e + 2 * d * u - 5 * e * v,
        value * a * b * c * d + 2 * e * u - 5 * d * v,
        10 - a**2 - b**2 - c**2 - d**2 - e**2,
        5 * d * e - b * c,
        -1 - a**3 - b**3,
    ]


def split(z, function):
    """Equations as a complementarity problem: each unknown is a difference of two that are ≥ 0."""
    half = len(z) // 2
    values = function([plus - minus for plus, minus in zip(z[:half], z[half:], strict=True)])
    return [*values, *(-value for value in values)]


def badly_scaled(x):
    """Powell (1970)."""
    return [1e4 * x[0] * x[1] - 1, pyo.exp(-x[0]) + pyo.exp(-x[1]) - 1.0001]


def watson(x):
    """Watson (1979): the gradient of exp |x - c|², with a degenerate solution."""
    gaps = [value - i + 1 for i, value in enumerate(x)]
    return [2 * gap * pyo.exp(sum(gap**2 for gap in gaps)) for gap in gaps]


def billups(x):
    """Billups (1995): the residual has a local minimum at 0, which is no solution."""
    return [(x[0] - 1) ** 2 - 1.01]


_FIVE = {"costs": [10, 8, 6, 4, 2], "betas": [1.2, 1.1, 1.0, 0.9, 0.8]}
_TEN = {
    "costs": [5, 3, 8, 5, 1, 3, 7, 4, 6, 3],
    "betas": [1.2, 1, 0.9, 0.6, 1.5, 1, 0.7, 1.1, 0.95, 0.75],
}
CLASSICS = {
    "Kojima-Shindo": Classic(lambda x: quadratics(x, 10, 9, 9), [1] * 4),
    "Josephy": Classic(lambda x: quadratics(x, 3, 3, 1), [1] * 4),
    "Mathiesen": Classic(mathiesen, [1] * 3),
    "Cournot, five firms": Classic(partial(cournot, **_FIVE, scale=0.2, elasticity=1.1), [10] * 5),
    "Cournot, ten firms": Classic(partial(cournot, **_TEN, scale=10, elasticity=1.2), [1] * 10),
    "Hansen-Koopmans": Classic(hansen_koopmans, [0.3] * 10 + [0] * 4),
    "Scarf": Classic(partial(activity_analysis, **SCARF), [1] * 13),
    "Hansen": Classic(partial(activity_analysis, **HANSEN), [1] * 39),
    "von Thünen": Classic(
        von_thunen, [1] * 17 + [0] * 12 + [1] * 48, [0.1] * 4 + [0] + [1e-5] * 12 + [0] * 60
    ),
    "Powell": Classic(powell, [-2, 2, 2, -1, -1, 0, 0, 0], -np.inf),
    "Powell, split": Classic(
        partial(split, function=powell), [0, 2, 2, 0, 0, 0, 0, 0, 2, 0, 0, 1, 1, 0, 0, 0]
    ),
    "Powell, badly scaled": Classic(badly_scaled, [0, 1], -np.inf),
    "Watson": Classic(watson, [0] * 5),
    "Billups": Classic(billups, [0]),
}
