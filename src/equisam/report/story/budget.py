"""What a scenario does to the government's budget, and who makes up the difference."""

from collections.abc import Sequence
from typing import NamedTuple

from equisam.report.inputs import ScenarioText
from equisam.report.results import WHOLE
from equisam.report.story.economy import Case
from equisam.report.story.prose import (
    SLIGHT,
    Measure,
    Sentence,
    listed,
    moves,
    named,
)


class Adjuster(NamedTuple):
    """The line of the budget that moves to hold its balance."""

    item: str
    words: str


_BALANCE = Adjuster("savings", "balance")
_DIRECT = Adjuster("income_tax", "direct taxes")
_SALES = Adjuster("sales_tax", "sales taxes")
_PURCHASES = Adjuster("consumption", "government purchases")
_BY_VARIABLE = {
    "direct_tax_shift": _DIRECT,
    "direct_tax_scale": _DIRECT,
    "sales_tax_shift": _SALES,
    "vat_standard_rate": Adjuster("vat", "VAT receipts"),
    "government_scale": _PURCHASES,
    "cash_transfer": Adjuster("cash_transfers", "cash transfers"),
}
_VARIABLE_OF = {
    "direct_tax": "direct_tax_shift",
    "direct_tax_scale": "direct_tax_scale",
    "sales_tax": "sales_tax_shift",
    "consumption": "government_scale",
    "savings_share": "government_scale",
}
_SAVINGS_RATES = {"savings_shift", "savings_scale"}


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


def households_cover(case: Case) -> bool:
    """Whether the balance moves, and the closure has households' saving make up for it.

    A transfer that the government borrows for is then saved, and seems to do nothing.
    """
    study = case.results.study
    own = study.scenarios.get(case.scenario, ScenarioText())
    rule = {**study.model.get("closure", {}), **own.closure}.get("investment", "savings_driven")
    by_rule = rule != "savings_driven" and not _SAVINGS_RATES.intersection(own.fixed)
    return (
        (by_rule or bool(_SAVINGS_RATES.intersection(own.freed)))
        and adjuster_of(case) is None
        and abs(case.of_gdp("budget", "savings").value) >= SLIGHT
        and not abs(case.of_gdp("foreign_savings", WHOLE).value) >= SLIGHT
    )


def budget_measure(cases: Sequence[Case]) -> Measure:
    """The change in the balance or, where the closure holds that, in the line that moves for it."""
    lines = {case: adjuster_of(case) or _BALANCE for case in cases}
    kinds = list(dict.fromkeys(lines.values()))
    numbers = {
        case.scenario: [
            case.of_gdp("budget", line.item)._replace(aside=line.words * (len(kinds) > 1))
        ]
        for case, line in lines.items()
    }
    covered = (
        " The closure holds investment, so households must save what the government does not:"
        " a deficit is no stimulus."
    ) * any(map(households_cover, cases))
    if kinds == [_BALANCE]:
        note = f"The balance is government savings.{covered}"
        return Measure("Budget balance", "% of GDP", numbers, note)
    if len(kinds) == 1:
        note = f"The budget's balance is held, so its gain or loss shows in {kinds[0].words}."
        return Measure(f"Budget: {kinds[0].words}", "% of GDP", numbers, note)
    note = "Where the budget's balance is held, the line that moves to hold it is shown."
    return Measure("Budget", "% of GDP", numbers, note + covered)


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
    if households_cover(case):
        more, less = ("more", "less") if number.value < 0 else ("less", "more")
        sentences.append(
            [f"As investment is held, that makes households save {more} and spend {less}."]
        )
    return sentences
