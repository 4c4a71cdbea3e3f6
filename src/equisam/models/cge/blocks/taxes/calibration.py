"""Ad valorem tax rates, and the accounts of the SAM in which each tax is booked.

The model has one rate for each tax and payer; a SAM may spread it over several accounts. An
account's cell is base × (offset + weight × rate), which gives back the SAM and shares any change
of the rate among the accounts by their size.
"""

from collections.abc import Mapping

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration, Key
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.tax_cells import namesake
from equisam.models.cge.blocks.taxes.booking import booked_as
from equisam.sam.roles import FACTORS

# tax -> (its dimensions, what its rate is)
TAXES = {
    "activity_tax": ("activity", "tax as a share of the value of output"),
    "value_added_tax": ("activity", "tax on the cost of an activity's factors"),
    "factor_tax": ("factor activity", "tax on what an activity pays one factor"),
    "import_tax": ("commodity", "tariff on the border value of imports"),
    "sales_tax": ("commodity", "tax on what buyers at home pay before it"),
    "export_tax": ("commodity", "tax as a share of the border value of exports"),
    "purchase_tax": ("buyer", "tax on all that one final buyer pays for commodities"),
    "direct_tax": ("account", "tax as a share of income"),
}
SHARES = ("activity_tax", "export_tax", "direct_tax")  # of a value that holds the tax
OPTIONAL = ("value_added_tax", "factor_tax", "purchase_tax")  # no rates unless a study has them
CURES = {
    "value_added_tax_rate": "To bring in this tax, list value_added_tax under `model.taxes.new`.",
    "factor_tax_rate": "To bring in this tax, list factor_tax under `model.taxes.new`.",
}
Amounts = dict[tuple[str, Key], float]  # (tax account, what is taxed)


def reroute(base: BaseYear, out: Calibration) -> None:
    """The government's payment to a tax account is a refund, unless households pay there too."""
    accounts = base.accounts
    indirect = accounts.of("sales_tax", "activity_tax", "value_added_tax", "import_tax")
    shared = list(dict.fromkeys(tax for tax, _ in accounts.cells(indirect, accounts.households)))
    if accounts.cells(accounts.commodities, accounts.government):
        accounts.keep(accounts.cells(shared, accounts.government))


def prepare(base: BaseYear, out: Calibration) -> None:
    """A factor costs its employer the tax on it too."""
    for (_, (f, a)), value in _factor_taxes(base, out.notes).items():
        pay = base.accounts.cell(f, a)
        for technology in (t for t in base.technologies.values() if t.parent == a):
            for name in (f, *_services_of(f, out)):
                technology.factor_taxes[name] = technology.factor_taxes.get(name, 0) + value / pay


def _services_of(factor: str, out: Calibration) -> list[str]:
    return [name for name, owner in out.options["ecosystem_owners"].items() if owner == factor]


def _factor_taxes(base: BaseYear, notes: list[str]) -> Amounts:
    accounts, stated = base.accounts, base.settings.taxes.factors
    for account, f in stated.items():
        accounts.expand([account], "taxes.factors", accounts.of("factor_tax"))
        accounts.expand([f], "taxes.factors", accounts.factors)
    amounts: Amounts = {}
    spread = {}
    for (account, a), value in base.taxes.cells["factor_tax"].items():
        name = stated.get(account) or namesake(account, accounts.factors)
        taxed = accounts.expand([name], "taxes.factors", accounts.factors) if name else None
        hired = base.technologies[a].factors if a in base.technologies else {}
        pay = {f: accounts.cell(f, a) for f in taxed or accounts.of(*FACTORS) if f in hired}
        if not pay:
            raise _baseless("factor_tax", account, a, value)
        amounts |= {(account, (f, a)): value * v / sum(pay.values()) for f, v in pay.items()}
        if not name:
            spread[account] = True
    if spread:
        notes.append(
            f"The tax in {listing(spread)} falls alike on all factors of each payer. If it is on "
            "one factor, name that under `model.taxes.factors`."
        )
    return amounts


def calibrate(base: BaseYear, out: Calibration) -> None:
    accounts, settings = base.accounts, base.settings.taxes
    exported = {account: c for c, account in base.export_accounts.items()}
    cells = base.taxes.cells
    amounts: dict[str, Amounts] = {kind: dict(cells[kind]) for kind in TAXES}
    amounts["export_tax"] = {
        (t, exported.get(c, c)): v for (t, c), v in cells["export_tax"].items()
    }
    amounts["factor_tax"] = _factor_taxes(base, [])
    absent = [kind for kind in OPTIONAL if not amounts[kind] and kind not in settings.new]
    on_factor_income = _taxed_on_factor_income(base)
    out.options["taxes"] = {
        "on_top": settings.on_top,
        "on_factor_income": list(on_factor_income),
        "absent": absent,
    }
    bases = _bases(base, out)
    bases["direct_tax"] |= on_factor_income
    book = _Book(base, out)
    for kind, (dimensions, doc) in TAXES.items():
        taxed = {} if kind in absent else bases[kind]
        if kind in settings.on_top:
            doc = "tax on the value before it"
            for (_, key), value in amounts[kind].items():
                taxed[key] = taxed.get(key, 0) and taxed[key] - value
        rates = book.rates(kind, taxed, amounts[kind])
        is_share = kind in SHARES and kind not in settings.on_top
        _require_range(kind, rates, is_share)
        out.parameter(
            f"{kind}_rate",
            dimensions,
            rates,
            doc,
            low=None if is_share else -1,
            high=1 if is_share else None,
            above=None if is_share else -1,
            below=1 if is_share else None,
            rate=True,
        )
        if kind in OPTIONAL:
            out.parameter(f"base_{kind}_rate", dimensions, rates, "as in the SAM")
    book.store()
    if accounts.government:
        for name, doc in (
            ("direct_tax_shift", "added to every household's direct tax rate"),
            ("sales_tax_shift", "added to every sales tax rate"),
        ):
            below = 1 if name == "direct_tax_shift" else None
            out.variable(name, "", 0, doc, above=-1, below=below, rate=True, fixed=True)
        doc = "multiplies the direct tax of households and enterprises"
        out.variable("direct_tax_scale", "", 1, doc, fixed=True)
    if buyers := list(base.taxes.purchase_rates()):
        out.notes.append(
            f"What {listing(buyers)} pay straight to an account of indirect taxes is a tax on all "
            "their purchases, purchase_tax_rate."
        )


