from typing import Literal

from pydantic import Field

from equisam.schema import Names, Strict


class Figure(Strict):
    """The row of a source table whose `item` column has this name."""

    table: str
    """The table's name under `tables:`."""
    item: str
    """The entry in its column `item`."""


class Trade(Strict):
    """Imports, exports and margins."""

    perfect_imports: Names = Field(default_factory=list)
    """Goods that are imported at the world price, or not at all."""
    perfect_exports: Names = Field(default_factory=list)
    """Goods that are exported at the world price, or not at all."""
    margins_on: Literal["all_sales", "home_sales", "purchases"] = "all_sales"
    """What an account with the role `margin` is charged on."""
    reported_groups: Names = Field(default_factory=list)
    """Groups with totals of their own in the indicator `trade`."""
    exchange_rate: Figure | None = None
    """The row that holds the base rate, to report trade in foreign currency."""
    exports_by_industry: bool = False
    """Whether each activity divides its sales between home and abroad by its own shares."""
    export_accounts: dict[str, str] = Field(default_factory=dict)
    """For an account with the role `export`, its commodity, where the labels do not say."""


class Settings(Strict):
    """The keys of trade."""

    trade: Trade = Trade()
    """How goods are traded and reported."""
