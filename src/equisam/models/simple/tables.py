"""The user's tables for SIMPLE: what each may hold, and the shares that must add to one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from equisam.errors import InputError, suggest
from equisam.models.entries import (
    ANY,
    INNER_SHARE,
    NOT_NEGATIVE,
    POSITIVE,
    POSITIVE_SHARE,
    SHARE,
    Allowed,
    Entries,
)
from equisam.models.family import StudyData
from equisam.models.simple.names import ALL, COST_SHARES, CROPS, DRIVERS, GOODS, USE_SHARES, WORLD
from equisam.models.simple.settings import Settings

# Shares this close to adding up are taken as rounded, and scaled; beyond it they are a mistake.
ROUNDING = 1e-3

_BY_REGION_OR_CROP = {
    "land_cost_share": INNER_SHARE,
    "demand_share": SHARE,
    **dict.fromkeys(USE_SHARES.values(), SHARE),
}
_REGION_ITEMS = {
    "population": POSITIVE,
    "income": POSITIVE,
    "crop_output": NOT_NEGATIVE,
    "cropland": NOT_NEGATIVE,
    **dict.fromkeys(COST_SHARES.values(), POSITIVE_SHARE),
    **_BY_REGION_OR_CROP,
}
_CROP_ITEMS = {"output_share": SHARE, "area_share": SHARE, **_BY_REGION_OR_CROP}
_REGIONAL_ELASTICITIES = ("land_supply", "nonland_supply", "land_transformation")
_ELASTICITY_ITEMS = {
    **dict.fromkeys(_REGIONAL_ELASTICITIES, NOT_NEGATIVE),
    **dict.fromkeys(("input_substitution", "crop_substitution"), NOT_NEGATIVE),
    **dict.fromkeys(("income_intercept", "income_slope", "price_intercept", "price_slope"), ANY),
}
_GROWTH_RATE = Allowed("above -100 and at most 100 (percent a year)", -100, 100, (-100,))


@dataclass
class Tables:
    regions: list[str]
    crops: list[str]
    by_region: Entries
    by_crop: Entries | None
    elasticities: Entries
    growth: Entries | None
    notes: list[str] = field(default_factory=list)

    def of_crop(self, item: str, region: str, crop: str) -> float:
        """A crop's own figure where it has one, else its region's."""
        own = self.by_crop.get(item, region, crop) if self.by_crop else None
        return self.by_region(item, region) if own is None else own

    def whole(self, shares: Mapping[str, float], what: str, item: str) -> dict[str, float]:
        """`shares`, which must add to one; `item` is one of them, to tell which files hold them."""
        total = sum(shares.values())
        tables = (self.by_region, self.by_crop)
        if round(abs(total - 1), 12) > ROUNDING:
            files = " and ".join(t.file for t in tables if t and item in t.items())
            raise InputError(f"{files}: {what} add to {total:.6g}. They must add to 1.")
        if abs(total - 1) > 1e-9:
            self.notes.append(f"{what} add to {total:.9g}, and were scaled to add to 1.")
        return {name: share / total for name, share in shares.items()}


def read_tables(data: StudyData, settings: Settings) -> Tables:
    data.table("regions", ["region", "item"])
    by_region = Entries(data, "regions", ["region"], _REGION_ITEMS)
    regions = by_region.labels("region")
    if not regions:
        raise InputError(f"{by_region.file}: no row names a region. Fill in the column region.")
    if WORLD in regions and len(regions) > 1:
        raise InputError(
            f'{by_region.file}: "{WORLD}" is the name of the sum of the regions. Remove its rows, '
            "or rename it."
        )
    _check_groups(settings, regions)

    elasticities = Entries(data, "elasticities", ["region", "good"], _ELASTICITY_ITEMS)
    elasticities.require_known("good", GOODS)
    for item in _REGIONAL_ELASTICITIES:
        elasticities.require_known("good", (), item)

    by_crop = growth = None
    crops = [CROPS]
    if settings.split_crops and "crops" in data.tables:
        by_crop = Entries(data, "crops", ["region", "crop"], _CROP_ITEMS)
        crops = by_crop.labels("crop", "output_share")
        if not crops or ALL in crops:
            raise InputError(
                f'{by_crop.file}: give each crop an output_share, and a name other than "{ALL}".'
            )
        by_crop.require_known("crop", crops)
    if "growth" in data.tables:
        growth = Entries(data, "growth", ["region"], dict.fromkeys(DRIVERS, _GROWTH_RATE))
    for table in (elasticities, by_crop, growth):
        if table:
            table.require_known("region", regions)
    return Tables(regions, crops, by_region, by_crop, elasticities, growth)


def _check_groups(settings: Settings, regions: list[str]) -> None:
    for group, members in settings.groups.items():
        where = f"model.groups.{group}"
        if group in (*regions, WORLD, ALL):
            raise InputError(f'{where}: the name "{group}" is already in use. Choose another.')
        for member in members:
            if member not in regions:
                raise InputError(f'{where}: unknown region "{member}". {suggest(member, regions)}')
