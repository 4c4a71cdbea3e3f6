from typing import Literal

from pydantic import Field

from equisam.schema import Strict

FactorClosure = Literal["mobile", "specific", "fixed_wage", "wage_floor"]


class Closure(Strict):
    government: Literal[
        "savings", "direct_tax", "direct_tax_scale", "sales_tax", "consumption", "savings_share"
    ] = "savings"
    investment: Literal["savings_driven", "fixed", "fixed_savings_scale", "absorption_share"] = (
        "savings_driven"
    )
    external: Literal["exchange_rate", "foreign_savings"] = "exchange_rate"
    factors: dict[str, FactorClosure] = Field(default_factory=dict)
    numeraire: str = "cpi"  # or "producer_price_index", "exchange_rate", or a factor
    government_demand: Literal["quantities", "value_shares"] = "quantities"
    investment_demand: Literal["quantities", "value_shares"] = "quantities"
    government_consumption: Literal["real", "gdp_share", "nominal"] = "real"
    government_transfers: Literal["real", "gdp_share"] = "real"
    enterprises_adjust: bool = False  # their tax and saving rates shift with households'


class Settings(Strict):
    closure: Closure = Closure()
    price_weights: Literal["base_values", "ifpri"] = "base_values"
