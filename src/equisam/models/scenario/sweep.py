"""The keys under a scenario's `sweep:`: the grid, the results to draw, and what counts as best."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from equisam.models.scenario.changes import Selection
from equisam.models.scenario.closure import Closure
from equisam.schema import Names, Strict, as_list

MOST_POINTS = 20_000

Numbers = Annotated[list[float], BeforeValidator(as_list), Field(min_length=1)]


class Size(Strict):
    """Amounts for the shocks with this `group` or parameter, or for the target on this result.

    They are listed in `values`, or spread evenly between `from` and `to`.
    """

    model_config = ConfigDict(populate_by_name=True)

    shock: str | None = None
    """The `group` or the parameter of the shocks to vary."""
    target: str | None = None
    """The variable or indicator of the target to vary."""
    values: Numbers | None = None
    """The amounts to try."""
    low: float | None = Field(None, alias="from")
    """The first of evenly spread amounts."""
    high: float | None = Field(None, alias="to")
    """The last of them."""
    points: int = Field(11, ge=2, le=MOST_POINTS)
    """How many there are."""

    @model_validator(mode="before")
    @classmethod
    def _from_values(cls, data: object) -> object:
        return {"values": data} if isinstance(data, list | tuple) else data

    @model_validator(mode="after")
    def _is_one_range(self) -> Self:
        if [self.low, self.high].count(None) != (2 if self.values else 0):
            raise ValueError("give either `values`, or `from` and `to`")
        if self.shock and self.target:
            raise ValueError("name a `shock` or a `target`, not both")
        if len(self.grid) < 2:
            raise ValueError("a sweep needs at least two different sizes")
        return self

    @property
    def grid(self) -> list[float]:
        if self.low is None or self.high is None:
            return sorted(set(self.values or ()))
        shares = (step / (self.points - 1) for step in range(self.points))
        # Rounded, so that a size of 0.15 is the 0.15 that a user would type.
        return sorted({float(f"{self.low * (1 - s) + self.high * s:.14g}") for s in shares})


class Figures(Strict):
    """Other values for the rows of a source table that have all the labels `rows`."""

    table: str = "elasticities"
    """The source table."""
    rows: Names = Field(min_length=1)
    """The labels that pick its rows."""
    set: Numbers | None = None
    """The values to try."""
    scale: Numbers | None = None
    """The factors to try on the stated values."""

    @model_validator(mode="after")
    def _is_one_change(self) -> Self:
        if (self.set is None) == (self.scale is None):
            raise ValueError("give exactly one of `set` and `scale`, each a list of numbers")
        return self

    @property
    def grid(self) -> list[float]:
        return list(dict.fromkeys(self.set or self.scale or ()))

    @property
    def label(self) -> str:
        return " ".join([*self.rows, *["times"] * bool(self.scale)])


class Result(Selection):
    """An indicator, in its last period unless one is named. Several items count as their sum."""

    indicator: str
    """The indicator."""
    period: int | None = None
    """The year."""
    show: Literal["change", "level", "difference"] | None = None
    """Its percent change, its level or its difference from the base."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: object) -> object:
        return {"indicator": data} if isinstance(data, str) else data


def _axes(data: object) -> object:
    """A bare list of numbers is one axis, not several."""
    several = isinstance(data, list | tuple) and all(isinstance(d, dict | Size) for d in data)
    return data if several else [data]


class Sweep(Strict):
    """Solves the scenario at every combination of these sizes, figures and closures."""

    size: Annotated[list[Size], BeforeValidator(_axes)] = Field(default_factory=list)
    """The sizes of shocks or targets to try."""
    elasticities: Annotated[list[Figures], BeforeValidator(as_list)] = Field(default_factory=list)
    """The source figures to vary."""
    closures: list[Closure] = Field(default_factory=list)
    """The closures to try."""
    results: Annotated[list[Result], BeforeValidator(as_list)] = Field(default_factory=list)
    """The results to draw."""
    maximise: Result | None = None
    """The result whose highest point is sought."""
    minimise: Result | None = None
    """The result whose lowest point is sought."""

    @model_validator(mode="after")
    def _has_grid_and_results(self) -> Self:
        if not (self.size or self.elasticities or self.closures):
            raise ValueError("a sweep needs `size`, `elasticities` or `closures` to run over")
        if self.maximise and self.minimise:
            raise ValueError("give `maximise` or `minimise`, not both")
        if not self.drawn:
            raise ValueError("name the `results` to draw, or one to `maximise` or `minimise`")
        axes: list[Size | Figures] = [*self.size, *self.elasticities]
        count = math.prod(len(axis.grid) for axis in axes) * max(len(self.closures), 1)
        if count > MOST_POINTS:
            raise ValueError(f"this grid has {count:,} points; keep it to {MOST_POINTS:,}")
        return self

    @property
    def objective(self) -> Result | None:
        return self.maximise or self.minimise

    @property
    def drawn(self) -> list[Result]:
        """The objective first."""
        first = [self.objective] if self.objective else []
        return first + [result for result in self.results if result not in first]
