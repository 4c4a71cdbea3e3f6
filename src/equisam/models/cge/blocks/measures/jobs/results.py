"""Labour at work, added up by sector and by skill."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from equisam.models.cge.results.levels import Levels, by_item, group_totals
from equisam.models.cge.results.view import View, derived


def _labels(options: Mapping[str, Any]) -> dict[str, Any]:
    unit = {} if options["jobs"]["counted"] else {"unit": "at base pay"}
    return {
        "jobs": {"label": "Jobs", **unit},
        "jobs_by_skill": {"label": "Jobs by sector and skill", **unit},
    }


LABELS = _labels
TABLES = {"jobs": ("Jobs", ["jobs"]), "skills": ("Jobs by sector and skill", ["jobs_by_skill"])}


@derived
def workers(view: View) -> np.ndarray:
    """Skills by accounts."""
    layout = view.layout
    return view.matrix("factor_at_work")[layout.at(layout.options["jobs"]["skills"])]


def indicators(view: View) -> Levels:
    layout = view.layout
    skills, activities = layout.options["jobs"]["skills"], layout.sets["activities"]

    def by_sector(jobs: np.ndarray) -> dict[str, float]:
        return group_totals(layout, jobs, activities) | by_item(layout, jobs, activities)

    each = dict(zip(skills, map(by_sector, workers(view)), strict=True))
    sectors = by_sector(workers(view).sum(axis=0))
    total = {"all": sectors.pop("all")}
    return {
        "jobs": total | {f: each[f]["all"] for f in skills} | sectors,
        "jobs_by_skill": {f"{a}/{f}": each[f][a] for a in sectors for f in skills},
    }
