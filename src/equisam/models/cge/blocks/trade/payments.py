"""What passes for imports, exports and margins, and the taxes on them."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger
from equisam.models.declare import grouped


def margin_flows(m: pyo.ConcreteModel) -> list[tuple[pyo.Param, pyo.Var]]:
    """Each margin's rates, with the flow that bears them."""
    return [
        (m.domestic_margin, m.domestic_sales),
        (m.import_margin, m.imports),
        (m.export_margin, m.exports),
        (m.purchase_margin, m.supply),
    ]


def post_trade(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    exporter = ledger.options["export_accounts"]
    for c in m.commodities:
        ledger.collect("sales", c, c, m.untaxed_price[c] * m.supply[c])
    for c in m.imports:
        value = m.world_import_price[c] * m.exchange_rate * m.imports[c]
        ledger.post(ledger.abroad, c, value, "imports")
        ledger.collect("imports", c, c, value)
    for c in m.exports:
        value = m.border_price[c] * m.exchange_rate * m.exports[c]
        ledger.post(exporter.get(c, c), ledger.abroad, value, "exports")
        ledger.collect("exports", c, exporter.get(c, c), value)
    for c in m.re_exports:
        value = m.world_import_price[c] * m.exchange_rate * m.re_exports[c]
        ledger.post(ledger.abroad, c, value, "imports")
        ledger.post(c, ledger.abroad, value, "exports")
    _post_margins(m, ledger)
    _post_export_accounts(m, ledger)


def _post_margins(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    for rates, flow in margin_flows(m):
        payers = ledger.options["export_accounts"] if flow is m.exports else {}
        for (t, c), rate in rates.items():
            ledger.post(t, payers.get(c, c), m.margin_price[t] * rate * flow[c], "margins")
    for (c, t), share in m.margin_mix.items():
        if c == t:  # a commodity that is its own margin account
            ledger.use_own(c, share * m.margin_services[t])
        else:
            ledger.buy(c, t, share * m.margin_services[t], "margins")


def _post_export_accounts(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    """An export account pays the makers in the commodity's place, or else pays the commodity."""
    origins, makers = grouped(m.export_origin, by=1), grouped(m.output_yield, by=1)
    for c, account in ledger.options["export_accounts"].items():
        if not origins(c):
            ledger.post(c, account, m.export_price[c] * m.exports[c], "sales")
            continue
        for a in makers(c):
            if (a, c) in m.industry_exports:
                value = m.export_price[c] * m.industry_exports[a, c]
            elif c not in m.domestic_sales:
                value = m.seller_price[a, c] * m.product_sales[a, c]
            elif (a, c) in m.export_origin:
                value = m.export_price[c] * m.export_origin[a, c] * m.exports[c]
            else:
                continue
            ledger.post(a, account, value, "sales")
            ledger.post(a, c, -value, "sales")
