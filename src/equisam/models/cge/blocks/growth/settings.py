from typing import Annotated

from pydantic import Field, field_validator

from equisam.schema import Strict


class Dynamics(Strict):
    periods: Annotated[list[int], Field(min_length=2)]

    @field_validator("periods")
    @classmethod
    def _rise(cls, periods: list[int]) -> list[int]:
        if periods != sorted(set(periods)):
            raise ValueError("list the years in rising order, each once, the base year first")
        return periods


class Settings(Strict):
    dynamics: Dynamics | None = None
