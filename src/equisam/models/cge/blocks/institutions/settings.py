from typing import Literal

from pydantic import Field

from equisam.schema import Names, Strict


class Incomes(Strict):
    # What factors, enterprises and households send abroad: fixed sums, or shares of their income
    paid_abroad: Literal["fixed", "shares"] = "fixed"
    # What those fixed sums, and the sums received from abroad, are fixed in
    foreign_transfers: Literal["foreign_currency", "real"] = "foreign_currency"
    # The income of which a household passes on shares
    transfers_from: Literal["after_tax", "after_saving"] = "after_tax"
    # The same, for what it pays the government besides tax
    paid_to_government: Literal["as_transfers", "before_tax"] = "as_transfers"


class Settings(Strict):
    incomes: Incomes = Incomes()
    cash_transfer_to: Names = Field(default_factory=lambda: ["households"])
