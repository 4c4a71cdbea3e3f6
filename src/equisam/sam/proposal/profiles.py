"""Who may pay whom: the shares of its receipts and payments that each kind of account has.

A kind is what flows can tell apart. Most kinds are roles; "factor" and "indirect_tax" stand for
several; and the last six are layouts that some publishers use and that the model does not need.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np


class Share(NamedTuple):
    """The range of a group of partners' share, and the cost of having none of a wanted share."""

    least: float = 0.0
    most: float = 1.0
    lack: float = 0.5


def _up_to(most: float) -> Share:
    return Share(most=most)


_GOODS = "commodity sector"
_BOUGHT = f"{_GOODS} activity basket"
_MAKERS = "activity sector value_added"
_PRIVATE = "household enterprise nonprofit"
_BUYERS = "household nonprofit government rest_of_world savings_investment margin subsidy basket"
_TAXES = "direct_tax indirect_tax"
_SAVED = "savings_investment depreciation"

# For each kind, its receipts and then its payments: the partners that may have any share, and the
# ranges of particular groups. A partner that is named nowhere should have none.
_Side = tuple[str, dict[str, Share]]
PROFILES: dict[str, tuple[_Side, _Side]] = {
    "activity": (
        (
            "household rest_of_world",
            {"commodity supply": Share(0.002, lack=0.2), "government subsidy": _up_to(0.2)},
        ),
        (
            "commodity",
            {
                "factor value_added": Share(1e-6, lack=0.35),
                "factor value_added indirect_tax": Share(0.02, lack=0.15),
                "government margin basket": _up_to(0.15),
                "rest_of_world": _up_to(0.3),
            },
        ),
    ),
    "commodity": (
        ("commodity", {f"activity {_BUYERS}": Share(1e-4), "enterprise": _up_to(0.05)}),
        (
            "margin indirect_tax",
            {
                "activity supply rest_of_world": Share(0.05),
                "government": _up_to(0.2),
                "commodity": _up_to(0.3),
            },
        ),
    ),
    "sector": (
        (f"sector {_BUYERS}", {"enterprise": _up_to(0.05)}),
        (
            "sector rest_of_world margin indirect_tax",
            {
                "factor value_added": Share(0.005, lack=0.25),
                "factor": Share(0.15, lack=0.06),
                "government": _up_to(0.15),
            },
        ),
    ),
    "margin": ((f"{_GOODS} supply activity", {}), (_GOODS, {})),
    "factor": (
        ("", {_MAKERS: Share(0.7), "rest_of_world government household": _up_to(0.25)}),
        (
            f"government rest_of_world {_SAVED}",
            {f"{_PRIVATE} regional_household": Share(0.3, lack=0.35), _TAXES: _up_to(0.4)},
        ),
    ),
    "household": (
        (
            "government rest_of_world subsidy",
            {
                "factor enterprise regional_household": Share(0.2),
                "factor regional_household": Share(0.05, lack=0.15),
                "household nonprofit": _up_to(0.25),
                "savings_investment": _up_to(0.15),
            },
        ),
        (
            "",
            {
                f"{_TAXES} government {_SAVED}": Share(1e-4, lack=0.15),
                _BOUGHT: Share(0.3),
                "activity": _up_to(0.6),
                f"{_PRIVATE} rest_of_world": _up_to(0.3),
                "indirect_tax": _up_to(0.15),
                "factor": _up_to(0.03),
            },
        ),
    ),
    "enterprise": (
        (f"{_PRIVATE} government rest_of_world", {"factor": Share(0.1)}),
        ("direct_tax government", {f"{_PRIVATE} rest_of_world {_SAVED}": Share(0.05, lack=0.3)}),
    ),
    "government": (
        (
            f"{_PRIVATE} rest_of_world regional_household government",
            {
                f"{_TAXES} {_MAKERS} commodity": Share(0.1, lack=0.15),
                "factor": _up_to(0.6),
                f"{_MAKERS} commodity": _up_to(0.6),
                "savings_investment": _up_to(0.4),
            },
        ),
        (
            f"{_PRIVATE} rest_of_world savings_investment subsidy government",
            {_BOUGHT: Share(0.15), "factor indirect_tax depreciation": _up_to(0.1)},
        ),
    ),
    "rest_of_world": (
        (
            "factor enterprise government savings_investment",
            {f"{_GOODS} activity supply": Share(0.4), "household nonprofit": _up_to(0.25)},
        ),
        (
            f"{_PRIVATE} government savings_investment",
            {_BOUGHT: Share(0.25, lack=0.3), f"factor {_TAXES}": _up_to(0.15)},
        ),
    ),
    "savings_investment": (
        (
            f"{_PRIVATE} government rest_of_world regional_household {_SAVED}",
            {"factor": _up_to(0.5)},
        ),
        (
            "savings_investment",
            {
                f"{_GOODS} basket": Share(0.4),
                "rest_of_world government": _up_to(0.3),
                "indirect_tax household": _up_to(0.15),
            },
        ),
    ),
    "direct_tax": (
        (f"{_PRIVATE} factor", {"rest_of_world government": _up_to(0.2)}),
        ("government regional_household", {}),
    ),
    "indirect_tax": (
        (f"{_MAKERS} commodity supply {_BUYERS}", {}),
        ("government regional_household", {}),
    ),
    "subsidy": (("government", {}), (f"household activity {_GOODS}", {})),
    # Spends what households and government give it.
    "nonprofit": (
        ("household enterprise government rest_of_world", {"factor": _up_to(0.2)}),
        (f"household direct_tax government {_SAVED}", {_BOUGHT: Share(0.5)}),
    ),
    # Buys goods for others: changes in stocks, public investment, a category of consumption.
    "basket": (
        (f"{_BUYERS}", {"activity": _up_to(0.1)}),
        ("indirect_tax", {f"{_GOODS} basket": Share(0.5), "rest_of_world": _up_to(0.2)}),
    ),
    # The home or the imported part of one commodity.
    "supply": (("commodity", {}), ("indirect_tax margin", {"activity rest_of_world": Share(0.3)})),
    # Stands between activities and factors.
    "value_added": (("activity sector", {}), ("indirect_tax", {"factor": Share(0.2)})),
    "depreciation": ((f"factor {_PRIVATE} government", {}), ("savings_investment", {})),
    # Collects all income and taxes, and shares them among households, government and savings.
    "regional_household": (
        ("rest_of_world", {"factor": Share(0.4), _TAXES: Share(0.01)}),
        ("savings_investment", {"household": Share(0.3), "government": Share(0.02)}),
    ),
}
# Of receipts and payments together. An account that deals only with industries is like one.
_BEYOND_PRODUCTION = f"{_PRIVATE} {_TAXES} factor government savings_investment regional_household"
_DEALINGS = {"government": Share(0.05, lack=0.8), "rest_of_world": Share(1e-4, lack=0.3)}

