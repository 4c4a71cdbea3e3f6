"""One tree for several entries: labels become indices, and repeated terms become sums.

A label becomes an index where the two agree in every entry. Labels that no index explains get a
new index, which a sum then binds.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any, NamedTuple, TypeVar

from equisam.mcp.algebra.domains import Terms, domain_of, explained
from equisam.mcp.algebra.nodes import REPEATED, Index, Node, Over
from equisam.mcp.algebra.probe import Labels, Probe, close, seen_in

_MOST_TERMS = 10  # of a long sum, from which its general term is found
_MOST_NESTED = 600  # if each term holds a sum of its own
_MOST_APART = 4  # sums that may stand in for one whose terms are unlike
_LONG_SUM = 100

T = TypeVar("T")


class UnlikeError(Exception):
    """The trees have no common form."""


class Row(NamedTuple):
    node: Node
    labels: Labels


def spread(items: Sequence[T], most: int) -> list[T]:
    """The first, the last and others between, at uneven steps so that no period is in step."""
    if len(items) <= most:
        return list(items)
    inner = (int(len(items) * (0.618034 * step % 1)) for step in range(1, most - 1))
    return [items[at] for at in sorted({0, len(items) - 1, *inner})]


class Generaliser:
    def __init__(self, probe: Probe, first_index: int) -> None:
        self.probe = probe
        self._numbers = count(first_index)

    def closed(self, rows: list[Row]) -> Node:
        """A tree for these entries that has no indices but theirs."""
        own = set(rows[0].labels)
        rows = [Row(node, dict(labels)) for node, labels in rows]
        tree = self._tree(rows)
        for number in reversed(tree.indices()):
            if number not in own:
                alone = self._bound_alone(tree, number, rows)
                tree = alone or _around(tree, number, partial(_one, number))
        return tree

    def fits(self, tree: Node, rows: Sequence[Row]) -> bool:
        value, vague = self.probe.value, vagueness(tree)
        return all(
            close(value(tree, labels, seen_in(node) if vague else ()), value(node, {}))
            for node, labels in rows
        )

    def _tree(self, rows: list[Row]) -> Node:
        first = rows[0].node
        ops = {row.node.op for row in rows}
        for op in REPEATED:
            if op in ops:
                return self._joined(op, rows)
        if len({(row.node.op, len(row.node.args)) for row in rows}) > 1:
            raise UnlikeError
        if first.op == "num":
            return _number(rows)
        if first.op == "sym":
            if len({(row.node.value[0], len(row.node.value[1])) for row in rows}) > 1:
                raise UnlikeError
            columns = zip(*(row.node.value[1] for row in rows), strict=True)
            key = tuple(self._index(column, rows) for column in columns)
            return Node("sym", (), (first.value[0], key))
        arguments = (
            [Row(r.node.args[at], r.labels) for r in rows] for at in range(len(first.args))
        )
        return Node(first.op, tuple(map(self._tree, arguments)))

    def _index(self, column: Sequence[Any], rows: Sequence[Row | Terms]) -> Index:
        if known := explained(column, [row.labels for row in rows]):
            return known
        number = next(self._numbers)
        for row, label in zip(rows, column, strict=True):
            row.labels[number] = label
        return Index(number)

    def _joined(self, op: str, rows: list[Row]) -> Node:
        """Group terms by shape, and let the richest stand for those that only lack something."""
        shapes: dict[int, dict[int, list[Node]]] = defaultdict(lambda: defaultdict(list))
        for at, row in enumerate(rows):
            for part in row.node.parts(op):
                shapes[part.shape][at].append(part)
        groups = list(shapes.values())
        names = [next(iter(group.values()))[0].names() for group in groups]

        def terms(members: list[int]) -> list[Terms]:
            found = ([n for k in members for n in groups[k].get(at, ())] for at in range(len(rows)))
            return [
                Terms(nodes, row.labels) for nodes, row in zip(found, rows, strict=True) if nodes
            ]

        clusters: list[tuple[list[int], Node]] = []
        # Lone terms first, since the limits of a sum may refer to their indices.
        several = [any(len(nodes) > 1 for nodes in group.values()) for group in groups]
        for k in sorted(range(len(groups)), key=lambda k: (-len(names[k]), several[k])):
            for at, (members, tree) in enumerate(clusters):
                common = names[k] & names[members[0]]
                if 2 * len(common) > len(names[k]) and (
                    joint := self._joint(op, tree, terms([*members, k]))
                ):
                    clusters[at] = [*members, k], joint
                    break
            else:
                clusters.append(([k], self._gathered(op, terms([k]))))
        clusters.sort(key=lambda cluster: min(cluster[0]))
        parts = tuple(part for _, tree in clusters for part in tree.parts(op))
        return parts[0] if len(parts) == 1 else Node(op, parts)

    def _joint(self, op: str, tree: Node, rows: list[Terms]) -> Node | None:
        """A term that also stands for further ones, if there is one with a plain domain."""
        whole = _whole(op, rows)
        if not vagueness(tree) and self.fits(tree, whole):
            return tree
        with suppress(UnlikeError):
            several = any(len(row.nodes) > 1 for row in rows)
            joint = self._repeated(op, rows) if several else self._gathered(op, rows)
            if joint and not vagueness(joint) and self.fits(joint, whole):
                return joint
        return None

    def _gathered(self, op: str, rows: list[Terms]) -> Node:
        """The general term, under a sum or product if any entry has several."""
        if all(len(row.nodes) == 1 for row in rows):
            return self._tree([Row(nodes[0], labels) for nodes, labels in rows])
        tree = self._repeated(op, rows)
        # The terms of a long sum have one shape and have been counted, which is proof enough.
        long = sum(len(row.nodes) for row in rows) > _LONG_SUM
        holds = tree is not None and (long or self.fits(tree, _whole(op, rows)))
        if tree is not None and holds and tree.value.kind != "some":
            return tree
        for feature in (_size, _pattern):
            if 1 < len(parts := _divided(rows, feature)) <= _MOST_APART:
                divided = Node(op, tuple(self._gathered(op, part) for part in parts))
                if not holds or (not vagueness(divided) and self.fits(divided, _whole(op, rows))):
                    return divided
        if tree is not None and (holds or "coefficient" in tree.ops()):
            return tree
        turns = range(max(len(row.nodes) for row in rows))  # one by one, as in 2x + 3x
        each = ([Row(nodes[k], at) for nodes, at in rows if k < len(nodes)] for k in turns)
        return Node(op, tuple(map(self._tree, each)))

    def _repeated(self, op: str, rows: list[Terms]) -> Node | None:
        self._index_shared_labels(rows)
        longest = max(rows, key=lambda row: len(row.nodes))
        every = [(node, labels) for nodes, labels in rows for node in nodes]
        shapes = {node.shape: (node, labels) for node, labels in every}
        sample = [(node, longest.labels) for node in spread(longest.nodes, 3)]
        sample += [*spread(every, _MOST_TERMS), *shapes.values()]
        outer = [n for n in longest.labels if all(n in row.labels for row in rows)]
        for chosen in (sample, spread(every, _MOST_NESTED)):
            terms = [Row(node, {n: labels[n] for n in outer}) for node, labels in chosen]
            body = self._tree(terms)
            # What an inner sum runs over may show in only a few of the terms.
            if len(every) <= _MOST_TERMS or not any(_inner_sums(body)):
                break
        for number in reversed(body.indices()):
            if number not in outer and len(set(body.indices()) - set(outer)) > 1:
                body = self._bound_alone(body, number, terms) or body
        indices = tuple(number for number in body.indices() if number not in outer)
        if not indices:
            return None
        return Node(REPEATED[op], (body,), domain_of(indices, body, rows, self.probe))

    def _index_shared_labels(self, rows: list[Terms]) -> None:
        """A label that all terms of a sum share belongs to an index outside that sum."""
        firsts = [[next(node.symbols(), node) for node in row.nodes] for row in rows]
        if len(rows) < 2 or len({(n.op, n.shape) for nodes in firsts for n in nodes}) > 1:
            return
        for at in range(len(firsts[0][0].value[1]) if firsts[0][0].op == "sym" else 0):
            labels = [{node.value[1][at] for node in nodes} for nodes in firsts]
            if all(len(own) == 1 for own in labels):
                self._index([own.pop() for own in labels], rows)

    def _bound_alone(self, tree: Node, number: int, rows: list[Row]) -> Node | None:
        """An index that takes one label in each entry: a sum with one term, or a fixed label."""
        rows = [row for row in rows if number in row.labels]

        def summed(part: Node) -> Node:
            for _, labels in rows:
                choices = self.probe.choices(Over((number,)), part, labels, ())
                found = (at[number] for at in choices if self.probe.value(part, at) is not None)
                if next(found, None) != labels[number] or next(found, None) is not None:
                    raise UnlikeError
            return Node("sum", (part,), Over((number,)))

        labels = {row.labels[number] for row in rows}
        carriers = {symbol.value[0] for symbol in tree.symbols() if number in symbol.indices()}
        if len(labels) > 1 or not carriers <= self.probe.mixed:
            with suppress(UnlikeError):
                return _around(tree, number, summed)
        return with_label(tree, number, labels.pop()) if len(labels) == 1 else None


def vagueness(tree: Node) -> int:
    """How many parts of a tree leave open which entries or numbers they mean."""
    own = tree.op in ("sum", "prod") and tree.value.kind in ("some", "one")
    return own + (tree.op == "coefficient") + sum(map(vagueness, tree.args))


def _inner_sums(tree: Node) -> Iterator[Node]:
    """Those that differ from one term to the next."""
    if tree.op in ("sum", "prod") and tree.indices():
        yield tree
    for argument in tree.args:
        yield from _inner_sums(argument)


def _one(number: int, part: Node) -> Node:
    return Node("sum", (part,), Over((number,), "one"))


def _whole(op: str, rows: list[Terms]) -> list[Row]:
    return [Row(Node(op, tuple(nodes)), labels) for nodes, labels in rows]


def _number(rows: list[Row]) -> Node:
    values = [row.node.value for row in rows]
    if len(set(values)) == 1:
        return Node("num", (), values[0])
    whole = [int(value) if value.is_integer() else value for value in values]
    if index := explained(whole, [row.labels for row in rows]):
        return Node("index", (), (index,))
    shared = set.intersection(*(set(row.labels) for row in rows))
    return Node("coefficient", (), tuple(map(Index, sorted(shared))))


def _size(node: Node, labels: Labels) -> int:
    return node.size


def _pattern(node: Node, labels: Labels) -> tuple[bool, ...]:
    """Which labels are the entry's own, which tells flow[i, j] from flow[j, i]."""
    key = next((symbol.value[1] for symbol in node.symbols()), ())
    return tuple(label in labels.values() for label in key)


