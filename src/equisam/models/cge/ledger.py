"""Every payment of the model, posted once. Budgets, markets and the rebuilt SAM are its sums.

A sum may be asked for at any time: it is a named expression, filled when the ledger closes, so it
holds what later blocks post too.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.core.expr import SumExpression

from equisam.errors import InputError, listing, suggest
from equisam.models.calibration import Key
from equisam.models.declare import Term
from equisam.sam.roles import TAXES

# flow -> (its key, what a wedge on it is a share of)
FLOWS = {
    "output": ("activity", "revenue, before it reaches the producer"),
    "value_added": ("activity", "the cost of its factors"),
    "factor": ("(factor, activity)", "what the factor receives"),
    "purchase": ("(good, buyer)", "the market value of what one account buys"),
    "sales": ("commodity", "the value of all sales at home, before sales tax"),
    "imports": ("commodity", "the border value"),
    "exports": ("commodity", "the border value, before it reaches the exporter"),
}
# buyer's role -> the part of GDP that its purchases are
FINAL_USES = {
    "household": "private_consumption",
    "government": "government_consumption",
    "savings_investment": "investment",
    "stock_change": "stock_change",
}
SUMS = {
    "receipts": "What an account receives, of one kind or of all.",
    "outlays": "What an account pays, of one kind or of all.",
    "commitments": "What an account pays before it uses what is left.",
    "quantity_demanded": "The demand for a good, for final or intermediate use.",
    "final_value": "A part of final demand at current prices, but for households' chosen spending.",
    "final_volume": "A part of final demand at base prices.",
}
ALL = "all"
_FUNDED_BY = {
    "price_subsidy": "government",
    "transfer_subsidy": "government",
    "stock_change": "savings_investment",
}


class Wedge(NamedTuple):
    rate: Term  # negative for a subsidy
    base: Term  # the rate that base prices already hold
    kind: str
    account: str
    is_subsidy: bool
    paid_by_buyer: bool
    block: str


class Ledger:
    def __init__(self, m: pyo.ConcreteModel, options: Mapping[str, Any]) -> None:
        self.options = options
        self.government = self.account("government")
        self.abroad = self.account("rest_of_world")
        self.savings = self.account("savings_investment")
        self._m = m
        self._known = {*options["roles"], *options["techniques"], *options["new_accounts"]}
        self._block = self._stage = ""
        self._payments: dict[tuple[str, str, str], Term] = {}
        self._terms: dict[str, defaultdict[Key, list[Term]]] = {n: defaultdict(list) for n in SUMS}
        self._wedges: dict[str, dict[Key, list[Wedge]]] = {flow: {} for flow in FLOWS}
        self._uncollected: dict[tuple[str, Key], Wedge] = {}
        # A commodity has its market price, and what is consumed at home its producer's.
        self._prices = {**m.activity_price, **m.home_price, **m.market_price}
        for name, doc in SUMS.items():
            m.add_component(name, pyo.Expression(pyo.Any, doc=doc))
        m.purchaser_price = pyo.Expression(
            pyo.Any, doc="What one buyer pays, with its own taxes and subsidies, over the base."
        )

    def account(self, role: str) -> Any:
        """The first account with this role, or None."""
        return next((name for name, held in self.options["roles"].items() if held == role), None)

    def post(
        self, receiver: str, payer: str, amount: Term, kind: str, *, residual: bool = False
    ) -> None:
        """`payer` pays `amount`, at current prices. A `residual` payment uses up what is left."""
        if receiver not in self._known or payer not in self._known:
            self._refuse(payer if receiver in self._known else receiver, kind)
        key = receiver, payer, kind
        self._payments[key] = self._payments[key] + amount if key in self._payments else amount
        if not residual:
            self._terms["commitments"][payer].append(amount)

    def buy(
        self,
        good: str,
        buyer: str,
        quantity: Term,
        kind: str,
        *,
        use: str | None = None,
        residual: bool = False,
    ) -> None:
        """Add to the demand for `good`, and pay for it. A negative `quantity` is a sale.

        It is valued at the buyer's base prices. `use` is its part of GDP, if not the buyer's usual.
        """
        if good not in self._prices:
            raise InputError(f'"{good}" cannot be bought. {suggest(good, self._m.commodities)}')
        seller = self.options["home_goods"].get(good, (good,))[0]
        wedges = self._wedges["purchase"].get((good, buyer), ())
        sold = quantity / (1 + sum(wedge.base for wedge in wedges)) if wedges else quantity
        billed = value = self._prices[good] * sold
        for wedge in wedges:
            self._uncollected.pop(("purchase", (good, buyer)), None)
            if wedge.paid_by_buyer:
                self._settle(wedge, buyer, value, residual)
            else:
                self._settle(wedge, seller, value)
                billed = billed + wedge.rate * value
        self.post(seller, buyer, billed, kind, residual=residual)

        use = use or FINAL_USES.get(self.options["roles"].get(buyer))
        self._terms["quantity_demanded"][good, "final" if use else "intermediate"].append(sold)
        if use:
            if use not in FINAL_USES.values():
                raise InputError(f'"{use}" is no part of GDP. {suggest(use, FINAL_USES.values())}')
            self._terms["final_volume"][use].append(quantity)
            if not residual:
                self._terms["final_value"][use].append(self.price(good, buyer) * quantity)

    def use_own(self, good: str, quantity: Term) -> None:
        """A demand for which no payment passes between two accounts."""
        self._terms["quantity_demanded"][good, "intermediate"].append(quantity)

    def tax(
        self,
        flow: str,
        key: Key,
        rate: Term,
        kind: str,
        *,
        to: str | None = None,
        base: Term = 0,
        paid_by_buyer: bool = False,
    ) -> None:
        """Put a tax or a rent on one of `FLOWS`. It moves the price, and is paid to the government.

        `base` is the rate that the SAM holds already, for value added, factors and purchases.
        """
        wedge = Wedge(rate, base, kind, to or self.government, False, paid_by_buyer, self._block)
        self._add_wedge(flow, key, wedge)

    def subsidy(
        self, flow: str, key: Key, rate: Term, kind: str, *, by: str | None = None, base: Term = 0
    ) -> None:
        """As `tax`, with the opposite sign, and on the spending side of the budget."""
        wedge = Wedge(-rate, -base, kind, by or self.government, True, False, self._block)
        self._add_wedge(flow, key, wedge)

    def rate(self, flow: str, key: Key) -> Term:
        """All wedges on a flow together."""
        return sum(wedge.rate for wedge in self._wedges[flow].get(key, ()))

    def base_rate(self, flow: str, key: Key) -> Term:
        return sum(wedge.base for wedge in self._wedges[flow].get(key, ()))

    def markup(self, flow: str, key: Key) -> Term:
        """(1 + rate) / (1 + base rate): how far wedges have moved a buyer's price."""
        if key not in self._wedges[flow]:
            return 1
        return (1 + self.rate(flow, key)) / (1 + self.base_rate(flow, key))

    def price(self, good: str, buyer: str | None = None) -> Term:
        """What `buyer` pays for `good`, relative to the base."""
        key = good, buyer
        if key not in self._wedges["purchase"]:
            return self._prices[good]
        if key not in self._m.purchaser_price:
            self._m.purchaser_price[key] = self._prices[good] * self.markup("purchase", key)
        return self._m.purchaser_price[key]

    def collect(self, flow: str, key: Key, payer: str, value: Term) -> None:
        """Post the wedges on a flow. The block that prices the flow calls this, once."""
        self._uncollected.pop((flow, key), None)
        for wedge in self._wedges[flow].get(key, ()):
            self._settle(wedge, payer, value)

    def receipts(self, account: str, kind: str = ALL) -> Term:
        return self._sum("receipts", (self._require(account, kind), kind))

    def outlays(self, account: str, kind: str = ALL) -> Term:
        return self._sum("outlays", (self._require(account, kind), kind))

    def commitments(self, account: str) -> Term:
        """Its outlays, but for the residual ones."""
        return self._sum("commitments", self._require(account, ALL))

    def demand(self, good: str, use: str) -> Term:
        """All that is bought of a good, for "final" or for "intermediate" use."""
        return self._sum("quantity_demanded", (good, use))

    def final_value(self, use: str) -> Term:
        return self._sum("final_value", use)

    def open(self, block: str, stage: str) -> None:
        self._block, self._stage = block, stage

    def close(self) -> None:
        """Pass on what the collecting accounts hold, and fill every sum."""
        for (flow, key), wedge in self._uncollected.items():
            raise InputError(
                f'{wedge.block}: "{wedge.kind}" falls on the {flow} flow {key!r}, which the model '
                f"does not have. Its key is {FLOWS[flow][0]}, for a flow that the SAM holds."
            )
        self._pass_on()
        m, terms = self._m, self._terms
        for use in FINAL_USES.values():
            self._sum("final_volume", use)
        for name, side in (("receipts", 0), ("outlays", 1)):
            asked = {account for account, _ in m.component(name)}
            for key, amount in self._payments.items():
                if key[side] in asked:
                    terms[name][key[side], ALL].append(amount)
                    terms[name][key[side], key[2]].append(amount)
        for name in SUMS:
            for key, total in m.component(name).items():
                total.expr = SumExpression(terms[name][key]) if terms[name][key] else 0
        m.payment = pyo.Expression(
            pyo.Any, initialize=self._payments, doc="Receiver, payer and kind, at current prices."
        )
        # Rules keep the ledger alive while the model is compiled.
        self._payments.clear()
        self._terms.clear()

    def _pass_on(self) -> None:
        roles = self.options["roles"]
        passed: defaultdict[tuple[str, str, str], list[Term]] = defaultdict(list)
        for (receiver, payer, kind), amount in self._payments.items():
            if roles.get(receiver) in TAXES:
                passed[self.government, receiver, kind].append(amount)
            if roles.get(payer) in _FUNDED_BY:
                passed[payer, self.account(_FUNDED_BY[roles[payer]]), kind].append(amount)
        for (receiver, payer, kind), amounts in passed.items():
            self.post(receiver, payer, SumExpression(amounts), kind)

    def _sum(self, name: str, key: Key) -> Term:
        component = self._m.component(name)
        if key not in component:
            component[key] = 0
        return component[key]

    def _add_wedge(self, flow: str, key: Key, wedge: Wedge) -> None:
        if flow not in FLOWS:
            raise InputError(f'there is no flow "{flow}" to tax. {suggest(flow, FLOWS)}')
        if self._stage != "wedges":
            raise InputError("prices are set by now. Move this line into `wedges(m, ledger)`.")
        self._require(wedge.account, wedge.kind)
        self._wedges[flow].setdefault(key, []).append(wedge)
        self._uncollected[flow, key] = wedge

    def _settle(self, wedge: Wedge, payer: str, value: Term, residual: bool = False) -> None:
        if wedge.is_subsidy:
            self.post(payer, wedge.account, -wedge.rate * value, wedge.kind)
        else:
            self.post(wedge.account, payer, wedge.rate * value, wedge.kind, residual=residual)

    def _require(self, account: str, kind: str) -> str:
        if account not in self._known:
            self._refuse(account, kind)
        return account

    def _refuse(self, account: str | None, kind: str) -> None:
        if account is None:
            needed = ("government", "rest_of_world", "savings_investment")
            absent = [role for role in needed if self.account(role) is None]
            raise InputError(f'"{kind}" needs an account that the SAM lacks: {listing(absent)}.')
        raise InputError(
            f'there is no account "{account}". {suggest(account, sorted(self._known))} To add one, '
            "call `base.accounts.add(name)` in `calibrate`."
        )
