"""A scenario in words."""

from equisam.models.scenario import Closure, Elsewhere, Items, Scenario, Shock, Target, Yearly
from equisam.models.scenario.changes import Change


def describe_scenario(scenario: Scenario) -> list[str]:
    """One line for each shock, target and change of closure, and for any method and options."""
    lines = [_describe_shock(shock) for shock in scenario.shocks]
    lines += [_describe_target(target) for target in scenario.targets]
    lines += [line[0].upper() + line[1:] for line in describe_closure(scenario.closure)]
    lines += [f"{option}: {value}" for option, value in scenario.options.items()]
    if scenario.method != "levels":
        steps = f" in {', '.join(map(str, scenario.steps))} steps" if scenario.steps else ""
        lines.append(f"Linearised by the method of {scenario.method.capitalize()}{steps}")
    return lines


def describe_closure(closure: Closure) -> list[str]:
    lines = [f"{key}: {_choice(word)}" for key, word in closure.choices.items()]
    lines += [f"fix {named(entry.variable, entry.items)}" for entry in closure.fix]
    return lines + [f"free {named(entry.variable, entry.items)}" for entry in closure.free]


def _describe_shock(shock: Shock) -> str:
    what, amount = named(shock.parameter, shock.items), _amount(shock)
    unit = f" times {named(shock.times.parameter, shock.times.items)}" if shock.times else ""
    change = {
        "set": f"Set {what} to {amount}{unit}",
        "add": f"Add {amount}{unit} to {what}",
        "scale": f"Multiply {what} by {amount}",
        "follow": f"Move {what} in step with {amount}",
        "grow": f"Let {what} grow each year by {amount}",
    }[shock.operation]
    return _dated(change, shock.start, shock.full, shock.end)


def _describe_target(target: Target) -> str:
    amount, elsewhere = _amount(target), isinstance(target.amount, Elsewhere)
    value = {
        "set": amount,
        "add": f"its base value plus {'the change in ' * elsewhere}{amount}",
        "scale": f"its base value times {'the ratio to the base of ' * elsewhere}{amount}",
        "follow": f"a path in step with {amount}",
        "grow": f"a path that grows each year by {amount}",
    }[target.operation]
    bound = {None: "at", "at_most": "at or below", "at_least": "at or above"}[target.bound]
    by = named(target.by.parameter, target.by.items)
    held = f"Move {by} to hold {named(target.label, target.items)} {bound} {value}"
    return _dated(held, target.start, None, target.end)


def _amount(change: Change) -> str:
    amount = change.amount
    if isinstance(amount, Yearly):
        return f"the yearly figures of table {named(amount.table, amount.item)}"
    if isinstance(amount, Elsewhere):
        assert isinstance(change, Target)
        own = amount.variable or amount.indicator
        items = amount.items if own or amount.items else change.items
        return f"{named(own or change.label, items)} in scenario {amount.scenario}"
    return f"{amount:.10g}"


def _dated(change: str, *years: int | None) -> str:
    timing = zip(("from", "in full by", "until"), years, strict=True)
    return ", ".join([change, *(f"{word} {year}" for word, year in timing if year is not None)])


def _choice(word: object) -> str:
    return ", ".join(f"{k} {v}" for k, v in word.items()) if isinstance(word, dict) else str(word)


def named(name: str, items: Items) -> str:
    if isinstance(items, dict):
        parts = [f"{dimension}: {', '.join(names)}" for dimension, names in items.items()]
        return f"{name} ({'; '.join(parts)})"
    return f"{name} ({', '.join(items)})" if items else name