def _divided(rows: list[Terms], feature: Callable[[Node, Labels], Any]) -> list[list[Terms]]:
    parts: dict[Any, dict[int, Terms]] = defaultdict(dict)
    for at, (nodes, labels) in enumerate(rows):
        for node in nodes:
            parts[feature(node, labels)].setdefault(at, Terms([], labels)).nodes.append(node)
    return [list(part.values()) for part in parts.values()]


def _around(tree: Node, number: int, wrap: Callable[[Node], Node]) -> Node:
    """Wrap the smallest terms that hold the uses of an index."""
    using = [number in argument.indices() for argument in tree.args]
    apart = tree.op in ("add", "=", "<=", "pair")
    if not apart and (sum(using) != 1 or tree.args[using.index(True)].op in ("inv", "sym")):
        return wrap(tree)
    args = zip(tree.args, using, strict=True)
    return tree._replace(args=tuple(_around(a, number, wrap) if u else a for a, u in args))


def with_label(tree: Node, number: int, label: Any) -> Node:
    def fixed(parts: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(
            (label + part.offset if part.offset else label)
            if isinstance(part, Index) and part.number == number
            else part
            for part in parts
        )

    if tree.op == "sym":
        return tree._replace(value=(tree.value[0], fixed(tree.value[1])))
    if tree.op in ("index", "coefficient"):
        return tree._replace(value=fixed(tree.value))
    if isinstance(tree.value, Over):
        tree = tree._replace(value=tree.value._replace(key=fixed(tree.value.key)))
    return tree._replace(args=tuple(with_label(part, number, label) for part in tree.args))
