from typing import Literal

from pydantic import Field

from equisam.schema import Names, Strict


class Figure(Strict):
    """The row of a source table whose `item` column has this name."""

    table: str
    item: str


class Trade(Strict):
    perfect_imports: Names = Field(default_factory=list)
    perfect_exports: Names = Field(default_factory=list)
    # What an account with the role `margin` is charged on.
    margins_on: Literal["all_sales", "home_sales", "purchases"] = "all_sales"
    reported_groups: Names = Field(default_factory=list)
    exchange_rate: Figure | None = None  # to report trade in foreign currency
    exports_by_industry: bool = False
    # account with the role `export` -> its commodity, where the labels do not say
    export_accounts: dict[str, str] = Field(default_factory=dict)


class Settings(Strict):
    trade: Trade = Trade()
