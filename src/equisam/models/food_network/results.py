"""What people read: prices, quantities, flows and gains, by year."""

from collections.abc import Iterator
from itertools import compress, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from equisam.mcp import Solution
from equisam.models.food_network import accounts
from equisam.models.food_network.arrays import Arrays, Mask, discount_factors
from equisam.models.food_network.settings import EVERY

_Gains = tuple[list[str], np.ndarray]  # the agents, and what each gains by year


class _Measure(NamedTuple):
    """`values` has an axis for each list of labels and then one for the year."""

    name: str
    values: np.ndarray
    labels: list[list[str]]
    exists: Mask = True


def indicators(base: Solution, solution: Solution) -> pd.DataFrame:
    """All years of a solution with perfect foresight; the present year of a rolling plan.

    Rows without a period (the map, and present values) come with the last year.
    """
    before, after = Arrays(base), Arrays(solution)
    years = after.sets["years"]
    present = int(solution.value("present_year"))
    shown = [years.index(present)] if present else range(len(years))
    gains = _gains(before), _gains(after)
    names: list[str] = []
    items: list[str] = []
    figures = []
    for old, new in zip(_measures(before, gains[0]), _measures(after, gains[1]), strict=True):
        exists = np.broadcast_to(new.exists, new.values.shape[:-1]).ravel()
        labels = ["/".join(key) or EVERY for key in compress(product(*new.labels), exists)]
        items += labels
        names += [new.name] * len(labels)
        figures.append(
            [m.values.reshape(-1, len(years))[exists][:, shown].ravel() for m in (old, new)]
        )
    periods = [years[at] for at in shown] * len(items)
    names, items = ([text for text in texts for _ in shown] for texts in (names, items))
    if present in (0, years[-1]):
        was, now = _totals(before, gains[0]), _totals(after, gains[1])
        periods += [None] * len(now)
        names += [name for name, _ in now]
        items += [item for _, item in now]
        figures.append([np.array([totals[key] for key in now]) for totals in (was, now)])
    base_values, values = np.concatenate(figures, axis=1)
    columns = {"period": pd.array(periods, "Int64"), "indicator": names, "item": items}
    return pd.DataFrame(columns | {"base": base_values, "value": values})


def _totals(a: Arrays, earned: _Gains) -> dict[tuple[str, str], float]:
    agents, gains = earned
    values = {"present_value": zip(agents, gains @ discount_factors(a), strict=True)}
    for axis, positions in (("x", a.map_x), ("y", a.map_y)):
        values[f"node_{axis}"] = zip(a.sets["regions"], positions, strict=True)
    return {(name, item): value for name, pairs in values.items() for item, value in pairs}


def _gains(a: Arrays) -> _Gains:
    choices = {"farmers": "area", "herders": "herd", "distributors": "road_flow"}
    absent = [k for k, v in (choices | {"grid": "generation"}).items() if not a.exists(v).any()]
    gains = {agent: gain for agent, gain in accounts.earnings(a).items() if agent not in absent}
    return [*gains, EVERY], np.array([*gains.values(), sum(gains.values())])


def _measures(a: Arrays, earned: _Gains) -> Iterator[_Measure]:
    agents, gains = earned
    yield from _markets(a)
    yield from _farms(a)
    yield from _networks(a)
    yield _Measure("welfare", gains, [agents])


def _by_place(a: Arrays, name: str, yearly: np.ndarray, places: str, of: str = "") -> _Measure:
    """Items "place/food", from an array that is food × place × year."""
    exists = a.exists(of).any(axis=(2, 3)).T if of else True
    return _Measure(name, yearly.swapaxes(0, 1), [a.sets[places], a.sets["foods"]], exists)


