"""What an account of a SAM can stand for."""

from typing import Literal, get_args

Role = Literal[
    "activity",
    "commodity",
    "sector",  # an activity and its commodity in one account
    "export",  # the exports of one commodity, in an account of their own
    "margin",  # trade and transport on domestic sales, imports and exports alike
    "domestic_margin",
    "import_margin",
    "export_margin",
    "labor",
    "capital",
    "land",
    "household",
    "enterprise",
    "government",
    "rest_of_world",
    "savings_investment",
    "stock_change",
    "direct_tax",
    "activity_tax",
    "value_added_tax",  # paid by activities on their value added
    "factor_tax",  # paid by activities on their use of one factor
    "sales_tax",
    "import_tax",
    "export_tax",
    "price_subsidy",  # pays part of the price of what households buy
    "transfer_subsidy",  # rationed or leaked subsidies, which act as income
]

ROLES: tuple[Role, ...] = get_args(Role)
MARGINS: tuple[Role, ...] = ("margin", "domestic_margin", "import_margin", "export_margin")
FACTORS: tuple[Role, ...] = ("labor", "capital", "land")
TAXES: tuple[Role, ...] = (
    "direct_tax",
    "activity_tax",
    "sales_tax",
    "import_tax",
    "export_tax",
    "value_added_tax",
    "factor_tax",
)
