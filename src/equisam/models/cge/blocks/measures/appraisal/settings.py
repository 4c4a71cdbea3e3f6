from typing import Annotated

from pydantic import BeforeValidator, Field

from equisam.models.cge.blocks.switch import switch
from equisam.schema import Strict


class Appraisal(Strict):
    """Costs and gains of each scenario against the base."""

    discount_rate: float | None = Field(default=None, ge=0, lt=1)
    """The real yearly rate, as a fraction, that gives present values in a study with `dynamics`."""


class Settings(Strict):
    """The keys of appraisal."""

    appraisal: Annotated[Appraisal | None, BeforeValidator(switch)] = None
    """`true`, or these keys, to report costs and gains; a study with a programme does so anyway."""
