"""What targets had to move, with the entries of one instrument told as one where they agree."""

import re
from typing import NamedTuple

from equisam.report.results import INSTRUMENT, Results
from equisam.report.wording import in_words

_FEW = 3  # entries, which are told one by one


class Instrument(NamedTuple):
    """`item` stands for all the entries that `label` names."""

    item: str
    label: str


def instruments_of(results: Results) -> list[Instrument]:
    """A payroll tax has an entry for each activity, and a reader wants its one rate."""
    figures: dict[str, list[tuple[object, ...]]] = {}
    for key, (base, value, _) in results.records.items():
        if key.indicator == INSTRUMENT:
            figures.setdefault(key.item, []).append((*key[:2], f"{base:.9g}", f"{value:.9g}"))
    alike: dict[tuple[object, ...], list[str]] = {}
    for item, found in figures.items():
        alike.setdefault((item.partition("[")[0], *found), []).append(item)
    instruments = []
    for items in alike.values():
        if len(items) > _FEW:
            instruments.append(Instrument(items[0], _shared_label(results, items)))
        else:
            instruments += [Instrument(i, results.item_label(INSTRUMENT, i)) for i in items]
    return instruments


def _shared_label(results: Results, items: list[str]) -> str:
    (name, *first), *others = (re.split(r"\[|, ", item.removesuffix("]")) for item in items)
    shared = [part for part in first if all(part in other for other in others)]
    words = [*(results.item_label("", part) for part in shared), f"{len(items)} entries alike"]
    return f"{in_words(name)} ({', '.join(words)})"
