"""A quota that binds opens a gap between prices at home and abroad, which is its rent."""

import pyomo.environ as pyo
from pyomo.mpec import complements

from equisam.models.cge.ledger import Ledger
from equisam.models.cge.terms import entry
from equisam.models.declare import Pair, Term, grouped

# CES trade stops only at a price of zero or infinity, so a ban leaves this share of the base.
TRICKLE = 1e-8


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    quotas, names = ledger.options["quotas"], m.quota.index_set()

    @m.Expression(names)
    def quota_volume(m: pyo.ConcreteModel, q: str) -> Term:
        """The trade under a quota, as a multiple of the base year's."""
        flow, goods = quotas[q]["flow"], quotas[q]["goods"]
        traded, base = m.component(flow), m.component(f"base_{flow}")
        weight = {c: m.base_border_price[c] if flow == "exports" else 1 for c in goods}
        return sum(weight[c] * traded[c] for c in goods) / sum(weight[c] * base[c] for c in goods)

    @m.Complementarity(names)
    def quota_limit(m: pyo.ConcreteModel, q: str) -> Pair:
        """A quota earns a rent only while it is filled."""
        allowed = pyo.Expr_if(m.quota[q] >= TRICKLE, m.quota[q], TRICKLE) + entry(m.over_quota, q)
        return complements(allowed >= m.quota_volume[q], m.quota_wedge[q] >= 0)

    @m.Complementarity(m.over_quota.index_set())
    def over_quota_imports(m: pyo.ConcreteModel, q: str) -> Pair:
        """Imports exceed a quota only while its premium is as high as the tariff beyond it."""
        ceiling = pyo.log(1 + m.over_quota_tariff[q])
        return complements(ceiling >= m.quota_wedge[q], m.over_quota[q] >= 0)

    holders = grouped(m.quota_rent_share, by=0)
    for q, quota in quotas.items():
        claims = sum(m.quota_rent_share[q, who] for who in holders(q))
        for c in quota["goods"]:
            if quota["flow"] == "imports":
                payer, rent = c, _raise_import_price(m, c, m.quota_wedge[q])
            else:
                payer = ledger.options["export_accounts"].get(c, c)
                rent = _lower_export_price(m, c, m.quota_wedge[q])
            if q in m.over_quota:
                beyond = m.over_quota[q] / (m.quota_volume[q] + TRICKLE**2)
                ledger.post(ledger.government, payer, beyond * rent, f"{q}_duty")
                rent = (1 - beyond) * rent
            for who in holders(q):
                ledger.post(who, payer, m.quota_rent_share[q, who] / claims * rent, f"{q}_rent")


def _raise_import_price(m: pyo.ConcreteModel, c: str, wedge: Term) -> Term:
    """As a tariff of exp(wedge) − 1 would; gives what that tariff would raise."""
    premium = (pyo.exp(wedge) - 1) * m.world_import_price[c] * m.exchange_rate
    m.import_price[c] = m.import_price[c].expr + premium / m.base_import_price[c]
    return premium * m.imports[c]


def _lower_export_price(m: pyo.ConcreteModel, c: str, wedge: Term) -> Term:
    """Producers keep exp(−wedge) of what exports earn after tax and margin; gives the rest."""
    earned = m.export_price[c].expr
    m.export_price[c] = earned * pyo.exp(-wedge)
    return earned * (1 - pyo.exp(-wedge)) * m.exports[c]
