"""The keys under `model:`, and under a scenario's `options:`."""

import re
from collections import Counter
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, NonNegativeInt, PositiveInt, model_validator

from equisam.errors import listing, suggest
from equisam.models.food_network.catalogue import INPUTS
from equisam.schema import Names, Strict, as_list

EVERY = "all"
YEAR_RANGE = re.compile(r"(\d{1,4})\.\.(\d{1,4})")

SetName = Literal["years", "seasons", "regions", "zones", "foods"]


def _expand_years(value: object) -> object:
    if isinstance(value, str) and (ends := YEAR_RANGE.fullmatch(value)):
        return list(range(int(ends[1]), int(ends[2]) + 1))
    return as_list(value)


class Symbol(Strict):
    """One range of a workbook: the input is `scale × cell + add`.

    `keys` names the symbol's dimensions. It holds for every item of the input's other dimensions,
    or for the one that `only` names.
    """

    symbol: str
    """Its name on the workbook's index sheet."""
    keys: Names = Field(default_factory=list)
    """Its dimensions, rows before columns."""
    only: dict[str, str] = Field(default_factory=dict)
    """The one item that it holds for, in each other dimension named."""
    scale: float = 1.0
    """What each cell is multiplied by."""
    add: float = 0.0
    """What is then added."""


class Workbook(Strict):
    """What the symbols of a workbook with an index sheet mean."""

    table: str
    """The workbook's name under `tables:`."""
    sets: dict[SetName, str] = Field(default_factory=dict)
    """The symbol that lists the items of each set."""
    inputs: dict[str, Symbol] = Field(default_factory=dict)
    """The symbol that gives each input."""

    @model_validator(mode="after")
    def _inputs_exist(self) -> Self:
        for name, symbol in self.inputs.items():
            if name not in INPUTS:
                raise ValueError(f'the model has no input "{name}". {suggest(name, INPUTS)}')
            if len(set(symbol.keys)) < len(symbol.keys):
                raise ValueError(f'the keys of "{name}" name one dimension twice')
        return self


class Foresight(Strict):
    """What agents know. With neither `horizon` nor `notice` they know everything from the start.

    A plan covers `horizon` years, the present one included. A shock becomes known `notice` years
    before it strikes; at 0 it strikes after the year's crops are sown. Agents expect the share
    `persistence` of the latest shock that they know of to last into each later year.
    """

    horizon: PositiveInt | None = None
    """The years that a plan covers, the present one included."""
    notice: NonNegativeInt | None = None
    """How many years before it strikes a shock becomes known."""
    persistence: float = Field(default=0.0, ge=0, le=1)
    """The share of the latest known shock that is expected to last into each later year."""

    @model_validator(mode="after")
    def _persistence_needs_notice(self) -> Self:
        if self.persistence and self.notice is None:
            raise ValueError("`persistence` is for shocks that are not foreseen; set `notice` too")
        return self


class Switches(Strict):
    """Features that can be turned off; one that is on applies where the tables give its data."""

    seasons: bool = True
    """Whether seasons are kept apart, or merged into one year."""
    fallow: bool = True
    """Whether land must rest once in a cycle."""
    rotation: bool = True
    """Whether crops must rotate."""
    food_road_limits: bool = True
    """Whether roads have a limit for each food."""
    yield_response: bool = True
    """Whether yields respond to the farm price."""
    cross_prices: bool = True
    """Whether demand for a food responds to the prices of others."""
    power: bool = True
    """Whether the power grid is modelled."""


class Settings(Strict):
    """The keys under `model:` for the food network."""

    years: Annotated[list[PositiveInt], BeforeValidator(_expand_years)] | None = None
    """The years, one after another, as in 2025..2032."""
    seasons: Names | None = None
    """The seasons of a year, in order; by default there is one."""
    regions: Names | None = None
    """The markets, which roads join."""
    zones: Names | None = None
    """The places that farm and herd; by default the regions."""
    foods: Names | None = None
    """The foods."""
    groups: dict[str, Names] = Field(default_factory=dict)
    """Named lists of items, for tables and shocks."""
    consumers: Literal["zone", "region"] = "zone"
    """Whether demand is stated by zone or by region."""
    two_way_links: bool = True
    """Whether a road or a line that is given one way also runs back."""
    symmetric_demand: bool = False
    """Whether cross-price slopes are averaged so that they are symmetric."""
    fallow_years: PositiveInt = 3
    """The length of a cycle of fallow."""
    rotation_years: PositiveInt = 3
    """The length of a cycle of rotation."""
    switches: Switches = Switches()
    """Features to turn off."""
    foresight: Foresight = Foresight()
    """What agents know of the future."""
    workbook: Workbook | None = None
    """What the symbols of a workbook with an index sheet mean."""

    @model_validator(mode="after")
    def _sets_are_usable(self) -> Self:
        for name in ("years", "seasons", "regions", "zones", "foods"):
            items = getattr(self, name)
            if items is not None:
                check_set(name, items)
            elif name in ("years", "regions", "foods") and not (
                self.workbook and name in self.workbook.sets
            ):
                raise ValueError(f"list the `{name}:`, or name their symbol under `workbook.sets`")
        return self


def check_set(name: str, items: list[str] | list[int]) -> None:
    if not items:
        raise ValueError(f"the list of {name} is empty")
    if repeated := [item for item, count in Counter(items).items() if count > 1]:
        raise ValueError(f"the {name} list {listing(repeated)} more than once")
    if name == "years" and any(int(b) != int(a) + 1 for a, b in pairwise(map(str, items))):
        raise ValueError("the years must follow one another, as in `years: 2025..2032`")
    if unusable := [i for i in map(str, items) if i in ("", EVERY) or "/" in i]:
        raise ValueError(
            f'{listing(unusable)} cannot name one of the {name}: "{EVERY}" and a blank stand for '
            'every item, and "/" joins the parts of an item in the results'
        )
