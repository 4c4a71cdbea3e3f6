"""Labour and capital: their use, their prices in each activity, and their supply."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.technology import Technology

# As good as zero, where CES demand for a factor has no value.
RENT_FLOOR = 1e-3


def calibrate(base: BaseYear, out: Calibration) -> None:
    technologies = base.technologies
    payments = {(f, a): value for a, t in technologies.items() for f, value in t.factors.items()}
    wages = _base_wages(base, technologies)
    wage = {(f, a): wages.get((f, technologies[a].parent), 1.0) for f, a in payments}
    need = {pair: payments[pair] / wage[pair] for pair in payments}
    use = {(f, a): quantity * technologies[a].level for (f, a), quantity in need.items()}
    employed: dict[str, float] = {}
    for (f, _), quantity in use.items():
        employed[f] = employed.get(f, 0.0) + quantity
    hired = [f for f in base.accounts.factors if f in employed]
    out.sets["factors"] = hired + out.sets["ecosystems"]

    pairs = "factor activity"
    added = {a: t.value_added for a, t in technologies.items()}
    shares = {(f, a): technologies[a].factor_cost(f) / added[a] for f, a in payments}
    ones = dict.fromkeys(payments, 1)
    out.parameter("factor_cost_share", pairs, shares, "base share in value added")
    out.parameter("base_factor_use", pairs, need, "quantity at level 1")
    out.parameter("base_factor_price", pairs, wage, "base pay per unit, with its differential")
    out.parameter(
        "factor_productivity",
        pairs,
        ones,
        "efficiency of one factor",
        low=0,
        above=0,
        grows="factor_productivity",
    )
    out.variable("factor_use", pairs, use, "quantity employed", grows="supply")
    out.variable(
        "factor_premium", pairs, ones, "pay relative to the factor's price", low=0, fixed=True
    )

    idle = dict.fromkeys(out.sets["factors"], 0.0)
    for where, f, rate in base.rows("unemployment", factor=hired):
        if rate >= 1:
            raise InputError(f"{where}: give unemployment as a fraction, such as 0.08.")
        idle[f] = rate
    supply = {f: employed[f] / (1 - idle[f]) for f in idle}
    ones = dict.fromkeys(idle, 1)
    out.variable(
        "factor_supply", "factor", supply, "quantity offered", low=0, fixed=hired, grows="supply"
    )
    out.variable("factor_price", "factor", ones, "economy-wide wage or rent", low=0)
    out.variable(
        "real_factor_price", "factor", ones, "wage or rent over the CPI", low=0, grows="wage"
    )
    out.variable(
        "unemployment_rate",
        "factor",
        idle,
        "share left idle",
        low=0,
        below=1,
        rate=True,
        fixed=True,
    )
    out.parameter(
        "wage_floor", "factor", ones, "least real wage, relative to the base", low=0, grows="wage"
    )


def _base_wages(
    base: BaseYear, technologies: dict[str, Technology]
) -> dict[tuple[str, str], float]:
    """Pay per worker or machine, for the factors whose employment the study counts."""
    accounts = base.accounts
    wages = {}
    rows = base.rows("employment", factor=accounts.factors, activity=accounts.activities)
    for where, f, a, quantity in rows:
        payment = technologies[a].factors.get(f, 0.0)
        if (payment > 0) != (quantity > 0):
            raise InputError(
                f'{where}: "{a}" employs {quantity:g} of "{f}" but pays it {payment:g} in the SAM. '
                "Make both positive, or remove the row."
            )
        if quantity:
            wages[f, a] = payment / quantity
    for f in dict.fromkeys(f for f, _ in wages):
        employers = [a for a, t in technologies.items() if t.level and f in t.factors]
        if missing := [a for a in employers if (f, a) not in wages]:
            raise InputError(f'The table "employment": add "{f}" in {listing(missing)}.')
    return wages


def finish(base: BaseYear, out: Calibration) -> None:
    """Close each factor's market."""
    accounts, variables = base.accounts, out.variables
    rules: dict[str, str] = {}
    hired = [f for f in out.sets["factors"] if f in accounts.role]
    for name, rule in base.settings.closure.factors.items():
        # A preset may name a kind of factor that this SAM lacks.
        if name in hired or accounts.groups.get(name) != []:
            rules |= dict.fromkeys(accounts.expand([name], "closure.factors", hired), rule)
    for f, rule in rules.items():
        if rule in ("specific", "fixed_wage"):
            variables["factor_supply"].fixed.discard(f)
            variables["real_factor_price"].fixed.add(f)
        if rule == "wage_floor":
            variables["unemployment_rate"].fixed.discard(f)
    specific = [pair for pair in variables["factor_use"].values if rules.get(pair[0]) == "specific"]
    variables["factor_use"].fixed.update(specific)
    variables["factor_premium"].fixed.difference_update(specific)
    for f, a in specific:
        if a in out.options["techniques"]:
            raise InputError(
                f'model.closure.factors: the idle technique "{a}" could never obtain the specific '
                f'factor "{f}". Make it mobile.'
            )
    if loose := [a for a in out.options["fixed_output"] if all(a != pair[1] for pair in specific)]:
        raise InputError(
            f"model.production.fixed_output: {listing(loose)} needs a specific factor to take its "
            "profit. Make one `specific` under closure.factors."
        )

    held = {}
    obliged = [(f, a) for f, a in specific if a in out.options["fixed_output"]]
    for name, f in base.settings.production.fixed_price.items():
        for c in accounts.expand([name], "production.fixed_price", out.sets["commodities"]):
            makers = [a for a, made in out.parameters["output_yield"].values if made == c]
            if len(makers) != 1 or (f, makers[0]) not in specific:
                raise InputError(
                    f'model.production.fixed_price: "{c}" needs one maker, with "{f}" as a '
                    "specific factor. Check closure.factors."
                )
            variables["factor_use"].fixed.discard((f, makers[0]))
            obliged.append((f, makers[0]))
            held[c] = 1
    out.variable("real_price", "commodity", held, "market price over the CPI", low=0, fixed=True)
    _add_rent_floors(specific, obliged, out)


def _add_rent_floors(
    specific: list[tuple[str, str]], obliged: list[tuple[str, str]], out: Calibration
) -> None:
    """With no rent left, a specific factor lies idle, unless its activity is `obliged` to run."""
    pairs = "factor activity"
    floors = dict.fromkeys(specific, RENT_FLOOR)
    losses = dict.fromkeys(obliged, 0)
    idle = {pair: 0 for pair in specific if pair not in losses}
    out.parameter("rent_floor", pairs, floors, "least real rent, relative to the base", low=0)
    out.variable("idle_capacity", pairs, idle, "share of a specific factor left idle", low=0)
    out.variable("operating_loss", pairs, losses, "borne by the factor, per revenue", low=0)
