"""Turn a scenario's words into changes to a state's numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from equisam.errors import InputError, listing, suggest
from equisam.models.patterns import matching
from equisam.models.scenario import Closure, Items, Shock
from equisam.models.scenario.yearly import Calendar

if TYPE_CHECKING:
    from equisam.mcp import Block, State, System

NO_FLOW = "The base data have no such flow."
YEARS = re.compile(r"(\d{1,6})\.\.(\d{1,6})")


def entry_name(block: Block, offset: int) -> str:
    key = block.keys[offset]
    return f"{block.name}[{', '.join(map(str, key))}]" if key else block.name


def select(system: System, block: Block, items: Items) -> list[int]:
    """The offsets in `block` of the entries that `items` names."""
    if items is None:
        return list(range(len(block.keys)))
    keys = block.text_keys
    if isinstance(items, list):
        wanted = _expand(system, block, items, (label for key in keys for label in key))
        return [offset for offset, key in enumerate(keys) if not wanted.isdisjoint(key)]

    dimensions = system.metadata.get("dimensions", {}).get(block.name, [])
    offsets = list(range(len(keys)))
    for dimension, names in items.items():
        if dimension not in dimensions:
            raise InputError(
                f'"{block.name}" has no dimension "{dimension}". {suggest(dimension, dimensions)}'
            )
        axis = dimensions.index(dimension)
        wanted = _expand(system, block, names, (key[axis] for key in keys))
        offsets = [offset for offset in offsets if keys[offset][axis] in wanted]
    if not offsets:
        raise InputError(
            f'"{block.name}" has no entry for {items}. {_cure(system, block) or NO_FLOW}'
        )
    return offsets


def narrowed(
    system: System, block: Block, offsets: list[int], item: str | None, year: int | None = None
) -> list[int]:
    """Those of `offsets` that a table's row is about."""
    kept = set(offsets)
    if item is not None:
        kept.intersection_update(select(system, block, [item]))
    if year is not None:
        axis = _time_axis(system, block) or 0
        kept = {offset for offset in kept if block.text_keys[offset][axis] == str(year)}
    return sorted(kept)


def years_of(system: System, block: Block) -> list[int]:
    """The years of a block in a model that holds all its years at once; else none."""
    axis = _time_axis(system, block)
    return [] if axis is None else sorted({int(key[axis]) for key in block.keys})


def _time_axis(system: System, block: Block) -> int | None:
    dimensions = system.metadata.get("dimensions", {}).get(block.name, [])
    return next((axis for axis, name in enumerate(dimensions) if name in ("year", "period")), None)


def is_rate(system: System, name: str) -> bool:
    """Whether the family says that this is a fraction, so that 0.15 is 15%."""
    return name in system.metadata.get("rates", ())


def _expand(system: System, block: Block, names: Sequence[str], labels: Iterable[str]) -> set[str]:
    """Labels, groups, `*` patterns, ranges such as 2020..2025 and `all`, as a set of labels."""
    known = dict.fromkeys(labels)
    groups = system.metadata.get("groups", {})
    wanted: set[str] = set()
    for name in names:
        if name in known:
            found = {name}
        elif years := YEARS.fullmatch(name):
            found = {k for k in known if k.isdecimal() and int(years[1]) <= int(k) <= int(years[2])}
        else:
            members = groups.get(name) or matching("*" if name == "all" else name, known)
            found = known.keys() & set(members)
        if not found and name in groups:
            raise InputError(
                f'"{block.name}" has no entry for the group "{name}", which holds '
                f"{listing(groups[name], 3)}. Its items are {listing(known, 5)}."
            )
        if not found:
            usable = [group for group, members in groups.items() if known.keys() & set(members)]
            cures = f"{suggest(name, [*known, *usable])} {_cure(system, block)}"
            raise InputError(f'"{block.name}" has no item "{name}". {cures.strip()}')
        wanted |= found
    if not wanted:
        raise InputError(f'the list of items for "{block.name}" is empty. Name one, or `all`.')
    return wanted


def find_block(system: System, name: str) -> Block:
    block = system.parameters.get(name) or system.variables.get(name)
    if block is None:
        blocks = system.parameters | system.variables
        word = name.casefold().removesuffix("s").replace("_", " ")
        about = [n for n, b in blocks.items() if word in f"{n.replace('_', ' ')} {b.doc}".lower()]
        cure = f"Did you mean {listing(about, 6)}?" if about else suggest(name, blocks)
        if name in system.expressions:
            cure = "It is a result that the model computes; shock one of its causes."
        raise InputError(f'the model has no parameter or variable "{name}". {cure}')
    if not block.keys:
        raise InputError(f'"{name}" has no entries. {_cure(system, block) or NO_FLOW}')
    return block


