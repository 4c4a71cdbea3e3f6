"""Nutrients for each person and day."""

import numpy as np

from equisam.models.cge.results.levels import Levels, by_item, group_totals
from equisam.models.cge.results.view import View

LABELS = {"nutrients": {"label": "Diet", "unit": "a person and day"}}
TABLES = {"diets": ("Diets", ["nutrients"])}


def indicators(view: View) -> Levels:
    layout, households = view.layout, view.layout.sets["households"]

    def with_groups(values: np.ndarray) -> dict[str, float]:
        return group_totals(layout, values, households) | by_item(layout, values, households)

    contents: dict[str, np.ndarray] = {}
    for (good, nutrient), content in view.items("nutrient_content").items():
        contents.setdefault(nutrient, np.zeros(len(layout.labels)))[layout.position[good]] = content
    days = with_groups(view.vector("person_days") * view.vector("household_size"))
    goods, means = layout.codes("consumption"), {}
    parts: dict[str, float] = {}
    for nutrient, content_of in contents.items():
        eaten = with_groups(view.total("consumption", 1, content_of[goods]))
        means[nutrient] = eaten.pop("all") / days["all"]
        parts |= {f"{nutrient}/{h}": amount / days[h] for h, amount in eaten.items()}
    return {"nutrients": means | parts}
