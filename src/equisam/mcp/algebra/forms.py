"""A model's equations in general form, as plain data that can be stored and typeset.

A tree is `[op, value, *arguments]`, and a part of a key is a label or `{"index": …, "offset": …}`.
"""

import inspect
from pathlib import Path
from typing import Any

import pyomo.core as pyo

from equisam.mcp.algebra.cases import Case, conditions, find_cases, write_out_labels
from equisam.mcp.algebra.kinds import Kinds
from equisam.mcp.algebra.nodes import Index, Node, Over, Reader, as_key
from equisam.mcp.algebra.probe import Key, Probe
from equisam.mcp.compiled.blocks import Block
from equisam.mcp.compiled.system import System
from equisam.mcp.translation.compiler import bulk_work

Data = dict[str, Any]

_MOST_EXCEPTIONS = 3


def general_forms(model: Any, system: System) -> Data:
    """The equations and symbols of a Pyomo model; `system` is that model, compiled."""
    with bulk_work():
        algebra = Algebra(model, system)
        equations = [algebra.described(*found) for found in algebra.components()]
    symbols = {
        name: {
            "kind": kind.removesuffix("s"),
            "doc": block.doc,
            "over": algebra.dimensions.get(name, []),
        }
        for kind in ("variables", "parameters", "expressions")
        for name, block in getattr(system, kind).items()
        if name in algebra.used
    }
    return {
        "equations": equations,
        "symbols": symbols,
        "limits": algebra.reader.met_limit,
    }


