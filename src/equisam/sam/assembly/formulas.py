"""Formulas over labelled figures: rows meet where the keys that they share agree."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from equisam.errors import InputError, listing, suggest
from equisam.sam.assembly.syntax import OPERATORS, REST, parse, words
from equisam.sam.assembly.tape import Positions, Tape

# Shares as printed miss 1, or 100, by their rounding; a larger gap is a row lost or mistyped.
SHARE_TOLERANCE = 0.005

Row = tuple[str, ...]


@dataclass(frozen=True)
class Quantity:
    """Figures labelled by keys, each held at a position of the tape. With no keys, one figure."""

    keys: tuple[str, ...]
    rows: list[Row]
    positions: Positions
    name: str  # for messages

    def labels(self, keys: Iterable[str]) -> list[Row]:
        """Each row's items under some of the keys."""
        columns = [self.keys.index(key) for key in keys]
        return [tuple(row[c] for c in columns) for row in self.rows]


def describe(keys: Sequence[str], row: Row) -> str:
    return ", ".join(f'{key} "{item}"' for key, item in zip(keys, row, strict=True)) or "all rows"


class Formulas:
    """Turns formulas into steps of a tape. `names` holds the tables and what has been defined."""

    def __init__(
        self, tape: Tape, names: dict[str, Quantity], members: Mapping[str, list[str]]
    ) -> None:
        self.tape = tape
        self.names = names
        self._members = members
        self.shares: list[Positions] = []  # each set that must add up

    def read(self, formula: str) -> Quantity:
        return self._walk(parse(formula))

    def _walk(self, node: ast.expr) -> Quantity:
        name = f'"{ast.unparse(node)}"'
        match node:
            case ast.Name(id=word):
                if word == REST and word not in self.names:
                    raise InputError(f'"{REST}" can stand only in the amount of a flow.')
                return self.names[word]
            case ast.Constant():
                return self._finite(Quantity((), [()], self.tape.constant(float(name[1:-1])), name))
            case ast.UnaryOp(operand=operand):
                x = self._walk(operand)
                size = len(x.rows)
                return Quantity(
                    x.keys, x.rows, self.tape.add(x.positions, range(size), size, -1), name
                )
            case ast.BinOp(left=left, op=op, right=right):
                a, b, operator = self._walk(left), self._walk(right), OPERATORS[type(op)]
                if operator in ("+", "-"):
                    return self._add(a, b, 1 if operator == "+" else -1, name)
                return self._combine(a, b, operator, name)
            case ast.Subscript(value=table, slice=items):
                x = self._walk(table)
                for item in words(items):
                    x = self._select(x, item)
                return x
            case ast.Call(func=ast.Name(id=function), args=[first, *rest]):
                x = self._walk(first)
                over = [word for key in rest for word in words(key)] or list(x.keys)
                total = self._sum(x, over, name)
                if function == "sum":
                    return total
                if function == "shares":
                    self._check_shares(x, total)
                    _, sets = _number(x.labels(total.keys))
                    self.shares += [x.positions[np.equal(sets, k)] for k in range(len(total.rows))]
                return self._combine(x, total, "/", name)
        raise AssertionError(f"parse() lets no such formula through: {name}")

    def _select(self, x: Quantity, item: str) -> Quantity:
        """An item picks its rows and drops its key; a group of accounts keeps the key."""
        for wanted in ([item], self._members.get(item, [])):
            found = [k for k in range(len(x.keys)) if any(row[k] in wanted for row in x.rows)]
            if len(found) > 1:
                raise InputError(
                    f'"{item}" appears under {listing(x.keys[k] for k in found)} in {x.name}, so '
                    "it does not say which rows to take. Rename it under one of those keys."
                )
            if found:
                kept = [i for i, row in enumerate(x.rows) if row[found[0]] in wanted]
                columns = [k for k in range(len(x.keys)) if k != found[0] or wanted != [item]]
                return Quantity(
                    tuple(x.keys[k] for k in columns),
                    [tuple(x.rows[i][k] for k in columns) for i in kept],
                    x.positions[kept],
                    f'{x.name} for "{item}"',
                )
        known = dict.fromkeys(label for row in x.rows for label in row)
        raise InputError(f'{x.name} has no item "{item}". {suggest(item, known)}')

    def _sum(self, x: Quantity, over: list[str], name: str) -> Quantity:
        for key in over:
            if key not in x.keys:
                raise InputError(f'{x.name} has no key "{key}". {suggest(key, x.keys)}')
        keys = tuple(key for key in x.keys if key not in over)
        rows, outputs = _number(x.labels(keys))
        return Quantity(keys, rows, self.tape.add(x.positions, outputs, len(rows)), name)

    def _check_shares(self, x: Quantity, total: Quantity) -> None:
        sums = self.tape.values[total.positions]
        whole = 100 if np.median(sums) > 10 else 1
        for row, found in zip(total.rows, sums, strict=True):
            if round(abs(found / whole - 1), 12) > SHARE_TOLERANCE:
                raise InputError(
                    f"the shares in {x.name} add to {found:.6g}, not {whole}, for "
                    f"{describe(total.keys, row)}. Correct them, or use proportions() if they are "
                    "only weights."
                )

    def _add(self, a: Quantity, b: Quantity, sign: int, name: str) -> Quantity:
        """With the same keys a row that one side lacks counts as zero; otherwise rows must meet."""
        if set(a.keys) == set(b.keys):
            keys, left, right = a.keys, a.positions, b.positions
            rows, outputs = _number(a.rows + b.labels(keys))
        else:
            keys, rows, left, right = join(a, b)
            outputs = 2 * list(range(len(rows)))
        signs = [1] * len(left) + [sign] * len(right)
        positions = self.tape.add(np.concatenate([left, right]), outputs, len(rows), signs)
        return Quantity(keys, rows, positions, name)

    def _combine(self, a: Quantity, b: Quantity, operator: str, name: str) -> Quantity:
        keys, rows, left, right = join(a, b)
        return self._finite(Quantity(keys, rows, self.tape.combine(operator, left, right), name))

    def _finite(self, x: Quantity) -> Quantity:
        for i in np.flatnonzero(~np.isfinite(self.tape.values[x.positions])):
            raise InputError(
                f"{x.name} is not a number for {describe(x.keys, x.rows[i])}. Look for a division "
                "by zero or a power of a negative figure."
            )
        return x


