"""Whether a general tree says the same as an entry's own: both are worked out at a random point.

A symbol that has no entry for its key takes its whole term with it. So one tree serves for goods
that are taxed and goods that are not.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from equisam.mcp.algebra.nodes import Index, Node, Over
from equisam.mcp.compiled.blocks import Block

Key = tuple[Any, ...]
Labels = dict[int, Any]  # of each index
Seen = Collection[tuple[str, Key]]


def label_of(part: Any, labels: Labels) -> Any:
    if not isinstance(part, Index):
        return part
    label = labels.get(part.number)
    if not part.offset:
        return label
    return label + part.offset if isinstance(label, int) else None


def necessary(node: Node) -> Iterator[Node]:
    """The symbols without which there is no term."""
    if node.op == "sym":
        yield node
    elif node.op not in ("add", "sum", "prod"):
        for argument in node.args:
            yield from necessary(argument)


def seen_in(*nodes: Node) -> Seen:
    return {symbol.value for node in nodes for symbol in node.symbols()}


def close(first: float | None, second: float | None) -> bool:
    return math.isclose(first or 0.0, second or 0.0, rel_tol=1e-9, abs_tol=1e-12)


class Probe:
    def __init__(self, blocks: Mapping[str, Block], sets: Mapping[str, set[Key]]) -> None:
        self.blocks, self.sets = blocks, sets
        self.mixed: set[str] = set()  # symbols whose labels are not of one kind, such as "all"
        self.nearby: list[str] = []  # the symbols of the component at hand
        self._random = random.Random(0)
        self._point: dict[tuple[str, Key], float] = {}
        self._totals: dict[tuple[Node, Key], float | None] = {}
        self._lookups: dict[tuple[str, tuple[int, ...]], dict[Key, list[Key]]] = {}

    def value(
        self, node: Node, labels: Labels, seen: Seen = (), only: bool = False
    ) -> float | None:
        """None for a term that is left out. `seen` has the symbols of the entry's own tree, which
        settle a sum over "some"; with `only`, no others count as existing."""
        op = node.op
        if op == "sym":
            name, key = node.value
            entry = name, tuple([label_of(part, labels) for part in key]) if labels else key
            if entry not in seen if only else entry[1] not in self.blocks[name]:
                return None
            if entry not in self._point:
                self._point[entry] = self._random.uniform(0.6, 1.4)
            return self._point[entry]
        if op == "num":
            return float(node.value)
        if op in ("index", "coefficient"):
            label = label_of(node.value[0], labels) if op == "index" else None
            return float(label) if isinstance(label, int) else math.nan
        if op not in ("sum", "prod"):
            return _combined(op, [self.value(a, labels, seen, only) for a in node.args])
        # A total inside the terms of another sum would be worked out once for each of them.
        at = node, tuple([labels.get(number) for number in node.indices()])
        if seen or at not in self._totals:
            each = self.choices(node.value, node.args[0], labels, seen)
            total = _combined(op, [self.value(node.args[0], choice, seen, only) for choice in each])
            if seen:
                return total
            self._totals[at] = total
        return self._totals[at]

    def choices(self, over: Over, body: Node, labels: Labels, seen: Seen) -> list[Labels]:
        """`labels`, completed in each way that the indices of a sum can be."""
        known = {number: label for number, label in labels.items() if number not in over.indices}
        symbols = [(True, s) for s in necessary(body)] + [(False, s) for s in body.symbols()]
        found = self._completions(over.indices, symbols, known)
        if over.kind in ("some", "one"):
            return [each for each in found if self.value(body, each, seen, True) is not None]
        return found if over.kind == "all" else list(filter(self.test(over), found))

    def test(self, over: Over) -> Callable[[Labels], bool]:
        """Whether labels meet the condition of `over`."""
        kind = over.kind

        def admits(labels: Labels) -> bool:
            key = tuple([label_of(part, labels) for part in over.key])
            if kind == "range":
                return None not in key and key[1] <= key[0] <= key[2]
            if kind in ("list", "not list"):
                return (key[0] in over.detail) == (kind == "list")
            keys = (self.blocks if kind in ("has", "lacks") else self.sets)[over.detail]
            return (key in keys) == (kind in ("has", "set"))

        return admits

    def _completions(
        self, indices: tuple[int, ...], symbols: list[tuple[bool, Node]], labels: Labels
    ) -> list[Labels]:
        wanted = next(number for number in indices if number not in labels)
        using = [(needed, s) for needed, s in symbols if wanted in s.indices()]
        if using and using[0][0]:  # the entries of one necessary symbol are enough
            using = [max(using, key=lambda pair: (pair[0], len(pair[1].value[1])))]
        found: dict[Key, Labels] = {}
        for _, symbol in using:
            left = set(indices).difference(labels, symbol.indices())
            for more in self._matches(symbol, indices, labels):
                for each in self._completions(indices, symbols, more) if left else (more,):
                    found[tuple([each[number] for number in indices])] = each
        return list(found.values())

    def _matches(self, symbol: Node, indices: tuple[int, ...], labels: Labels) -> Iterator[Labels]:
        name, key = symbol.value
        free = {
            at: part
            for at, part in enumerate(key)
            if isinstance(part, Index) and part.number not in labels
        }
        places = tuple(at for at in range(len(key)) if at not in free)
        if (name, places) not in self._lookups:
            lookup = self._lookups[name, places] = defaultdict(list)
            for entry in self.blocks[name].keys:
                if len(entry) == len(key):
                    lookup[tuple(entry[at] for at in places)].append(entry)
        known = tuple(label_of(key[at], labels) for at in places)
        bound = [(at, part) for at, part in free.items() if part.number in indices]
        for entry in self._lookups[name, places].get(known, ()):
            more = labels.copy()
            for at, (number, offset) in bound:
                more[number] = entry[at] - offset if offset else entry[at]
            yield more


def _combined(op: str, found: list[float | None]) -> float | None:
    """Sums and products are exact. For the rest any function serves that tells values apart."""
    values = [value for value in found if value is not None]
    if op in ("add", "sum"):
        return sum(values) if values else None
    if op in ("=", "<=", "pair"):
        values = [value or 0.0 for value in found]
    elif op != "prod" and len(values) < len(found):
        return None
    if op in ("mul", "prod"):
        return math.prod(values)
    if op == "inv":
        return 1 / values[0] if values[0] else math.inf
    if op == "pow" and values[1] == 1:
        return values[0]
    mixed = sum(value * (1.37 + at) for at, value in enumerate(values)) + sum(op.encode())
    if op in ("=", "<=", "pair"):
        return mixed
    return 1 + math.sin(mixed) / 3 if math.isfinite(mixed) else math.nan
