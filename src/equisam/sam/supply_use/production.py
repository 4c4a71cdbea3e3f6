"""The cells of a SAM that supply and use tables give: goods, industries, and taxes on both."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.io.accounts.identities import figure, incomes
from equisam.io.accounts.sectors.figures import Figure
from equisam.io.accounts.tables import NONE, Tables
from equisam.sam.supply_use import ledger as to
from equisam.sam.supply_use.ledger import Ledger, Names

_BUYERS = {
    "households": to.HOUSEHOLDS,
    "government": to.GOVERNMENT,
    "investment": to.SAVINGS,
    "stocks": to.STOCKS,
    "discrepancy": to.STOCKS,
    "exports": to.WORLD,
}
_RECEIVERS = {
    "imports": to.WORLD,
    "cif_fob": to.WORLD,
    "import_duties": to.IMPORT_TAX,
    "export_taxes": to.EXPORT_TAX,
    "product_taxes": to.PRODUCT_TAX,
    "compensation": to.LABOR,
    "surplus": to.CAPITAL,
    "mixed_income": to.MIXED_INCOME,
    "production_taxes": to.PRODUCTION_TAX,
    "value_added": to.FACTORS,
}
_ITEMS = {
    "intermediate": "Intermediate use",
    "households": "Consumption of households",
    "government": "Consumption of government",
    "investment": "Fixed investment",
    "stocks": "Change in stocks",
    "discrepancy": "Statistical discrepancy",
    "cif_fob": "C.i.f./f.o.b. adjustment",
    "surplus": "Operating surplus",
    "residents_abroad": "Purchases abroad by residents",
    "visitors": "Purchases by visitors",
    "taxes_by_user": "Taxes less subsidies on purchases",
    "foreign_taxes_by_user": "Taxes on purchases paid in other countries",
    "imports_by_user": "Imports",
}


class Production:
    """`commodities` and `activities` name the account of each product and industry."""

    def __init__(
        self, tables: Tables, commodities: Sequence[str], activities: Sequence[str], ledger: Ledger
    ) -> None:
        self._tables, self._ledger = tables, ledger
        self._commodities = np.array(commodities, object)
        self._activities = np.array(activities, object)

    def post(self) -> None:
        t, goods, makers = self._tables, self._goods, self._makers
        self._post_output()
        use = t.of("intermediate")
        self._post(goods(use), makers(use), use)
        final = t.of(*_BUYERS)
        self._post(goods(final), final["block"].map(_BUYERS), final)
        supply = t.of("imports", "cif_fob", "import_duties", "export_taxes", "product_taxes")
        self._post(supply["block"].map(_RECEIVERS), goods(supply), supply)
        earned = t.of(*incomes(t))
        self._post(earned["block"].map(_RECEIVERS), makers(earned), earned)
        if incomes(t) == ("value_added",):
            self._ledger.notes.append(
                "The tables do not divide value added, so labour, capital and taxes on production "
                f'are one factor, "{to.FACTORS}".'
            )
        self._post_margins()
        self._post_by_user()
        self._post_travel()
        self._export_negative_imports()

    def _goods(self, figures: pd.DataFrame) -> np.ndarray:
        return self._commodities[figures["product"].to_numpy()]

    def _makers(self, figures: pd.DataFrame) -> np.ndarray:
        return self._activities[figures["industry"].to_numpy()]

    def _post(
        self,
        receiver: Names | pd.Series,
        payer: Names | pd.Series,
        figures: pd.DataFrame,
        times: float | np.ndarray = 1.0,
        status: str = "published",
        how: str = "",
    ) -> None:
        t = self._tables
        items = [
            ", ".join(
                [_ITEMS.get(block, block.replace("_", " ").capitalize())]
                + [t.products[i].code or t.products[i].name for i in [product] if i != NONE]
                + [t.industries[j].code or t.industries[j].name for j in [industry] if j != NONE]
            )
            for block, product, industry in figures[["block", "product", "industry"]].to_numpy()
        ]
        values = figures["value"].to_numpy()
        self._ledger.post(
            np.asarray(receiver, object),
            np.asarray(payer, object),
            values * times,
            item=items,
            place=t.places(figures),
            value=values * figures["sign"].to_numpy(),
            status=status,
            how=how,
        )

    def _post_output(self) -> None:
        """With no matrix of output, each industry makes as much of its own product as it can."""
        t = self._tables
        if t.has("output"):
            made = t.of("output")
            self._post(self._makers(made), self._goods(made), made)
            return
        matrix = np.zeros((len(t.products), len(t.industries)))
        own = np.flatnonzero(t.principal != NONE)
        at = own, t.principal[own]
        matrix[at] = np.minimum(t.product_output[own], t.industry_output[at[1]])
        unmade, spare = (
            t.product_output - matrix.sum(axis=1),
            t.industry_output - matrix.sum(axis=0),
        )
        status, how = "published", ""
        if unmade.sum() > 0 and spare.sum() > 0:
            matrix += np.outer(unmade, spare) / unmade.sum()
            status, how = "assumed", "divided among products with the least secondary output"
            self._ledger.notes.append(
                "No matrix says which industry makes which product. It is assumed that each makes "
                "as much of its own product as the totals allow, and that the rest, "
                f"{spare.sum() / matrix.sum():.1%} of output, is shared in proportion."
            )
        key = "industry" if t.has("industry_output") else "product"
        stated = t.of(f"{key}_output")
        totals = matrix.sum(axis=0 if key == "industry" else 1)
        cells = pd.DataFrame(np.argwhere(matrix), columns=["product", "industry"])
        cells = cells.merge(stated.drop(columns=list({"product", "industry"} - {key})), on=key)
        shares = matrix[cells["product"], cells["industry"]] / totals[cells[key]]
        self._post(self._makers(cells), self._goods(cells), cells, shares, status, how)

    def _post_margins(self) -> None:
        """Margins are positive for the goods that bear them, and negative for the services."""
        columns = [own for _, own in self._tables.of("margins").groupby(["source", "column"])]
        for number, column in enumerate(columns, 1):
            account = "margins" if len(columns) == 1 else f"margins-{number}"
            borne, supplied = column[column["value"] > 0], column[column["value"] < 0]
            if borne.empty or supplied.empty:
                raise InputError(
                    f"{self._tables.places(column[:1])[0]}: this column of margins must be "
                    "positive for goods, and negative for the trade and transport that carry them."
                )
            largest = self._tables.products[supplied["product"][supplied["value"].idxmin()]]
            kind = "Trade and transport" if len(columns) == 1 else largest.name or largest.code
            self._ledger.accounts[account] = "margin", f"Margins: {kind}"
            self._post(account, self._goods(borne), borne)
            self._post(self._goods(supplied), account, supplied, -1.0)

    def _buyers(self, figures: pd.DataFrame) -> np.ndarray:
        final = figures["user"].map(_BUYERS).to_numpy(object)
        return np.where(figures["industry"] == NONE, final, self._makers(figures))

    def _post_by_user(self) -> None:
        """A table at basic prices has taxes, and perhaps imports, as one row under all products."""
        t, ledger = self._tables, self._ledger
        imports = t.of("imports_by_user")
        if len(imports):
            self._post(to.IMPORTED, self._buyers(imports), imports)
            self._post(to.WORLD, to.IMPORTED, imports)
            ledger.notes.append(
                f"Imports of {figure(imports['value'].sum())} are given by user and not by "
                "product, so they are one good, "
                f'"{to.IMPORTED}", for which no home product is a substitute.'
            )
        taxes = t.of("taxes_by_user", "foreign_taxes_by_user")
        if taxes.empty:
            return
        bought = ledger.matrix().reindex(ledger.of("commodity")).dropna().clip(lower=0)
        how = "spread over the buyer's purchases in proportion"
        for buyer, own in taxes.groupby(self._buyers(taxes)):
            basket = (
                bought[buyer] if buyer in bought and bought[buyer].any() else bought.sum(axis=1)
            )
            shares = basket[basket > 0] / basket.sum()
            own, goods = (
                own.iloc[np.repeat(range(len(own)), len(shares))],
                [*shares.index] * len(own),
            )
            times = np.resize(shares.to_numpy(), len(own))
            self._post(goods, str(buyer), own, times, "assumed", how)
            tax = to.EXPORT_TAX if buyer == to.WORLD else to.PRODUCT_TAX
            self._post(tax, goods, own, times, "assumed", how)
        ledger.notes.append(
            "The table is at basic prices, with taxes on products by buyer. Each buyer's are "
            "assumed to fall at one rate on all that it buys, and margins stay purchases of trade "
            "and transport."
        )
        if len(foreign := t.of("foreign_taxes_by_user")):
            self._post(to.WORLD, to.GOVERNMENT, foreign)
            ledger.notes.append(
                f"Taxes of {figure(foreign['value'].sum())} that were paid in other countries "
                "count as taxes on products, and so in GDP, and the government passes them abroad."
            )

    def _post_travel(self) -> None:
        t = self._tables
        self._post(to.WORLD, to.HOUSEHOLDS, t.of("residents_abroad"))
        visitors = t.of("visitors")
        if visitors.empty:
            return
        # Visitors buy no imputed rents or schooling, and those are what is never traded.
        basket = t.by_product("households").clip(0)
        traded = basket * (t.by_product("exports") + t.by_product("imports") > 0)
        basket = traded if traded.sum() > 2 * t.total("visitors") else basket
        goods = np.flatnonzero(basket)
        shares = np.resize(basket[goods] / basket.sum(), len(goods) * len(visitors))
        figures = visitors.iloc[np.repeat(range(len(visitors)), len(goods))]
        names = np.resize(self._commodities[goods], len(figures))
        how = "shared among traded products as households' purchases are"
        self._post(names, to.WORLD, figures, shares, "assumed", how)
        self._post(names, to.HOUSEHOLDS, figures, -shares, "assumed", how)
        self._ledger.notes.append(
            f"Purchases by visitors, {figure(t.total('visitors'))}, are exports and not "
            "consumption. They are assumed to fall on traded products as households' do."
        )

    def _export_negative_imports(self) -> None:
        """The c.i.f./f.o.b. adjustment can exceed imports, where residents carry the freight."""
        ledger = self._ledger
        imports = ledger.matrix().reindex([to.WORLD], columns=ledger.of("commodity")).iloc[0]
        if len(negative := imports[imports < 0]):
            for good, value in negative.items():
                for receiver, payer in ((to.WORLD, good), (good, to.WORLD)):
                    ledger.post_total(receiver, payer, -value, "Negative imports, taken as exports")
            ledger.notes.append(
                f"Imports of {listing(negative.index)} are negative, by {figure(-negative.sum())} "
                "in all, and are taken as exports."
            )

    def set_duties_apart(self, duties: Sequence[Figure]) -> None:
        """Where only the institutions' accounts say how much of the taxes on products they are."""
        t, total = self._tables, sum(duty.value for duty in duties)
        if t.has("import_duties") or total <= 0:
            return
        imports = t.by_product("imports", "cif_fob").clip(0)
        supply = imports + t.product_output.clip(0)
        weights = t.by_product("product_taxes").clip(0) * imports / np.where(supply, supply, 1)
        on_goods = weights * (t.by_product("margins") > 0)
        weights = on_goods if on_goods.any() else weights
        if not weights.any():
            return
        how = "shared among goods as their taxes times their import shares are"
        for value, place in duties:
            amounts = value * weights / weights.sum()
            for account, sign in ((to.IMPORT_TAX, 1), (to.PRODUCT_TAX, -1)):
                self._ledger.post(
                    account,
                    self._commodities,
                    sign * amounts,
                    item="Taxes on imports",
                    place=place,
                    value=value,
                    status="assumed",
                    how=how,
                )
        self._ledger.notes.append(
            f"The tables do not tell taxes on imports from other taxes on products. Their total, "
            f"{figure(total)}, is assumed to be {how}, so the tariff of any one good is a guess."
        )


def pass_on_totals(ledger: Ledger) -> None:
    for tax in ledger.of("activity_tax", "sales_tax", "import_tax", "export_tax", "direct_tax"):
        ledger.post_total(to.GOVERNMENT, tax, ledger.received(tax), "Revenue")
    ledger.post_total(to.STOCKS, to.SAVINGS, ledger.paid(to.STOCKS), "Change in stocks, in all")
