"""The tables and figures that every SIMPLE study gets."""

from typing import Any

from equisam.models.family import Calibration
from equisam.models.simple.names import ALL, BIOFUEL, CROPS, LIVESTOCK, PROCESSED_FOOD, WORLD

INDEX = "base = 100"

_INDICATORS: dict[str, dict[str, Any]] = {
    "crop_price": {"label": "World crop price", "unit": INDEX, "items": {ALL: "All crops"}},
    "crop_output": {"label": "Crop output"},
    "cropland": {"label": "Cropland"},
    "yield": {"label": "Yield", "decimals": 2},
    "land_rent": {"label": "Land rent", "unit": INDEX},
    "nonland_inputs": {"label": "Non-land inputs"},
    "crop_use": {"label": "Crop use"},
    "net_exports": {"label": "Net exports of crops", "show": "level"},
    "population": {"label": "Population"},
    "income": {"label": "Income per head", "decimals": 0},
    "food_price": {"label": "Consumer price", "unit": INDEX},
    "consumption_per_head": {"label": "Consumption per head", "unit": INDEX},
}
_BY_CROP: dict[str, dict[str, Any]] = {
    "output_by_crop": {"label": "Output by crop"},
    "area_by_crop": {"label": "Area by crop"},
}
_USES = {CROPS: "Food", LIVESTOCK: "Feed", PROCESSED_FOOD: "Processing", BIOFUEL: "Biofuel"}
_GOODS = {CROPS: "Crops", LIVESTOCK: "Livestock", PROCESSED_FOOD: "Processed food"}
_AVERAGES = (
    "World figures per head also fall when poorer regions gain people faster than richer ones."
)

# With more regions than this, a figure shows the ones that move most.
MOST_BARS = 20


def default_report(calibration: Calibration) -> dict[str, Any]:
    split = len(calibration.sets["crops"]) > 1
    indicators = _INDICATORS | (_BY_CROP if split else {})
    tables: dict[str, Any] = {
        "world": {
            "title": "The world market",
            "rows": _world_rows(calibration),
            "notes": _AVERAGES,
        },
        "supply": {"title": "Output and land", "rows": ["crop_output", "cropland", "yield"]},
        "inputs": {"title": "Farm inputs", "rows": ["land_rent", "nonland_inputs"]},
        "food": {"title": "Diets and prices", "rows": ["consumption_per_head", "food_price"]},
        "trade": {"title": "Net exports of crops, at base prices", "rows": "net_exports"},
        "drivers": {"title": "Population and income", "rows": ["population", "income"]},
    }
    if split:
        tables["crops"] = {"title": "Crops that compete for land", "rows": list(_BY_CROP)}
    headline = [
        {"indicator": "crop_price", "item": ALL, "label": "World crop price"},
        {"indicator": "crop_output", "item": WORLD, "label": "World crop output"},
        {"indicator": "cropland", "item": WORLD, "label": "World cropland"},
    ]
    by_region: dict[str, Any] = {"kind": "bars", "panels": "scenario", "optional": True}
    if len(calibration.sets["regions"]) > MOST_BARS:
        by_region["largest"] = MOST_BARS
    figures = {
        "world": {
            "title": "World price, output and cropland",
            "kind": "bars",
            "series": headline,
            "panels": "indicator",
        },
        "output": by_region | {"title": "Crop output by region", "indicator": "crop_output"},
        "cropland": by_region | {"title": "Cropland by region", "indicator": "cropland"},
    }
    return {
        "indicators": indicators,
        "findings": headline,
        "tables": tables,
        "figures": figures,
        "main_figure": "world",
    }


def _world_rows(calibration: Calibration) -> list[dict[str, Any]]:
    supply = ("crop_output", "cropland", "yield", "land_rent", "nonland_inputs")
    rows: list[dict[str, Any]] = [{"heading": "Crop price"}, {"indicator": "crop_price"}]
    rows.append({"heading": "Supply"})
    rows += [{"indicator": n, "item": WORLD, "label": _INDICATORS[n]["label"]} for n in supply]
    for name, pairs, labels in (
        ("crop_use", "uses", _USES),
        ("consumption_per_head", "foods", _GOODS),
    ):
        rows.append({"heading": _INDICATORS[name]["label"]})
        rows += [
            {"indicator": name, "item": f"{WORLD}/{use}", "label": labels[use]}
            for use in dict.fromkeys(key[1] for key in calibration.sets[pairs])
        ]
    return rows
