"""Which assumed inputs the main result rests on, and whether its sign survives their ranges."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from equisam.report.digits import MISSING, brief, count, typeset
from equisam.report.results import Results
from equisam.report.story.prose import Measure, Number, Sentence, listed
from equisam.report.story.slopes import UNSTATED, Input, Push, Slopes
from equisam.report.tables.intervals import intervals_by_key

MOST_INPUTS = 6
SURE = 0.95  # of the draws
HOLDS, SINGLY, DOUBTFUL, NIL = "Yes", "Each input alone, not all at once", "In doubt", "No change"


class Sign(NamedTuple):
    result: Number
    span: str
    verdict: str
    reason: str  # the share of draws, or the input that matters most
    is_drawn: bool = False
    groups: str = ""  # how many of the household groups keep their own sign


class Driver(NamedTuple):
    input: Input
    reach: float
    scenario: str

    @property
    def effect(self) -> str:
        return brief(self.reach, 2)


class Trust(NamedTuple):
    subject: str
    summary: Sentence
    signs: dict[str, Sign]
    drivers: list[Driver]
    method: str


def build_trust(
    results: Results, measure: Measure, groups: Mapping[str, Sequence[Number]]
) -> Trust:
    """`groups` holds, by scenario, the same result for each group of households."""
    numbers = {name: found[0] for name, found in measure.by_scenario.items() if found}
    everyone = [*numbers.values(), *(number for some in groups.values() for number in some)]
    slopes = Slopes(results, [number.key for number in everyone if number.key])
    intervals = intervals_by_key(results.study)

    def sign_of(number: Number) -> Sign | None:
        if _effect(results, number) != 0:
            return tested_sign(number)
        # Effects that cancel leave a zero which other inputs would move either way.
        sign = tested_sign(number) if round(number.value, _decimals(number)) == 0 else None
        if sign and sign.span != _span(number, 0.0, 0.0):
            return sign
        return Sign(number, MISSING, NIL, "")

    def tested_sign(number: Number) -> Sign | None:
        if number.key and intervals.get(number.key, {}).get("sign_share", math.nan) >= 0:
            return _from_draws(results, number, intervals[number.key])
        pushes = slopes.pushes(number)
        return pushes and _from_slopes(results, number, *pushes)

    signs: dict[str, Sign] = {}
    drivers: list[Driver] = []
    of_groups: list[str] = []
    for name, number in numbers.items():
        if sign := sign_of(number):
            own = [s.verdict for s in map(sign_of, groups.get(name, ())) if s and s.verdict != NIL]
            of_groups += own
            signs[name] = sign._replace(groups=f"{own.count(HOLDS)} of {len(own)}" * bool(own))
        if sign and sign.verdict != NIL and (found := slopes.pushes(number)):
            drivers += [Driver(push.input, max(-push.down, push.up), name) for push in found[0]]
    strongest: dict[str, Driver] = {}
    for driver in sorted(drivers, key=lambda driver: -driver.reach):
        strongest.setdefault(driver.input.name, driver)
    drivers = list(strongest.values())[:MOST_INPUTS]
    tested = {name: sign for name, sign in signs.items() if sign.verdict != NIL}
    summary = _summary(results, measure.label, tested)
    if doubtful := len(of_groups) - of_groups.count(HOLDS):
        summary.append(
            f" Of the {len(of_groups)} results for single groups, {doubtful} may change sign."
        )
    if drivers:
        start = "inputs that matter most are" if drivers[1:] else "input that matters most is"
        summary += [
            f" The assumed {start} ",
            *listed([f"“{d.input.name}”"] for d in drivers[:2]),
            ".",
        ]
    if not tested and len(signs) < len(numbers):
        summary = ["The results were not traced to their inputs, so their signs are untested."]
    shown = signs if tested or any(sign.groups for sign in signs.values()) else {}
    subject = f"{measure.label}, {measure.unit}"
    return Trust(subject, summary, shown, drivers, _method(results, list(tested.values())))


def _decimals(number: Number) -> int:
    return len(number.text.partition(".")[2].rstrip("%"))


def _effect(results: Results, number: Number) -> float:
    """The figure as a change, even if it is shown as a level; zero if it prints so."""
    assert number.key
    base, value, _ = results.record(number.key)
    effect = value - base if number.value == value else number.value
    return effect if round(effect, _decimals(number)) else 0.0


def _span(number: Number, *ends: float) -> str:
    signed = number.text.startswith(("+", "−")) or min(ends) < 0
    return " to ".join(typeset(end, _decimals(number), signed=signed) for end in ends)


def _from_slopes(results: Results, number: Number, pushes: Sequence[Push], rest: float) -> Sign:
    down, up = sum(push.down for push in pushes) - rest, sum(push.up for push in pushes) + rest
    effect = _effect(results, number)
    against = {push.input.name: -push.down if effect > 0 else push.up for push in pushes}
    strongest = max(against, key=against.__getitem__, default="")
    verdict = HOLDS if (effect + down) * (effect + up) > 0 else SINGLY
    if against.get(strongest, 0.0) >= abs(effect):
        verdict = DOUBTFUL
    reason = strongest or ("many lesser inputs" if rest else "no assumed input")
    return Sign(number, _span(number, number.value + down, number.value + up), verdict, reason)


def _from_draws(results: Results, number: Number, found: Mapping[str, float]) -> Sign:
    assert number.key
    base, value, change = results.record(number.key)
    ends = [found.get(end, math.nan) for end in ("low", "high")]
    if number.value == value or not math.isfinite(change):
        shift = number.value - value
        ends = [found.get(end, math.nan) + shift for end in ("value_low", "value_high")]
    elif not math.isclose(number.value, change):
        ends = sorted(end * base / 100 for end in ends)
    held = found["sign_share"]
    reason = f"this sign in {typeset(100 * held, 1)}% of draws"
    return Sign(number, _span(number, *ends), HOLDS if held >= SURE else DOUBTFUL, reason, True)


def _summary(results: Results, label: str, tested: Mapping[str, Sign]) -> Sentence:
    if not tested:
        return []
    held = sum(sign.verdict == HOLDS for sign in tested.values())
    where = f"in {held} of the {count(len(tested), 'scenario')} that move it"
    if held == len(tested):
        where = "in every scenario that moves it"
    test = "survives the ranges of the assumed inputs"
    if all(sign.is_drawn for sign in tested.values()):
        test = f"holds in at least {SURE:.0%} of the random draws"
    text: Sentence = [f"The sign of the change in “{label}” {test} {where}."]
    for verdict, words in (
        (DOUBTFUL, "It is in doubt"),
        (SINGLY, "Several inputs at once may turn it"),
    ):
        names = [
            f"“{results.scenario_label(n)}”" for n, s in tested.items() if s.verdict == verdict
        ]
        if len(names) > 3:
            names[2:] = [f"{len(names) - 2} more"]
        if names:
            text += [f" {words} under ", *listed([name] for name in names), "."]
    return text


def _method(results: Results, signs: Sequence[Sign]) -> str:
    study, parts = results.study, []
    if study.uncertainty and any(sign.is_drawn for sign in signs):
        parts.append(f"A range from random draws holds {study.uncertainty.coverage:.0%} of them.")
    if not (signs and all(sign.is_drawn for sign in signs)):
        parts.append(
            "Without random draws, a range puts every assumed input at its worst end at once, and "
            "follows a straight line from its slope. An input that states no range is taken "
            f"{UNSTATED:.0f}% either way, and any SAM is held. For draws, run "
            f"`snakemake {study.name}_uncertainty`."
        )
    return " ".join([*parts, "No range covers doubt about the model or its closure."])
