"""Groups of accounts, and names for tables, where labels, descriptions and land make them plain."""

import re
from collections import Counter
from collections.abc import Mapping

import pandas as pd

from equisam.pipeline.starter.defaults.products import Product
from equisam.sam.proposal.words import plain_words
from equisam.sam.roles import FACTORS

# group -> (words that put a household in, words that keep it out)
_HOUSEHOLDS = {"rural": (r"rur\w*|r", r"non|urb\w*"), "urban": (r"urb\w*|u", r"non|rur\w*")}
_FARM_RENT = 0.05  # of value added: building plots earn less


def propose_groups(
    sam: pd.DataFrame,
    roles: Mapping[str, str],
    descriptions: Mapping[str, str],
    products: Mapping[str, list[Product]],
) -> dict[str, list[str]]:
    """Those of agriculture, food, rural and urban that have members."""

    def of(*wanted: str) -> list[str]:
        return [account for account, role in roles.items() if role in wanted]

    makers = of("activity", "sector")
    named = [a for a in makers if a in products and all(p.farm for p in products[a])]
    unnamed = [a for a in _land_users(sam, makers, of("land"), of(*FACTORS)) if a not in products]
    grown = sam.loc[unnamed].sum() > sam.loc[makers].abs().sum() / 2
    eaten = sam[of("household")].sum(axis=1) > 0

    def is_food(good: str) -> bool:
        if good not in products:
            return bool(eaten[good] and (good in unnamed or (good not in makers and grown[good])))
        edible = [p.food for p in products[good] if not (p.farm or "drink" in p.spending)]
        return any(p.food for p in products[good]) and all(edible)

    groups = {
        "agriculture": [a for a in makers if a in named or a in unnamed],
        "food": list(filter(is_food, of("commodity", "sector"))),
    }
    for name, (wanted, unwanted) in _HOUSEHOLDS.items():
        words = {h: _words(h, descriptions) for h in of("household")}
        groups[name] = [h for h in words if _has(wanted, words[h]) and not _has(unwanted, words[h])]
    return {name: members for name, members in groups.items() if members}


def display_names(descriptions: Mapping[str, str]) -> dict[str, str]:
    """Descriptions without a heading that several share, as in "Activities - Maize"."""
    parts = {a: re.split(r"\s+[-–]\s+|:\s+", text, maxsplit=1) for a, text in descriptions.items()}
    headings = Counter(part[0] for part in parts.values() if len(part) == 2)
    names = {a: p[-1] if headings[p[0]] > 1 else descriptions[a] for a, p in parts.items()}
    return {account: name for account, name in names.items() if name and name != account}


def _words(household: str, descriptions: Mapping[str, str]) -> list[str]:
    """The description's words or, with none, the label's, with and without its prefix."""
    if described := plain_words(descriptions.get(household, "")):
        return described.split()
    label = plain_words(household)
    return [*label.split(), *re.sub("^h+d?", "", label).split()[:1]]


def _has(pattern: str, words: list[str]) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def _land_users(
    sam: pd.DataFrame, makers: list[str], land: list[str], factors: list[str]
) -> list[str]:
    """Where most of the economy pays for land it includes building plots, and says nothing."""
    rent, added = sam.loc[land, makers].sum(), sam.loc[factors, makers].sum()
    if added[rent > 0].sum() > added.sum() / 2 and (rent > 0).mean() > 0.5:
        return []
    return list(rent.index[rent > _FARM_RENT * added.abs()])
