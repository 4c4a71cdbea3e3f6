"""Numbers as people read them."""

import math
from collections.abc import Iterable
from functools import lru_cache
from statistics import median

MINUS = "−"
MISSING = "–"


def fixed(value: float, decimals: int) -> str:
    """`value` to a fixed number of decimals in ASCII, never as -0.0; blank if it is not finite."""
    return f"{value:z.{decimals}f}" if math.isfinite(value) else ""


def typeset(value: float, decimals: int, *, signed: bool = False) -> str:
    """As `fixed`, with thousands marks, a true minus sign, and a dash for no number."""
    if not math.isfinite(value):
        return MISSING
    text = f"{value:z,.{decimals}f}".replace("-", MINUS)
    return "+" + text if signed and value > 0 and text.strip("0.") else text


def level_decimals(values: Iterable[float]) -> int:
    """Decimals that give a typical one of `values` about four digits."""
    sizes = [abs(value) for value in values if math.isfinite(value) and abs(value) > 1e-9]
    if not sizes:
        return 1
    typical = float(f"{median(sizes):.3g}")  # so that 0.99999 counts as 1
    if typical >= 0.1:
        return 0 if typical >= 10_000 else 1 if typical >= 100 else 2 if typical >= 2 else 3
    return min(2 - math.floor(math.log10(typical)), 8)


@lru_cache(maxsize=1 << 14)  # a page's explanations repeat the same figures thousands of times
def brief(value: float, digits: int = 6) -> str:
    """A number of any size, to about `digits` significant digits."""
    if not math.isfinite(value):
        return MISSING
    if value != 0 and not 1e-4 <= abs(value) < 1e15:
        return f"{value:.1e}".replace("-", MINUS)
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = typeset(value, decimals)
    return text.rstrip("0").rstrip(".") if "." in text else text


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
