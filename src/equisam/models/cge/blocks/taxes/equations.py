"""Each tax as a wedge on its flow, and the direct tax as a payment."""

from collections.abc import Callable, Iterator

import pyomo.environ as pyo

from equisam.models.calibration import Key
from equisam.models.cge.blocks.taxes.booking import booked_as
from equisam.models.cge.ledger import Ledger
from equisam.models.declare import Term, grouped

FLOWS = {
    "activity_tax": "output",
    "value_added_tax": "value_added",
    "factor_tax": "factor",
    "sales_tax": "sales",
    "import_tax": "imports",
    "export_tax": "exports",
}


def wedges(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    parts = _by_account(m)
    for kind, flow in FLOWS.items():
        stated = m.component(f"base_{kind}_rate")
        for key, rate in m.component(f"{kind}_rate").items():
            if kind == "sales_tax":
                rate = rate + m.sales_tax_shift
            # These flows hold the tax, so a rate on top of the rest is a smaller share of them.
            gross = 1 + rate if kind in ledger.options["taxes"]["on_top"] else 1
            base = 0 if stated is None else stated[key]
            for account, part in parts(kind, key, rate):
                ledger.tax(flow, key, part / gross, kind, to=account, base=base)
                base = 0

    bought = grouped([*m.base_consumption, *m.fixed_consumption], by=1)
    baskets = {
        ledger.government: m.government_consumption,
        ledger.savings: m.investment,
        ledger.account("stock_change"): m.stock_change,
    }
    for buyer, rate in m.purchase_tax_rate.items():
        for pair in ((c, buyer) for c in baskets.get(buyer, bought(buyer)) if c in m.commodities):
            paid = 1 + ledger.rate("purchase", pair)  # the tax is on the price after any subsidy
            base = m.base_purchase_tax_rate[buyer] * (1 + ledger.base_rate("purchase", pair))
            for account, part in parts("purchase_tax", buyer, rate):
                ledger.tax(
                    "purchase",
                    pair,
                    part * paid,
                    "purchase_tax",
                    to=account,
                    base=base,
                    paid_by_buyer=True,
                )
                base = 0


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    roles, options = ledger.options["roles"], ledger.options
    shifted = (
        ("household", "enterprise") if options["closure"]["enterprises_adjust"] else ("household",)
    )

    @m.Expression(m.direct_tax_rate.index_set())
    def effective_direct_tax_rate(m: pyo.ConcreteModel, who: str) -> Term:
        """The direct tax rate, as the closure scales and shifts it."""
        scale = m.direct_tax_scale if roles[who] in ("household", "enterprise") else 1
        return m.direct_tax_rate[who] * scale + (m.direct_tax_shift if roles[who] in shifted else 0)

    def taxed_income(who: str) -> Term:
        earned = who in options["taxes"]["on_factor_income"]
        return ledger.receipts(who, "factor_income") if earned else m.income[who]

    @m.Expression(m.direct_tax_rate.index_set())
    def direct_tax(m: pyo.ConcreteModel, who: str) -> Term:
        """The direct tax that a factor, an enterprise or a household pays."""
        return m.effective_direct_tax_rate[who] * taxed_income(who)

    parts = _by_account(m)
    for who, rate in m.effective_direct_tax_rate.items():
        for account, part in parts("direct_tax", who, rate):
            ledger.post(account, who, part * taxed_income(who), "income_tax")


def _by_account(m: pyo.ConcreteModel) -> Callable[[str, Key, Term], Iterator[tuple[str, Term]]]:
    collectors = grouped((((tax, payer), to) for tax, to, payer in m.tax_weight), by=0)

    def parts(kind: str, key: Key, rate: Term) -> Iterator[tuple[str, Term]]:
        tax, payer = booked_as(kind, key)
        accounts = collectors((tax, payer))
        for account in accounts:
            cell = tax, account, payer
            whole = len(accounts) == 1
            yield account, rate if whole else m.tax_offset[cell] + m.tax_weight[cell] * rate

    return parts