def _taxed_on_factor_income(base: BaseYear) -> dict[str, float]:
    accounts = base.accounts
    if base.settings.taxes.enterprise_base != "factor_income":
        return {}
    earned = accounts.received(accounts.of("enterprise"), accounts.factors)
    return {enterprise: value for enterprise, value in earned.items() if value > 0}


def _bases(base: BaseYear, out: Calibration) -> dict[str, dict[Key, float]]:
    def stated(name: str) -> dict[Key, float]:
        return dict(out.parameters[f"base_{name}"].values)

    accounts, border = base.accounts, stated("border_price")
    active = {a: t for a, t in base.technologies.items() if t.level}
    on_sales = base.taxes.paid("sales_tax")
    return {
        "activity_tax": {a: t.output for a, t in active.items()},
        "value_added_tax": {a: t.value_added for a, t in active.items() if t.value_added > 0},
        "factor_tax": {
            (f, a): accounts.cell(f, a)
            for a, t in active.items()
            for f in t.factors
            if f in accounts.role
        },
        "sales_tax": {c: value - on_sales.get(c, 0) for c, value in stated("supply").items()},
        "import_tax": stated("imports"),
        "export_tax": {c: value * border[c] for c, value in stated("exports").items()},
        "purchase_tax": accounts.paid(list(base.taxes.paid("purchase_tax")), accounts.commodities),
        "direct_tax": stated("income"),
    }


def _require_range(kind: str, rates: Mapping[Key, float], is_share: bool) -> None:
    for key, rate in rates.items():
        if rate >= 1 if is_share else rate <= -1:
            raise InputError(
                f"The SAM gives {kind}_rate of {key!r} the value {rate:g}, and it must be "
                f"{'below 1' if is_share else 'above -1'}. Correct that cell, or a role."
            )


def _baseless(kind: str, account: str, payer: Key, value: float) -> InputError:
    return InputError(
        f'The model has no place for the {value:g} that "{payer}" pays to "{account}": as '
        f"{kind.replace('_', ' ')} it has nothing to be levied on. Correct that cell, or the "
        "account's role."
    )


class _Book:
    def __init__(self, base: BaseYear, out: Calibration) -> None:
        self._base, self._out = base, out
        self._weights: dict[tuple[str, str, str], float] = {}
        self._offsets: dict[tuple[str, str, str], float] = {}

    def rates(self, kind: str, bases: Mapping[Key, float], amounts: Amounts) -> dict[Key, float]:
        accounts = self._base.accounts
        by_key: dict[Key, dict[str, float]] = {key: {} for key in bases}
        for (account, key), value in amounts.items():
            if not bases.get(key, 0) > 0 and not (kind == "purchase_tax" and bases[key]):
                raise _baseless(kind, account, key, value)
            by_key[key][account] = value / bases[key]
        if not accounts.government:
            return {}
        by_key |= {key: by_key[like] for key, like in self._copies(kind).items() if like in by_key}
        rates = {key: sum(parts.values()) for key, parts in by_key.items()}
        collectors = [a for a, role in accounts.role.items() if role == kind] + accounts.government
        for key, parts in by_key.items():
            size, (tax, payer) = sum(map(abs, parts.values())), booked_as(kind, key)
            for account in parts or collectors[:1]:
                weight = abs(parts[account]) / size if parts else 1.0
                self._weights[tax, account, payer] = weight
                self._offsets[tax, account, payer] = parts.get(account, 0) - weight * rates[key]
        return rates

    def _copies(self, kind: str) -> dict[Key, Key]:
        """An idle technique is taxed as its parent is, and a service as its owner."""
        options = self._out.options
        if kind != "factor_tax":
            return options["techniques"] if kind in ("activity_tax", "value_added_tax") else {}
        return {
            (f, a): (options["ecosystem_owners"].get(f, f), t.parent)
            for a, t in self._base.technologies.items()
            for f in t.factors
        }

    def store(self) -> None:
        dimensions = "tax account payer"
        self._out.parameter("tax_weight", dimensions, self._weights, "an account's part of a tax")
        self._out.parameter("tax_offset", dimensions, self._offsets, "adds to zero over accounts")
