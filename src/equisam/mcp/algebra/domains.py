"""The simplest description of what a sum runs over."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from equisam.mcp.algebra.nodes import Index, Node, Over
from equisam.mcp.algebra.probe import Labels, Probe, seen_in

_MOST_LISTED = 4
_NEAR = 3  # years; one entry cannot show whether a year further off moves with it


class Terms(NamedTuple):
    """Like terms or factors of one entry."""

    nodes: list[Node]
    labels: Labels


def domain_of(indices: tuple[int, ...], body: Node, rows: list[Terms], probe: Probe) -> Over:
    every = Over(indices)
    taken: list[list[Labels]] = []
    passed: list[Labels] = []
    for nodes, labels in rows:
        choices = probe.choices(every, body, labels, ())
        if len(choices) > len(nodes):
            seen = seen_in(*nodes)
            own = [probe.value(body, at, seen, only=True) is not None for at in choices]
            others = (at for at, is_own in zip(choices, own, strict=True) if not is_own)
            passed += (at for at in others if probe.value(body, at) is not None)
            choices = [at for at, is_own in zip(choices, own, strict=True) if is_own]
        if len(choices) != len(nodes):
            return Over(indices, "some")
        taken.append(choices)
    if not passed:
        return every
    for over in _candidates(indices, body, rows, taken, probe):
        admits: Callable[[Labels], bool] = probe.test(over)
        if all(admits(at) for choices in taken for at in choices) and not any(map(admits, passed)):
            return over
    return Over(indices, "some")


def _candidates(
    indices: tuple[int, ...], body: Node, rows: list[Terms], taken: list[list[Labels]], probe: Probe
) -> Iterator[Over]:
    for number in indices:
        yield from (Over(indices, "set", (Index(number),), name) for name in probe.sets)
    for number in indices:
        if all(isinstance(at[number], int) for choices in taken for at in choices):
            ends = ([end(at[number] for at in choices) for choices in taken] for end in (min, max))
            limits = [
                explained(end, [row.labels for row in rows])
                or (end[0] if len(set(end)) == 1 else None)
                for end in ends
            ]
            if None not in limits:
                yield Over(indices, "range", (Index(number), *limits))
    keys = [symbol.value[1] for symbol in body.symbols()]
    bound = {*indices, *rows[0].labels}
    usable = [
        key
        for key in dict.fromkeys(keys)
        if any(Index(number) in key for number in indices)
        and all(isinstance(part, Index) and part.number in bound for part in key)
    ]
    for names, kinds in ((probe.nearby, ("has", "lacks")), (probe.blocks, ("has",))):
        for name in names:
            yield from (Over(indices, kind, key, name) for key in usable for kind in kinds)
    for number in indices:
        labels = {at[number]: None for choices in taken for at in choices}
        if len(labels) <= _MOST_LISTED:
            yield Over(indices, "list", (Index(number),), tuple(labels))


def explained(column: Sequence[Any], known: Sequence[Labels]) -> Index | None:
    """The index that has these labels, or that is always as many years from them."""
    shifted = None
    for number in known[0]:
        pairs = [(label, labels.get(number)) for label, labels in zip(column, known, strict=True)]
        if all(label == other for label, other in pairs):
            return Index(number)
        if all(isinstance(label, int) and isinstance(other, int) for label, other in pairs):
            offsets = {label - other for label, other in pairs}
            if len(offsets) == 1 and (len(set(column)) > 1 or abs(min(offsets)) <= _NEAR):
                shifted = shifted or Index(number, offsets.pop())
    return shifted
