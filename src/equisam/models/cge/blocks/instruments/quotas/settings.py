from typing import Annotated, Self

from pydantic import Field, model_validator

from equisam.schema import Names, Strict


class Quota(Strict):
    """A limit on the total imports, or the total exports, of some goods."""

    imports: Names = Field(default_factory=list)
    """The goods whose imports it limits."""
    exports: Names = Field(default_factory=list)
    """The goods whose exports it limits."""
    rent_to: dict[str, Annotated[float, Field(ge=0)]] | Names
    """The accounts that hold the licences, or each one's share of them."""
    over_quota_tariff: float | None = Field(default=None, ge=0)
    """The extra tariff at which more may be imported, which makes it a tariff-rate quota."""

    @model_validator(mode="after")
    def _limits_one_flow(self) -> Self:
        if bool(self.imports) == bool(self.exports):
            raise ValueError("a quota names exactly one of `imports` and `exports`")
        if self.exports and self.over_quota_tariff is not None:
            raise ValueError("`over_quota_tariff` goes with `imports`")
        return self


class Settings(Strict):
    """The keys of limits on trade."""

    quotas: dict[str, Quota] = Field(default_factory=dict)
    """Quotas by name, which bind once a scenario sets their `quota`."""
