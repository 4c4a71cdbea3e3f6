"""Indicators of agriculture: its part in incomes, and the use of land and water."""

import numpy as np

from equisam.models.cge.results.labels import INDEX, PERCENT
from equisam.models.cge.results.levels import Levels, by_item, ratio
from equisam.models.cge.results.view import View

LABELS = {
    "factor_share": {"label": "Share of factor income", "unit": "percent"},
    "income_source": {"label": "Source of factor income", "unit": "percent"},
    "crop_area": {"label": "Crop area"},
    "crop_yield": {"label": "Yield", **INDEX},
    "resource_income_share": {"label": "Share of land and water income", **PERCENT},
    "limit_penalty": {"label": "Penalty on an area limit", "show": "level", "decimals": 3},
}


def indicators(view: View) -> Levels:
    return _income_shares(view) | _land_and_water(view)


def _income_shares(view: View) -> Levels:
    """Percent of factor income, for a study with a group of activities called `agriculture`.

    A factor that works on and off the farm is divided by where it is paid.
    """
    layout = view.layout
    if "agriculture" not in layout.groups:
        return {}
    parent, farms = layout.options["techniques"], set(layout.groups["agriculture"])
    on_farms = layout.at(a for a in layout.sets["activities"] if parent.get(a, a) in farms)
    payments = view.payments("factor_pay")
    farm = ratio(payments[:, on_farms].sum(axis=1), payments.sum(axis=1))
    labor, capital, land = (np.zeros(len(farm)) for _ in range(3))
    for flags, role in ((labor, "labor"), (capital, "capital"), (land, "land")):
        flags[layout.at(layout.role(role))] = 1
    every = labor + capital + land

    income = view.vector("income")
    parts = {
        "agriculture": every * farm,
        "agriculture_labor": labor * farm,
        "agriculture_land_capital": (land + capital) * farm,
        "nonagriculture": every * (1 - farm),
        "nonagriculture_labor": labor * (1 - farm),
        "nonagriculture_capital": (land + capital) * (1 - farm),
        "total": every,
    }
    sources = {
        "labor": labor,
        "agriculture_labor": labor * farm,
        "nonagriculture_labor": labor * (1 - farm),
        "capital": capital,
        "agriculture_capital": capital * farm,
        "nonagriculture_capital": capital * (1 - farm),
        "land": land,
        "total": every,
    }
    households = layout.sets["households"]
    received = view.payments("factor_income")[layout.at(households)]
    percent = 100 * ratio(
        received @ np.array(list(sources.values())).T, (received @ every)[:, None]
    )
    return {
        "factor_share": {name: 100 * (w @ income) / (every @ income) for name, w in parts.items()},
        "income_source": {
            f"{h}/{source}": value
            for h, row in zip(households, percent.tolist(), strict=True)
            for source, value in zip(sources, row, strict=True)
        },
    }


def _land_and_water(view: View) -> Levels:
    layout = view.layout
    crops = layout.sets["crops"]
    if not crops:
        return {}
    area = view.vector("area")
    # From the prices, so that a crop that is not grown has a yield too.
    yields = 1 / view.vector("area_intensity", 1.0)
    rents = view.total("resource_cost", 0, area[layout.codes("resource_cost", 1)])
    resources = layout.sets["resources"]
    return {
        "crop_area": by_item(layout, area, crops),
        "crop_yield": by_item(layout, yields, crops),
        "resource_income_share": by_item(layout, 100 * ratio(rents, rents.sum()), resources),
        "limit_penalty": dict(zip(layout.sets["limits"], view.array("limit_penalty"), strict=True)),
    }
