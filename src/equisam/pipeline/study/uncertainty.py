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
    """That of a published figure."""
    derived: NonNegativeFloat = 0.0
    """That of a derived figure."""
    assumed: NonNegativeFloat = 0.0
    """That of an assumed figure."""


class Sampling(Strict):
    """All that decides the figures of a draw, besides its number."""

    seed: NonNegativeInt = 0
    """The seed of the random numbers."""
    scale: NonNegativeFloat = 1.0
    """A factor on every standard error, and on each range's distances from its value."""
    reliability: Unstated = Unstated()
    """Relative standard errors, by status, of rows outside the assembly that state none."""
    cell_reliability: NonNegativeFloat = 0.05
    """The relative standard error of the cells of a SAM file that states none; 0 holds them."""
    hold: Names = Field(default_factory=list)
    """The tables that are not drawn."""


class UncertaintySpec(Sampling):
    """Monte Carlo draws of the study's figures, and the intervals that they give."""

    draws: Draws = 1_000
    """The number of draws."""
    chunk: PositiveInt = 100
    """The number of draws in one job."""
    coverage: float = Field(default=0.9, gt=0, lt=1)
    """The share of the draws that an interval holds, with equal tails."""
    scenarios: Names | None = None
    """The scenarios to solve in each draw, besides the base; by default, all."""

    def with_draws(self, draws: int | None) -> "UncertaintySpec":
        if draws is None:
            return self
        return validate(UncertaintySpec, dict(self) | {"draws": draws}, "uncertainty")

    def chunks(self) -> list[range]:
        """The draws, numbered from 1, that each job makes."""
        size, end = max(self.chunk, -(-self.draws // MOST_CHUNKS)), self.draws + 1
        return [range(first, min(first + size, end)) for first in range(1, end, size)]
