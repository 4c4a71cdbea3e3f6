"""The code and name of a product or an industry, and the pairing of two lists of them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from equisam.io.accounts.words import plain

_CODE = r"(?=\S*\d)(?!\S*[a-z]{4})\S{1,24}|[A-Z]{1,2}(?:[-_–][A-Z])?|[A-Z]+(?:[_-][A-Z]+)+"
_LEADING = re.compile(r"((?=\S*\d)(?!\S*[a-z]{3})\S{1,12}?)[\s.:)–-]*\s(.*[^\W\d]{3}.*)")
_TRAILING = re.compile(r"(.+?)\s*\[(\S{1,12})\]")
_ENOUGH = 0.7  # of the shorter list: with fewer in common, two lists are not labelled alike


class Label(NamedTuple):
    code: str
    name: str

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()


def is_code(text: str) -> bool:
    return bool(re.fullmatch(_CODE, text))


def label(cells: Sequence[str]) -> Label:
    """The first code among the cells, and their words."""
    in_words = any(cell != cell.upper() for cell in cells)
    codes = [c for c in cells if is_code(c) or (in_words and re.fullmatch("[A-Z]{3,5}", c))]
    words = [cell for cell in cells if cell and cell not in codes]
    if codes and len(words) > 1:
        words = [word for word in words if not (word[0].isdigit() or "_" in word)] or words
    # A second column may repeat or shorten the first.
    words = [w for i, w in enumerate(words) if not any(w in v for v in words[:i])]
    words = [w for w in words if not any(w != v and w in v for v in words)]
    name = " ".join(words)
    if codes:
        return Label(codes[0], name)
    if found := _LEADING.fullmatch(name):
        return Label(found[1], found[2])
    if found := _TRAILING.fullmatch(name):
        return Label(found[2], found[1])
    return Label("", name)


@lru_cache(maxsize=8192)
def code_key(code: str) -> str:
    return re.sub(r"^(cpa|ttl)_", "", code.casefold()).lstrip("0")


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    words = [word for word in plain(name).split() if word != "and"]
    return "".join(words + re.findall(r"\d+", name))


_KEYS: list[Callable[[Label], str]] = [
    lambda label: f"{code_key(label.code)} {name_key(label.name)}".strip(),
    lambda label: name_key(label.name),
    lambda label: code_key(label.code),
]


def match(own: Sequence[Label], known: Sequence[Label]) -> list[int | None] | None:
    """For each of `own`, its place in `known`; None if the two are not labelled alike."""
    places: list[int | None] = [None] * len(own)
    for key in _KEYS:
        keys = [key(label) for label in known]
        counts, taken = Counter(keys), set(places)
        free = {k: i for i, k in enumerate(keys) if k and counts[k] == 1 and i not in taken}
        places = [
            free.pop(key(label), None) if place is None else place
            for label, place in zip(own, places, strict=True)
        ]
    found = sum(place is not None for place in places)
    return places if found >= max(_ENOUGH * min(len(own), len(known)), 1) else None


def pair(products: Sequence[Label], industries: Sequence[Label]) -> list[int | None] | None:
    """For each product, the industry whose principal product it is, in a square table."""

    def numbered(labels: Sequence[Label]) -> list[Label]:
        return [Label(re.sub(r"^\D+(?=\d)", "", code), "") for code, _ in labels]

    found = [match(products, industries), match(numbered(products), numbered(industries))]
    whole = [places for places in found if places and None not in places]
    if whole or len(products) != len(industries):
        return next(iter(whole), found[0])
    return list(range(len(products)))
