from typing import Literal

from pydantic import Field

from equisam.schema import Names, Strict


class Incomes(Strict):
    """How factors, enterprises and households pass on their income."""

    paid_abroad: Literal["fixed", "shares"] = "fixed"
    """Whether they send abroad fixed sums, or shares of their income."""
    foreign_transfers: Literal["foreign_currency", "real"] = "foreign_currency"
    """What the fixed sums to and from abroad are fixed in."""
    transfers_from: Literal["after_tax", "after_saving"] = "after_tax"
    """The income of which a household passes on shares."""
    paid_to_government: Literal["as_transfers", "before_tax"] = "as_transfers"
    """Whether what a household pays the government besides tax is a share of gross income."""


class Settings(Strict):
    """The keys of incomes and transfers."""

    incomes: Incomes = Incomes()
    """The rules of transfers."""
    cash_transfer_to: Names = Field(default_factory=lambda: ["households"])
    """The households that share `cash_transfer`."""
