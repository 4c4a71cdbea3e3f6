"""The `fit:` section of a study."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    field_validator,
)

from equisam.errors import InputError, suggest
from equisam.models.patterns import matching
from equisam.models.scenario import BASE
from equisam.pipeline.study.table_file import ReadOptions
from equisam.schema import Names, Strict, as_list

Where = dict[str, Names]  # for each column named, the entries of the rows that are meant
Statuses = Annotated[list[Literal["assumed", "derived"]], BeforeValidator(as_list)]
Weights = Annotated[list[PositiveFloat], BeforeValidator(as_list)]


class ResultsFile(ReadOptions):
    """Observed results. A row's error is its own, or standard_error + relative_error × |value|."""

    file: str
    """A table with the columns scenario, indicator, item, value, unit and source."""
    where: Where = Field(default_factory=dict)
    """The rows to take: for each column named, the entries wanted, with `*` for any text."""
    standard_error: NonNegativeFloat = 0.0
    """The error of each row that states none, in the row's own unit."""
    relative_error: NonNegativeFloat = 0.0
    """The share of a row's value that is added to that error."""


class Shares(Strict):
    """Rows that keep their sum: those of `where`, apart for each entry of the columns `by`."""

    table: str
    """The table that holds the shares."""
    where: Where = Field(default_factory=dict)
    """Its rows that are shares; by default, all."""
    by: Names = Field(default_factory=list)
    """The columns that tell one set of shares from another."""


def for_search(declared: dict[str, Any]) -> dict[str, Any]:
    """The section as the job that fits sees it: without its wording or what is held out."""
    return {key: value for key, value in declared.items() if key != "held_out"} | {"to": "results"}


class FitSpec(Strict):
    """A fit of the study's uncertain inputs to observed results."""

    to: str = Field(min_length=1)
    """The words that follow "Fitted to" on every page of the results."""
    observed: dict[str, ResultsFile] = Field(min_length=1)
    """The results to fit, in groups that are named and scored apart."""
    held_out: dict[str, ResultsFile] = Field(default_factory=dict)
    """The results that the fit never sees, and is scored on."""
    inputs: dict[str, Where] | None = None
    """The tables whose figures may move, each with the rows meant; by default, all."""
    statuses: Statuses = Field(default=["assumed"], min_length=1)
    """The statuses of the figures that may move."""
    reliability: NonNegativeFloat = 0.0
    """The relative standard error of a figure that states none; 0 holds it."""
    shares: list[Shares] = Field(default_factory=list)
    """Sets of figures that keep their sum, besides the `shares()` of an assembly."""
    prior_weight: Weights = Field(default=[1.0], min_length=1)
    """How firmly inputs are held; among several weights, leaving out each scenario chooses."""
    rounds: int = Field(default=4, ge=1, le=20)
    """How often, at most, the slope of every input is taken."""

    @field_validator("inputs", mode="before")
    @classmethod
    def _whole_tables(cls, inputs: Any) -> Any:
        """A bare name stands for all the rows of its table."""
        if isinstance(inputs, dict):
            return {name: {} if where is None else where for name, where in inputs.items()}
        names = [inputs] if isinstance(inputs, str) else inputs
        if isinstance(names, list) and all(isinstance(name, str) for name in names):
            return {name: {} for name in names}
        return inputs

    def scenarios(self, known: Collection[str]) -> list[str]:
        """Those of `known` that the fit may have to solve, the base first."""
        patterns = [p for file in self.observed.values() for p in file.where.get("scenario", "*")]
        named = {name for pattern in patterns for name in matching(pattern, known)}
        return [BASE, *(name for name in known if name in named and name != BASE)]

    def check(self, tables: Collection[str], scenarios: Collection[str], where: str) -> None:
        """Refuse names that the study does not have."""
        named = [("inputs", name) for name in self.inputs or ()]
        for key, name in named + [("shares", shares.table) for shares in self.shares]:
            if name not in tables:
                raise InputError(
                    f'{where}, at fit.{key}: the model reads no table "{name}". '
                    + suggest(name, tables)
                )
        for key in ("observed", "held_out"):
            for name, file in getattr(self, key).items():
                for pattern in file.where.get("scenario", ()):
                    if not matching(pattern, [BASE, *scenarios]):
                        raise InputError(
                            f'{where}, at fit.{key}.{name}: there is no scenario "{pattern}". '
                            + suggest(pattern, scenarios)
                        )
