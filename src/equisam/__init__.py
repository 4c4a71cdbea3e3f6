"""From national accounts to policy tables: SAM balancing, equilibrium models, an audit trail.

In a notebook or a script, start with `from_sam` or `load`.
"""

from typing import TYPE_CHECKING

from equisam.lazy import exports

if TYPE_CHECKING:
    from equisam.interactive.economy import Economy
    from equisam.interactive.opening import from_sam, load
    from equisam.interactive.result import Result

__version__ = "0.2.0"
__all__ = ["Economy", "Result", "from_sam", "load"]

__getattr__ = exports(
    __name__,
    {
        "Economy": "interactive.economy",
        "Result": "interactive.result",
        "from_sam": "interactive.opening",
        "load": "interactive.opening",
    },
)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
