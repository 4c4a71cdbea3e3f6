"""The activities of each part of the system, and the goods that it trades."""

from equisam.errors import InputError
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear

PARTS = ("farming", "processing", "trade", "food_service")


def wanted(base: BaseYear) -> bool:
    return base.settings.agrifood is not None


def calibrate(base: BaseYear, out: Calibration) -> None:
    accounts, settings = base.accounts, base.settings.agrifood
    part_of: dict[str, str] = {}
    for part in PARTS:
        for a in accounts.expand(getattr(settings, part), f"agrifood.{part}", accounts.activities):
            if part_of.setdefault(a, part) != part:
                raise InputError(f'model.agrifood: "{a}" is in {part_of[a]} and {part}. Keep one.')
    surplus: dict[str, float] = {}
    for (a, c), value in base.sales.items():
        within = part_of.get(a) in ("farming", "processing")
        surplus[c] = surplus.get(c, 0.0) + (value if within else -value)
    goods = accounts.expand(settings.goods, "agrifood.goods", accounts.commodities)
    goods = goods or [c for c, value in surplus.items() if value > 0]
    out.options["agrifood"] = {
        "parts": {
            part: [a for a, t in base.technologies.items() if part_of.get(t.parent) == part]
            for part in PARTS
        },
        "goods": goods + [base.export_accounts[c] for c in goods if c in base.export_accounts],
    }
