"""Keys that the labels of several indicators share, in the syntax of `report.indicators`."""

from typing import Any

MONEY: dict[str, Any] = {"unit": "{units}"}  # the report puts the study's own units here
INDEX: dict[str, Any] = {"unit": "base = 1", "decimals": 2}
PERCENT: dict[str, Any] = {"unit": "percent", "show": "level"}
