"""Each kind of public capital: its stock, what it is built from, and whom it helps."""

import math

from equisam.errors import InputError
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import (
    figures,
    in_words,
    open_programme,
    require_account,
)
from equisam.models.family import place

_ITEMS = {"stock": (0, math.inf), "elasticity": (0, 1), "depreciation": (0, 1), "upkeep": (0, 1)}


def wanted(base: BaseYear) -> bool:
    return bool(base.settings.public_capital)


def calibrate(base: BaseYear, out: Calibration) -> None:
    require_account(base, "government", "public_capital")
    if base.settings.dynamics is None:
        raise InputError(
            "model.public_capital: investment pays off in later years. Add `model.dynamics`."
        )
    accounts, kinds = base.accounts, base.settings.public_capital
    # The table may describe more kinds than this study uses.
    table = base.data.table("public_capital", ["capital", "item"])
    known = list(table["capital"])
    stated = figures(base, "public_capital", "capital", known, _ITEMS, list(_ITEMS)[:3])
    mix: dict[tuple[str, str], float] = {}
    elasticities = {}
    for name, capital in kinds.items():
        key = f"public_capital.{name}"
        if not stated.get(name, {}).get("stock"):
            raise InputError(
                f'{place(table, "public_capital")}: give "{name}" a positive stock, an elasticity '
                "and a rate of depreciation."
            )
        goods = accounts.expand(capital.built_from, f"{key}.built_from", out.sets["commodities"])
        weights = dict.fromkeys(goods, 1.0) or out.parameters["investment"].values
        if not (weights := {c: value for c, value in weights.items() if value > 0}):
            raise InputError(f"model.{key}: the SAM has no investment goods. Give `built_from`.")
        mix |= {(c, name): value / sum(weights.values()) for c, value in weights.items()}
        helped = accounts.expand(capital.raises, f"{key}.raises", accounts.activities)
        for a in out.variables["productivity"].values:
            if base.technologies[a].parent in helped:
                elasticities[name, a] = stated[name]["elasticity"]
        open_programme(out, f"{name}_investment", f"Investment in {in_words(name).lower()}")
        open_programme(out, f"{name}_upkeep", f"Upkeep of new {in_words(name).lower()}")

    def each(item: str) -> dict[str, float]:
        return {name: stated[name].get(item, 0.0) for name in kinds}

    idle, doc = dict.fromkeys(kinds, 0), "yearly, at base prices, beyond what the SAM holds"
    out.parameter("public_investment", "capital", idle, doc, low=0)
    out.parameter("added_public_capital", "capital", idle, "what public_investment has built")
    doc = "the stock that there would be anyway"
    out.parameter("usual_public_capital", "capital", each("stock"), doc, above=0, grows="trend")
    for item, doc in (("depreciation", "yearly rate"), ("upkeep", "yearly share of the stock")):
        out.parameter(f"public_{item}", "capital", each(item), doc, low=0, high=1, rate=True)
    out.parameter("public_capital_mix", "commodity capital", mix, "goods in a unit of capital")
    pairs, doc = "capital activity", "of productivity to the stock"
    out.parameter("public_capital_elasticity", pairs, elasticities, doc, low=0)
    doc = "what the added stock has multiplied productivity by"
    out.parameter("public_capital_effect", pairs, dict.fromkeys(elasticities, 1), doc, above=0)
