"""The `fit:` section of a study."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    field_validator,
    model_validator,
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
    where: Where = Field(default_factory=dict)
    standard_error: NonNegativeFloat = 0.0
    relative_error: NonNegativeFloat = 0.0

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: object) -> object:
        return {"file": data} if isinstance(data, str) else data


class Shares(Strict):
    """Rows that keep their sum: those of `where`, apart for each entry of the columns `by`."""

    table: str
    where: Where = Field(default_factory=dict)
    by: Names = Field(default_factory=list)


def for_search(declared: dict[str, Any]) -> dict[str, Any]:
    """The section as the job that fits sees it: without its wording or what is held out."""
    return {key: value for key, value in declared.items() if key != "held_out"} | {"to": "results"}


class FitSpec(Strict):
    to: str = Field(min_length=1)  # completes "Fitted to ...", on every page
    observed: dict[str, ResultsFile] = Field(min_length=1)
    held_out: dict[str, ResultsFile] = Field(default_factory=dict)
    inputs: dict[str, Where] | None = None  # by default, every table
    statuses: Statuses = Field(default=["assumed"], min_length=1)
    reliability: NonNegativeFloat = 0.0  # of the inputs that state no error of their own
    shares: list[Shares] = Field(default_factory=list)
    prior_weight: Weights = Field(default=[1.0], min_length=1)
    rounds: int = Field(default=4, ge=1, le=20)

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