class Algebra:
    def __init__(self, model: Any, system: System) -> None:
        self.model, self.system = model, system
        self.dimensions: dict[str, list[str]] = dict(system.metadata.get("dimensions", {}))
        self.used: set[str] = set()
        self.reader = Reader()
        self._kinds = Kinds(system)
        sets = {
            found.name: set(map(as_key, found))
            for found in model.component_objects(pyo.Set)
            if not found.is_indexed() and found.isfinite() and len(found)
        }
        self.probe = Probe(system.variables | system.parameters | system.expressions, sets)

    def components(self) -> list[tuple[Any, Block, list[Case]]]:
        """Every equation, and each expression that has a rule or that one of them uses."""
        system = self.system
        blocks = {n: b for n, b in (system.equations | system.expressions).items() if b.keys}
        every = {c.name: c for c in self.model.component_objects() if c.name in blocks}
        wanted = [name for name in every if name in system.equations or _rule(every[name])]
        self.probe.mixed = set(every) - set(wanted)
        found: dict[str, list[Case]] = {}
        for name in wanted:  # which grows
            found[name] = self._cases(every[name], blocks[name])
            used = {symbol for case in found[name] for symbol in case.tree.names()}
            wanted += sorted(used.intersection(every).difference(wanted))
        for name in 2 * [name for name in found if name in system.expressions]:
            places = range(max(map(len, blocks[name].keys)))
            self.dimensions[name] = [self._dimension(at, found[name]) for at in places]
        return [(every[name], blocks[name], found[name]) for name in every if name in found]

    def _cases(self, component: Any, block: Block) -> list[Case]:
        def read(key: Key) -> Node:
            return self.reader.entry(component[key[0] if len(key) == 1 else key or None])

        cases = find_cases(block.keys, self._kinds.of(block), read, self.probe)
        for case in cases if block.name in self.system.expressions else ():
            write_out_labels(case, block.keys, block.name, always=not _rule(component))
        return cases

    def described(self, component: Any, block: Block, cases: list[Case]) -> Data:
        rule = _rule(component)
        length = max(map(len, block.keys))
        arguments = list(inspect.signature(rule).parameters.values())[1:] if rule else []
        plain = [
            a.name for a in arguments if a.kind is a.POSITIONAL_OR_KEYWORD and a.default is a.empty
        ]
        over = [self._dimension(at, cases) for at in range(length)]
        written = []
        for case in cases:
            tests = conditions(case, cases, block.keys, self.probe) if len(cases) > 1 else []
            written.append(
                {
                    "tree": self._tree(case.tree),
                    "count": len(case.entries),
                    "example": list(block.keys[case.entries[0]]),
                    "where": None if tests is None else list(map(self._condition, tests)),
                }
            )
        domain = [] if any(case.labels for case in cases) else self._domain(block, cases)
        doc = component.doc or (inspect.getdoc(rule) if rule else "") or ""
        return {
            "name": block.name,
            "doc": " ".join(doc.replace("`", "").split()),
            "file": _module(rule) if rule else None,
            "function": rule.__qualname__.partition(".")[0] if rule else None,
            "defines": block.name in self.system.expressions,
            "indices": [
                {"name": name, "dimension": dimension}
                for name, dimension in zip(
                    plain if len(plain) == length else over, over, strict=True
                )
            ],
            "where": list(map(self._condition, domain)),
            "cases": written,
        }

    def _dimension(self, number: int, cases: list[Case]) -> str:
        """What an index stands for: what the symbols that carry it say, in every case."""
        found = set()
        for case in cases:
            named = (
                dimension
                for symbol in case.tree.symbols()
                for part, dimension in zip(
                    symbol.value[1], self.dimensions.get(symbol.value[0], ()), strict=False
                )
                if isinstance(part, Index) and part.number == number and dimension
            )
            found.add(next(named, ""))
        return found.pop() if len(found := found - {""}) == 1 else ""

    def _domain(self, block: Block, cases: list[Case]) -> list[Over]:
        """The sets that a component runs over, or a symbol that has the same entries."""
        keys, sets = set(block.keys), self.probe.sets
        whole = tuple(map(Index, range(len(block.keys[0]))))
        if not whole or any(len(key) != len(whole) for key in keys):
            return []
        if name := next((name for name, members in sets.items() if members == keys), None):
            return [Over((), "set", whole, name)]
        found, size = [], 1
        for index, column in zip(whole, zip(*keys, strict=True), strict=True):
            labels = set(zip(column))
            size *= len(labels)
            found += [Over((), "set", (index,), n) for n, of in sets.items() if of == labels][:1]
        if len(found) == len(whole) and size == len(keys):
            return found
        for symbol in (symbol for case in cases for symbol in case.tree.symbols()):
            other = self.probe.blocks[symbol.value[0]]
            if other is not block and len(other.keys) == len(keys) and keys == set(other.keys):
                return [Over((), "has", whole, other.name)]
        for name, members in sets.items() if len(whole) == 1 else ():
            if (
                keys < members
                and all(len(key) == 1 for key in members)
                and len(members - keys) <= _MOST_EXCEPTIONS
            ):
                excepted = tuple(sorted((label for (label,) in members - keys), key=str))
                return [Over((), "set", whole, name), Over((), "not list", whole, excepted)]
        return []

    def _condition(self, over: Over) -> Data:
        if over.kind in ("has", "lacks"):
            self.used.add(over.detail)
        detail = _key(over.detail) if over.kind.endswith("list") else over.detail
        return {"kind": over.kind, "key": _key(over.key), "detail": detail}

    def _tree(self, node: Node) -> list[Any]:
        value = node.value
        if node.op == "sym":
            self.used.add(value[0])
            value = {"name": value[0], "key": _key(value[1])}
        elif node.op in ("index", "coefficient"):
            value = _key(value)
        elif isinstance(over := value, Over):
            named = [[n, self._dimension(n, [Case(node, [], [])])] for n in over.indices]
            value = self._condition(over) | {"indices": named}
        return [node.op, value, *map(self._tree, node.args)]


def _key(parts: tuple[Any, ...]) -> list[Any]:
    return [
        {"index": p.number, "offset": p.offset} if isinstance(p, Index) else str(p) for p in parts
    ]


def _rule(component: Any) -> Any:
    """The function that wrote a component. Pyomo offers no public way to it."""
    holder = getattr(component, "_init_rule", None) or getattr(component, "_rule", None)
    rule = getattr(holder, "_fcn", None)
    own = inspect.isfunction(rule) and not str(rule.__module__).startswith("pyomo")
    return rule if own else None


def _module(rule: Any) -> str:
    """The name of a rule's file or, where that says nothing, of its folder."""
    path = Path(rule.__code__.co_filename)
    return path.parent.name if path.stem in ("equations", "__init__") else path.stem
