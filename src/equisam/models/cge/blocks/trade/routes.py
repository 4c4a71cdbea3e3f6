"""The ways in which SAMs book exports, brought to those that the model has a place for."""

from equisam.errors import InputError, listing, suggest
from equisam.models.cge.base.accounts import Accounts
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.tax_cells import namesake
from equisam.sam.roles import TAXES


def reroute_exports(base: BaseYear, notes: list[str]) -> None:
    if not base.accounts.abroad:
        return
    abroad = base.accounts.abroad[0]
    _pair_export_accounts(base, abroad, notes)
    _export_through_markets(base, abroad, notes)
    _place_taxes_paid_from_abroad(base, abroad, notes)
    _export_from_stocks(base, abroad, notes)


def _pair_export_accounts(base: BaseYear, abroad: str, notes: list[str]) -> None:
    accounts, stated = base.accounts, base.settings.trade.export_accounts
    exporting, makers = accounts.of("export"), accounts.of("activity")
    for pair in stated.items():
        for name, known in zip(pair, (exporting, accounts.commodities), strict=True):
            if name not in known and (name in accounts.role or name not in accounts.labels):
                raise InputError(
                    f'model.trade.export_accounts: "{name}" cannot stand here. Pair an account of '
                    f"the role export with its commodity. {suggest(name, known)}"
                )
    alone = []
    for account in exporting:
        sellers = accounts.cells(makers, [account])
        c = stated.get(account) or namesake(account, accounts.commodities)
        if c is None and not sellers and (goods := accounts.cells(accounts.commodities, [account])):
            c = max(goods, key=lambda cell: goods[cell])[0]
        if c not in accounts.commodities:
            alone.append(account)
            continue
        if c in base.export_accounts:
            raise InputError(
                f'model.trade.export_accounts: "{c}" is exported through both "{account}" and '
                f'"{base.export_accounts[c]}". Merge the two with `sam.aggregate`.'
            )
        base.export_accounts[c] = account
        base.exported_by |= {(a, c): value for (a, _), value in sellers.items()}
        if not _stands_apart(accounts, c, account, abroad):
            _fold(base, c, abroad)
            notes.append(
                f'The exports in "{account}" count as those of "{c}", since its home sales or its '
                "exports are negative, or it is exported directly too."
            )
    for account in alone:
        accounts.recast(account, "commodity")
    if alone:
        notes.append(
            f"No commodity sold at home goes with {listing(alone)}, so each is a good made only "
            "for export. If one does, pair them under `model.trade.export_accounts`."
        )


def _stands_apart(accounts: Accounts, c: str, account: str, abroad: str) -> bool:
    """Whether the export account holds all that concerns the exports, and nothing else."""
    makers = accounts.of("activity")
    at_home = accounts.paid([c], makers)[c]
    if accounts.cell(c, abroad) or accounts.cells(accounts.of("export_margin", "export_tax"), [c]):
        return False
    if accounts.negative(makers, [account]) or accounts.cell(account, abroad) <= 0:
        return False
    if accounts.cells(makers, [account]):
        return at_home >= 0
    return accounts.role[c] == "sector" or accounts.cell(c, account) <= at_home


def _fold(base: BaseYear, c: str, abroad: str) -> None:
    accounts, account = base.accounts, base.export_accounts.pop(c)
    for (receiver, _), value in accounts.cells(list(accounts.role), [account]).items():
        accounts.change(receiver, account, -value)
        if receiver != c:
            accounts.change(receiver, c, value)
    accounts.change(c, abroad, accounts.cell(account, abroad))
    accounts.change(account, abroad, -accounts.cell(account, abroad))
    base.exported_by = {pair: value for pair, value in base.exported_by.items() if pair[1] != c}


def _export_through_markets(base: BaseYear, abroad: str, notes: list[str]) -> None:
    """Older SAMs put exports in the activity's row. They go through the goods that it makes."""
    accounts, moved = base.accounts, []
    goods = [c for c in accounts.of("commodity") if c not in base.export_accounts]
    for (a, _), value in accounts.cells(accounts.of("activity"), [abroad]).items():
        sales = accounts.cells([a], goods)
        if (total := sum(sales.values())) > 0:
            for (_, c), sold in sales.items():
                base.exported_by[a, c] = value * sold / total
                accounts.change(a, c, value * sold / total)
                accounts.change(c, abroad, value * sold / total)
            accounts.change(a, abroad, -value)
            moved.append(a)
    if moved:
        notes.append(
            f"The exports of {listing(moved)} count as exports of the commodities that each "
            "makes, in proportion to its home sales."
        )


def _place_taxes_paid_from_abroad(base: BaseYear, abroad: str, notes: list[str]) -> None:
    accounts = base.accounts
    exports = accounts.cells(accounts.commodities + accounts.of("export"), [abroad])
    exports = {cell: value for cell, value in exports.items() if value > 0}
    for (tax, _), value in accounts.cells(accounts.of(*TAXES), [abroad]).items():
        if accounts.role[tax] == "export_tax" and exports:
            meaning, total = "a tax at one rate on all exports", sum(exports.values())
            for (seller, _), sold in exports.items():
                accounts.change(seller, abroad, value * sold / total)
                accounts.change(tax, seller, value * sold / total)
        elif accounts.government:
            meaning = "a transfer to the government"
            accounts.change(accounts.government[0], abroad, value)
            accounts.change(accounts.government[0], tax, -value)
        else:
            continue
        accounts.change(tax, abroad, -value)
        notes.append(f'What "{abroad}" pays to "{tax}" is taken as {meaning}.')


def _export_from_stocks(base: BaseYear, abroad: str, notes: list[str]) -> None:
    """A market needs positive sales at home. Where a fall in stocks outweighs them, it supplies
    exports and buyers at home in proportion, and the exports' part passes the market by.
    """
    accounts, drawn = base.accounts, []
    if not accounts.savings:
        return
    savings, stocks = accounts.savings[0], accounts.of("stock_change")
    residents = [a for a in accounts.role if a != abroad and accounts.role[a] != "export"]
    at_home = accounts.received(accounts.commodities, residents)
    short = [c for c, value in at_home.items() if value < 0]
    for c in short:
        falls = {h: -accounts.cell(c, h) for _, h in accounts.negative([c], [*stocks, savings])}
        exports = accounts.cell(c, abroad)
        if not (falls and exports + at_home[c] > 0):
            continue
        drawn.append(c)
        share = exports / (exports + at_home[c] + sum(falls.values()))
        for holder, fall in falls.items():
            accounts.change(c, holder, share * fall)
            accounts.change(c, abroad, -share * fall)
            accounts.change(savings, abroad, share * fall)
            if holder != savings:
                accounts.change(holder, savings, share * fall)
    if drawn:
        notes.append(
            f"Stocks or fixed assets of {listing(drawn)} fall by more than is bought at home. The "
            "part that is exported is a fixed sum, left out of both exports and investment."
        )
