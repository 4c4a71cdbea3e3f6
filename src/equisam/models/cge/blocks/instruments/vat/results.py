"""What the VAT raises on each good, and a warning on a rate that does not apply."""

from equisam.errors import listing
from equisam.models.cge.results.labels import MONEY, PERCENT
from equisam.models.cge.results.levels import Levels, by_item
from equisam.models.cge.results.view import View

REVENUE = {"vat": "VAT"}
LABELS = {
    "vat_rate": {"label": "Standard rate of VAT", "decimals": 2, **PERCENT},
    "vat_revenue": {"label": "VAT collected", "show": "level", **MONEY},
}
TABLES = {"vat": ("Value-added tax", ["vat_rate", "vat_revenue"])}


def indicators(view: View) -> Levels:
    """Deflated by the CPI."""
    layout, goods = view.layout, view.layout.items("vat_exempt")
    collected = by_item(layout, view.payments("vat").sum(axis=0) / view.scalar("cpi"), goods)
    return {
        "vat_rate": {"all": 100 * view.scalar("vat_standard_rate")},
        "vat_revenue": collected | {"all": sum(collected.values())},
    }


def warnings(view: View) -> list[str]:
    before, special = view.built.items("vat_special_rate"), view.items("vat_special")
    rates, notes = view.items("vat_special_rate"), []
    if idle := [c for c, rate in rates.items() if rate != before[c] and not special[c]]:
        notes.append(
            f"The vat_special_rate of {listing(idle)} has no effect. Set vat_special to 1 for it."
        )
    if view.scalar("vat_standard_rate") < 0:
        notes.append("The standard rate of VAT is negative.")
    return notes
