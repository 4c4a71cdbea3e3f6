"""Tables that are often taken for a SAM, so that a refusal can say what they are."""

import re
from collections.abc import Iterable

from equisam.errors import InputError
from equisam.io.cells.numbers import Cell

NATIONAL_ACCOUNTS = (
    "To build a SAM from an input-output table or from supply and use tables, run `equisam init "
    "DIR --national-accounts FILE`."
)
_VALUE_ADDED = re.compile(
    r"value.added|compensation of|operating surplus|\bwages|valeur ajout|r[ée]mun[ée]ra|valor "
    r"(a[gñd]|acres)|wertschöpfung|增加值|付加価値|^(valu|va|gva|b\.?1g|d\.?1)$",
    re.IGNORECASE,
)
_FINAL_USE = re.compile(
    r"\bfinal|finale?s?$|capital form|forma\w+ brut|endnachfrage|最终|最終|^(hfce|gfcf|fd|p\.?3)$",
    re.IGNORECASE,
)
_VALUATION = re.compile(
    r"(basic|purchasers?.?) price|prix (de base|d.acquisition)|pre[cç]i?os? (b[áa]sico|de co)",
    re.IGNORECASE,
)


class NotASamError(InputError):
    """A table of another kind. Unlike a SAM with a fault, it need not stop the search."""


def has_input_output_words(cells: Iterable[Cell]) -> bool:
    """Whether labels speak of two of value added, final use and the prices of a supply table."""
    texts = {cell.strip()[:200] for cell in cells if isinstance(cell, str) and not cell.isdigit()}
    return sum(any(map(kind.search, texts)) for kind in (_VALUE_ADDED, _FINAL_USE, _VALUATION)) > 1
