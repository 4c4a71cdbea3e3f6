"""Who gets the cash."""

from equisam.errors import listing
from equisam.models.cge.blocks.instruments.shared import programmes
from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.results.levels import Levels, by_item
from equisam.models.cge.results.view import View

SPENDING = programmes
LABELS = {"transfer_received": {"label": "New transfers received", "show": "level", **MONEY}}
TABLES = {"households": ("Households", ["transfer_received"])}


def indicators(view: View) -> Levels:
    """Deflated by the CPI."""
    received = view.total("programme_transfer", 1) / view.scalar("cpi")
    return {"transfer_received": by_item(view.layout, received, view.layout.sets["households"])}


def warnings(view: View) -> list[str]:
    if view.layout.options["heads_known"]:
        return []
    each, reached = view.items("transfer_per_head"), view.items("people_reached")
    totals = view.items("transfer_total")
    unequal = [p for p, total in totals.items() if each[p] or (total and reached[p] > 1)]
    return [
        f'With no table "population" and no survey, {listing(unequal)} is split equally by '
        "household account, however many people each holds."
    ] * bool(unequal)
