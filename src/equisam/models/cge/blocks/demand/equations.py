"""Households' prices and demand. Quantities are valued at the base's subsidised prices."""

import pyomo.environ as pyo

from equisam.models.cge.base.elasticities import OTHER_GOODS
from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term, grouped


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    _add_prices(m, ledger)
    _add_demand(m, ledger)
    for (good, h), quantity in m.consumption.items():
        ledger.buy(good, h, quantity, "consumption", residual=True)
    for (good, h), quantity in m.fixed_consumption.items():
        ledger.buy(good, h, quantity, "consumption")


def _add_prices(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    @m.Constraint(m.home_price.index_set())
    def home_valuation(m: pyo.ConcreteModel, good: str) -> Term:
        """A product that is consumed at home costs what its maker could have sold it for."""
        return m.home_price[good] == m.seller_price[tuple(ledger.options["home_goods"][good])]

    # Households that pay the same price for a good share one term, which keeps the model small.
    shared: dict[tuple[str, str | None], list[Term]] = {}
    for (good, h), quantity in m.base_consumption.items():
        buyer = None if ledger.price(good, h) is ledger.price(good) else h
        shared.setdefault((good, buyer), []).append(quantity)

    @m.Constraint()
    def consumer_price_index(m: pyo.ConcreteModel) -> Term:
        """The CPI is the cost of what households consumed in the base, relative to the base."""
        weights = {pair: sum(quantities) for pair, quantities in shared.items()}
        if len(m.cpi_weight):
            marketed = (pair for pair in weights if pair[0] in m.cpi_weight)
            weights = {pair: weights[pair] * m.cpi_weight[pair[0]] for pair in marketed}
        basket = sum(weight * ledger.price(*pair) for pair, weight in weights.items())
        return m.cpi * sum(weights.values()) == basket


def _add_demand(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    """AIDS over its own goods and one aggregate of the rest, which LES then splits.

    With no AIDS goods this is LES alone, and with no subsistence as well it is Cobb-Douglas.
    """
    upper, lower = grouped(m.aids_share, by=1), grouped(m.marginal_share, by=1)
    with_les = [h for h in m.households if lower(h)]
    with_aids = [h for h in m.households if upper(h)]

    logarithms: dict[int, Term] = {}

    def log_of(price: Term) -> Term:
        if id(price) not in logarithms:
            logarithms[id(price)] = pyo.log(price)
        return logarithms[id(price)]

    @m.Expression(m.households)
    def household_size(m: pyo.ConcreteModel, h: str) -> Term:
        """A household's population, relative to the base."""
        return m.population[h] / m.base_population[h]

    @m.Expression(with_les)
    def subsistence_cost(m: pyo.ConcreteModel, h: str) -> Term:
        """LES: the cost of the least quantities, for the base population."""
        return sum(m.subsistence[good, h] * ledger.price(good, h) for good in lower(h))

    @m.Expression(with_les)
    def marginal_price(m: pyo.ConcreteModel, h: str) -> Term:
        """LES: the price of spending beyond subsistence, Π p^β."""
        logs = (m.marginal_share[g, h] * log_of(ledger.price(g, h)) for g in lower(h))
        return pyo.exp(sum(logs))

    @m.Expression(m.aids_share.index_set())
    def log_price(m: pyo.ConcreteModel, good: str, h: str) -> Term:
        """AIDS: the logarithm of a good's price."""
        if good != OTHER_GOODS:
            return log_of(ledger.price(good, h))
        # The aggregate's price is the cost of its base utility, relative to the base.
        base = m.aids_share[good, h] * m.base_spending[h]
        discretionary = base - sum(m.subsistence[g, h] for g in lower(h))
        return pyo.log((m.subsistence_cost[h] + discretionary * m.marginal_price[h]) / base)

    @m.Expression(m.aids_share.index_set())
    def price_effect(m: pyo.ConcreteModel, good: str, h: str) -> Term:
        """AIDS: how prices move a budget share, Σ γ ln p."""
        return sum(m.aids_price[good, other, h] * m.log_price[other, h] for other in upper(h))

    @m.Expression(with_aids)
    def log_price_index(m: pyo.ConcreteModel, h: str) -> Term:
        """AIDS: the logarithm of the translog price index."""
        return sum(
            (m.aids_share[g, h] + m.price_effect[g, h] / 2) * m.log_price[g, h] for g in upper(h)
        )

    @m.Expression(with_aids)
    def log_real_spending(m: pyo.ConcreteModel, h: str) -> Term:
        """AIDS: the logarithm of real spending per head, relative to the base."""
        per_head = m.spending[h] / (m.base_spending[h] * m.household_size[h])
        return pyo.log(per_head) - m.log_price_index[h]

    @m.Expression(m.aids_share.index_set())
    def budget_share(m: pyo.ConcreteModel, good: str, h: str) -> Term:
        """AIDS: a good's share of the budget moves with prices and real spending."""
        income_effect = m.aids_income[good, h] * m.log_real_spending[h]
        return m.aids_share[good, h] + m.price_effect[good, h] + income_effect

    @m.Expression(with_les)
    def discretionary_spending(m: pyo.ConcreteModel, h: str) -> Term:
        """LES: the spending that is left after subsistence."""
        budget = m.spending[h] * m.budget_share[OTHER_GOODS, h] if upper(h) else m.spending[h]
        return budget - m.household_size[h] * m.subsistence_cost[h]

    @m.Expression(m.base_consumption.index_set())
    def consumption(m: pyo.ConcreteModel, good: str, h: str) -> Term:
        """What a household consumes of a good, at base consumer prices."""
        price = ledger.price(good, h)
        if (good, h) in m.aids_share:
            return m.budget_share[good, h] * m.spending[h] / price
        extra = m.marginal_share[good, h] * m.discretionary_spending[h] / price
        return m.household_size[h] * m.subsistence[good, h] + extra
