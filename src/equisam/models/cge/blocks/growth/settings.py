from typing import Annotated

from pydantic import Field, field_validator

from equisam.schema import Strict


class Dynamics(Strict):
    """A sequence of equilibria, linked by growth and investment."""

    periods: Annotated[list[int], Field(min_length=2)]
    """The years to solve, in rising order, the base year first."""

    @field_validator("periods")
    @classmethod
    def _rise(cls, periods: list[int]) -> list[int]:
        if periods != sorted(set(periods)):
            raise ValueError("list the years in rising order, each once, the base year first")
        return periods


class Settings(Strict):
    """The keys of time."""

    dynamics: Dynamics | None = None
    """Solve year by year, with the rates in the table `growth`."""