KINDS = tuple(PROFILES)
PRODUCTION = ("activity", "commodity", "sector", "supply", "value_added")

# What a rare kind must save in misfit. Some ask so little that they would stand in for anything.
RARITY = {
    "indirect_tax": 0.05,
    "margin": 0.15,
    "subsidy": 0.3,
    "nonprofit": 0.3,
    "basket": 0.05,
    "supply": 0.02,
    "value_added": 0.05,
    "depreciation": 0.1,
    "regional_household": 0.2,
}
# The cost of an economy with no account of a kind, and of each account beyond the first.
ABSENCE = {
    "factor": 1.0,
    "household": 1.0,
    "government": 0.3,
    "savings_investment": 0.3,
    "rest_of_world": 0.15,
    "supply": -0.5,
    "value_added": -0.8,
    "basket": -0.05,
}
REPETITION = {"government": 0.4, "savings_investment": 0.4, "rest_of_world": 0.4}


def by_kind(values: dict[str, float]) -> np.ndarray:
    return np.array([values.get(kind, 0.0) for kind in KINDS])


def among(*kinds: str) -> np.ndarray:
    return np.isin(KINDS, kinds)


@dataclass(frozen=True)
class Ranges:
    """Every range of every profile, as arrays with an entry for each range."""

    owner: np.ndarray  # the kind that has it
    side: np.ndarray  # 0 for receipts, 1 for payments, 2 for both
    partners: np.ndarray  # by range and kind
    least: np.ndarray
    most: np.ndarray
    lack: np.ndarray


@cache
def ranges() -> Ranges:
    lines = []
    for owner, sides in enumerate(PROFILES.values()):
        for side, (free, limited) in enumerate(sides):
            unnamed = ~among(*" ".join([free, *limited]).split())
            lines.append((owner, side, unnamed, *_up_to(0.0)))
            lines += [(owner, side, among(*g.split()), *share) for g, share in limited.items()]
    for kind, share in _DEALINGS.items():
        lines.append((KINDS.index(kind), 2, among(*_BEYOND_PRODUCTION.split()), *share))
    return Ranges(*map(np.array, zip(*lines, strict=True)))
