"""Imports and exports at base world prices, in foreign currency if the study gives the rate."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.results.levels import Levels, by_item
from equisam.models.cge.results.view import View, derived


def _labels(options: Mapping[str, Any]) -> dict[str, Any]:
    currency = {"unit": "foreign currency"} if options.get("foreign_currency") else MONEY
    return {
        "trade": {"label": "Trade at base prices", **currency},
        "imports": {"label": "Imports", **currency},
        "exports": {"label": "Exports", **currency},
    }


LABELS = _labels


@derived
def trade_volumes(view: View) -> tuple[np.ndarray, np.ndarray]:
    """Imports and exports, with re-exports."""
    passing = view.vector("re_exports")
    exports = view.vector("exports") * view.vector("base_border_price")
    return view.vector("imports") + passing, exports + passing


def indicators(view: View) -> Levels:
    layout = view.layout
    if not layout.role("rest_of_world"):
        return {}
    imports, exports = (v / view.scalar("base_exchange_rate") for v in trade_volumes(view))
    goods = layout.groups["commodities"]
    groups = dict(layout.options["reported_trade"])
    if groups:
        named = {c for members in groups.values() for c in members}
        groups["other"] = [c for c in goods if c not in named]
    totals: dict[str, float] = {}
    for name, members in (groups | {"total": goods}).items():
        bought, sold = (volume[layout.at(members)].sum() for volume in (imports, exports))
        totals |= {
            f"{name}_net_imports": bought - sold,
            f"{name}_imports": bought,
            f"{name}_exports": sold,
        }
    return {
        "trade": totals,
        "imports": by_item(layout, imports, layout.items("world_import_price")),
        "exports": by_item(layout, exports, layout.items("exports")),
    }
