from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from equisam.schema import Strict, as_list


class Taxes(Strict):
    # Taxes that the SAM lacks, open to a scenario
    new: Annotated[list[Literal["value_added_tax", "factor_tax"]], BeforeValidator(as_list)] = (
        Field(default_factory=list)
    )
    # Rates that are stated on the value before the tax, not as a share of the value with it
    on_top: Annotated[list[Literal["activity_tax", "export_tax"]], BeforeValidator(as_list)] = (
        Field(default_factory=list)
    )
    # account with the role `factor_tax` -> its factor, where the labels do not say
    factors: dict[str, str] = Field(default_factory=dict)
    enterprise_base: Literal["income", "factor_income"] = "income"


class Settings(Strict):
    taxes: Taxes = Taxes()
