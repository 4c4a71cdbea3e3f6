"""The two ways to state a change: a shock gives its cause, and a target gives its result."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_serializer, model_validator

from equisam.schema import Names, Strict

# Names or groups in any position of the key, or a mapping from a dimension to its names.
Items = dict[str, Names] | Names | None
OPERATIONS = ("set", "scale", "add", "follow", "grow")


class Selection(Strict):
    """Some entries of a parameter or variable; all of them if `items` is left out."""

    items: Items = None
    """The entries meant: names, groups or `*` patterns, or a list of them for each dimension."""

    @model_validator(mode="before")
    @classmethod
    def _names_its_items(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        if "item" in data and "items" not in data:
            data = {"items" if key == "item" else key: value for key, value in data.items()}
        if data.get("items", "all") is None:  # more likely a forgotten list than a wish for all
            raise ValueError("`items` is blank; name some, or write `all`")
        return data

    @model_serializer(mode="wrap")
    def _without_blank_items(self, dump: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        return {k: value for k, value in dump(self).items() if k != "items" or value is not None}


class Reference(Selection):
    """One entry whose value before any shock is the unit of a shock's amount."""

    parameter: str
    """The parameter or variable whose value is the unit."""


class Yearly(Strict):
    """A figure for each year, from the rows of a source table that have the labels `item`."""

    table: str
    """A table under `tables:` that has a `year` column."""
    item: Names = Field(default_factory=list)
    """The labels that pick its rows, if it holds more than one series."""


class Elsewhere(Selection):
    """A result of another scenario; by default, the one that the target itself names."""

    scenario: str
    """The scenario whose result is taken."""
    variable: str | None = None
    """Its variable, if that differs from the target's."""
    indicator: str | None = None
    """Its indicator, if that differs from the target's."""

    @model_validator(mode="after")
    def _names_one_result(self) -> Self:
        if self.variable and self.indicator:
            raise ValueError("name a `variable` or an `indicator`, not both")
        return self


def _kind(value: object) -> str:
    if isinstance(value, Elsewhere) or (isinstance(value, dict) and "scenario" in value):
        return "elsewhere"
    return _number_or_yearly(value)


def _number_or_yearly(value: object) -> str:
    return "yearly" if isinstance(value, Yearly | dict) else "number"


_Own = Annotated[float, Tag("number")] | Annotated[Yearly, Tag("yearly")]
Amount = Annotated[_Own, Discriminator(_number_or_yearly)]
Goal = Annotated[_Own | Annotated[Elsewhere, Tag("elsewhere")], Discriminator(_kind)]


class Change(Selection):
    """What shocks and targets share: one operation, and the years in which it is in force.

    `follow` and `grow` start from the first period's value: one keeps in proportion to a table's
    levels, and the other compounds a yearly rate.
    """

    follow: Yearly | None = None
    """A table of levels by year, to which the value keeps in proportion."""
    grow: Amount | None = None
    """A yearly rate of growth, or a table of them."""
    start: int | None = None
    """The first year in which it is in force."""
    end: int | None = None
    """The last year in which it is in force."""

    @model_validator(mode="after")
    def _is_one_change(self) -> Self:
        if sum(getattr(self, name) is not None for name in OPERATIONS) != 1:
            raise ValueError(
                f"a {type(self).__name__.lower()} takes exactly one of `set`, `scale` and `add`, "
                "or else `follow` or `grow`"
            )
        if self.start is not None and self.end is not None and self.end < self.start:
            raise ValueError("`end` cannot come before `start`")
        return self

    @property
    def label(self) -> str:
        raise NotImplementedError

    @property
    def operation(self) -> str:
        return next(name for name in OPERATIONS if getattr(self, name) is not None)

    @property
    def amount(self) -> float | Yearly | Elsewhere:
        return getattr(self, self.operation)

    @property
    def is_path(self) -> bool:
        """Whether it is measured from the first period."""
        return self.operation in ("follow", "grow")

    @property
    def is_yearly(self) -> bool:
        return self.is_path or isinstance(self.amount, Yearly)

    def strength(self, period: int | None) -> float:
        """How much of the change is in force in `period`, from 0 to 1."""
        if period is None:
            return 1.0
        begun = self.start is None or period >= self.start
        return float(begun and (self.end is None or period <= self.end))


class Shock(Change):
    """A change to a parameter or to a fixed variable.

    In a sequence of solves it applies from `start` to `end` and grows in a straight line from
    nothing in `start` to its whole size in `full`.
    """

    parameter: str
    """The parameter or fixed variable to change."""
    set: Amount | None = None
    """Its new value."""
    scale: Amount | None = None
    """A factor to multiply it by: 1.2 is a rise of 20%."""
    add: Amount | None = None
    """An amount to add to it."""
    times: Reference | None = None
    """Another entry, in units of which the amount is given."""
    group: str | None = None
    """The name under which this shock's part in each result is shown."""
    full: int | None = None
    """The year by which it has reached its whole size."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.times and self.operation not in ("set", "add"):
            raise ValueError(f"`times` goes with `set` or `add`, not with `{self.operation}`")
        if self.full is not None and (self.start is None or self.full <= self.start):
            raise ValueError("a shock with `full` needs an earlier `start`")
        return self

    @property
    def label(self) -> str:
        """The name under which a decomposition shows this shock."""
        return self.group or self.parameter

    def strength(self, period: int | None) -> float:
        in_force = super().strength(period)
        if period is None or self.start is None or self.full is None:
            return in_force
        return in_force and min(1.0, (period - self.start) / (self.full - self.start))


class Instrument(Selection):
    """What moves to meet a target. Its entries move by the same amount, or in proportion."""

    parameter: str
    """The parameter or fixed variable that moves."""
    move: Literal["add", "scale"] | None = None
    """Whether its entries move by the same amount or in proportion."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: object) -> object:
        return {"parameter": data} if isinstance(data, str) else data


class Target(Change):
    """A value that a result must take, or a bound on it. Several entries count as their sum."""

    variable: str | None = None
    """The variable to aim at."""
    indicator: str | None = None
    """The indicator to aim at, in place of a variable."""
    set: Goal | None = None
    """The value that it must take."""
    scale: Goal | None = None
    """That value, as a multiple of the base's."""
    add: Goal | None = None
    """That value, as a change from the base's."""
    bound: Literal["at_most", "at_least"] | None = None
    """Makes the value a limit: the instrument moves only if it would be crossed."""
    by: Instrument
    """The instrument that moves."""

    @model_validator(mode="after")
    def _names_one_result(self) -> Self:
        if (self.variable is None) == (self.indicator is None):
            raise ValueError("a target names exactly one of `variable` and `indicator`")
        return self

    @property
    def label(self) -> str:
        return self.variable or self.indicator or ""
