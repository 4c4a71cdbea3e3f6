"""The VAT that the SAM's sales tax holds.

The SAM's purchases include the tax, so one of x at the rate t holds x t / (1 + t) of it. Where the
law would raise more on a good than the SAM shows, a share of its sales escapes the tax. Where it
would raise less, the rest stays a sales tax, such as an excise.
"""

import numpy as np

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.accounts import Cells
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import require_account


def wanted(base: BaseYear) -> bool:
    return base.settings.vat is not None


def prepare(base: BaseYear, out: Calibration) -> None:
    require_account(base, "government", "vat")
    accounts, law = base.accounts, base.settings.vat
    goods = [c for c in accounts.commodities if accounts.is_bought_at_home(c)]
    exempt, special = _schedule(base)
    products = _product_shares(base)
    uncredited = dict.fromkeys(accounts.activities, 0.0)
    for (a, c), share in products.items():
        uncredited[a] += share * (c in exempt)
    bearers = uncredited | dict.fromkeys(accounts.households + accounts.government, 1.0)
    bought: dict[str, Cells] = {c: {} for c in goods}
    for (c, buyer), value in accounts.cells(goods, list(bearers)).items():
        if value > 0 or buyer not in accounts.households:  # as in base_consumption
            bought[c][c, buyer] = value

    booked = _booked(base)
    coverage, collectors, due, raised = {}, {}, 0.0, 0.0
    for c in goods:
        rate = 0 if c in exempt else special.get(c, law.rate)
        held = booked.get(c, {})
        collectors[c] = max(held, key=held.__getitem__) if held else _default_collector(base)
        values = np.array(list(bought[c].values()))
        rates = rate * np.array([bearers[buyer] for _, buyer in bought[c]])
        if (owed := _within(values, rates)) > 0:
            amount = min(owed, sum(held.values()))
            coverage[c] = _coverage(values, rates, amount)
            due, raised = due + owed, raised + amount
            _take(base.taxes.cells["sales_tax"], (collectors[c], c), amount)
    if due and not raised:
        raise InputError(
            f"model.vat: the SAM holds no sales tax that could be a VAT of {law.rate:g}. Check "
            "`booked_in`, or give `rate: 0` and let a scenario set vat_standard_rate."
        )
    usual = raised / due if due else 1.0
    if due:
        out.notes.append(_note(raised, due, [c for c, share in coverage.items() if not share]))
    coverage = {c: coverage.get(c, usual) for c in goods}
    charged = {c: coverage[c] * (c not in exempt) * special.get(c, law.rate) for c in goods}

    out.options["vat_collectors"] = collectors
    out.variable(
        "vat_standard_rate",
        "",
        law.rate,
        "on the price before VAT",
        above=-1,
        rate=True,
        fixed=True,
    )
    for name, values_of, doc, rate_like in (
        ("vat_exempt", {c: c in exempt for c in goods}, "1 if a good is exempt", False),
        ("vat_special", {c: c in special for c in goods}, "1 if vat_special_rate holds", False),
        ("vat_special_rate", {c: special.get(c, 0) for c in goods}, "a good's own rate", True),
        ("vat_coverage", coverage, "share of the VAT due that is collected", False),
    ):
        out.parameter(name, "commodity", values_of, doc, low=0, high=1, rate=rate_like)
    out.parameter("base_vat_charged", "commodity", charged, "as in the SAM")
    out.parameter("base_vat_uncredited", "activity", uncredited, "as in the SAM")
    products = {pair: share for pair, share in products.items() if pair[1] in bought}
    out.parameter("vat_product_share", "activity commodity", products, "in an activity's sales")


def _schedule(base: BaseYear) -> tuple[set[str], dict[str, float]]:
    accounts, law = base.accounts, base.settings.vat
    exempt = set(accounts.expand(law.exempt, "vat.exempt", accounts.commodities))
    special: dict[str, float] = {}
    # A good that is named by itself overrides its group.
    for name in sorted(law.rates, key=lambda name: name in accounts.commodities):
        goods = accounts.expand([name], "vat.rates", accounts.commodities)
        if name in accounts.commodities and name not in law.exempt:
            exempt.discard(name)
        elif both := [c for c in goods if c in exempt and (c == name or c not in law.exempt)]:
            raise InputError(
                f"model.vat: {listing(both)} is both exempt and under `rates`. Keep one, or name "
                "the good by itself where it belongs."
            )
        special |= dict.fromkeys(goods, law.rates[name])
    return exempt, special


def _product_shares(base: BaseYear) -> Cells:
    accounts = base.accounts
    shares: Cells = {(a, a): 1.0 for a in accounts.of("sector")}
    for a in accounts.of("activity"):
        sales = {pair: v for pair, v in accounts.cells([a], accounts.commodities).items() if v > 0}
        shares |= {pair: value / sum(sales.values()) for pair, value in sales.items()}
    return shares


def _booked(base: BaseYear) -> dict[str, dict[str, float]]:
    """The sales tax that may be VAT, by good and account. A subsidised good's is left alone."""
    accounts, named = base.accounts, base.settings.vat.booked_in
    among = accounts.of("sales_tax", "government")
    allowed = accounts.expand(named, "vat.booked_in", among) if named else among
    subsidised = accounts.received(accounts.commodities, accounts.of("price_subsidy"))
    booked: dict[str, dict[str, float]] = {}
    for (account, c), value in base.taxes.cells["sales_tax"].items():
        if account in allowed and value > 0 and not subsidised.get(c):
            booked.setdefault(c, {})[account] = value
    return booked


def _take(cells: Cells, cell: tuple[str, str], amount: float) -> None:
    if left := cells.pop(cell, 0.0) - amount:
        cells[cell] = left


def _default_collector(base: BaseYear) -> str:
    accounts, named = base.accounts, base.settings.vat.booked_in
    among = accounts.of("sales_tax") + accounts.government
    return (accounts.expand(named, "vat.booked_in", among) or among)[0]


def _within(values: np.ndarray, rates: np.ndarray) -> float:
    return float(values @ (rates / (1 + rates)))


def _coverage(values: np.ndarray, rates: np.ndarray, amount: float) -> float:
    """The share of `rates` at which the purchases hold `amount` of tax."""
    from scipy.optimize import brentq

    if amount >= _within(values, rates):
        return 1.0
    return amount and brentq(lambda s: _within(values, s * rates) - amount, 0, 1, xtol=1e-16)


def _note(raised: float, due: float, untaxed: list[str]) -> str:
    note = (
        f"Of the SAM's sales tax, {raised:g} is taken as VAT. That is {raised / due:.0%} of what "
        "the stated rates would raise, and a good that a scenario starts to tax gets the same "
        "vat_coverage."
    )
    if untaxed:
        note += (
            f" The SAM has no such tax on {listing(untaxed)}, so no rate raises any there. List "
            "them as exempt if they are, or let a scenario set their vat_coverage."
        )
    return note
