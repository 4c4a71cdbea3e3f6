"""Output, value added, producer prices and the use of inputs."""

import numpy as np

from equisam.models.cge.results.labels import INDEX, MONEY
from equisam.models.cge.results.levels import Levels, by_item, group_totals
from equisam.models.cge.results.view import View, derived

LABELS = {
    "output": {"label": "Real output", **MONEY},
    "value_added": {"label": "Real value added at factor cost", **MONEY},
    "growth_rate": {
        "label": "Growth of real value added since the base year",
        "unit": "percent a year",
        "show": "level",
    },
    "producer_price": {"label": "Producer prices", **INDEX},
    "input_use": {"label": "Inputs of the activities with declared nests", **MONEY},
}
TABLES = {"inputs": ("Intermediate inputs", ["input_use"])}


@derived
def _added_per_unit(view: View) -> np.ndarray:
    layout, inputs = view.layout, view.total("input_coefficient", 1)
    per_unit = view.vector("value_added_coefficient") + view.total("loss_share", 1)
    # What a technique adds at base prices is its parent's, not the dearer factors that it takes.
    techniques, parents = (
        layout.at(side)
        for side in (layout.options["techniques"], layout.options["techniques"].values())
    )
    per_unit[techniques] = per_unit[parents] + inputs[parents] - inputs[techniques]
    return per_unit


@derived
def real_value_added(view: View) -> np.ndarray:
    """By account, at base prices."""
    output = view.vector("activity_output")
    added = output * _added_per_unit(view)
    # Where inputs can replace factors, value added is what output leaves of them.
    if len(nested := view.layout.at(view.layout.options["nests"])):
        saved = view.total("input_coefficient", 1) * output - view.total("input_use", 1)
        added[nested] += saved[nested]
    return added


def indicators(view: View) -> Levels:
    layout, output = view.layout, view.vector("activity_output")
    activities = layout.sets["activities"]
    value_added = group_totals(layout, real_value_added(view), activities)
    levels = {"output": by_item(layout, output, activities), "value_added": value_added}
    if years := view.scalar("years_passed"):
        base_output = np.array(view.vector("base_output"))
        base_output[layout.at(layout.options["techniques"])] = 0
        first = group_totals(layout, base_output * _added_per_unit(view), activities)
        levels["growth_rate"] = {
            name: 100 * (max(value / first[name], 0) ** (1 / years) - 1)
            for name, value in value_added.items()
            if first[name] > 0
        }
    levels["producer_price"] = view.items("producer_price")
    if used := list(dict.fromkeys(layout.items("input_use"))):
        levels["input_use"] = by_item(layout, view.total("input_use", 0), used)
    return levels
