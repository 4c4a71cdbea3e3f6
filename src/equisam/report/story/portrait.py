"""The base economy, from its SAM: structure, trade, who earns and who buys what, and the flows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from equisam.report.digits import brief, count
from equisam.report.explanation.blocks import share
from equisam.report.figures.charts import Chart, Panel, Series
from equisam.report.figures.files import Figure, chart_figure
from equisam.report.figures.ribbons import ribbon_figure
from equisam.report.keys import BASE
from equisam.report.results import Results
from equisam.report.story.economy import GOODS, PRODUCERS, Economy
from equisam.report.story.prose import Number, Sentence, listed

MOST_BARS, MOST_HOUSEHOLDS, MOST_BLOCKS = 10, 16, 9
_BLOCKS = {
    "Production": PRODUCERS,
    "Markets for goods": ("commodity", "margin"),
    "Labour": ("labor",),
    "Capital and land": ("capital", "land"),
    "Enterprises": ("enterprise",),
    "Households": ("household",),
    "Government": ("government", "tax", "subsidy", "vat"),
    "Saving and investment": ("savings_investment", "stock_change"),
    "Rest of the world": ("rest_of_world",),
}
_SPENDING = {
    "private_consumption": "households consume",
    "investment": "investment takes",
    "exports": "exports are",
    "imports": "imports",
}


class Portrait(NamedTuple):
    summary: Sentence
    figures: dict[str, Figure]
    flows: Figure


def build_portrait(results: Results, economy: Economy | None) -> Portrait | None:
    sam = results.study.model_sam
    if sam is None:
        return None
    if economy is None:
        largest = sam.abs().sum(axis=1).nlargest(MOST_BLOCKS - (len(sam) > MOST_BLOCKS)).index
        blocks = {
            results.item_label("", str(name)): [name] for name in sam.index if name in largest
        }
        return Portrait(
            [], {}, _flows(sam, blocks, 1.0, results.study.units or "In the SAM's units")
        )
    first = next(iter(results.periods(["macro"], None)), None)
    keys = {item: results.key(BASE, first, "macro", item) for item in ("gdp", *_SPENDING)}
    gdp = results.record(keys["gdp"]).base
    if not gdp > 0:
        return None
    parts: list[Sentence] = [
        [f"{words} ", Number(share(size), size, keys[item], f"It is {share(size)} of GDP.")]
        for item, words in _SPENDING.items()
        if (size := results.record(keys[item]).base / gdp) > 0
    ]
    summary: Sentence = [
        f"The economy has {count(len(economy.of(*PRODUCERS)), 'sector')} and "
        f"{count(len(economy.households), 'household group')}. Its GDP is ",
        Number(f"{brief(gdp, 4)} {results.study.units}".strip(), gdp, keys["gdp"]),
        ". As shares of GDP, ",
        *listed(parts),
        ".",
    ]
    charts = {
        "structure": _structure(economy),
        "trade": _trade(economy, gdp),
        "incomes": _incomes(economy),
        "purchases": _purchases(economy),
    }
    figures = {name: chart_figure(chart, {}) for name, chart in charts.items() if chart}
    return Portrait(summary, figures, _flows(sam, _blocks(economy), 100 / gdp, "Percent of GDP"))


def _blocks(economy: Economy) -> dict[str, list[str]]:
    """Accounts by the kind of their role, so that "import_tax" goes with "tax"."""
    return {
        name: economy.of(*(r for r in economy.roles if {r, r.rpartition("_")[2]} & set(kinds)))
        for name, kinds in _BLOCKS.items()
    }


def _flows(
    sam: pd.DataFrame, blocks: Mapping[str, Sequence[str]], scale: float, unit: str
) -> Figure:
    home = {account: name for name, accounts in blocks.items() for account in accounts}
    homes = [home.get(account, "All other accounts") for account in sam.index]
    names = [name for name in dict.fromkeys([*blocks, *homes]) if name in homes]
    member = np.array([[name == place for place in homes] for name in names], dtype=float)
    cells = scale * member @ sam.reindex(columns=sam.index).to_numpy(dtype=float) @ member.T
    cells = cells.clip(min=0) - cells.clip(max=0).T
    flows = {
        (payer, receiver): float(cells[row, column])
        for column, payer in enumerate(names)
        for row, receiver in enumerate(names)
        if row != column and cells[row, column] > 1e-9 * cells.max()
    }
    note = "Payments within a block are left out, and a negative one is drawn the other way."
    return ribbon_figure("Who pays whom: the flows of the SAM", unit, names, flows, [note])


def _chart(
    title: str, axis: str, names: list[str], series: Mapping[str, np.ndarray], note: str = ""
) -> Chart | None:
    lines = [Series(label, values.tolist()) for label, values in series.items() if values.any()]
    if not lines:
        return None
    panel = Panel("", axis, list(names), lines, False)
    return Chart(
        title, "", "item", [panel], [note] * bool(note), "stacked" if "each" in axis else "bars"
    )


def _largest(sizes: np.ndarray, most: int) -> list[int]:
    return [int(n) for n in np.argsort(-sizes, kind="stable")[:most] if sizes[n] > 0]


def _structure(economy: Economy) -> Chart | None:
    names, sizes = list(economy.value_added), np.array(list(economy.value_added.values()))
    shares, top = 100 * sizes / (sizes.sum() or 1.0), _largest(sizes, MOST_BARS)
    labels = [economy.results.item_label("output", names[n]) for n in top]
    notes = [f"The other sectors add {100 - shares[top].sum():.0f}%."] * bool(
        len(top) < (sizes > 0).sum()
    )
    for group in economy.results.study.model.get("groups", ()):
        members = economy.group(group)
        if len(members) > 1 and set(members) < set(names) and len(notes) < 4:
            size = sum(shares[names.index(name)] for name in members)
            notes.append(f"{economy.results.item_label('', group)} as a whole: {size:.0f}%.")
    return _chart(
        "What is produced", "Percent of value added", labels, {"": shares[top]}, " ".join(notes)
    )


def _trade(economy: Economy, gdp: float) -> Chart | None:
    goods, abroad = economy.of(*dict.fromkeys(GOODS + PRODUCERS)), economy.of("rest_of_world")
    sold = 100 * economy.flows(goods, abroad).sum(axis=1) / gdp
    bought = 100 * economy.flows(abroad, goods).sum(axis=0) / gdp
    top = _largest(sold + bought, MOST_BARS - 2)
    labels = [economy.results.item_label("imports", goods[n]) for n in top]
    traded = (sold + bought > 0).sum()
    note = f"The {len(top)} largest of {traded} traded goods." * bool(len(top) < traded)
    return _chart(
        "What is traded",
        "Percent of GDP",
        labels,
        {"Exports": sold[top], "Imports": bought[top]},
        note,
    )


def _by_household(
    economy: Economy, title: str, whole: str, parts: dict[str, np.ndarray]
) -> Chart | None:
    totals = np.sum(list(parts.values()), axis=0)
    kept = sorted(_largest(totals, MOST_HOUSEHOLDS))
    labels = [economy.results.item_label("household_income", economy.households[n]) for n in kept]
    shares = {name: 100 * values[kept] / totals[kept] for name, values in parts.items()}
    note = f"The {len(kept)} largest of {len(totals)} groups." * (len(kept) < len(totals))
    return _chart(title, f"Percent of each group's {whole}", labels, shares, note)


def _incomes(economy: Economy) -> Chart | None:
    sources = _blocks(economy)
    parts = {
        name: economy.flows(economy.households, payers).sum(axis=1)
        for name, payers in sources.items()
    }
    return _by_household(economy, "Who earns from what", "income", parts)


def _purchases(economy: Economy) -> Chart | None:
    basket, food = economy.basket, economy.group("food")
    kinds = {"Food": [good for good in basket if good in food]} if food else {}
    others = sorted((good for good in basket if good not in food), key=lambda good: -basket[good])
    for good in others[:4]:
        kinds.setdefault(economy.results.item_label("consumer_price", good), []).append(good)
    kinds["All else"] = others[4:]
    parts = {
        name: economy.flows(goods, economy.households).sum(axis=0) for name, goods in kinds.items()
    }
    return _by_household(economy, "Who buys what", "spending", parts)
