"""Each quota's premium and rent, and who gets it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from equisam.models.cge.blocks.instruments.shared import in_words
from equisam.models.cge.results.labels import MONEY, PERCENT
from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View

LABELS = {
    "quota_premium": {"label": "Tariff or export tax with a quota's effect", **PERCENT},
    "quota_rent": {"label": "Quota rent", "show": "level", **MONEY},
    "rent_received": {"label": "Quota rent received", "show": "level", **MONEY},
}
TABLES = {"quotas": ("Quotas and their rents", list(LABELS))}
_MOST_RENT_OF_A_BAN = 0.01  # of the trade in the base


def _revenue(options: Mapping[str, Any]) -> dict[str, str]:
    words = {"rent": "quota, rent", "duty": "quota, duty beyond it"}
    return {f"{q}_{k}": f"{in_words(q)} {w}" for q in options["quotas"] for k, w in words.items()}


REVENUE = _revenue


def indicators(view: View) -> Levels:
    """Deflated by the CPI. No tariff has the effect of a ban on imports, so that has no premium."""
    cpi, wedges, sizes = view.scalar("cpi"), view.items("quota_wedge"), view.items("quota")
    premiums, beyond = {}, view.items("over_quota")
    for q, quota in view.layout.options["quotas"].items():
        premium = np.expm1(wedges[q]) if quota["flow"] == "imports" else -np.expm1(-wedges[q])
        banned = quota["flow"] == "imports" and not sizes[q] and not beyond.get(q)
        premiums[q] = np.nan if banned else 100 * premium
    received: dict[str, float] = {}
    for q, who in view.items("quota_rent_share"):
        received[who] = received.get(who, 0.0) + view.paid(f"{q}_rent", to=who) / cpi
    return {
        "quota_premium": premiums,
        "quota_rent": {q: view.paid(f"{q}_rent") / cpi for q in premiums},
        "rent_received": received,
    }


def warnings(view: View) -> list[str]:
    notes, unset = [], view.built.items("quota")
    wedges, volumes = view.items("quota_wedge"), view.items("quota_volume")
    for q, size in view.items("quota").items():
        quota = view.layout.options["quotas"][q]
        if size != unset[q] and wedges[q] < 1e-10 and volumes[q] < size * (1 - 1e-8):
            notes.append(
                f'The quota "{q}" does not bind: it allows {size:.3g} times the base year\'s '
                f"{quota['flow']}, which come to {volumes[q]:.3g} times. Give its size with `set`."
            )
        traded = view.built.vector(quota["flow"])[view.layout.at(quota["goods"])].sum()
        if not size and view.paid(f"{q}_rent") / view.scalar("cpi") > _MOST_RENT_OF_A_BAN * traded:
            notes.append(
                f'The ban "{q}" still earns a rent, since at so low an elasticity buyers pay '
                "almost any price for the last unit. Raise it, or list perfect substitutes."
            )
    return notes
