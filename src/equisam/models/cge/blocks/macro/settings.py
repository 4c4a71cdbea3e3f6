from typing import Literal

from pydantic import Field

from equisam.schema import Strict

FactorClosure = Literal["mobile", "specific", "fixed_wage", "wage_floor"]


class Closure(Strict):
    """What adjusts, and what is held."""

    government: Literal[
        "savings", "direct_tax", "direct_tax_scale", "sales_tax", "consumption", "savings_share"
    ] = "savings"
    """What adjusts to balance the government's budget."""
    investment: Literal[
        "savings_driven",
        "fixed",
        "fixed_savings_scale",
        "absorption_share",
        "absorption_share_scale",
    ] = "savings_driven"
    """Whether investment follows savings, or is held while savings rates adjust."""
    external: Literal["exchange_rate", "foreign_savings"] = "exchange_rate"
    """What adjusts to balance payments with the rest of the world."""
    factors: dict[str, FactorClosure] = Field(default_factory=dict)
    """How the market of each factor or group clears; a factor that is not named is mobile."""
    numeraire: str = "cpi"
    """The price that is held: `cpi`, `producer_price_index`, `exchange_rate` or a factor."""
    government_demand: Literal["quantities", "value_shares"] = "quantities"
    """What is fixed in the make-up of the government's basket."""
    investment_demand: Literal["quantities", "value_shares"] = "quantities"
    """What is fixed in the make-up of the basket of investment goods."""
    government_consumption: Literal["real", "gdp_share", "absorption_share", "nominal"] = "real"
    """What government consumption is fixed in."""
    government_transfers: Literal["real", "gdp_share"] = "real"
    """What the government's transfers are fixed in."""
    enterprises_adjust: bool = False
    """Whether enterprises share in the shifts of households' tax and saving rates."""


class Settings(Strict):
    """The keys of the macro balances."""

    closure: Closure = Closure()
    """What adjusts in each market and balance."""
    price_weights: Literal["base_values", "ifpri"] = "base_values"
    """The weights of the consumer and producer price indices."""
