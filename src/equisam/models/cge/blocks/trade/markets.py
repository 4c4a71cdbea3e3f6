"""Each commodity's base flows: home sales, imports, exports, and the margins on each."""

from dataclasses import dataclass

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.accounts import BALANCE_TOLERANCE, Cells
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.trade.routes import is_only_imported
from equisam.sam.roles import MARGINS

CHANNELS = {
    "all_sales": ("domestic", "import", "export"),
    "home_sales": ("domestic", "import"),
    "purchases": ("purchase",),
    "domestic_margin": ("domestic",),
    "import_margin": ("import",),
    "export_margin": ("export",),
}
Margins = list[tuple[str, float, tuple[str, ...]]]  # (account, value, the channels that bear it)
NOTES = {
    "re-exported": "Exports that home output cannot supply are held as re-exports of imports, in "
    "fixed quantities",
    "negative exports": "Negative exports, or exports below their own tax and margins, are held as "
    "fixed quantities at the price of imports",
    "negative imports": "Negative imports are held as fixed quantities, set against exports",
    "sold on": "Negative purchases outweigh the others, so exports exceed imports; the exports are "
    "held as fixed quantities at the price of imports",
    "taxed": "Exports exceed what is supplied before sales tax, so they bear their share of that "
    "tax, as an export tax",
    "untraded": "A tariff with no imports for home use, or an export tax with no home-made "
    "exports, is held as a sales tax",
}


@dataclass
class Market:
    """One commodity in the base, at producer and border prices."""

    domestic: float
    imports: float
    exports: float
    export_value: float  # at the border, with its margin and tax
    re_exports: float
    margins: dict[tuple[str, str], float]  # (channel, margin account) -> value

    def margin(self, channel: str) -> float:
        return sum(value for (on, _), value in self.margins.items() if on == channel)


def read_markets(base: BaseYear, out: Calibration) -> dict[str, Market]:
    accounts = base.accounts
    goods = accounts.commodities
    imports = accounts.paid(goods, accounts.abroad)
    sold = accounts.received(goods + accounts.of("export"), accounts.abroad)
    margins, output = _margins(base), out.variables["marketed_output"].values
    export_tax, sales_tax = base.taxes.paid("export_tax"), base.taxes.paid("sales_tax")
    tariff, markets = base.taxes.paid("import_tax"), {}
    noted: dict[str, list[str]] = {cause: [] for cause in NOTES}
    for c in goods:
        exporter, returned = base.export_accounts.get(c, c), min(imports[c], 0)
        flows = (c, output.get(c, 0.0), imports[c] - returned, sold[exporter] - returned)
        borne = export_tax.get(exporter, 0.0)
        if (
            exporter == c
            and sales_tax.get(c, 0) > 0
            and _exports_bear_tax(*flows, borne, margins[c])
        ):
            share = sold[c] / accounts.total(c) if accounts.is_bought_at_home(c) else 1
            base.taxes.move(c, share, "sales_tax", "export_tax")
            borne += share * sales_tax[c]
            noted["taxed"].append(c)
        if sold[c] > imports[c] > 0 and is_only_imported(accounts, c):
            markets[c] = Market(0.0, imports[c] - sold[c], 0.0, 0.0, sold[c], {})
            noted["sold on"].append(c)
            continue
        market = _split_market(*flows, borne, margins[c])
        if borne and not market.exports and exporter == c:
            base.taxes.move(c, 1, "export_tax", "sales_tax")
            market = _split_market(*flows, 0.0, margins[c])
            noted["untraded"].append(c)
        if tariff.get(c) and market.domestic and not market.imports:
            base.taxes.move(c, 1, "import_tax", "sales_tax")
            noted["untraded"].append(c)
        markets[c] = market
        if market.re_exports:
            beyond = market.re_exports > 0 and market.exports == output.get(c, 0.0)
            noted["re-exported" if beyond else "negative exports"].append(c)
        if returned:
            market.re_exports += returned
            noted["negative imports"].append(c)
    out.notes += [
        f"{NOTES[cause]}: {listing(dict.fromkeys(names))}."
        for cause, names in noted.items()
        if names
    ]
    return markets


