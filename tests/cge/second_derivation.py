"""The SAM that a solution implies, worked out from prices and quantities without the ledger."""

import numpy as np

from equisam.models.cge.results.view import View, view_of
from equisam.sam.roles import TAXES


def derive_sam(solution):
    view = view_of(solution)
    sam = view.matrix("offsetting_flow") * view.scalar("cpi")
    sam += _production(view) + _margins(view) + _transfers(view)
    sam += buyer_prices(view)[:, None] * household_quantities(view) - view.matrix("price_subsidy")
    _add_taxes(view, sam)
    _add_government(view, sam)
    _add_rest_of_world(view, sam)
    _add_savings_and_investment(view, sam)
    options = view.layout.options
    at = view.layout.at([*options["accounts"], *options["techniques"]])
    return sam[np.ix_(at, at)]


def buyer_prices(view: View) -> np.ndarray:
    prices = view.vector("activity_price")
    prices[view.layout.codes("market_price")] = view.array("market_price")
    return prices


def household_quantities(view: View) -> np.ndarray:
    """Goods by household, at base prices before subsidies."""
    unsubsidised = view.matrix("consumption") / (1 - view.matrix("base_subsidy_rate"))
    return unsubsidised + view.matrix("fixed_consumption")


def factor_payments(view: View) -> np.ndarray:
    """Factors by activity."""
    pay = view.matrix("base_factor_price") * view.matrix("factor_premium")
    hired = view.vector("factor_price")[:, None] * pay * view.matrix("factor_at_work")
    revenue = view.vector("activity_price") * view.vector("activity_output")
    return hired + view.matrix("resource_payment") + view.matrix("factor_loss") * revenue


def booked_payments(view: View) -> np.ndarray:
    """As the SAM shows them: an ecosystem service is paid through the capital that owns it."""
    payments, position = factor_payments(view).copy(), view.layout.position
    for service, owner in view.layout.options["ecosystem_owners"].items():
        payments[position[owner]] += payments[position[service]]
        payments[position[service]] = 0
    return payments


def tax_payments(view: View) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each tax's base and rate, by payer."""
    exchange_rate, income = view.scalar("exchange_rate"), view.vector("income")
    return {
        "activity_tax": (
            view.vector("activity_price") * view.vector("activity_output"),
            view.vector("activity_tax_rate"),
        ),
        "sales_tax": (
            view.vector("untaxed_price") * view.vector("supply"),
            view.vector("sales_tax_rate") + view.scalar("sales_tax_shift"),
        ),
        "import_tax": (
            exchange_rate * view.vector("world_import_price") * view.vector("imports"),
            view.vector("import_tax_rate"),
        ),
        "export_tax": (
            exchange_rate * view.vector("border_price") * view.vector("exports"),
            view.vector("export_tax_rate"),
        ),
        "direct_tax": (income, view.vector("direct_tax") / np.where(income == 0, 1, income)),
    }


def _production(view: View) -> np.ndarray:
    layout = view.layout
    goods, users = layout.codes("input_coefficient"), layout.codes("input_coefficient", 1)
    price = view.vector("market_price")[goods]
    relative = view.vector("intermediate_price", 1.0)[users] / price
    quantity = view.array("input_coefficient") * view.vector("activity_output")[users]
    sam = view.matrix("seller_price") * view.matrix("output_yield")
    sam *= view.vector("activity_sales")[:, None]
    np.fill_diagonal(sam, 0)  # a sector does not pay itself for its output
    sam[goods, users] += (
        price * quantity * relative ** view.vector("intermediate_elasticity")[users]
    )
    return sam + booked_payments(view)


def _margins(view: View) -> np.ndarray:
    used = (
        view.matrix("domestic_margin") * view.vector("domestic_sales")
        + view.matrix("import_margin") * view.vector("imports")
        + view.matrix("export_margin") * view.vector("exports")
        + view.matrix("purchase_margin") * view.vector("supply")
    )
    services = view.matrix("margin_mix") * view.vector("margin_services")
    np.fill_diagonal(services, 0)  # a commodity that is its own margin account
    return (
        view.vector("margin_price")[:, None] * used
        + view.vector("market_price")[:, None] * services
    )


def _transfers(view: View) -> np.ndarray:
    shared = view.matrix("distribution_share") * view.vector("distributed_income")
    return shared + view.matrix("foreign_transfer") * view.scalar("exchange_rate")


def _add_taxes(view: View, sam: np.ndarray) -> None:
    layout = view.layout
    kinds = np.array([key[0] for key in layout.blocks["tax_weight"].keys], dtype=str)
    accounts, payers = layout.codes("tax_weight", 1), layout.codes("tax_weight", 2)
    weights, offsets = view.array("tax_weight"), view.array("tax_offset")
    collected = np.zeros(len(sam))
    for kind, (base, rate) in tax_payments(view).items():
        mine = kinds == kind
        paid = base[payers[mine]] * (offsets[mine] + weights[mine] * rate[payers[mine]])
        sam[accounts[mine], payers[mine]] += paid
        np.add.at(collected, accounts[mine], paid)
    collectors = layout.at(layout.role(*TAXES))
    sam[layout.at(layout.role("government"))[:, None], collectors] += collected[collectors]


def _add_government(view: View, sam: np.ndarray) -> None:
    layout = view.layout
    for government in layout.at(layout.role("government")):
        purchases = view.vector("market_price") * view.vector("government_demand")
        sam[:, government] += purchases + view.vector("government_payment")

        transfers = view.vector("ration_subsidy")
        np.add.at(transfers, layout.codes("leakage", 1), view.array("leakage"))
        for role, paid in (
            ("price_subsidy", view.matrix("price_subsidy").sum(axis=1)),
            ("transfer_subsidy", transfers * view.scalar("cpi")),
        ):
            payer = layout.at(layout.role(role) or layout.role("government"))[0]
            sam[:, payer] += paid
            if payer != government:
                sam[payer, government] += paid.sum()


def _add_rest_of_world(view: View, sam: np.ndarray) -> None:
    exchange_rate, import_price = view.scalar("exchange_rate"), view.vector("world_import_price")
    passing = import_price * view.vector("re_exports")
    for abroad in view.layout.at(view.layout.role("rest_of_world")):
        sam[abroad] += exchange_rate * (import_price * view.vector("imports") + passing)
        exports = view.vector("border_price") * view.vector("exports")
        sam[:, abroad] += exchange_rate * (exports + passing)


def _add_savings_and_investment(view: View, sam: np.ndarray) -> None:
    layout, price = view.layout, view.vector("market_price")
    for savings in layout.at(layout.role("savings_investment")):
        sam[savings] += view.vector("household_savings")
        for role, amount in (
            ("government", view.scalar("government_savings") * view.scalar("cpi")),
            ("rest_of_world", view.scalar("foreign_savings") * view.scalar("exchange_rate")),
        ):
            sam[savings, layout.at(layout.role(role))] += amount
        sam[:, savings] += price * view.vector("investment_demand")
        for stocks in layout.at(layout.role("stock_change")):
            sam[:, stocks] += price * view.vector("stock_change")
            sam[stocks, savings] += price @ view.vector("stock_change")