def _markets(a: Arrays) -> Iterator[_Measure]:
    foods, regions, seasons = (a.sets[name] for name in ("foods", "regions", "seasons"))
    consumers, eaten = a.options["consumers"] + "s", accounts.consumption(a)
    # Base-year weights, so that an average moves only when prices do.
    basket = a.reference_consumption[:, :, :1]
    cost = (basket * a.consumer_price).sum(axis=(1, 3))
    normal = (basket * a.reference_price[:, :, :1]).sum()
    yield _Measure("price_index", 100 * cost.sum(axis=0) / normal, [])
    yield _Measure("national_price", cost / basket.sum(axis=(1, 3)), [foods])
    yield _by_place(a, "price", a.retail_price.mean(axis=-1), "regions")
    if len(seasons) > 1:
        by_season = a.retail_price.transpose(1, 0, 3, 2)
        yield _Measure("seasonal_price", by_season, [regions, foods, seasons])
    wholesale = np.where(accounts.trading(a), a.wholesale_price, a.retail_price)
    yield _by_place(a, "wholesale_price", wholesale.mean(axis=-1), "regions")
    yield _by_place(a, "consumer_price", a.consumer_price.mean(axis=-1), consumers)
    yield _Measure("consumption", eaten.sum(axis=(1, 3)), [foods])
    yield _by_place(a, "local_consumption", eaten.sum(axis=-1), consumers)
    stored = a.exists("stock").any(axis=(1, 2, 3))
    yield _Measure("stock", a.stock[..., -1].sum(axis=1), [foods], stored)
    yield _by_place(a, "local_stock", a.stock[..., -1], "regions", "stock")
    waste = np.sum(accounts.unsold(a), axis=(0, 2, 4))
    yield _Measure("waste", np.where(waste > 1e-8 * eaten.sum(axis=(1, 3)), waste, 0.0), [foods])


def _farms(a: Arrays) -> Iterator[_Measure]:
    foods, zones = a.sets["foods"], a.sets["zones"]
    made = accounts.output(a)
    makes = a.exists("area") | a.exists("milk_yield") | a.exists("meat_yield")
    yield _Measure("production", made.sum(axis=(1, 3)), [foods])
    local = _by_place(a, "local_production", made.sum(axis=-1), "zones")
    yield local._replace(exists=makes.any(axis=(2, 3)).T)
    yield _Measure("area", a.area.sum(axis=(1, 3)), [foods], a.exists("area").any(axis=(1, 2, 3)))
    yield _by_place(a, "local_area", a.area.sum(axis=-1), "zones", "area")
    # Where there is no land at all, any rent that deters farmers solves the model.
    yield _Measure("land_rent", a.land_rent * (a.land > 0), [zones], a.exists("land").any(axis=1))
    herds = a.exists("herd").any()
    for name, yearly in (("herd", a.herd.mean(axis=-1)), ("slaughter", a.slaughter.sum(axis=-1))):
        yield _Measure(name, np.vstack([yearly, yearly.sum(axis=0)]), [[*zones, EVERY]], herds)
    yield _Measure("cattle_price", a.cattle_price.mean(axis=-1), [zones], herds)


def _networks(a: Arrays) -> Iterator[_Measure]:
    foods, zones, regions = (a.sets[name] for name in ("foods", "zones", "regions"))

    def exists(name: str) -> np.ndarray:
        return np.asarray(a.exists(name).any(axis=(-2, -1)))

    flows, hauls = np.moveaxis(a.road_flow.sum(axis=-1), 0, 2), exists("road_flow")
    yield _Measure("flow", flows, [regions, regions, foods], np.moveaxis(hauls, 0, 2))
    # A closed road has any rent that keeps food off it; the least of them is its worth if opened.
    deterrent = accounts.transport_margins(a).max(axis=0).clip(0)
    rent = np.where(a.road_capacity > 0, a.road_rent, deterrent).mean(axis=-1)
    yield _Measure("congestion_rent", rent, [regions, regions], exists("road_rent"))
    for name, variable, labels in (
        ("cattle_trade", "cattle_trade", [zones, zones]),
        ("generation", "generation", [regions]),
        ("power_flow", "line_flow", [regions, regions]),
    ):
        yield _Measure(name, getattr(a, variable).sum(axis=-1), labels, exists(variable))
    yield _Measure("power_price", a.power_price.mean(axis=-1), [regions], exists("power_price"))