def _cure(system: System, block: Block) -> str:
    """What the family says would give this block more entries."""
    return system.metadata.get("options", {}).get("cures", {}).get(block.name, "")


def swap_closure(state: State, closure: Closure) -> None:
    """Fix and free variables in place. One that becomes fixed keeps the value that it has."""
    system, before, idle = state.system, state.fixed.copy(), []
    for fixed, swaps in ((True, closure.fix), (False, closure.free)):
        for entries in swaps:
            block = find_block(system, entries.variable)
            if block.name not in system.variables:
                raise InputError(
                    f'"{block.name}" is a parameter, so a closure cannot fix or free it. '
                    "Change it under `shocks:`."
                )
            offsets = select(system, block, entries.items)
            if (before[block.slice][offsets] == fixed).all():
                idle.append(f'"{block.name}" is {"fixed" if fixed else "free"} already')
            state.fixed[block.slice][offsets] = fixed
    if idle and state.fixed.sum() != before.sum():
        raise InputError(
            f"{idle[0]} under the study's own closure, so this swap is one-sided. Fix the variable "
            "that now adjusts, and free the one that should adjust in its place."
        )


def exogenous(state: State, name: str, items: Items) -> tuple[Block, list[int]]:
    """Entries of a parameter, or of a variable that the closure holds fixed."""
    block = find_block(state.system, name)
    offsets = select(state.system, block, items)
    if block.name in state.system.variables:
        fixed = state.fixed[block.slice]
        if free := [entry_name(block, offset) for offset in offsets if not fixed[offset]]:
            raise InputError(
                f"the model solves for {listing(free, 3)}, so a shock would be lost. Under "
                "`closure:`, fix it and free another variable."
            )
    return block, offsets


def apply_shock(
    state: State,
    shock: Shock,
    unshocked: State,
    period: int | None = None,
    calendar: Calendar | None = None,
) -> None:
    """Change `state` in place by as much of `shock` as is in force in `period`."""
    system, calendar = state.system, calendar or Calendar(unshocked)
    block, chosen = exogenous(state, shock.parameter, shock.items)
    values, unit = state.array(block.name), 1.0
    if shock.times:
        source = find_block(system, shock.times.parameter)
        entry = select(system, source, shock.times.items)
        if len(entry) != 1:
            raise InputError(f'`times` must name one entry of "{source.name}", not {len(entry)}.')
        unit = unshocked.array(source.name)[entry[0]]
    for offsets, amount, strength in shock_parts(system, shock, chosen, period, calendar):
        before = values[offsets]
        if shock.is_path:
            after = calendar.origin.array(block.name)[offsets] * amount
        elif shock.scale is not None:
            after = before * amount
        elif shock.add is not None:
            after = before + amount * unit
        else:
            after = np.full_like(before, amount * unit)
        values[offsets] = after if strength == 1 else before + strength * (after - before)
        _refuse_out_of_range(system, block, offsets, values)


def shock_parts(
    system: System, shock: Shock, offsets: list[int], period: int | None, calendar: Calendar
) -> Iterator[tuple[list[int], float, float]]:
    """The entries that a shock reaches, with its amount and its strength there."""
    if not shock.is_yearly:
        yield offsets, getattr(shock, shock.operation), shock.strength(period)
        return
    block = find_block(system, shock.parameter)
    within = years_of(system, block)
    for item, year, amount in calendar.amounts(shock, period, within):
        reached = narrowed(system, block, offsets, item, year if within else None)
        yield reached, amount, shock.strength(year)


def limits(system: System, name: str) -> Iterator[tuple[float, int, bool]]:
    """A block's limits: each with its side, -1 or 1, and whether it may itself be reached."""
    for kind in ("open_ranges", "ranges"):
        pair = system.metadata.get(kind, {}).get(name, (None, None))
        for limit, side in zip(pair, (-1, 1), strict=True):
            if limit is not None:
                yield limit, side, kind == "ranges"


def _refuse_out_of_range(
    system: System, block: Block, offsets: list[int], values: np.ndarray
) -> None:
    for limit, side, closed in limits(system, block.name):
        excess = side * (values[offsets] - limit)
        for at in np.flatnonzero(excess > 0 if closed else excess >= 0):
            value = values[offsets[at]]
            if closed:
                rule = f"cannot be {'above' if side > 0 else 'below'}"
            else:
                rule = f"must stay {'below' if side > 0 else 'above'}"
            cure = "Change the size of the shock."
            if is_rate(system, block.name) and abs(value) > 1:
                cure += " Rates are fractions, so that 15% is 0.15."
            raise InputError(
                f"{entry_name(block, offsets[at])} would be {value:g}, and it {rule} {limit:g}. "
                + cure
            )
