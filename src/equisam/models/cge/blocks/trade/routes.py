"""The ways in which SAMs book exports, brought to those that the model has a place for."""

from equisam.errors import InputError, listing, suggest
from equisam.models.cge.base.accounts import Accounts
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.tax_cells import namesake
from equisam.sam.roles import MARGINS, TAXES


def reroute_exports(base: BaseYear, notes: list[str]) -> None:
    if not base.accounts.abroad:
        return
    abroad = base.accounts.abroad[0]
    _pair_export_accounts(base, abroad, notes)
    _export_through_markets(base, abroad, notes)
    _place_taxes_paid_from_abroad(base, abroad, notes)
    _export_what_residents_sell(base, abroad, notes)
    _unload_re_exports(base, abroad, notes)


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


def _export_what_residents_sell(base: BaseYear, abroad: str, notes: list[str]) -> None:
    """A market needs positive sales at home. Where negative purchases outweigh the others, they
    supply exports and buyers at home in proportion, and the exports' part passes the market by.
    """
    accounts, drawn = base.accounts, []
    residents = [a for a in accounts.role if a != abroad and accounts.role[a] != "export"]
    sellers = accounts.of("household", "government", "savings_investment", "stock_change")
    at_home = accounts.received(accounts.commodities, residents)
    for c in (c for c, value in at_home.items() if value < 0 and not is_only_imported(accounts, c)):
        sold = {seller: -accounts.cell(c, seller) for _, seller in accounts.negative([c], sellers)}
        exports = accounts.cell(c, abroad)
        if not (sold and exports + at_home[c] > 0):
            continue
        drawn.append(c)
        share = exports / (exports + at_home[c] + sum(sold.values()))
        for seller, value in sold.items():
            accounts.change(c, seller, share * value)
            accounts.change(c, abroad, -share * value)
            if accounts.role[seller] == "stock_change" and accounts.savings:
                accounts.change(seller, accounts.savings[0], share * value)
                seller = accounts.savings[0]
            accounts.change(seller, abroad, share * value)
    if drawn:
        notes.append(
            f"Negative purchases of {listing(drawn)}, such as a fall in stocks, outweigh what is "
            "bought at home. The part that is exported is held as a fixed sum from abroad, and is "
            "left out of both exports and those purchases."
        )


def _unload_re_exports(base: BaseYear, abroad: str, notes: list[str]) -> None:
    """A good that nobody makes can be exported for more than its imports cost, with its margins
    and taxes. The exports' share of those passes the good by, which leaves imports for home use.
    """
    accounts, unloaded = base.accounts, []
    for c in accounts.of("commodity"):
        exports, imports = accounts.cell(c, abroad), accounts.cell(abroad, c)
        if not accounts.total(c) > exports >= imports > 0:
            continue
        charges = accounts.cells([a for a in accounts.role if a != abroad], [c])
        if any(
            accounts.role[to] not in (*MARGINS, *TAXES, "commodity", "government")
            for to, _ in charges
        ):
            continue
        unloaded.append(c)
        share = exports / accounts.total(c)
        for (receiver, _), value in charges.items():
            accounts.change(receiver, c, -share * value)
            accounts.change(c, abroad, -share * value)
            if accounts.role[receiver] in ("commodity", "government"):
                accounts.change(receiver, abroad, share * value)
                continue
            passed_on = accounts.cells(accounts.commodities + accounts.government, [receiver])
            for (final, _), part in passed_on.items():
                amount = share * value * part / sum(passed_on.values())
                accounts.change(final, receiver, -amount)
                accounts.change(final, abroad, amount)
    if unloaded:
        notes.append(
            f"Nobody makes {listing(unloaded)}, and exports exceed imports by the margins and "
            "taxes in them. Those margins are held as exports of services, and those taxes as a "
            "fixed sum from abroad."
        )


def is_only_imported(accounts: Accounts, c: str) -> bool:
    """With no output, tax or margin, the world sets its price whatever is bought or sold of it."""
    return [receiver for receiver, _ in accounts.cells(list(accounts.role), [c])] == accounts.abroad
