"""The rows of a new study's elasticities.csv."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from equisam.models.cge.presets import preset
from equisam.pipeline.starter.defaults import published
from equisam.pipeline.starter.defaults.published import MANAGE, USDA, Country, Estimate, pooled

if TYPE_CHECKING:
    from equisam.pipeline.starter.draft import Draft

GUESS = "a round default that a language model supplied, not an estimate for this country"
FOOD_INCOME_ELASTICITY = 0.7
# A linear expenditure system has no inferior goods, and the source's formula gives some at high
# incomes; at the lowest it gives luxuries elasticities that no such system can hold.
_INCOME_LIMITS = (0.05, 2.5)
_FRISCH = "minus spending over spending above subsistence; `account` is a household or group"
_GENERAL = {
    "value_added": (0.8, 0.4, 1.2, "substitution among factors"),
    "armington": (2.0, 1.0, 4.0, "substitution between imports and home goods"),
    "transformation": (2.0, 1.0, 4.0, "between exports and home sales"),
    "output_aggregation": (4.0, 2.0, 8.0, "among the makers of one commodity"),
    "frisch": (-2.0, -4.0, -1.2, _FRISCH),
    "income": (1.0, 0.8, 1.2, "of household demand to spending"),
}


class Row(NamedTuple):
    elasticity: str
    account: str
    value: float
    low: float
    high: float
    status: str = "assumed"
    source: str = GUESS
    note: str = ""


def elasticity_table(draft: Draft) -> pd.DataFrame:
    general = {
        kind: Row(kind, "all", value, low, high, note=note)
        for kind, (value, low, high, note) in _GENERAL.items()
    }
    made = draft.sam.loc[draft.of("activity"), draft.of("commodity")] != 0
    # In fixed proportions, joint products can leave some markets unable to clear.
    if (made.sum(axis=1) > 1).any() and not draft.preset:
        kind, note = "product_transformation", "among the products of one activity"
        general[kind] = Row(kind, "all", 2.0, 1.0, 4.0, note=note)
    if draft.preset:
        source = f"the example that comes with {draft.preset}, not an estimate for this country"
        for kind, value in preset(draft.preset)["elasticities"].items():
            low, high = sorted((value / 2, 1.5 * value))
            general[kind] = Row(
                kind, "all", value, low, min(high, -1) if value < 0 else high, source=source
            )
    own: list[Row] = []
    if draft.country:
        general["frisch"] = _frisch()
        own = [*_by_sector(draft), *_by_category(draft, draft.country)]
    elif not draft.preset:
        own = list(_food_as_a_necessity(draft))
    general["income"] = _making_up_the_average(draft, own) or general["income"]
    return pd.DataFrame([*general.values(), *own])


def _frisch() -> Row:
    flexibility = published.INCOME_FLEXIBILITY
    note = f"1 / {flexibility}, the income flexibility of all countries; the range is assumed"
    return Row("frisch", "all", round(1 / flexibility, 3), -4.0, -1.2, "derived", USDA, note)


def _row(kind: str, account: str, estimate: Estimate, *documentation: str) -> Row:
    value, low, high = (round(float(figure), 3) for figure in estimate)
    return Row(kind, account, value, low, high, *documentation)


def _by_sector(draft: Draft) -> Iterator[Row]:
    imported = draft.paid(draft.of("rest_of_world"), draft.of("commodity", "sector")) > 0
    for kind, accounts, estimate, method in (
        (
            "value_added",
            draft.of("activity", "sector"),
            published.value_added,
            "geometric mean of old and new capital, which are the range",
        ),
        ("armington", imported.index[imported], published.armington, "the range is assumed"),
    ):
        for account in filter(draft.products.__contains__, accounts):
            products = draft.products[account]
            sectors = list(dict.fromkeys(s for product in products for s in product.sectors))
            names = " and ".join(product.name for product in products)
            mean = "mean of " * (len(sectors) > 1)
            note = f"matched to {names}: {mean}GTAP {' '.join(sectors)}; {method}"
            status = "derived" if mean or kind == "value_added" else "published"
            yield _row(kind, account, pooled([*map(estimate, sectors)]), status, MANAGE, note)


def _by_category(draft: Draft, country: Country) -> Iterator[Row]:
    spending = draft.household_spending
    for account in filter(draft.products.__contains__, spending.index[spending > 0]):
        codes = list(
            dict.fromkeys(c for product in draft.products[account] for c in product.spending)
        )
        if not codes:
            continue
        found = pooled([published.income_elasticity(country, code) for code in codes])
        least, most = _INCOME_LIMITS
        kept = Estimate(*(min(max(figure, least), most) for figure in found))
        names = "; ".join(published.table("budget_shares").loc[codes, "name"])
        note = f"matched to {'the mean of ' * (len(codes) > 1)}{names}, for {country.name}: "
        note += "1 + beta / (alpha + beta ln q), within two standard errors"
        if kept.value != found.value:
            note += f"; the formula gives {found.value:.2f}, kept between {least} and {most}"
        yield _row("income", account, kept, "derived", USDA, note)


def _food_as_a_necessity(draft: Draft) -> Iterator[Row]:
    spending = draft.household_spending
    notes = {"food": "food is a necessity", "agriculture": "farm produce consumed at home"}
    foods = {kind: goods for kind in notes if spending[goods := _eaten(draft, kind)].sum() > 0}
    if sum(spending[goods].sum() for goods in foods.values()) < 0.9 * spending.sum():
        for kind in foods:
            group = draft.group(kind) or kind
            yield Row("income", group, FOOD_INCOME_ELASTICITY, 0.4, 0.9, note=notes[kind])


def _eaten(draft: Draft, kind: str) -> list[str]:
    members = draft.members.get(kind, [])
    return members if kind == "food" else [a for a in members if a in draft.of("activity")]


def _making_up_the_average(draft: Draft, rows: list[Row]) -> Row | None:
    """The income elasticity of the goods that no row covers, so that all goods average one."""
    shares = draft.household_spending / draft.household_spending.sum()
    groups = {draft.group(kind): _eaten(draft, kind) for kind in ("food", "agriculture")}
    known = pd.Series(
        {
            a: row.value
            for row in rows
            if row.elasticity == "income"
            for a in groups.get(row.account, [row.account])
        },
        dtype=float,
    )
    covered = shares[known.index]
    if not 0 < covered.sum() < 0.9:
        return None
    rest = (1 - covered @ known) / (1 - covered.sum())
    if not _INCOME_LIMITS[0] < rest < 4:
        return None
    value, low, high = (round(rest * factor, 2) for factor in (1, 0.8, 1.2))
    return Row("income", "all", value, low, high, note="set so that all goods average one")
