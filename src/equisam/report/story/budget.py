"""What a scenario does to the government's budget, and who makes up the difference."""

from typing import NamedTuple

from equisam.report.explanation.blocks import Grid, amount, points
from equisam.report.inputs import ScenarioText
from equisam.report.story.economy import Case
from equisam.report.story.prose import SLIGHT, Number, Sentence, listed, moves, named, percent


class Adjuster(NamedTuple):
    """The line of the budget that moves to hold its balance."""

    item: str
    words: str
    is_revenue: bool


_DIRECT = Adjuster("income_tax", "direct taxes", True)
_SALES = Adjuster("sales_tax", "sales taxes", True)
_PURCHASES = Adjuster("consumption", "government purchases", False)
_BY_VARIABLE = {
    "direct_tax_shift": _DIRECT,
    "direct_tax_scale": _DIRECT,
    "sales_tax_shift": _SALES,
    "vat_standard_rate": Adjuster("vat", "VAT receipts", True),
    "government_scale": _PURCHASES,
    "cash_transfer": Adjuster("cash_transfers", "cash transfers", False),
}
_VARIABLE_OF = {
    "direct_tax": "direct_tax_shift",
    "direct_tax_scale": "direct_tax_scale",
    "sales_tax": "sales_tax_shift",
    "consumption": "government_scale",
    "savings_share": "government_scale",
}


def adjuster_of(case: Case) -> Adjuster | None:
    """By the study's closure and the scenario's swaps; None if the balance itself moves."""
    study = case.results.study
    own = study.scenarios.get(case.scenario, ScenarioText())
    rule = {**study.model.get("closure", {}), **own.closure}.get("government")
    free = [name for name in (*own.freed, _VARIABLE_OF.get(rule or "")) if name not in own.fixed]
    held = "government_savings" in own.fixed or (
        rule in _VARIABLE_OF and "government_savings" not in free
    )
    found = (_BY_VARIABLE[name] for name in free if name in _BY_VARIABLE)
    return next((line for line in found if held and case.results.has("budget", line.item)), None)


def budget_effect(case: Case) -> Number:
    """The change in the balance, in percent of GDP, leaving out the line that adjusts."""
    balance, adjuster = case.of_gdp("budget", "savings"), adjuster_of(case)
    if adjuster is None:
        return balance
    offset = case.of_gdp("budget", adjuster.item).value * (-1 if adjuster.is_revenue else 1)
    total = balance.value + offset
    parts = {
        "Change in government savings": balance.value,
        f"{'Less' if adjuster.is_revenue else 'Plus'} the change in {adjuster.words}": offset,
        f"Change in the balance without {adjuster.words}": total,
    }
    rows = [[name, amount(size * case.gdp / 100, 5), points(size)] for name, size in parts.items()]
    head = ["", case.results.study.units or "Amount", "Percent of GDP"]
    working = [Grid(head, rows, has_total=True)]
    return Number(percent(total), total, None, case.titled("The budget"), working)


def budget_sentences(case: Case) -> list[Sentence]:
    results = case.results
    if not results.has("budget", "savings"):
        return []
    adjuster, subsidies = adjuster_of(case), results.study.model.get("subsidies", {})
    programs = [*subsidies.get("programs", ()), *subsidies.get("totals", ())]
    sums = {"revenue", "savings", adjuster and adjuster.item, *(f"{p}_subsidies" for p in programs)}
    lines = {i: case.of_gdp("budget", i) for i in results.items("budget") if i not in sums}
    moved = [item for item, line in lines.items() if abs(line.value) >= SLIGHT]
    moved.sort(key=lambda item: -abs(lines[item].value))
    moved = [item for item in moved[:2] if abs(lines[item].value) > abs(lines[moved[0]].value) / 5]
    sentences: list[Sentence] = []
    if moved:
        parts = (named(results.item_label("budget", i), lines[i], " of GDP") for i in moved)
        sentences.append(["The budget changes most in ", *listed(parts), "."])
    number = case.of_gdp("budget", adjuster.item if adjuster else "savings")
    if abs(number.value) < SLIGHT:
        return sentences
    size = " of GDP" + f" ({case.money(abs(number.value) * case.gdp / 100)})" * bool(
        results.study.units
    )
    if adjuster:
        sentences.append(
            [f"To hold the balance, {adjuster.words} ", *moves(number, True), f"{size}."]
        )
    else:
        sentences.append(["The government's savings ", *moves(number, True), f"{size}."])
    return sentences
