"""The nutrients in a unit of each food that households consume."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.family import place

DAYS = 365


def wanted(base: BaseYear) -> bool:
    return base.settings.diets is not None


def calibrate(base: BaseYear, out: Calibration) -> None:
    accounts, units = base.accounts, base.settings.diets
    if (heads := base.heads()) is None:
        raise InputError(
            'model.diets needs the people in each household. Add the table "population", or a '
            "survey whose groups are the SAM's households."
        )
    where = place(base.data.table("nutrients", ["nutrient", "good"]), "nutrients")
    known = list(dict.fromkeys(accounts.commodities + accounts.activities))
    rows = list(base.rows("nutrients", nutrient=None, good=known))
    prices = {good: price for _, good, price in base.rows("food_prices", good=known)}
    foods = list(dict.fromkeys(good for _, _, good, _ in rows))
    if prices and (unpriced := [good for good in foods if not prices.get(good)]):
        file = place(base.data.tables["food_prices"], "food_prices")
        raise InputError(f"{file}: add a positive price for {listing(unpriced)}.")

    eaten = dict.fromkeys(good for good, _ in out.parameters["base_consumption"].values)
    listed_as = {good: _listed_as(good, foods, base, out) for good in eaten}
    contents = {
        (good, nutrient): value * units.money / prices.get(food, 1.0)
        for _, nutrient, food, value in rows
        for good in eaten
        if listed_as[good] == food
    }
    if not contents:
        raise InputError(f"{where}: households consume none of its goods. Name those that they do.")
    out.parameter("nutrient_content", "good nutrient", contents, "in a unit at base prices", low=0)
    scale = DAYS * (units.people if base.population() else 1)
    days = {h: scale * people for h, people in heads.items()}
    out.parameter("person_days", "household", days, "in the base year", above=0)


def _listed_as(good: str, foods: list[str], base: BaseYear, out: Calibration) -> str | None:
    """What is eaten at home has the row of its activity, or else that of the main product."""
    if good in base.accounts.commodities:
        return good
    a, c = out.options["home_goods"].get(good, (good, None))
    if a in foods:
        return a
    products = {made: value for (maker, made), value in base.sales.items() if maker == a}
    return c or max(products, key=products.__getitem__, default=None)
