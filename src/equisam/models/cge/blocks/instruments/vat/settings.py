from typing import Annotated

from pydantic import Field

from equisam.schema import Names, Strict

Rate = Annotated[float, Field(ge=0, lt=1)]


class Vat(Strict):
    """The value-added tax as the law has it in the base year."""

    rate: Rate
    """The standard rate, as a fraction; 0 if a scenario is to bring the tax in."""
    rates: dict[str, Rate] = Field(default_factory=dict)
    """Goods with a rate of their own, where 0 means zero-rated, with credit for inputs."""
    exempt: Names = Field(default_factory=list)
    """Goods that bear no VAT, and whose makers get no credit for the VAT on their inputs."""
    booked_in: Names = Field(default_factory=list)
    """The accounts of sales tax that hold the VAT in the SAM; by default all of them."""


class Settings(Strict):
    """The keys of the value-added tax."""

    vat: Vat | None = None
    """Treat the SAM's sales tax as a VAT with credit for inputs, as far as it goes."""
