"""From values to places along an axis."""

import math
from collections.abc import Iterable, Sequence
from statistics import median
from typing import NamedTuple

from equisam.report.digits import brief
from equisam.report.figures.charts import Chart, Panel

Range = tuple[float, float]


class Scale(NamedTuple):
    """`low` lies at the pixel `start`, and `high` at `end`."""

    low: float
    high: float
    start: float
    end: float

    def at(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def ticks(low: float, high: float, most: float, whole: bool = False) -> dict[float, str]:
    """Round values from `low` to `high`, in about `most` steps or fewer, and their labels."""
    rough = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(next(n * power for n in (1, 2, 5, 10) if n * power >= rough * (1 - 1e-9)), whole)
    steps = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return {n * step: str(round(n * step)) if whole else brief(n * step, 9) for n in steps}


def shown_decimals(panels: Iterable[Panel]) -> int:
    largest = max((abs(v) for panel in panels for v in _finite(panel)), default=0)
    return 0 if largest >= 200 else 1 if largest >= 10 else 3 if 0 < largest < 0.02 else 2


def value_ranges(chart: Chart) -> list[Range]:
    """What each panel's axis must span."""
    panels = chart.panels
    ranges = [_value_range(panel, chart.kind) for panel in panels]
    shared = chart.share_axis
    if shared is None:
        shared = chart.axis is not None and _alike_in_size(panels)
    if shared:
        ranges = [(min(r[0] for r in ranges), max(r[1] for r in ranges))] * len(ranges)
    return [widened(*ends) for ends in ranges]


def widened(low: float, high: float) -> Range:
    pad = 0.0 if high > low else 0.05 * abs(high) or 1.0
    return low - pad, high + pad


def _finite(panel: Panel) -> list[float]:
    return [value for series in panel.series for value in series.values if math.isfinite(value)]


def _value_range(panel: Panel, kind: str) -> Range:
    values = _finite(panel)
    if kind == "stacked":
        piles = list(zip(*(series.values for series in panel.series), strict=True))
        values = [sum(v for v in pile if sign * v > 0) for pile in piles for sign in (1, -1)]
    if panel.is_change or kind != "lines" or not values:
        values.append(0.0)
    return min(values), max(values)


def _alike_in_size(panels: Sequence[Panel]) -> bool:
    """One scale helps comparison, unless it would flatten most of the panels."""
    ranges = [_value_range(panel, "lines") for panel in panels]
    whole = max(high for _, high in ranges) - min(low for low, _ in ranges)
    return median(high - low for low, high in ranges) >= whole / 6
