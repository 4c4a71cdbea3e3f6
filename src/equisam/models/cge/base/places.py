"""Which payments between roles the CGE has a place for."""

from equisam.sam.roles import FACTORS, MARGINS, TAXES, Role

PRODUCERS: tuple[Role, ...] = ("activity", "sector")
GOODS: tuple[Role, ...] = ("commodity", "sector")
PRIVATE: tuple[Role, ...] = ("household", "enterprise")
SUBSIDIES: tuple[Role, ...] = ("price_subsidy", "transfer_subsidy")
SINGLE: tuple[Role, ...] = (
    "government",
    "rest_of_world",
    "savings_investment",
    "stock_change",
    *SUBSIDIES,
)
INCOME_USES: tuple[Role, ...] = (*PRIVATE, "government", "savings_investment", "rest_of_world")
PRODUCTION_COSTS: tuple[Role, ...] = (*GOODS, *FACTORS, "government")
SUPPLY_COSTS: tuple[Role, ...] = (*MARGINS, "rest_of_world")

# payer -> the roles that it may pay. Any tax account stands for the tax that its payer implies.
PLACES: dict[Role, tuple[Role, ...]] = {
    "activity": (*PRODUCTION_COSTS, *TAXES),
    "commodity": ("activity", "commodity", "government", *SUPPLY_COSTS, *TAXES),
    "sector": (*PRODUCTION_COSTS, *SUPPLY_COSTS, *TAXES),
    "export": ("activity", *GOODS, *MARGINS, "government", *TAXES),
    **dict.fromkeys(MARGINS, GOODS),
    **dict.fromkeys(FACTORS, (*INCOME_USES, *TAXES)),
    "household": (*GOODS, "activity", *INCOME_USES, *TAXES),
    "enterprise": (*INCOME_USES, *TAXES),
    "government": (
        *GOODS,
        *FACTORS,
        *PRIVATE,
        *SUBSIDIES,
        "savings_investment",
        "rest_of_world",
    ),
    "rest_of_world": (*GOODS, "export", *FACTORS, *PRIVATE, "government", "savings_investment"),
    "savings_investment": (*GOODS, "stock_change", *TAXES),
    "stock_change": (*GOODS, *TAXES),
    **dict.fromkeys(TAXES, ("government",)),
    "price_subsidy": GOODS,
    "transfer_subsidy": (*FACTORS, *PRIVATE),
}

# Payments that mean the opposite payment with a minus sign: lending abroad, dissaving, refunds.
NETTED: dict[Role, tuple[Role, ...]] = {
    "savings_investment": (*PRIVATE, "government", "rest_of_world"),
    "stock_change": ("savings_investment",),
    "government": (*TAXES, "activity"),
    **dict.fromkeys(TAXES, (*PRODUCERS, "commodity", *PRIVATE)),
    **dict.fromkeys(SUBSIDIES, ("government",)),
}
