"""Incomes and their uses: factors, enterprises, households and the government."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.accounts import BALANCE_TOLERANCE
from equisam.models.cge.base.base_year import BaseYear


def calibrate(base: BaseYear, out: Calibration) -> None:
    out.options["incomes"] = base.settings.incomes.model_dump()
    _calibrate_incomes(base, out)
    _calibrate_government(base, out)


def _calibrate_incomes(base: BaseYear, out: Calibration) -> None:
    accounts, rules = base.accounts, base.settings.incomes
    households = accounts.households
    private = accounts.of("enterprise") + households
    earners = accounts.factors + private
    income = {account: accounts.total(account) for account in earners}
    if penniless := [account for account, value in income.items() if value <= 0]:
        raise InputError(
            f"The income of {listing(penniless)} is not positive. Merge it with `sam.aggregate`."
        )
    out.sets["earners"] = earners
    out.variable("income", "account", income, "of a factor, an enterprise or a household")
    out.parameter("base_income", "account", income, "before tax")

    givers = earners if accounts.of("direct_tax") else accounts.factors  # as in TaxCells
    passed = accounts.cells(private, earners) | accounts.cells(accounts.government, givers)
    dues = {}
    if rules.paid_to_government == "before_tax":
        owed = [(to, h) for to, h in passed if to in accounts.government and h in households]
        dues = {h: passed.pop((to, h)) for to, h in owed}
    rates = {h: value / income[h] for h, value in dues.items()}
    out.parameter(
        "dues_rate", "household", rates, "paid to the government besides tax", below=1, rate=True
    )
    taxes = base.taxes.paid("direct_tax")
    disposable = {who: income[who] - taxes.get(who, 0) - dues.get(who, 0) for who in earners}

    residents = earners + accounts.government
    foreign = accounts.cells(residents, accounts.abroad) | accounts.cells(
        accounts.abroad, residents
    )
    sent = accounts.paid(earners, accounts.abroad)
    if rules.paid_abroad == "shares":
        passed |= {cell: foreign.pop(cell) for cell in accounts.cells(accounts.abroad, earners)}
        sent = dict.fromkeys(earners, 0.0)
    saved = _calibrate_saving(base, disposable, sent, out)
    passed |= accounts.cells(accounts.savings, [who for who in earners if who not in saved])

    # A household passes on shares of its income and spends the rest. Factors and enterprises pass
    # on all that tax, saving and fixed payments abroad leave.
    pool = {}
    for who in earners:
        saves_first = who not in households or rules.transfers_from == "after_saving"
        left = disposable[who] - saves_first * saved.get(who, 0)
        pool[who] = left - (0 if who in households else sent[who])
        if abs(pool[who]) <= BALANCE_TOLERANCE * income[who]:
            if not sent[who]:
                raise InputError(f'"{who}" pays all its income in tax. List it as a tax account.')
            # Wholly foreign-owned: what it sends abroad must follow its income.
            passed[accounts.abroad[0], who] = foreign.pop((accounts.abroad[0], who))
            pool[who] = left
    shares = {(receiver, payer): value / pool[payer] for (receiver, payer), value in passed.items()}
    out.parameter("distribution_share", "receiver payer", shares, "share of income passed on")
    doc = "at base prices" if rules.foreign_transfers == "real" else "in foreign currency"
    out.parameter("foreign_transfer", "receiver payer", foreign, doc, grows="trend")


def _calibrate_saving(
    base: BaseYear, disposable: dict[str, float], sent: dict[str, float], out: Calibration
) -> dict[str, float]:
    """What those with a savings rate save. Any other enterprise saves a share of what is left."""
    accounts = base.accounts
    savers = list(accounts.households) if accounts.savings else []
    if savers and base.settings.closure.enterprises_adjust:
        retained = accounts.paid(accounts.of("enterprise"), accounts.savings)
        paid_out = {who: disposable[who] - sent[who] - value for who, value in retained.items()}
        savers += [e for e, v in paid_out.items() if abs(v) > BALANCE_TOLERANCE * accounts.total(e)]
    saved = accounts.paid(savers, accounts.savings)
    if broke := [who for who in saved if not disposable[who]]:
        raise InputError(f"{listing(broke)} pays all its income in tax. Check the roles.")
    rates = {who: value / disposable[who] for who, value in saved.items()}
    doc = "share of income after tax"
    out.parameter("savings_rate", "household", rates, doc, high=1, below=1, rate=True)
    if accounts.savings:
        doc = "added to households' savings rates"
        out.variable("savings_shift", "", 0, doc, above=-1, below=1, rate=True, fixed=True)
        out.variable("savings_scale", "", 1, "multiplies households' savings rates", fixed=True)
    return saved


def _calibrate_government(base: BaseYear, out: Calibration) -> None:
    accounts = base.accounts
    government = accounts.government
    households = accounts.households if government else []
    bought = {c: value for (c, _), value in base.purchases(government).items()}
    out.parameter(
        "government_consumption", "commodity", bought, "quantity, before government_scale"
    )
    paid = accounts.cells(out.sets["earners"], government)
    transfers = dict.fromkeys(households, 0.0) | {who: value for (who, _), value in paid.items()}
    out.parameter("government_transfer", "receiver", transfers, "at base prices", grows="trend")

    targeted = accounts.expand(
        base.settings.cash_transfer_to, "cash_transfer_to", accounts.households
    )
    people = base.heads()
    out.options["heads_known"] = people is not None
    weights = {h: (people[h] if people else 1) * (h in targeted) for h in households}
    out.parameter("cash_transfer_weight", "household", weights, "claim on cash_transfer", low=0)
    if not government:
        return

    revenue = accounts.total(government[0])
    savings = accounts.paid(government, accounts.savings)[government[0]]
    if not revenue > 0:
        out.notes.append(
            f'The government "{government[0]}" has a revenue of {revenue:g}, net of the subsidies '
            "booked as negative taxes. If that is wrong, check the roles of the tax accounts."
        )
    out.variable("government_revenue", "", revenue, "at current prices")
    out.variable("government_savings", "", savings, "at base prices", grows="trend")
    if revenue > 0:
        out.variable("government_savings_share", "", savings / revenue, "of revenue", rate=True)
    for name, value, doc in (
        ("government_scale", 1, "multiplies government consumption"),
        ("cash_transfer", 0, "real transfer, shared by cash_transfer_weight"),
    ):
        out.variable(name, "", value, doc, fixed=True, grows="trend")
