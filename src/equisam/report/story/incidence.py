"""How a scenario works through an economy, and who pays for it.

With Y households' income and E their spending, both divided by consumer prices, their gain is

    EV = ΔY − Δ(Y − E) + (EV − ΔE):

income, less direct taxes and saving, plus the effect of the prices that they themselves pay.
"""

import math
from collections.abc import Mapping
from itertools import islice

from equisam.report.digits import count, typeset
from equisam.report.explanation.blocks import Block, Grid, note, points, share
from equisam.report.results import WHOLE
from equisam.report.story.budget import budget_sentences
from equisam.report.story.economy import PRODUCERS, Case
from equisam.report.story.prose import SLIGHT, Number, Sentence, listed, moves, named, percent

_NOTABLE = 0.01  # percent of all spending, or of GDP
_OPTIONAL = {
    ("agrifood_gdp", WHOLE): "agri-food GDP",
    ("jobs", WHOLE): "the number of jobs",
    ("nutrients", "calories"): "the calorie intake per head",
}
_RETURNS = {
    "gain_per_cost": "households' gain for each unit spent is ",
    "benefit_cost_ratio": "its benefit-cost ratio is ",
}
_EARNERS = {"labor": "labour", "capital": "capital", "land": "land"}
_INCOME, _OUTGOINGS, _PRICES = "real income", "direct taxes and saving", "the prices they pay"


def how_it_arises(case: Case) -> list[Sentence]:
    return list(
        filter(None, [_prices(case), _trade(case), _output(case), _earnings(case), _people(case)])
    )


def who_pays(case: Case) -> list[Sentence]:
    found = [
        _households(case),
        _spread(case),
        *budget_sentences(case),
        _value_for_money(case),
        _future(case),
    ]
    return list(filter(None, found))


def _prices(case: Case) -> Sentence:
    """The fall and the rise that weigh most in households' budgets."""
    shares = dict(case.economy.basket)
    prices = {good: case.real("consumer_price", good) for good in shares}
    labels = {good: case.results.item_label("consumer_price", good) for good in shares}
    foods = {good: shares[good] for good in case.economy.group("food") if good in shares}
    food = case.average("Food prices", "consumer_price", foods)
    largest = max((abs(shares[good] * prices[good].value) for good in foods), default=0.0)
    if food and abs(food.value) * sum(foods.values()) > 2 * largest:  # no one food tells the story
        shares = {good: size for good, size in shares.items() if good not in foods}
        shares[WHOLE], prices[WHOLE], labels[WHOLE] = sum(foods.values()), food, "food as a whole"
    parts: list[Sentence] = [
        [
            f"{'more' if prices[good].value > 0 else 'less'} for ",
            *named(labels[good], prices[good], f", on {share(shares[good])} of their spending"),
        ]
        for good in _extremes({good: size * prices[good].value for good, size in shares.items()})
    ]
    return ["Against other prices, households pay ", *listed(parts), "."] if parts else []


def _extremes(effects: Mapping[str, float]) -> list[str]:
    """The largest rise and the largest fall, in percentage points, if they are worth a word."""
    known = [name for name, effect in effects.items() if abs(effect) >= _NOTABLE]
    known.sort(key=lambda name: -abs(effects[name]))
    against = (name for name in known if effects[name] / effects[known[0]] < -1 / 5)
    return known[:1] + list(islice(against, 1))


def _trade(case: Case) -> Sentence:
    rate = case.real("exchange_rate")
    flows = {item: case.change("macro", item) for item in ("exports", "imports")}
    parts: list[Sentence] = [
        [f"{item} ", *moves(flow, True)]
        for item, flow in flows.items()
        if abs(flow.value) >= 5 * _NOTABLE
    ]
    if not (parts and math.isfinite(rate.value)):
        return []
    return ["The price of foreign currency ", *listed([moves(rate), *parts]), "."]


def _output(case: Case) -> Sentence:
    results, producers = case.results, case.economy.of(*PRODUCERS)
    sales = case.economy.flows(producers, case.economy.of(*case.economy.roles)).sum(axis=1)
    paid = case.economy.value_added
    ratios = {name: paid[name] / sold for name, sold in zip(producers, sales, strict=True) if sold}
    usual = sum(paid.values()) / sales.sum() if ratios else 1.0  # for what the SAM lacks
    names = results.items("output") if "output" in results.indicators else ()
    added = {
        name: 100 * results.measure(case.key("output", name), "difference") / case.gdp
        for name in names
    }
    parts: list[Sentence] = []
    for name in _extremes({name: size * ratios.get(name, usual) for name, size in added.items()}):
        number, label = case.change("output", name), results.item_label("output", name)
        if not math.isfinite(number.value):
            number = number._replace(
                text=f"from nothing to {case.money(case.record('output', name).value)}"
            )
        parts.append(
            [f"{'grows' if added[name] > 0 else 'shrinks'} most in ", *named(label, number)]
        )
    sentence: Sentence = ["Real GDP ", *moves(case.change("macro", "gdp"))]
    if parts:
        sentence += ["; weighed by value added, output ", *listed(parts)]
    return [*sentence, "."]


