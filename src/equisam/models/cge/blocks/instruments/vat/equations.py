"""VAT as a wedge on the purchases of those who cannot reclaim it."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term, grouped


def wedges(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    products = grouped(m.vat_product_share, by=0)

    @m.Expression(m.vat_exempt.index_set())
    def vat_charged(m: pyo.ConcreteModel, c: str) -> Term:
        """The VAT collected on a good: its own rate or the standard one, unless it is exempt."""
        own = m.vat_special[c]
        rate = own * m.vat_special_rate[c] + (1 - own) * m.vat_standard_rate
        return m.vat_coverage[c] * (1 - m.vat_exempt[c]) * rate

    @m.Expression(m.base_vat_uncredited.index_set())
    def vat_uncredited(m: pyo.ConcreteModel, a: str) -> Term:
        """An activity bears the VAT on its inputs in so far as its products are exempt."""
        return sum(m.vat_product_share[a, c] * m.vat_exempt[c] for c in products(a))

    def tax(c: str, buyer: str, share: Term = 1, base_share: Term = 1) -> None:
        if c in m.vat_exempt:
            rate, base = share * m.vat_charged[c], base_share * m.base_vat_charged[c]
            collector = ledger.options["vat_collectors"][c]
            ledger.tax("purchase", (c, buyer), rate, "vat", to=collector, base=base)

    for c, h in m.base_consumption:
        tax(c, h)
    for c in m.government_consumption:
        tax(c, ledger.government)
    for c, a in m.input_coefficient:
        parent = ledger.options["techniques"].get(a, a)
        tax(c, a, m.vat_uncredited[parent], m.base_vat_uncredited[parent])
