"""A calibrated model as plain numbers, which can be stored, drawn again and loaded."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from equisam.errors import InputError

if TYPE_CHECKING:
    from equisam.mcp import State, System

FORMAT = 1

Key = Any  # a label or a year; a tuple of them over several dimensions; () for a scalar


class Traits(TypedDict, total=False):
    """What else a parameter or variable may say of itself; see `Values`."""

    above: float | None
    below: float | None
    rate: bool
    grows: str | None


@dataclass
class Values:
    """One parameter or variable.

    `low` and `high` are a variable's bounds, or the range that a shock may give a parameter.
    `above` and `below` are limits that a shock may not even reach. A `rate` is a fraction, so that
    0.15 is 15%. `grows` names the yearly rate that moves it from one period to the next.
    """

    dimensions: tuple[str, ...]
    values: dict[Key, float]
    doc: str = ""
    low: float | None = None
    high: float | None = None
    fixed: set[Key] = field(default_factory=set)
    above: float | None = None
    below: float | None = None
    rate: bool = False
    grows: str | None = None

    def __getitem__(self, key: Key) -> float:
        return self.values[key]


@dataclass
class Calibration:
    """Everything that `build` needs.

    `groups` name lists of items for shocks. `options` hold the structural choices, as JSON; they
    reach `indicators` as `solution.system.metadata["options"]`. `notes` are told to the user.
    """

    sets: dict[str, list[Key]] = field(default_factory=dict)
    parameters: dict[str, Values] = field(default_factory=dict)
    variables: dict[str, Values] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def parameter(
        self,
        name: str,
        dimensions: str,
        values: Mapping[Key, float] | float,
        doc: str = "",
        *,
        low: float | None = None,
        high: float | None = None,
        **traits: Unpack[Traits],
    ) -> None:
        """Add a parameter; `dimensions` are words such as "commodity household", or ""."""
        numbers = _numbers(name, values)
        self.parameters[name] = Values(tuple(dimensions.split()), numbers, doc, low, high, **traits)

    def variable(
        self,
        name: str,
        dimensions: str,
        values: Mapping[Key, float] | float,
        doc: str = "",
        *,
        low: float | None = None,
        high: float | None = None,
        fixed: bool | Iterable[Key] = False,
        **traits: Unpack[Traits],
    ) -> None:
        """Add a variable with its starting values; `fixed` is all, none or the keys listed."""
        numbers = _numbers(name, values)
        held = (set(numbers) if fixed else set()) if isinstance(fixed, bool) else set(fixed)
        self.variables[name] = Values(
            tuple(dimensions.split()), numbers, doc, low, high, held, **traits
        )

    def state(self, system: System) -> State:
        """These numbers in a system compiled from another calibration of the same structure."""
        state = system.state()
        for blocks, entries in (
            (system.parameters, self.parameters),
            (system.variables, self.variables),
        ):
            for name, entry in entries.items():
                keys = blocks[name].keys if name in blocks else []
                if len(entry.dimensions) == 1:
                    keys = [key[0] for key in keys]
                if entry.values.keys() != set(keys):
                    raise InputError(
                        f'These data give "{name}" other entries than the compiled model has, '
                        "so the model must be built again."
                    )
                if keys:
                    state.array(name)[:] = [entry.values[key] for key in keys]
        return state

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "sets": self.sets,
            "groups": self.groups,
            "options": self.options,
            "notes": self.notes,
            "parameters": {name: _stored(entry) for name, entry in self.parameters.items()},
            "variables": {name: _stored(entry) for name, entry in self.variables.items()},
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Calibration:
        if data.get("format") != FORMAT:
            raise InputError(
                f"This calibration is stored in format {data.get('format')}, and this version of "
                f"equisam reads format {FORMAT}. Upgrade equisam, or run `snakemake all` again."
            )
        return cls(
            sets={name: [_key(item) for item in items] for name, items in data["sets"].items()},
            parameters={name: _restored(entry) for name, entry in data["parameters"].items()},
            variables={name: _restored(entry) for name, entry in data["variables"].items()},
            groups=data["groups"],
            options=data["options"],
            notes=data["notes"],
        )


def _numbers(name: str, values: Mapping[Key, float] | float) -> dict[Key, float]:
    items = values.items() if hasattr(values, "items") else [((), values)]
    numbers = {key: float(value) for key, value in items}
    if not math.isfinite(sum(numbers.values())):
        key = max(numbers, key=lambda key: not math.isfinite(numbers[key]))
        raise InputError(
            f'The data give "{name}" {key or ""} the value {numbers[key]}. '
            "Look for a zero or missing base-year figure behind it."
        )
    return numbers


def _key(stored: Key) -> Key:
    return tuple(stored) if isinstance(stored, list) else stored


def _stored(entry: Values) -> dict[str, Any]:
    return {
        "dimensions": entry.dimensions,
        "doc": entry.doc,
        "low": entry.low,
        "high": entry.high,
        "keys": list(entry.values),
        "values": list(entry.values.values()),
        "fixed": [key for key in entry.values if key in entry.fixed],
    } | {
        name: value
        for name in Traits.__annotations__
        if (value := getattr(entry, name)) is not None and value is not False
    }


def _restored(data: Mapping[str, Any]) -> Values:
    keys: Sequence[Key] = [_key(key) for key in data["keys"]]
    return Values(
        tuple(data["dimensions"]),
        dict(zip(keys, data["values"], strict=True)),
        data["doc"],
        data["low"],
        data["high"],
        {_key(key) for key in data["fixed"]},
        **{name: data[name] for name in Traits.__annotations__ if name in data},
    )
