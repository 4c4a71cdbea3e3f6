"""Value added, income and jobs in each part of the agri-food system."""

import numpy as np

from equisam.models.cge.blocks.measures.jobs.results import workers
from equisam.models.cge.blocks.production.results import real_value_added
from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.results.levels import Levels, ratio
from equisam.models.cge.results.view import View, derived

_ITEMS = {"all": "Agri-food system", "trade": "Trade and transport"}
LABELS = {
    "agrifood_gdp": {"label": "Agri-food GDP", "items": _ITEMS, **MONEY},
    "agrifood_income": {"label": "Agri-food wages and rents", "items": _ITEMS, **MONEY},
    "agrifood_jobs": {"label": "Agri-food jobs", "items": _ITEMS},
}
TABLES = {"agrifood": ("The agri-food system", list(LABELS))}


@derived
def _serving(view: View) -> np.ndarray:
    """The share of each activity's sales that are margins on the system's goods, or its inputs."""
    layout, system = view.layout, view.layout.options["agrifood"]
    users = [a for part, members in system["parts"].items() if part != "trade" for a in members]
    margins = view.payments("margins")
    on_goods = margins[:, layout.at(system["goods"])].sum(axis=1)
    accounts = layout.at([t for t in layout.sets["margins"] if t not in layout.sets["commodities"]])
    passed_on = margins[:, accounts] @ ratio(on_goods, margins.sum(axis=1))[accounts]
    used = on_goods + passed_on + view.payments("inputs")[:, layout.at(users)].sum(axis=1)
    share = ratio(used, view.payments().sum(axis=1))
    sales = view.matrix("product_sales")
    return ratio(sales @ share, sales.sum(axis=1))


def by_part(view: View, values: np.ndarray) -> dict[str, float]:
    parts = {
        part: float((values * _serving(view) if part == "trade" else values)[at].sum())
        for part, members in view.layout.options["agrifood"]["parts"].items()
        if len(at := view.layout.at(members))
    }
    return {"all": sum(parts.values()), **parts}


def indicators(view: View) -> Levels:
    paid = view.payments()[view.layout.at(view.layout.groups["factors"])].sum(axis=0)
    levels = {
        "agrifood_gdp": by_part(view, real_value_added(view)),
        "agrifood_income": by_part(view, paid / view.scalar("cpi")),
    }
    if "jobs" in view.layout.options:
        levels["agrifood_jobs"] = by_part(view, workers(view).sum(axis=0))
    return levels
