"""An economy's headline results: GDP, welfare, prices, jobs, poverty and the budget."""

from collections.abc import Callable, Iterator, Sequence

from equisam.report.results import WHOLE
from equisam.report.story.budget import budget_measure
from equisam.report.story.economy import Case
from equisam.report.story.prose import Measure, Number, percent

_STILL = 1e-6  # percent


def economy_measures(cases: Sequence[Case]) -> list[Measure]:
    """A measure with no figures keeps its note, which says why it has none."""

    def measure(
        label: str, unit: str, of: Callable[[Case], Number | None], note: str = ""
    ) -> Measure:
        found = {case.scenario: number for case in cases if (number := of(case))}
        return Measure(label, unit, {name: [number] for name, number in found.items()}, note)

    results = cases[0].results
    wages, pay = [], measure("Real wages", "change", _wages)
    jobs = measure("Jobs", "change", _jobs)
    if _is_still(jobs):
        jobs = jobs._replace(note="The closure holds total jobs, so wages move instead.")
        wages.append(pay)
    elif _is_still(pay):
        note = "The closure holds real wages, so jobs move instead, and GDP moves with them."
        jobs = jobs._replace(note=note)
    poverty = Measure("Poverty", "points", {}, "Poverty needs a household survey.")
    if results.has("poverty_headcount", WHOLE):
        poverty = measure(
            "Poverty", "points", poverty_effect, "Poverty is the share of people who are poor."
        )
    measures = [
        measure("Real GDP", "change", lambda case: case.change("macro", "gdp")),
        measure(
            "Welfare",
            "% of spending",
            Case.welfare,
            "Welfare is what the change is worth to households.",
        ),
        *(measure(*price) for price in _prices(cases)),
        jobs,
        *wages,
        poverty,
    ]
    if results.has("budget", "savings"):
        measures.append(budget_measure(cases))
    return measures


def _is_still(measure: Measure) -> bool:
    numbers = [number for (number,) in measure.by_scenario.values()]
    return bool(numbers) and all(abs(number.value) < _STILL for number in numbers)


def _prices(
    cases: Sequence[Case],
) -> Iterator[tuple[str, str, Callable[[Case], Number | None], str]]:
    """Only relative prices mean anything, and the index of all of them is usually the one held."""
    economy, results = cases[0].economy, cases[0].results
    food = {good: economy.basket.get(good, 0.0) for good in economy.group("food")}
    if any(abs(case.inflation - 1) > _STILL / 100 for case in cases):
        held = results.study.model.get("closure", {}).get("numeraire", "cpi")
        words = "the exchange rate" if held == "exchange_rate" else results.item_label("", held)
        note = f"Prices are measured against {words}." * (held != "cpi")
        yield "Consumer prices", "change", lambda case: case.change("cpi"), note
    elif any(food.values()):
        note = "Food prices are measured against all consumer prices."
        yield (
            "Food prices",
            "change",
            lambda c: c.average("Food prices", "consumer_price", food),
            note,
        )
    elif results.has("exchange_rate", WHOLE):
        note = "The price of foreign currency is measured against consumer prices."
        yield "Price of foreign currency", "change", lambda case: case.real("exchange_rate"), note
    elif economy.basket:
        good = max(economy.basket, key=economy.basket.__getitem__)
        label = f"Price of {results.item_label('consumer_price', good)}"
        note = "The price is measured against all consumer prices."
        yield label, "change", lambda case: case.real("consumer_price", good), note


def _jobs(case: Case) -> Number | None:
    if case.results.has("jobs", WHOLE):
        return case.change("jobs")
    return case.average("Labour employed", "employment", case.pay("labor"), real=False)


def _wages(case: Case) -> Number | None:
    return case.average("Wages", "factor_price", case.pay("labor"))


def poverty_effect(case: Case) -> Number:
    base, value, _ = case.record("poverty_headcount")
    lead = f"The difference is {percent(value - base, '')} percentage points."
    return Number(percent(value - base, ""), value - base, case.key("poverty_headcount"), lead)
