from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from equisam.schema import Strict, as_list


class Taxes(Strict):
    """What taxes fall on."""

    new: Annotated[list[Literal["value_added_tax", "factor_tax"]], BeforeValidator(as_list)] = (
        Field(default_factory=list)
    )
    """Taxes that the SAM lacks and that a scenario may bring in."""
    on_top: Annotated[list[Literal["activity_tax", "export_tax"]], BeforeValidator(as_list)] = (
        Field(default_factory=list)
    )
    """Taxes whose rates are stated on the value before the tax, not the value with it."""
    factors: dict[str, str] = Field(default_factory=dict)
    """For an account with the role `factor_tax`, its factor, where the labels do not say."""
    enterprise_base: Literal["income", "factor_income"] = "income"
    """Whether an enterprise is taxed on all its income, or on what factors pay it."""


class Settings(Strict):
    """The keys of taxes."""

    taxes: Taxes = Taxes()
    """New taxes, and the bases of those in the SAM."""
