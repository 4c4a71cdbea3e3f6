"""The `uncertainty:` section of a study."""

from typing import Annotated

from pydantic import AfterValidator, Field, NonNegativeFloat, NonNegativeInt, PositiveInt

from equisam.limits import MAX_DRAWS
from equisam.schema import Names, Strict, validate

# Snakemake plans every job before it starts one, so a long run gets longer chunks, not more.
MOST_CHUNKS = 2_000


def _within_limits(draws: int) -> int:
    if not 2 <= draws <= MAX_DRAWS:
        raise ValueError(f"{draws:,} draws cannot be made. Ask for 2 to {MAX_DRAWS:,}")
    return draws


Draws = Annotated[int, AfterValidator(_within_limits)]


class Unstated(Strict):
    """Relative standard errors, by status, of model inputs that state no error of their own."""

    published: NonNegativeFloat = 0.0
    derived: NonNegativeFloat = 0.0
    assumed: NonNegativeFloat = 0.0


class Sampling(Strict):
    """All that decides the figures of a draw, besides its number."""

    seed: NonNegativeInt = 0
    scale: NonNegativeFloat = 1.0
    reliability: Unstated = Unstated()
    cell_reliability: NonNegativeFloat = 0.05
    hold: Names = Field(default_factory=list)


class UncertaintySpec(Sampling):
    draws: Draws = 1_000
    chunk: PositiveInt = 100
    coverage: float = Field(default=0.9, gt=0, lt=1)
    scenarios: Names | None = None  # by default, all

    def with_draws(self, draws: int | None) -> "UncertaintySpec":
        if draws is None:
            return self
        return validate(UncertaintySpec, dict(self) | {"draws": draws}, "uncertainty")

    def chunks(self) -> list[range]:
        """The draws, numbered from 1, that each job makes."""
        size, end = max(self.chunk, -(-self.draws // MOST_CHUNKS)), self.draws + 1
        return [range(first, min(first + size, end)) for first in range(1, end, size)]
