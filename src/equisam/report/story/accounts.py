"""A few sentences for each scenario: what it does, how the effect arises and who pays."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from equisam.report.digits import brief, typeset
from equisam.report.instruments import instruments_of
from equisam.report.keys import Key, keys_of
from equisam.report.results import INSTRUMENT, WHOLE, Part, Results, parts_by_key
from equisam.report.spec import View
from equisam.report.story.economy import WELFARE, Case
from equisam.report.story.findings import Finding
from equisam.report.story.incidence import how_it_arises, who_pays
from equisam.report.story.prose import SLIGHT, Number, Sentence, listed, named, percent
from equisam.report.wording import in_words, period_phrase

_MOST_NAMED = 3


class Account(NamedTuple):
    scenario: str
    paragraphs: dict[str, Sentence]  # by the words that open each


def economy_accounts(cases: Sequence[Case]) -> list[Account]:
    results = cases[0].results
    parts = _parts(results, [case.key(WELFARE) for case in cases])
    accounts = []
    for case in cases:
        split = _split(results, case.key(WELFARE), parts, "households' welfare", " points")
        how = [_instruments(results, case.scenario), split, *how_it_arises(case)]
        accounts.append(_account(case.scenario, {"How it arises": how, "Who pays": who_pays(case)}))
    return accounts


def plain_accounts(
    results: Results, scenarios: Sequence[str], findings: Sequence[Finding]
) -> list[Account]:
    """For any family: the headline results, their shocks, their largest items, and what binds."""
    firsts = [n[0].key for finding in findings[:1] for n in finding.by_scenario.values() if n]
    keys = {key.scenario: key for key in firsts if key}
    parts, limits = _parts(results, list(keys.values())), _limits(results)
    accounts = []
    for name in scenarios:
        how = [_instruments(results, name), _path(results, name)]
        if key := keys.get(name):
            unit = f" {results.unit(key.indicator)}".rstrip()
            if findings[0].show == "change":
                unit = " points"
            how.append(
                _split(results, key, parts, f"“{findings[0].label}”", unit, findings[0].show)
            )
        where = list(_largest_items(results, findings, name))[:2]
        paragraphs = {
            "Results": [_headlines(findings, name)],
            "How it arises": [*how, limits.get(name, [])],
            "Where it falls": where,
        }
        accounts.append(_account(name, paragraphs))
    return [account for account in accounts if account.paragraphs]


def _account(scenario: str, paragraphs: dict[str, list[Sentence]]) -> Account:
    joined = {
        opening: [part for sentence in sentences if sentence for part in (" ", *sentence)][1:]
        for opening, sentences in paragraphs.items()
    }
    return Account(scenario, {opening: text for opening, text in joined.items() if text})


def _parts(results: Results, keys: Sequence[Key]) -> dict[Key, dict[str, Part]]:
    frame = results.study.explanations.contributions
    if frame is None:
        return results.contributions
    return parts_by_key(frame[frame["indicator"].isin({key.indicator for key in keys})])


def _split(
    results: Results,
    key: Key,
    parts: dict[Key, dict[str, Part]],
    subject: str,
    unit: str,
    show: str = "difference",
) -> Sentence:
    sizes = {
        shock: part.points if show == "change" else part.amount
        for shock, part in parts.get(key, {}).items()
    }
    if len(sizes) < 2 or not all(map(math.isfinite, sizes.values())):
        return []
    shocks = sorted(sizes, key=lambda shock: -abs(sizes[shock]))
    decimals = 2 if abs(sizes[shocks[0]]) < 100 else 0
    shocks = [shock for shock in shocks if round(sizes[shock], decimals)]
    names = [f"“{results.item_label('', shock)}”" for shock in shocks]
    if len(shocks) < 2:
        return [f"The change in {subject} comes from {name} alone." for name in names]
    entries: list[Sentence] = [
        [
            Number(typeset(sizes[shock], decimals, signed=True), sizes[shock], key),
            f"{unit * (not n)} from {names[n]}",
        ]
        for n, shock in enumerate(shocks[: _MOST_NAMED + 1])
    ]
    if len(shocks) > len(entries):
        entries.append(["the rest from smaller shocks"])
    return [f"The change in {subject} is ", *listed(entries), "."]


def _path(results: Results, scenario: str) -> Sentence:
    """When the first total that runs over periods is furthest from the base, and where it ends."""
    totals = (name for name in results.indicators if results.has(name, WHOLE))
    name = next((name for name in totals if len(results.periods([name], None)) > 1), None)
    if name is None:
        return []
    keys = [Key(scenario, period, name, WHOLE) for period in results.periods([name], None)]
    path = [
        Number(percent(change), change, key)
        for key in keys
        if math.isfinite(change := results.record(key).change)
    ]
    peak = max(reversed(path), key=lambda number: round(abs(number.value), 2), default=None)
    if peak is None or peak.key is None or abs(peak.value) < SLIGHT:
        return []
    when = period_phrase(peak.key.period).lower()
    start = f"“{results.indicator_label(name)}” is furthest from the base in {when}"
    end: Sentence = [] if peak is path[-1] else [", and ends at ", path[-1]]
    return [*named(start, peak), *end, "."]


def _instruments(results: Results, scenario: str) -> Sentence:
    if INSTRUMENT not in results.indicators:
        return []
    period, parts = results.period_in(View(), [INSTRUMENT]), []
    for item, label in instruments_of(results):
        key = results.key(scenario, period, INSTRUMENT, item)
        base, value, _ = results.record(key)
        if math.isfinite(value):
            old, new = (Number(brief(size, 4), size, key) for size in (base, value))
            moved: Sentence = ["stays at ", new]
            if old.text != new.text:
                moved = ["goes from ", old, " to ", new]
            parts.append([f"{label} ", *moved])
    rest: list[Sentence] = [[f"{len(parts) - _MOST_NAMED} more move too"]] * (
        len(parts) > _MOST_NAMED
    )
    return ["To meet the targets, ", *listed([*parts[:_MOST_NAMED], *rest]), "."] if parts else []


def _headlines(findings: Sequence[Finding], scenario: str) -> Sentence:
    parts: list[Sentence] = []
    for finding in findings[:_MOST_NAMED]:
        if numbers := finding.by_scenario.get(scenario):
            ends = [part for n in numbers for part in (" to ", n, f" ({n.aside})" * bool(n.aside))]
            parts.append(["; " * bool(parts), f"{finding.label}: ", *ends[1:], finding.suffix])
    return [part for entry in parts for part in entry] + ["."] * bool(parts)


def _largest_items(
    results: Results, findings: Sequence[Finding], scenario: str
) -> Iterator[Sentence]:
    """The parts of each headline total that move most, by their difference and not in percent."""
    totals = {n.key[2:]: n.key for f in findings for n in f.by_scenario.get(scenario, ()) if n.key}
    for indicator, total in {key.indicator: key for key in totals.values()}.items():
        items = [i for i in results.items(indicator) if (indicator, i) not in totals and i != WHOLE]
        keys = [total._replace(item=item) for item in items]
        sizes = {key: results.measure(key, "difference") for key in keys}
        dust = 1e-7 * max((abs(results.record(key).base) for key in keys), default=0)
        moved = sorted((key for key in keys if abs(sizes[key]) > dust), key=sizes.__getitem__)
        unit = f" {results.unit(indicator)}".rstrip()
        parts: list[Sentence] = []
        for words, sign, ends in (("rise", 1, moved[-1:]), ("fall", -1, moved[:1])):
            for key in (key for key in ends if sign * sizes[key] > 0):
                number = Number("+" * (sign > 0) + brief(sizes[key], 3), sizes[key], key)
                label = results.item_label(indicator, key.item)
                parts.append([f"the largest {words} is for ", *named(label, number, unit)])
        if parts and len(items) > 1 and "=" not in unit:  # the items of an index have no size
            yield [f"In “{results.indicator_label(indicator)}”, ", *listed(parts), "."]


def _limits(results: Results) -> dict[str, Sentence]:
    """For each scenario, the constraints that bind in more places than in the base."""
    frame = results.study.explanations.constraints
    if frame is None:
        return {}
    changed = frame[frame["binds"] != frame["base_binds"]]
    found: dict[str, dict[str, int]] = {}
    for key in keys_of(changed.assign(indicator=changed["constraint"])):
        tally = found.setdefault(key.scenario, {})
        tally[key.indicator] = tally.get(key.indicator, 0) + 1
    return {
        scenario: [
            "The conditions that most often start or stop binding are ",
            *listed(
                [f"“{in_words(name)}”"] for name in sorted(tally, key=tally.__getitem__)[:-3:-1]
            ),
            ".",
        ]
        for scenario, tally in found.items()
    }
