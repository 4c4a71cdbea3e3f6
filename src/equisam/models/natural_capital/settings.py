"""The keys under `model:` for the natural capital family."""

from typing import Literal, Self

from pydantic import Field, model_validator

from equisam.schema import Strict

SERVICE = "ecosystem_service"  # its label among the inputs


class Settings(Strict):
    """The keys under `model:` for the natural capital model."""

    base_year: int | None = None
    """The year to calibrate to; by default the last with an asset value."""
    averaging_years: int = Field(5, ge=1)
    """The years of service flows behind an asset value."""
    expectations: Literal["perfect_foresight", "lagging"] = "perfect_foresight"
    """Whether owners foresee the service's price, or learn of it with a lag."""
    horizon: int = Field(300, ge=10, le=5000)
    """The number of years solved."""
    years_reported: int = Field(60, ge=1)
    """The number of years shown in the results."""

    @model_validator(mode="after")
    def _reports_within_horizon(self) -> Self:
        if self.years_reported > self.horizon:
            raise ValueError(
                f"`years_reported` is {self.years_reported}, which is beyond the `horizon` of "
                f"{self.horizon}. Report fewer years, or solve for more"
            )
        return self
