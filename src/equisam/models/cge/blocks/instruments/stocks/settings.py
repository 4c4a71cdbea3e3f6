from typing import Self

from pydantic import Field, model_validator

from equisam.schema import Names, Strict


class PublicStocks(Strict):
    """An agency that buys, stores and sells goods for the government."""

    goods: Names = Field(min_length=1)
    """The commodities that it deals in."""
    storage_cost: float = Field(default=0, ge=0, le=1)
    """What a year's storage costs, as a share of the stock's value at base prices."""
    storage_service: Names = Field(default_factory=list)
    """The commodities that storage takes, in equal parts."""
    loss: float = Field(default=0, ge=0, le=1)
    """The share of a stock that spoils in a year."""

    @model_validator(mode="after")
    def _buys_its_storage(self) -> Self:
        if self.storage_cost and not self.storage_service:
            raise ValueError("`storage_cost` needs the `storage_service` that it is spent on")
        return self


class Settings(Strict):
    """The keys of public stocks."""

    public_stocks: PublicStocks | None = None
    """Lets a scenario set `public_purchase`, `public_sale` and `price_floor`."""