def _exports_bear_tax(
    name: str,
    output: float,
    imports: float,
    sold_abroad: float,
    export_tax: float,
    margins: Margins,
) -> bool:
    """Whether exports leave nothing at home for the sales tax to fall on."""
    on_exports = sum(value for _, value, on in margins if "export" in on)
    supply = output + imports
    return output > 0 and sold_abroad - export_tax - on_exports >= supply * (1 - BALANCE_TOLERANCE)


def margin_payments(base: BaseYear) -> Cells:
    """To a margin account, or straight to the commodity that does the trading and carrying."""
    accounts = base.accounts
    exporters = list(base.export_accounts.values())
    paid = accounts.cells(accounts.of(*MARGINS), accounts.commodities + exporters)
    paid |= accounts.cells(accounts.of("commodity"), accounts.of("commodity"))
    paid |= accounts.cells(accounts.commodities, exporters)
    made = {c for _, c in base.exported_by}
    # An export account that pays no activity pays its commodity for the good itself.
    for c, account in base.export_accounts.items():
        if c not in made:
            paid.pop((c, account), None)
    return paid


def _margins(base: BaseYear) -> dict[str, Margins]:
    accounts = base.accounts
    exported = {account: c for c, account in base.export_accounts.items()}
    usual = CHANNELS[base.settings.trade.margins_on]
    margins: dict[str, Margins] = {c: [] for c in accounts.commodities}
    for (account, payer), value in margin_payments(base).items():
        channels = CHANNELS.get(accounts.role[account], usual)
        if payer in base.export_accounts and len(channels) == 3:
            channels = CHANNELS["home_sales"]
        only_exported = "export" not in channels and not accounts.is_bought_at_home(payer)
        if payer in exported or (only_exported and accounts.role[account] not in CHANNELS):
            channels = CHANNELS["export_margin"]
        margins[exported.get(payer, payer)].append((account, value, channels))
    return margins


def _split_market(
    name: str,
    output: float,
    imports: float,
    sold_abroad: float,
    export_tax: float,
    margins: Margins,
) -> Market:
    """Divide output between home and abroad, and each margin among the flows that bear it."""
    export_only = sum(value for _, value, on in margins if on == ("export",))
    shared = sum(value for _, value, on in margins if len(on) == 3)
    dust = BALANCE_TOLERANCE * (output + abs(imports))
    # A shared margin is the same share of output X and of retained imports M − R.
    net = sold_abroad - export_tax - export_only
    rate = shared / (output + imports) if output + imports > 0 else 0.0
    exports, re_exports = net / (1 + rate), 0.0
    if exports < 0:
        exports, re_exports = 0.0, sold_abroad
    elif exports >= output - dust:
        # R = net − X (1 + T / (X + M − R)) is a quadratic in u = X + M − R.
        middle = (2 * output + imports - net) / 2
        bearing = middle + (middle**2 + shared * output) ** 0.5 if shared > 0 else 2 * middle
        exports, re_exports = output, output + imports - bearing
        re_exports = re_exports if abs(re_exports) > dust else 0.0
    retained = imports - re_exports
    if retained < -dust:
        elsewhere = any("export" not in on for *_, on in margins)
        cure = "If margins make up the difference, set `trade.margins_on: all_sales`; or merge"
        cure = cure if elsewhere else "Correct those cells, or merge"
        raise InputError(
            f'The model has no place for the trade in "{name}": exports are {sold_abroad:g}, '
            f"output {output:g} and imports {imports:g}. {cure} it with `sam.aggregate`."
        )
    retained = retained if retained > dust else 0.0
    flows = {"domestic": output - exports, "import": retained, "export": exports}
    flows["purchase"] = flows["domestic"] + retained
    parts: dict[tuple[str, str], float] = {}
    for account, value, on in margins:
        bearing = sum(flows[channel] for channel in on)
        if not bearing:
            raise InputError(
                f'The model has no place for the margin of {value:g} that "{name}" pays to '
                f'"{account}": it has no {" or ".join(on)} flow. Correct the role of "{account}".'
            )
        parts |= {(ch, account): value * flows[ch] / bearing for ch in on if flows[ch]}
    return Market(flows["domestic"], retained, exports, sold_abroad - re_exports, re_exports, parts)
