"""The general forms of one component, and the entries that each form holds for."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, product

from equisam.mcp.algebra.generalise import (
    Generaliser,
    Row,
    UnlikeError,
    spread,
    vagueness,
    with_label,
)
from equisam.mcp.algebra.nodes import Index, Node, Over
from equisam.mcp.algebra.probe import Key, Labels, Probe

_MOST_ENTRIES = 5  # of each kind, from which its form is found
_MOST_SYMBOLS = 300  # in those entries together, beyond the first two
_LONG_ENTRY = 500  # symbols, beyond which two forms are not worth merging
_MOST_LISTED = 6
_MOST_TESTED = 400  # entries of each case
_MOST_TESTS = 4


@dataclass
class Case:
    tree: Node
    entries: list[int]
    sample: list[Row]
    labels: Labels = field(default_factory=dict)  # those that are written out


def find_cases(
    keys: list[Key], kinds: list[int], read: Callable[[Key], Node], probe: Probe
) -> list[Case]:
    """As few forms as hold for all entries, the richest first."""
    trees: dict[int, Row] = {}

    def row(at: int) -> Row:
        if at not in trees:
            trees[at] = Row(read(keys[at]), dict(enumerate(keys[at])))
        return trees[at]

    generaliser = Generaliser(probe, max(map(len, keys)))
    found = []
    for entries in _alike(keys, kinds, row, probe):
        size = row(entries[0]).node.size
        most = min(max(_MOST_SYMBOLS // (size + 1), 2), _MOST_ENTRIES)
        shapes = defaultdict(list)
        for at in spread(entries, most):
            shapes[row(at).node.shape].append(at)
        if len(shapes) > 1:  # the compiled arrays share what the model keeps under two names
            shapes.clear()
            for at in entries:
                shapes[row(at).node.shape].append(at)
        for alike in shapes.values():
            sample = [row(at) for at in spread(alike, most)]
            found.append((alike if len(shapes) > 1 else entries, sample))
    found.sort(key=lambda pair: (-len(pair[1][0].node.names()), -len(pair[0])))
    probe.nearby = sorted({name for _, sample in found for name in sample[0].node.names()})
    cases: list[Case] = []
    for entries, sample in found:  # which grows where a form is not found
        names, long = sample[0].node.names(), sample[0].node.size > _LONG_ENTRY
        wider = (c for c in cases if names <= c.tree.names())
        case = next((c for c in wider if generaliser.fits(c.tree, sample)), None)
        short = (c for c in cases if not long and c.sample[0].node.size <= _LONG_ENTRY)
        case = case or next((c for c in short if _widened(c, sample, generaliser)), None)
        if case:
            case.entries += entries
            case.sample += sample[:2]
            continue
        tree = generaliser.closed(sample)
        if long or "coefficient" in tree.ops() or generaliser.fits(tree, sample):
            cases.append(Case(tree, list(entries), sample))
        elif len(entries) == 1:
            cases.append(Case(sample[0].node, list(entries), sample))  # as it stands
        else:
            halves = entries[: len(entries) // 2], entries[len(entries) // 2 :]
            found += [(half, [row(at) for at in spread(half, len(sample))]) for half in halves]
    return cases


def _widened(case: Case, sample: list[Row], generaliser: Generaliser) -> bool:
    """Give a case a form that holds for more entries too, if there is one as plain as it."""
    names, rows = sample[0].node.names(), case.sample + sample
    if len(rows[0].labels) == len(sample[0].labels) and 2 * len(names & case.tree.names()) > len(
        names
    ):
        with suppress(UnlikeError):
            tree = generaliser.closed(rows)
            if vagueness(tree) <= vagueness(case.tree) and generaliser.fits(tree, rows):
                case.tree = tree
                return True
    return False


def _alike(
    keys: list[Key], kinds: list[int], row: Callable[[int], Row], probe: Probe
) -> Iterator[list[int]]:
    """Entries of one kind for which the same symbols exist, whether they use them or not."""
    by_kind = defaultdict(list)
    for at, kind in enumerate(kinds):
        by_kind[kind, len(keys[at])].append(at)
    if len(by_kind) == 1:
        yield from by_kind.values()
        return
    patterns = {
        (name, tuple(keys[entries[0]].index(label) for label in key))
        for entries in by_kind.values()
        for name, key in (symbol.value for symbol in row(entries[0]).node.symbols(every=False))
        if key and set(key) <= set(keys[entries[0]])
    }
    tests = [(probe.blocks[name], places) for name, places in sorted(patterns)]
    for (_, length), entries in by_kind.items():
        parts = defaultdict(list)
        usable = [(block, places) for block, places in tests if max(places) < length]
        for at in entries if len(entries) <= 2000 else ():  # the largest kinds are plain ones
            key = keys[at]
            parts[tuple([tuple([key[p] for p in ps]) in b for b, ps in usable])].append(at)
        yield from list(parts.values()) or [entries]


def write_out_labels(case: Case, keys: list[Key], name: str, always: bool) -> None:
    """Put a label in place of an index that takes no other and that nothing else carries."""
    carried = {n for s in case.tree.symbols() if s.value[0] != name for n in s.indices()}
    for at, column in enumerate(zip(*(keys[k] for k in case.entries), strict=True)):
        if len(set(column)) == 1 and (always or at not in carried):
            case.labels[at] = column[0]
            case.tree = with_label(case.tree, at, column[0])


def conditions(case: Case, cases: list[Case], keys: list[Key], probe: Probe) -> list[Over] | None:
    """What tells a case's entries from the others, or None if a few tests cannot."""

    def labelled(each: Case) -> list[Labels]:
        return [dict(enumerate(keys[at])) for at in spread(each.entries, _MOST_TESTED)]

    own, left = labelled(case), [at for each in cases if each is not case for at in labelled(each)]
    left = [labels for labels in left if case.labels.items() <= labels.items()]
    if not left:
        return []
    tests = [(over, probe.test(over)) for over in _candidates(case, cases, keys, probe)]
    tests = [(over, admits) for over, admits in tests if all(map(admits, own))]
    chosen: list[Over] = []
    while left and tests and len(chosen) < _MOST_TESTS:
        best = left
        for over, admits in tests:
            if len(rest := list(filter(admits, left))) < len(best):
                best, choice = rest, over
                if not rest:
                    break
        if best is left:
            break
        left = best
        chosen.append(choice)
    return None if left else chosen


def _candidates(case: Case, cases: list[Case], keys: list[Key], probe: Probe) -> Iterator[Over]:
    """Tests of an entry's key, the most telling first."""
    places = range(len(keys[case.entries[0]]))

    def symbols(kind: str, among: list[Case]) -> Iterator[Over]:
        for name, key in dict.fromkeys(s.value for each in among for s in each.tree.symbols()):
            numbers = [part.number for part in key if isinstance(part, Index)]
            if numbers and max(numbers) in places:
                yield Over((), kind, key, name)

    def lists(kind: str, among: list[Case], most: int) -> Iterator[Over]:
        for each, at in product(among, places):
            labels = {keys[k][at]: None for k in each.entries if len(keys[k]) > at}
            if len(labels) <= most:
                yield Over((), kind, (Index(at),), tuple(labels))

    def sets(kind: str) -> Iterator[Over]:
        return (Over((), kind, (Index(at),), name) for at in places for name in probe.sets)

    yield from chain(symbols("has", [case]), lists("list", [case], 1), sets("set"))
    yield from chain(symbols("lacks", cases), sets("not set"), lists("list", [case], _MOST_LISTED))
    yield from chain(lists("not list", cases, _MOST_LISTED), symbols("has", cases))
