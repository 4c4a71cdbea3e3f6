"""Household demand: Cobb-Douglas, LES, or AIDS with LES beneath one aggregate."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.elasticities import Kinds
from equisam.models.cge.blocks.demand.coefficients import Coefficients
from equisam.models.cge.blocks.demand.home import divide_home_consumption

UNUSED_BY = {
    "cobb_douglas": ("income", "frisch", "own_price", "cross_price"),
    "les": ("own_price", "cross_price"),
    "aids": (),
}


def elasticities(base: BaseYear) -> Kinds:
    return {
        "income": ("goods", "any"),
        "own_price": ("goods", "negative"),
        "cross_price": ("goods", "any"),
        "frisch": ("households", "negative"),
    }


def prepare(base: BaseYear, out: Calibration) -> None:
    divide_home_consumption(base, out)


def calibrate(base: BaseYear, out: Calibration) -> None:
    accounts, settings = base.accounts, base.settings.demand
    makers = {good: a for good, (a, _) in out.options["home_goods"].items()}
    out.variable(
        "home_price", "good", dict.fromkeys(makers, 1), "of a product eaten at home", low=0
    )
    whole = [a for a in accounts.of("activity") if a not in makers.values()]
    cells = base.purchases(accounts.households)
    cells |= accounts.cells(whole, accounts.households)
    cells |= {(f"{a}/{c}", h): value for (a, c, h), value in base.kept_at_home.items()}
    sales = {pair: value for pair, value in cells.items() if value < 0}
    if sales:
        pairs = listing(f"{good} by {h}" for good, h in sales)
        out.notes.append(f"Negative household purchases are held as fixed quantities: {pairs}.")
    budgets: dict[str, dict[str, float]] = {h: {} for h in accounts.households}
    for (good, h), value in cells.items():
        if value > 0:
            budgets[h][good] = value
    if idle := [h for h, budget in budgets.items() if not budget]:
        raise InputError(f"The household {listing(idle)} buys nothing. List it as an enterprise.")

    out.sets["households"] = accounts.households
    spending = {h: sum(budget.values()) for h, budget in budgets.items()}
    bought = {(good, h): value for h, budget in budgets.items() for good, value in budget.items()}
    out.parameter("base_consumption", "good household", bought, "at base consumer prices")
    out.parameter("fixed_consumption", "good household", sales, "negative purchases", grows="trend")
    out.parameter("base_spending", "household", spending, "as in the SAM")
    out.variable("spending", "household", spending, "consumption spending", low=0)
    people = base.population()
    out.options |= {"demand": settings.system, "per_head": people is not None}
    out.parameter("base_population", "household", people or dict.fromkeys(budgets, 1), "people")
    out.parameter(
        "population",
        "household",
        people or dict.fromkeys(budgets, 1),
        "people",
        low=0,
        above=0,
        grows="population",
    )

    top = set()
    if settings.system == "aids":
        goods = accounts.commodities + accounts.of("activity")  # the latter are consumed at home
        top = set(accounts.expand(settings.top_level, "demand.top_level", goods))
        top |= {good for good, a in makers.items() if a in top}
    system = Coefficients(base, makers)
    for h, budget in budgets.items():
        system.add_household(h, budget, top)
    system.store(out)
    if unused := [kind for kind in UNUSED_BY[settings.system] if kind in base.elasticities.stated]:
        out.notes.append(
            f"`demand.system: {settings.system}` does not use the elasticities {listing(unused)}."
        )
