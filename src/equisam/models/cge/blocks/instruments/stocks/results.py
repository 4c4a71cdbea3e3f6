"""What the government buys and holds."""

from equisam.errors import listing
from equisam.models.cge.blocks.instruments.shared import programmes
from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View

SPENDING = programmes
LABELS = {
    "public_purchases": {"label": "Public purchases less sales", "show": "level", **MONEY},
    "public_stock": {"label": "Public stock at the end of the year", "show": "level", **MONEY},
}
TABLES = {"stocks": ("Public stocks, at base prices", list(LABELS))}


def indicators(view: View) -> Levels:
    sold = view.items("public_sale")
    return {
        "public_purchases": {c: v - sold[c] for c, v in view.items("stock_intake").items()},
        "public_stock": view.items("closing_stock"),
    }


def warnings(view: View) -> list[str]:
    supply, notes = view.items("base_supply"), []
    if short := [c for c, left in view.items("closing_stock").items() if left < -1e-9 * supply[c]]:
        notes.append(
            f"The government sells more {listing(short)} than it holds. Sell less, or give its "
            'opening stock in the table "public_stocks".'
        )
    if view.scalar("storage_cost") and not view.layout.options["storage_services"]:
        notes.append("storage_cost has no effect without `model.public_stocks.storage_service`.")
    return notes
