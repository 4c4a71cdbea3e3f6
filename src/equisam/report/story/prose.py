"""Sentences whose figures lead to their explanations."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from equisam.report.digits import typeset
from equisam.report.explanation.blocks import Block
from equisam.report.keys import Key

SLIGHT = 0.005  # a percent change that prints as zero


class Number(NamedTuple):
    """A figure as printed. It is the result `key`, or else `working` shows how it comes about.

    With a key, `lead` says how the figure follows from that result; without, it is a title.
    """

    text: str
    value: float
    key: Key | None = None
    lead: str = ""
    working: Sequence[Block] = ()
    aside: str = ""  # the item or period, where a table's headings do not give it

    def unsigned(self) -> "Number":
        return self._replace(text=self.text.lstrip("+−"))


Sentence = list[str | Number]


class Measure(NamedTuple):
    """A headline result: for each scenario its one figure, or its lowest and highest."""

    label: str
    unit: str
    by_scenario: dict[str, list[Number]]
    note: str = ""


def percent(value: float, sign: str = "%") -> str:
    return typeset(value, 2 if abs(value) < 9.995 else 1, signed=True) + sign


def plain(sentence: Sentence) -> str:
    return "".join(part if isinstance(part, str) else part.text for part in sentence)


def listed(parts: Iterable[Sentence]) -> Sentence:
    """As "a, b and c"."""
    entries, sentence = list(parts), []
    for number, part in enumerate(entries):
        sentence += [" and " if number == len(entries) - 1 else ", "] * bool(number) + part
    return sentence


def moves(number: Number, plural: bool = False) -> Sentence:
    """As "rises by 1.20%"."""
    ending = "" if plural else "s"
    if abs(number.value) < SLIGHT:
        return [f"hardly move{ending} (", number, ")"]
    return [f"{'rise' if number.value > 0 else 'fall'}{ending} by ", number.unsigned()]


def named(label: str, number: Number, more: str = "") -> Sentence:
    return [f"{label} (", number, f"{more})"]
