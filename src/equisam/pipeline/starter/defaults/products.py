"""What each activity and commodity is, as far as its name says."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from pathlib import Path

import pandas as pd

from equisam.io import read_yaml
from equisam.sam.proposal.words import plain_words

_PROCESSING = (
    r"process|manufactur|mill(s|ing|ed)|refin|preserv|beverag|fabrica|transforma|foodproc"
    r"|beneficiad|industrializ|conserva?s|derivados|pasteuri"
)
_EXTRACTION = r"extrac|mining|crude"
# "Farm machinery" is no farm, but "crops and related services" are.
_SERVICES = r"(?<! e )(?<! y )(?<! et )(?<!and )(?<!related )servic"
_ABOUT_IT = rf"{_SERVICES}|restaura|machin|equipment|trade\b|chemic|feeds?\b"
_FEWEST_CODES = 5  # "oil" and "ele" are GTAP's codes only among others
_CROPS = [("cereals",), ("produce",)]
_MOSTLY = 0.8


@dataclass(frozen=True)
class Product:
    name: str
    sectors: tuple[str, ...]
    spending: tuple[str, ...] = ()
    farm: bool = False
    food: bool = False
    words: str = ""
    codes: tuple[str, ...] = ()
    processed: str = ""
    extracted: str = ""
    among_crops: bool = False
    fallback: bool = False


@cache
def catalogue() -> dict[str, Product]:
    products = {}
    for name, keys in read_yaml(Path(__file__).with_name("products.yaml")).items():
        keys |= {key: tuple(keys.get(key, "").split()) for key in ("sectors", "spending", "codes")}
        kind = keys.pop("is", "")
        products[name] = Product(name, farm="farm" in kind, food="food" in kind, **keys)
    return products


def match_products(
    sam: pd.DataFrame, roles: Mapping[str, str], descriptions: Mapping[str, str]
) -> dict[str, list[Product]]:
    """By account, the products that its name lists. One that lists none is left out."""
    found: dict[str, list[Product]] = {}
    of = {r: [a for a in roles if roles[a] == r] for r in ("activity", "commodity", "sector")}
    for role, accounts in of.items():
        shared = _shared_start(accounts) if len(accounts) > 1 else ""
        letter = role[0] if role != "sector" else ""
        bare = {
            a: [a, a.removeprefix(shared), re.sub(f"(?i)^{letter}[._ -]?", "", a)] for a in accounts
        }
        coded = {a: p for a in accounts if (p := _by_sector_code(bare[a]))}
        for account in accounts:
            if len(coded) >= _FEWEST_CODES and account in coded:
                found[account] = [coded[account]]
            elif products := _by_name(descriptions.get(account, ""), bare[account]):
                found[account] = products
    if not any(p.farm and p.spending[:1] in _CROPS for held in found.values() for p in held):
        found = {
            account: [catalogue()[p.processed] if p.among_crops else p for p in held]
            for account, held in found.items()
        }
    # An activity is what it makes, and the other way round.
    made = sam.loc[of["activity"], of["commodity"]].clip(lower=0)
    for table in (made, made.T):
        for account, row in table.iterrows():
            if account not in found and row.max() > _MOSTLY * row.sum() and row.idxmax() in found:
                found[str(account)] = found[row.idxmax()]
    return found


def _shared_start(labels: list[str]) -> str:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*labels, strict=False))
    return "".join(letters[0] for letters in alike)


def _by_sector_code(labels: list[str]) -> Product | None:
    for code in map(str.casefold, labels):
        if holders := [product for product in catalogue().values() if code in product.sectors]:
            nearest = min(holders, key=lambda product: (len(product.sectors), not product.food))
            return Product(code, (code,), nearest.spending, nearest.farm, nearest.food)
    return None


def _by_name(description: str, labels: list[str]) -> list[Product]:
    products = catalogue()
    for text in map(plain_words, [description, *labels]):
        if coded := [product for product in products.values() if text in product.codes]:
            return coded
        text = re.sub(
            r"\b(non|nao|except|excluding|excl|exceto|excepto|hors)\b(?! ?metal).*", "", text
        )
        found = [p for p in products.values() if p.words and re.search(rf"\b({p.words})", text)]
        if re.search(rf"\b({_ABOUT_IT})", text):
            found = [p for p in found if not (p.farm or p.food or "drink" in p.spending)]
        if re.search(rf"\b({_PROCESSING})", text) or any(p.food and not p.farm for p in found):
            found = [products.get(p.processed, p) for p in found]
        if re.search(rf"\b({_EXTRACTION})", text):
            found = [products.get(p.extracted, p) for p in found]
        if found := [product for product in found if not product.fallback] or found:
            return list(dict.fromkeys(found))
    return []
