"""Commodity markets: exports, imports, re-exports, margins and taxes on products."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.elasticities import Kinds
from equisam.models.cge.blocks.trade.markets import Market, margin_payments, read_markets
from equisam.models.cge.blocks.trade.routes import is_only_imported, reroute_exports
from equisam.models.family import place
from equisam.sam.roles import MARGINS

CURES = {"export_demand": "It needs an export_demand elasticity; or shock world_export_price."}


def reroute(base: BaseYear, out: Calibration) -> None:
    reroute_exports(base, out.notes)


def elasticities(base: BaseYear) -> Kinds:
    return {
        "armington": ("commodities", "zero or more"),
        "transformation": ("commodities", "zero or more"),
        "export_demand": ("commodities", "positive"),
    }


def calibrate(base: BaseYear, out: Calibration) -> None:
    markets = read_markets(base, out)
    imported = {c: m for c, m in markets.items() if m.imports}
    exported = {c: m for c, m in markets.items() if m.exports}
    domestic = {c: m for c, m in markets.items() if m.domestic}
    tariff, sales_tax = base.taxes.paid("import_tax"), base.taxes.paid("sales_tax")

    import_bill = {
        c: m.imports + tariff.get(c, 0) + m.margin("import") for c, m in imported.items()
    }
    domestic_bill = {c: m.domestic + m.margin("domestic") for c, m in domestic.items()}
    blend = {c: import_bill.get(c, 0) + domestic_bill.get(c, 0) for c in markets}
    blend = {c: value for c, value in blend.items() if c in imported or c in domestic}
    supply = {c: v + markets[c].margin("purchase") + sales_tax.get(c, 0) for c, v in blend.items()}
    _require_supply(base, supply, out)

    out.sets["commodities"] = list(supply)
    for name, values, doc in (
        ("supply", supply, "composite of imports and home goods, at base market prices"),
        ("domestic_sales", {c: m.domestic for c, m in domestic.items()}, "home goods sold at home"),
        ("imports", {c: m.imports for c, m in imported.items()}, "at base border prices"),
        ("exports", {c: m.exports for c, m in exported.items()}, "at base producer prices"),
    ):
        out.parameter(f"base_{name}", "commodity", values, "as in the SAM")
        out.variable(name, "commodity", values, doc)
    for name, keys, doc in (
        ("market_price", supply, "what buyers at home pay, before consumer subsidies"),
        ("blend_price", supply, "cost of the mix of imports and home goods"),
        ("domestic_price", domestic, "what makers receive on the home market"),
    ):
        out.variable(name, "commodity", dict.fromkeys(keys, 1), doc, low=0)
    for name, values, doc in (
        ("blend_coefficient", {c: blend[c] / supply[c] for c in supply}, "mix in a unit of supply"),
        ("import_share", {c: import_bill[c] / blend[c] for c in imported}, "base share in the mix"),
        (
            "base_import_price",
            {c: import_bill[c] / m.imports for c, m in imported.items()},
            "of imports, delivered to buyers",
        ),
        (
            "base_domestic_price",
            {c: domestic_bill[c] / m.domestic for c, m in domestic.items()},
            "of home goods, delivered to buyers",
        ),
        (
            "base_border_price",
            {c: m.export_value / m.exports for c, m in exported.items()},
            "of exports, with tax and margin",
        ),
    ):
        out.parameter(name, "commodity", values, doc)
    passing = {c: m.re_exports for c, m in markets.items() if m.re_exports}
    out.parameter("re_exports", "commodity", passing, "imports sent on as they came", grows="trend")
    world = {c: 1 for c, m in markets.items() if m.imports or m.re_exports}
    out.parameter("world_import_price", "commodity", world, "in foreign currency", low=0, above=0)
    out.parameter(
        "world_export_price", "commodity", dict.fromkeys(exported, 1), "in foreign currency", low=0
    )

    _calibrate_margins(base, markets, supply, out)
    _calibrate_substitution(base, markets, out)
    _calibrate_exporters(base, markets, out)
    accounts, trade = base.accounts, base.settings.trade
    out.options["reported_trade"] = {
        group: accounts.expand([group], "trade.reported_groups", accounts.commodities)
        for group in trade.reported_groups
    }
    if accounts.abroad:
        out.parameter("base_exchange_rate", "", _exchange_rate(base), "for reporting trade")
        out.options["foreign_currency"] = trade.exchange_rate is not None


def _require_supply(base: BaseYear, supply: dict[str, float], out: Calibration) -> None:
    accounts = base.accounts
    unsupplied = [c for c in accounts.commodities if not supply.get(c, 0) > 0]
    unsupplied = [c for c in unsupplied if not (c in supply and is_only_imported(accounts, c))]
    for c in (c for c in unsupplied if c in supply):
        raise InputError(
            f'Sales of "{c}" at home come to {supply[c]:g}: its taxes, margins or purchases are '
            "too far below zero. Correct those cells, or merge it with `sam.aggregate`."
        )
    buyers = [a for a, role in accounts.role.items() if role not in ("rest_of_world", "export")]
    wanted = [*accounts.cells(unsupplied, buyers), *out.parameters["input_coefficient"].values]
    for c, buyer in wanted:
        if c in unsupplied:
            raise InputError(
                f'The model has no place for what "{buyer}" buys of "{c}", because none of it is '
                "left for the home market. Merge it with `sam.aggregate`."
            )


def _calibrate_margins(
    base: BaseYear, markets: dict[str, Market], supply: dict[str, float], out: Calibration
) -> None:
    accounts = base.accounts
    services = dict.fromkeys(accounts.of(*MARGINS), 0.0)
    for (account, _), value in margin_payments(base).items():
        services[account] = services.get(account, 0.0) + value
    if hollow := [account for account, total in services.items() if not total > 0]:
        raise InputError(
            f"The margin account {listing(hollow)} has no positive total. Enter the services that "
            "it buys as payments in its column, not as negative receipts."
        )
    out.sets["margins"] = list(services)
    bought = accounts.cells(accounts.commodities, accounts.of(*MARGINS))
    mix = {(c, account): value / services[account] for (c, account), value in bought.items()}
    mix |= {(c, c): 1.0 for c in services if c in markets}
    out.parameter("margin_mix", "commodity margin", mix, "services in a unit of margin")
    out.variable("margin_price", "margin", dict.fromkeys(services, 1), "cost of a margin", low=0)
    out.variable("margin_services", "margin", services, "margins supplied")
    rates: dict[str, dict[tuple[str, str], float]] = {
        channel: {} for channel in ("domestic", "import", "export", "purchase")
    }
    for c, m in markets.items():
        flows = {"domestic": m.domestic, "import": m.imports, "export": m.exports}
        for (channel, account), value in m.margins.items():
            rates[channel][account, c] = value / flows.get(channel, supply.get(c, 0))
    for channel, values in rates.items():
        out.parameter(f"{channel}_margin", "margin commodity", values, "margin on one unit")


def _calibrate_substitution(base: BaseYear, markets: dict[str, Market], out: Calibration) -> None:
    trade, elasticities = base.settings.trade, base.elasticities
    perfect = {}
    for flow, kind in (("imports", "armington"), ("exports", "transformation")):
        key = f"perfect_{flow}"
        listed = base.accounts.expand(getattr(trade, key), f"trade.{key}", list(markets))
        if untraded := [c for c in listed if not getattr(markets[c], flow)]:
            raise InputError(f"model.trade.{key}: the SAM has no {flow} of {listing(untraded)}.")
        mixed = [c for c, m in markets.items() if m.domestic and getattr(m, flow)]
        perfect[flow] = out.sets[key] = [c for c in mixed if c in listed]
        cure = f", or list it under `trade.{key}`"
        values = {
            c: elasticities.require(kind, c, otherwise=cure) for c in mixed if c not in listed
        }
        out.parameter(f"{kind}_elasticity", "commodity", values, f"{flow} and home sales", low=0)
    if both := [c for c in perfect["imports"] if c in perfect["exports"]]:
        raise InputError(
            f"model.trade: {listing(both)} cannot be a perfect substitute on both sides, since "
            "it would not be imported and exported at once. Give one side an elasticity."
        )

    demand = {c: elasticities.get("export_demand", c) for c, m in markets.items() if m.exports}
    sloping = {c: value for c, value in demand.items() if value is not None}
    ones = dict.fromkeys(sloping, 1)
    out.parameter("export_demand_elasticity", "commodity", sloping, "as a positive number", low=0)
    out.parameter(
        "export_demand", "commodity", ones, "size of the foreign market", low=0, grows="trend"
    )
    out.variable(
        "relative_export_price", "commodity", ones, "own price over the world price", low=0
    )


def _calibrate_exporters(base: BaseYear, markets: dict[str, Market], out: Calibration) -> None:
    """Who exports each commodity, where the SAM says. Elsewhere all its makers do so alike."""
    out.options["export_accounts"] = base.export_accounts
    totals: dict[str, float] = {}
    for (_, c), value in base.exported_by.items():
        totals[c] = totals.get(c, 0.0) + value
    origins = {(a, c): value / totals[c] for (a, c), value in base.exported_by.items() if totals[c]}
    booked = {(a, c): share for (a, c), share in origins.items() if c in base.export_accounts}
    out.parameter("export_origin", "activity commodity", booked, "share in a commodity's exports")

    shares = {}
    if base.settings.trade.exports_by_industry:
        transformed = out.parameters["transformation_elasticity"].values
        for a, c in out.parameters["output_yield"].values:
            pair = base.technologies[a].parent, c
            if c in transformed and totals.get(c):
                shares[a, c] = origins.get(pair, 0) * markets[c].exports / base.sales[pair]
                shares[a, c] = shares[a, c] if base.sales[pair] > 0 else -1
    if pooled := dict.fromkeys(c for (_, c), s in shares.items() if not 0 <= s <= 1 + 1e-9):
        out.notes.append(
            f"The makers of {listing(pooled)} export alike, despite `trade.exports_by_industry`: "
            "a CET cannot hold an activity's negative sales."
        )
    shares = {pair: share for pair, share in shares.items() if pair[1] not in pooled}
    out.parameter(
        "industry_export_share", "activity commodity", shares, "of its sales, in the base"
    )


def _exchange_rate(base: BaseYear) -> float:
    """Home currency per unit of foreign currency in the base year, or 1 if it is not given."""
    figure = base.settings.trade.exchange_rate
    if figure is None:
        return 1.0
    table = base.data.table(figure.table, ["item"])
    rates = table["value"].to_numpy()[table["item"].to_numpy() == figure.item]
    if len(rates) != 1 or not rates[0] > 0:
        raise InputError(
            f"{place(table, figure.table)}: model.trade.exchange_rate needs one row with the "
            f'item "{figure.item}" and a positive value.'
        )
    return float(rates[0])
