"""Consumer price subsidies, rationed goods as transfers, and what leaks from either."""

from equisam.errors import InputError, listing, suggest
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear

CURES = {
    "subsidy_rate": "To subsidise a good, list it under `model.subsidies.new`.",
    "real_consumer_price": "To hold a good's price, list it under `model.subsidies.fixed_price`.",
    "ration_subsidy": "It needs an account with the role transfer_subsidy; or shock cash_transfer.",
}


def calibrate(base: BaseYear, out: Calibration) -> None:
    _calibrate_price_subsidies(base, out)
    _calibrate_transfers(base, out)
    subsidies = base.settings.subsidies
    for total, programs in subsidies.totals.items():
        for program in programs:
            _require_program(base, program, f"totals.{total}")
    out.options["subsidies"] = {
        "programs": {
            program: base.accounts.expand(names, "subsidies.programs", base.accounts.commodities)
            for program, names in subsidies.programs.items()
        },
        "rationed": subsidies.rationed,
        "totals": subsidies.totals,
    }


def _calibrate_price_subsidies(base: BaseYear, out: Calibration) -> None:
    """Households' cells are at the subsidised price; the subsidy account pays the rest."""
    accounts, settings = base.accounts, base.settings.subsidies
    goods = accounts.commodities
    subsidy = accounts.received(goods, accounts.of("price_subsidy"))
    fixed_price = accounts.expand(settings.fixed_price, "subsidies.fixed_price", goods)
    opened = fixed_price + accounts.expand(settings.new, "subsidies.new", goods)
    # A group such as `food` may hold goods that only reach households after processing.
    consumed, named = (
        accounts.received(goods, accounts.households),
        settings.fixed_price + settings.new,
    )
    subsidised = [c for c in goods if subsidy[c] or c in named or (c in opened and consumed[c] > 0)]
    if subsidised and not accounts.government:
        raise InputError("model.subsidies: a subsidy needs a government account to pay for it.")
    bought = accounts.cells(subsidised, accounts.households)
    bought = {pair: value for pair, value in bought.items() if value > 0}
    spent = {c: sum(value for (good, _), value in bought.items() if good == c) for c in subsidised}
    if unbought := [c for c in subsidised if not spent[c]]:
        raise InputError(
            f"The model has no place for a price subsidy on {listing(unbought)}, which no "
            "household buys. Book a subsidy to all buyers as a negative sales tax."
        )
    rates = {(c, h): subsidy[c] / (subsidy[c] + spent[c]) for c, h in bought}
    held = {(c, h) for c, h in rates if c in fixed_price}
    pairs = "commodity household"
    out.parameter("base_subsidy_rate", pairs, rates, "as in the SAM")
    out.variable(
        "subsidy_rate",
        pairs,
        rates,
        "share of the price",
        high=1,
        below=1,
        rate=True,
        fixed=rates.keys() - held,
    )
    out.variable(
        "real_consumer_price",
        pairs,
        dict.fromkeys(rates, 1),
        "subsidised price over the CPI",
        low=0,
        above=0,
        fixed=held,
    )


def _calibrate_transfers(base: BaseYear, out: Calibration) -> None:
    accounts, settings = base.accounts, base.settings.subsidies
    payer = accounts.of("transfer_subsidy")
    rations = accounts.received(accounts.households if payer else [], payer)
    out.parameter(
        "ration_subsidy", "household", rations, "real value of subsidised rations", grows="trend"
    )
    if settings.rationed:
        _require_program(base, settings.rationed, "rationed")

    rows = base.rows("leakage", program=list(settings.programs))
    weights = {program: weight for _, program, weight in rows if weight} or {"unassigned": 1.0}
    leaks = accounts.cells(accounts.factors + accounts.of("enterprise"), payer)
    leakage = {
        (program, receiver): value * weight / sum(weights.values())
        for (receiver, _), value in leaks.items()
        for program, weight in weights.items()
    }
    out.parameter(
        "leakage", "program receiver", leakage, "real value of diverted subsidies", grows="trend"
    )


def _require_program(base: BaseYear, name: str, key: str) -> None:
    programs = base.settings.subsidies.programs
    if name not in programs:
        raise InputError(
            f'model.subsidies.{key}: "{name}" is not under `programs`. {suggest(name, programs)}'
        )
