"""The stocks of public capital."""

from equisam.models.cge.blocks.instruments.shared import programmes
from equisam.models.cge.results.labels import MONEY
from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View

SPENDING = programmes
LABELS = {"public_capital": {"label": "Public capital", **MONEY}}
TABLES = {"macro": ("Macro aggregates", ["public_capital"])}


def indicators(view: View) -> Levels:
    usual, added = view.items("usual_public_capital"), view.items("added_public_capital")
    return {"public_capital": {k: usual[k] + added[k] for k in usual}}
