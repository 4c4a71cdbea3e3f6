"""The goods that the government may buy and sell, and the stocks that it opens with."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.instruments.shared import open_programme, require_account

_LIST_IT = "List the good under `model.public_stocks.goods`."
CURES = {
    "public_purchase": _LIST_IT,
    "public_sale": _LIST_IT,
    "price_floor": f"{_LIST_IT} It must be made at home.",
}


def wanted(base: BaseYear) -> bool:
    return base.settings.public_stocks is not None


def calibrate(base: BaseYear, out: Calibration) -> None:
    require_account(base, "government", "public_stocks")
    accounts, agency, markets = base.accounts, base.settings.public_stocks, out.sets["commodities"]
    goods = accounts.expand(agency.goods, "public_stocks.goods", markets)
    if not goods:
        raise InputError(f"model.public_stocks.goods: no one buys {listing(agency.goods)} at home.")
    idle = dict.fromkeys(goods, 0.0)
    rows = base.rows("public_stocks", commodity=accounts.commodities)
    held = idle | {c: value for _, c, value in rows if c in idle}
    for name, values, doc in (
        ("public_purchase", idle, "bought for the stock in a year, at base prices"),
        ("public_sale", idle, "sold from the stock in a year, at base prices"),
        ("public_stock", held, "held at the start of the year, at base prices"),
        ("base_public_stock", held, "whose storage the SAM holds already"),
    ):
        out.parameter(name, "commodity", values, doc, low=0)
    made = {c: 0 for c in goods if c in out.variables["domestic_sales"].values}
    doc = "least producer price over the CPI, relative to the base"
    out.parameter("price_floor", "commodity", made, doc, low=0)
    doc = "bought to hold the floor, as a share of base supply"
    out.variable("support_purchase", "commodity", made, doc, low=0)
    for name, value, doc in (
        ("storage_cost", agency.storage_cost, "yearly, as a share of a stock's value"),
        ("stock_loss", agency.loss, "share of a stock that spoils in a year"),
    ):
        out.parameter(name, "", value, doc, low=0, high=1, rate=True)
    services = accounts.expand(agency.storage_service, "public_stocks.storage_service", markets)
    out.options["storage_services"] = services
    open_programme(out, "public_purchases", "Purchases for public stocks")
    open_programme(out, "public_sales", "Less sales from public stocks")
    open_programme(out, "storage", "Storage of public stocks")
