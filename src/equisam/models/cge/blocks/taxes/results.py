"""The taxes' lines in the budget, and a warning on who pays a new direct tax."""

from collections.abc import Mapping
from typing import Any

from equisam.errors import listing
from equisam.models.cge.results.view import View


def _revenue(options: Mapping[str, Any]) -> dict[str, str]:
    labels = {
        "income_tax": "Direct taxes",
        "activity_tax": "Activity taxes",
        "value_added_tax": "Taxes on value added",
        "factor_tax": "Taxes on the use of factors",
        "sales_tax": "Sales taxes",
        "purchase_tax": "Taxes on final purchases",
        "import_tax": "Import tariffs",
        "export_tax": "Export taxes",
    }
    return {kind: label for kind, label in labels.items() if kind not in options["taxes"]["absent"]}


REVENUE = _revenue


def warnings(view: View) -> list[str]:
    newly = (view.vector("direct_tax_rate") != 0) & (view.built.vector("direct_tax_rate") == 0)
    layout = view.layout
    if taxed := [f for f in layout.groups["factors"] if newly[layout.position[f]]]:
        return [
            f"The direct tax also falls on {listing(taxed)}, before that income reaches its "
            "owners. For a tax on households alone, give the shock `items: households`."
        ]
    return []
