"""A new study's first scenarios. None rests on a role that is a guess."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from equisam.sam.roles import FACTORS

if TYPE_CHECKING:
    from equisam.pipeline.starter.draft import Draft

LEAST_FOOD_IMPORTS = 0.01  # of all imports: below this a food price shock would show nothing


@dataclass(frozen=True)
class DraftScenario:
    name: str
    title: str
    shock: dict[str, Any]


def scenario_ideas(draft: Draft) -> list[DraftScenario]:
    """A tax, a world price and a productivity shock, and then stand-ins for them."""
    ideas = [_tax_cut(draft), _import_price(draft), _productivity(draft)]
    for factor in draft.sure_of(*FACTORS):
        if draft.paid([factor], draft.of("activity", "sector")).clip(lower=0).any():
            title = f"Supply of {draft.labels.get(factor, factor)} up 10%"
            shock = {"parameter": "factor_supply", "items": factor, "scale": 1.1}
            ideas.append(DraftScenario(f"factor_supply_{len(ideas) - 2}", title, shock))
    return [idea for idea in ideas if idea]


def _tax_cut(draft: Draft) -> DraftScenario | None:
    def is_levied(collector: str, payers: list[str]) -> bool:
        collectors = draft.of(collector)
        return collectors == draft.sure_of(collector) and draft.paid(collectors, payers).sum() > 0

    goods = draft.of("commodity", "sector")
    if is_levied("import_tax", goods):
        shock = {"parameter": "import_tax_rate", "set": 0}
        return DraftScenario("no_tariffs", "Abolish import tariffs", shock)
    if is_levied("sales_tax", goods) or (
        not draft.of("sales_tax") and is_levied("government", draft.of("commodity"))
    ):
        shock = {"parameter": "sales_tax_rate", "scale": 0.5}
        return DraftScenario("half_sales_tax", "Halve sales taxes", shock)
    return None


def _import_price(draft: Draft) -> DraftScenario | None:
    imports = draft.paid(draft.sure_of("rest_of_world"), draft.sure_of("commodity", "sector"))
    if not (imports > 0).any():
        return None
    food = imports[imports.index.isin(draft.members.get("food", []))]
    good = (food if food.max() > LEAST_FOOD_IMPORTS * imports.sum() else imports).idxmax()
    title = f"Import price of {draft.labels.get(good, good)} up 20%"
    shock = {"parameter": "world_import_price", "items": good, "scale": 1.2}
    return DraftScenario("import_price", title, shock)


def _productivity(draft: Draft) -> DraftScenario:
    farms = draft.members.get("agriculture", [])
    if draft.paid(draft.of(*FACTORS), farms).any() and not set(farms) & set(draft.doubts):
        shock = {"parameter": "productivity", "items": draft.group("agriculture"), "scale": 1.1}
        return DraftScenario("productivity", "Farm productivity up 10%", shock)
    shock = {"parameter": "productivity", "scale": 1.02}
    return DraftScenario("productivity", "Productivity up 2% in all activities", shock)
