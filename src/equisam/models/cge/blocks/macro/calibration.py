"""Investment, the macro variables and price indices, and which of them the closure holds."""

from equisam.errors import InputError, suggest
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.blocks.macro.closure import PRICE_INDICES, SWAPS, unavailable


def calibrate(base: BaseYear, out: Calibration) -> None:
    accounts = base.accounts
    for name, payer, doc, grows in (
        ("investment", accounts.savings, "quantity, before investment_scale", None),
        ("stock_change", accounts.of("stock_change"), "quantity", "trend"),
    ):
        bought = {c: value for (c, _), value in base.purchases(payer).items()}
        out.parameter(name, "commodity", bought, doc, grows=grows)

    def total(*names: str) -> float:
        return sum(sum(out.parameters[name].values.values()) for name in names)

    investment, public = total("investment"), total("government_consumption")
    absorption = total("base_spending", "fixed_consumption", "stock_change") + investment + public
    traded = accounts.commodities + accounts.of("export")
    gdp = absorption + sum(accounts.received(traded, accounts.abroad).values())
    gdp -= sum(accounts.paid(traded, accounts.abroad).values())
    out.parameter("base_gdp", "", gdp, "at market prices")
    out.variable("gdp", "", gdp, "at current market prices")
    out.variable("walras", "", 0, "unexplained income over base GDP; zero if the accounts close")
    _calibrate_price_indices(base, out)

    closure = base.settings.closure
    if accounts.government:
        _require_savings(base, closure.government == "savings", "the budget")
        out.variable(
            "government_share", "", public / gdp, "government consumption over GDP", rate=True
        )
        doc = "government consumption over absorption"
        out.variable("government_absorption_share", "", public / absorption, doc, rate=True)
        doc = "government consumption at current prices, over the numeraire"
        out.variable("government_spending", "", public, doc, grows="trend")
    if accounts.savings:
        if not investment > 0:
            raise InputError(f'"{accounts.savings[0]}" buys no investment goods. Check its role.')
        out.variable("investment_scale", "", 1, "multiplies investment", grows="trend")
        out.variable("investment_share", "", investment / absorption, "of absorption", rate=True)
    if accounts.abroad:
        _require_savings(base, closure.external == "foreign_savings", "the current account")
        out.variable(
            "exchange_rate", "", 1, "home currency per unit of foreign, index", low=0, above=0
        )
        out.variable("real_exchange_rate", "", 1, "exchange rate over the CPI", low=0, above=0)
        inflow = sum(accounts.paid(accounts.abroad, accounts.savings).values())
        out.variable(
            "foreign_savings", "", inflow, "in foreign currency", fixed=True, grows="trend"
        )


def _calibrate_price_indices(base: BaseYear, out: Calibration) -> None:
    out.parameter("numeraire", "", 1, "the price that fixes the price level", low=0, above=0)
    out.variable("numeraire_scale", "", 1, "free it to hold another price", low=0, fixed=True)
    out.variable("cpi", "", 1, "consumer price index", low=0)
    out.variable("producer_price_index", "", 1, "of home goods sold at home", low=0)
    sold = out.parameters["base_domestic_sales"].values
    levels = {}
    if base.settings.price_weights == "ifpri":
        # IFPRI's model multiplies value shares by its own base prices, which hold margins and
        # sales tax, and takes export taxes off the weights of its producer price index.
        delivered, landed, imports = (
            out.parameters[f"base_{name}"].values
            for name in ("domestic_price", "import_price", "imports")
        )
        for c, value in out.parameters["base_supply"].values.items():
            imported = imports.get(c, 0) * landed.get(c, 0) / delivered.get(c, 1)
            levels[c] = value / (sold.get(c, 0) + imported)
        taxed = base.taxes.paid("export_tax")
        sold = {c: v - taxed.get(base.export_accounts.get(c) or c, 0) for c, v in sold.items()}
    out.parameter("cpi_weight", "commodity", levels, "multiplies a good's share in the CPI", low=0)
    out.parameter("producer_price_weight", "commodity", sold, "in the producer price index")


def _require_savings(base: BaseYear, floating: bool, balance: str) -> None:
    """With no savings account, a surplus has nowhere to go, so the closure must rule one out."""
    if floating and not base.accounts.savings:
        raise InputError(
            f"model.closure: the SAM has no savings-investment account, so {balance} must "
            "balance. Choose `government: direct_tax` or `consumption`, and "
            "`external: exchange_rate`."
        )


def finish(base: BaseYear, out: Calibration) -> None:
    closure = base.settings.closure
    for key, swaps in SWAPS.items():
        choice = getattr(closure, key)
        if swap := swaps[choice]:
            freed, fixed = (out.variables.get(name) for name in swap)
            if freed is None or fixed is None or not freed.fixed:
                raise unavailable(f"model.closure.{key}", choice, swap[0])
            freed.fixed.clear()
            fixed.fixed.add(())
    numeraires = [*(name for name in PRICE_INDICES if name in out.variables), *out.sets["factors"]]
    if closure.numeraire not in numeraires:
        raise InputError(
            f'model.closure.numeraire: "{closure.numeraire}" is no price. '
            + suggest(closure.numeraire, numeraires)
        )
    out.options["closure"] = closure.model_dump(exclude={"factors"})