def _earnings(case: Case) -> Sentence:
    found = []
    for role, words in _EARNERS.items():
        pay = case.pay(role)
        number = case.average(f"Earnings of {words}", "factor_income", pay)
        if number and abs(number.value) * sum(pay.values()) / case.gdp >= _NOTABLE:
            found.append((abs(number.value) * sum(pay.values()), words, number))
    parts: list[Sentence] = [
        [f"{words} earns ", number.unsigned(), " more" if number.value > 0 else " less"]
        for _, words, number in sorted(found, key=lambda entry: -entry[0])
    ]
    return ["In real terms, ", *listed(parts), "."] if parts else []


def welfare_parts(case: Case, item: str) -> dict[str, Number]:
    """The three terms of a gain, in percent of base spending; those that matter, largest first."""
    income, spending = (case.record(f"household_{name}", item) for name in ("income", "spending"))
    earned, spent = (
        100 * (r.value / case.inflation - r.base) / spending.base for r in (income, spending)
    )
    gain = case.welfare(item).value
    terms = {_INCOME: earned, _OUTGOINGS: spent - earned, _PRICES: gain - spent}
    rows = [[name.capitalize(), points(size)] for name, size in (terms | {"gain": gain}).items()]
    working: list[Block] = [
        Grid(["Through", "Percent of base spending"], rows, has_total=True),
        note(
            "Income and spending are divided by the consumer price index. Direct taxes and saving "
            "are all of income that is not spent, transfers paid included. The rest of the gain "
            "comes from the prices of this group's own purchases, and from its shift among them."
        ),
    ]
    who = "all households" if item == WHOLE else case.results.item_label("household_income", item)
    title = case.titled(f"The gain of {who}")
    kept = [name for name, size in terms.items() if abs(size) >= max(SLIGHT, abs(gain) / 20)]
    return {
        name: Number(percent(terms[name], ""), terms[name], None, title, working)
        for name in sorted(kept, key=lambda name: -abs(terms[name]))
    }


def _households(case: Case) -> Sentence:
    gain = case.welfare()
    start: Sentence = ["Households as a whole hardly gain or lose (", gain, ")"]
    if abs(gain.value) >= SLIGHT:
        verb = "gain" if gain.value > 0 else "lose"
        start = [f"Households as a whole {verb} ", gain.unsigned(), " of their spending"]
    terms = welfare_parts(case, WHOLE)
    if len(terms) < 2:
        return [*start, *(f", through {name}" for name in terms), "."]
    parts: list[Sentence] = [
        [number, f"{' points' * (not n)} through {name}"]
        for n, (name, number) in enumerate(terms.items())
    ]
    return [*start, ": ", *listed(parts), "."]


def _spread(case: Case) -> Sentence:
    gains = {name: case.welfare(name) for name in case.economy.households}
    if len(gains) < 2:
        return []
    worst, *_, best = sorted(gains, key=lambda name: gains[name].value)
    if gains[worst].text == gains[best].text:
        return []
    losers = sum(gain.value <= -SLIGHT for gain in gains.values())
    tally = f"Of the {count(len(gains), 'group')}, {losers} {'loses' if losers == 1 else 'lose'}"
    if losers in (0, len(gains)):
        tally = "Every group loses" if losers else "No group loses"
    loss = gains[worst].value <= -SLIGHT
    causes = [name for name, term in welfare_parts(case, worst).items() if loss and term.value < 0]
    top, bottom = (
        named(case.results.item_label("household_income", n), gains[n]) for n in (best, worst)
    )
    why = f", mainly through {causes[0]}" if causes else ""
    return [f"{tally}: the best off is ", *top, " and the worst off ", *bottom, f"{why}."]


def _value_for_money(case: Case) -> Sentence:
    cost = case.of_gdp("policy_cost", WHOLE)
    if not cost.value >= SLIGHT:
        return []
    parts: list[Sentence] = [["The policy costs ", cost.unsigned(), " of GDP"]]
    for indicator, words in _RETURNS.items():
        if math.isfinite(ratio := case.record(indicator, "welfare").value):
            parts.append([words, Number(typeset(ratio, 2), ratio, case.key(indicator, "welfare"))])
    return [*listed(parts), "."]


def _people(case: Case) -> Sentence:
    """Results that only some studies have."""
    numbers = {words: case.change(*name) for name, words in _OPTIONAL.items()}
    parts: list[Sentence] = [
        [f"{words} ", *moves(number)]
        for words, number in numbers.items()
        if abs(number.value) >= SLIGHT
    ]
    return ["With that, ", *listed(parts), "."] if parts else []


def deferred_costs(case: Case) -> list[tuple[float, Sentence]]:
    """A gain today may be paid for by less capital tomorrow, or by more debt.

    Each comes with what it takes from the future, in percent of GDP.
    """
    found: list[tuple[float, Sentence]] = []
    investment = case.change("macro", "investment")
    if abs(investment.value) >= SLIGHT:
        size = -case.of_gdp("macro", "investment").value
        found.append((size, ["investment ", *moves(investment)]))
    borrowed = case.of_gdp("foreign_savings", WHOLE)
    if abs(borrowed.value) >= SLIGHT:
        found.append((borrowed.value, ["net borrowing from abroad ", *moves(borrowed), " of GDP"]))
    return found


def _future(case: Case) -> Sentence:
    parts = [words for _, words in deferred_costs(case)]
    debt = case.key("debt_to_gdp", "public")
    if abs(more := case.results.measure(debt, "difference")) >= SLIGHT:
        parts.append(["public debt ", *moves(Number(percent(more), more, debt)), " of GDP"])
    return ["Welfare leaves out that ", *listed(parts), "."] if parts else []