def join(a: Quantity, b: Quantity) -> tuple[tuple[str, ...], list[Row], Positions, Positions]:
    """Pair the rows that agree on the shared keys. A row with no partner is an error."""
    shared = [key for key in a.keys if key in b.keys]
    extra = [key for key in b.keys if key not in a.keys]
    on_left, on_right = a.labels(shared), b.labels(shared)
    for x, own, y, other in ((a, on_left, b, on_right), (b, on_right, a, on_left)):
        others = set(other)
        for label in own:
            if label not in others:
                spare = [", ".join(row) for row in dict.fromkeys(other) if row not in set(own)]
                hint = f" {suggest(', '.join(label), spare)}" if spare else ""
                raise InputError(
                    f"{x.name} has {describe(shared, label)}, but {y.name} has no row for it."
                    f"{hint} Add the row, or narrow the first with [group]."
                )
    partners: dict[Row, list[int]] = {}
    for j, label in enumerate(on_right):
        partners.setdefault(label, []).append(j)
    pairs = [(i, j) for i, label in enumerate(on_left) for j in partners[label]]
    added = b.labels(extra)
    rows = [a.rows[i] + added[j] for i, j in pairs]
    left, right = np.array(pairs).T
    return (*a.keys, *extra), rows, a.positions[left], b.positions[right]


def _number(labels: list[Row]) -> tuple[list[Row], list[int]]:
    """The distinct labels in order of appearance, and each label's place among them."""
    places: dict[Row, int] = {}
    numbers = [places.setdefault(label, len(places)) for label in labels]
    return list(places), numbers
