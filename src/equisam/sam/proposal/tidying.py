"""The steps under `sam:` that bring a publisher's layout to the one that the model takes.

A step is taken only if the kind of every account that it touches is sure. Otherwise it is put to
the user as a question.
"""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from equisam.errors import listing
from equisam.sam.proposal.reading import Reading
from equisam.sam.proposal.words import stem
from equisam.sam.roles import FACTORS, MARGINS, TAXES

DUST = 1e-5  # of all flows
ONLY_ONE = "the model takes one"
_EXPORTS = re.compile(r"(x|e)[._ -]|exp|.*[._ -](x|e|exp\w*)$", re.IGNORECASE)


@dataclass(frozen=True)
class Step:
    key: str  # under `sam:`
    accounts: list[str]  # for `aggregate` the first keeps its name; for `reroute` they pay
    reason: str
    sure: bool = True
    details: dict[str, str] = field(default_factory=dict)  # the other keys of a `reroute`

    @property
    def loses_detail(self) -> bool:
        """Whether it merges accounts that the publisher meant to keep apart."""
        return self.reason.startswith(ONLY_ONE)


class Tidying:
    """`roles` are those after the steps that are sure; `keys` are those steps, as in a study."""

    def __init__(self, reading: Reading, single: Collection[str]) -> None:
        """The model takes one account of each role in `single`."""
        self._economy = reading.economy
        self._sure = reading.accounts["sure_of_kind"].to_dict()
        self.roles: dict[str, str] = reading.accounts["role"].to_dict()
        self.steps: list[Step] = []
        self._homes: dict[str, str] = {}  # of the accounts that are merged or passed through
        self._drop_dust()
        self._dissolve_regional_households()
        self._pass_through()
        self._join_goods()
        self._sell_direct_purchases()
        self._join_singles(single)
        for step in self.steps:
            gone = {"aggregate": step.accounts[1:], "reroute": []}.get(step.key, step.accounts)
            for account in gone if step.sure else []:
                del self.roles[account]

    @property
    def keys(self) -> dict[str, Any]:
        keys: dict[str, Any] = defaultdict(list, aggregate={})
        for step in filter(lambda step: step.sure, self.steps):
            if step.key == "aggregate":
                keys["aggregate"][step.accounts[0]] = step.accounts
                # A sector's diagonal is its use of its own product.
                if self.roles[step.accounts[0]] != "sector":
                    keys["drop_diagonal"].append(step.accounts[0])
            elif step.key == "reroute":
                keys["reroute"].append({"payers": step.accounts, **step.details})
            else:
                keys[step.key] += step.accounts
        return dict(keys)

    def _of(self, *roles: str) -> list[str]:
        present = self._economy.kinds.index
        return [a for a in present if self.roles[a] in roles and a not in self._homes]

    def _add(self, step: Step, *others: str) -> bool:
        sure = all(self._sure.get(account, True) for account in (*step.accounts, *others))
        self.steps.append(Step(step.key, step.accounts, step.reason, sure, step.details))
        return sure

    def _merge(self, home: str, members: list[str], reason: str) -> None:
        earlier = [s for s in self.steps if s.key == "aggregate" and s.accounts[0] == home]
        if self._add(Step("aggregate", [home, *members], reason)):
            self._homes |= dict.fromkeys(members, home)
            if first := next((step for step in earlier if step.sure), None):
                first.accounts.extend(self.steps.pop().accounts[1:])

    def _reroute(self, payers: list[str], old: str, new: str, reason: str, **more: str) -> None:
        """`new` is an account, or the role of one to make under the name `more["name"]`."""
        role, name = new, more.pop("name", "")
        if name:
            while name in self._sure:
                name = f"other_{name}"
            new = name
        details = {"instead_of": old, "to": new, **more}
        if self._add(Step("reroute", payers, reason, details=details), old, new) and name:
            self.roles[new] = role

    def _drop_dust(self) -> None:
        flows = self._economy.flows
        received, paid = flows.sum(axis=1), flows.sum(axis=0)
        dust = ((received == 0) | (paid == 0)) & (received + paid < DUST * paid.sum())
        if accounts := list(flows.index[dust]):
            self.steps.append(Step("drop", accounts, "rounding dust, which cannot be balanced"))
            self._homes |= dict.fromkeys(accounts, "")

    def _dissolve_regional_households(self) -> None:
        economy = self._economy
        for account in economy.of("regional_household"):
            taxes = [a for a in economy.payers(account) if self.roles[a] in TAXES]
            for government in economy.of("government")[:1] if taxes else []:
                reason = "taxes go to the government, not through the regional household"
                self._reroute(taxes, account, government, reason, settle_with=government)
            if self.roles[account] == "household":
                reason = "the regional household only shares out the private household's income"
                self._merge(economy.of("household")[0], [account], reason)

    def _pass_through(self) -> None:
        economy, conduits = self._economy, defaultdict(list)
        for account, kind in economy.kinds.items():
            payers, role = economy.payers(account), self.roles[account]
            if account in self._homes or not payers:
                continue
            if kind == "value_added":
                conduits["value added, on its way from activities to factors"].append(account)
            elif role == "commodity" and len(payers) == 1 and self._is_part(account, payers[0]):
                conduits["the home and imported parts of each commodity"].append(account)
            elif kind == "basket" and role in ("household", "government"):
                conduits["the consumption of households or the government"].append(account)
            elif kind == "basket" and role == "commodity" and len(self._bought(account)) > 1:
                conduits["categories of spending, each a mix of goods"].append(account)
            elif role in MARGINS and economy.share_from(account, "activity") > 0:
                conduits["margins that activities pay"].append(account)
        for reason, accounts in conduits.items():
            for sure in (True, False):
                if chosen := [a for a in accounts if self._sure[a] == sure]:
                    self._add(Step("pass_through", chosen, reason))
            self._homes |= {a: economy.payers(a)[0] for a in accounts if self._sure[a]}
        parts = conduits["the home and imported parts of each commodity"]
        self._separate_tax([a for a in parts if self._is_imported(a)], "import_tax", "tariffs")

    def _is_part(self, account: str, payer: str) -> bool:
        """Trade services, too, may be paid by one commodity alone, but as a small part of it."""
        economy = self._economy
        whole = self.roles[payer] == "commodity" and economy.share_to(payer, "activity") == 0
        return whole and (
            economy.share_to(payer, "rest_of_world") == 0 or economy.kinds[account] == "supply"
        )

    def _bought(self, account: str) -> list[str]:
        """The goods that an account buys, other than its own parts."""
        goods = [
            a for a in self._economy.payees(account) if self.roles[a] in ("commodity", "sector")
        ]
        return [good for good in goods if self._economy.payers(good) != [account]]

    def _is_imported(self, account: str) -> bool:
        share = self._economy.share_to
        return share(account, "activity") == 0 < share(account, "rest_of_world")

    def _join_goods(self) -> None:
        economy, goods = self._economy, self._of("commodity")
        abroad = [g for g in goods if economy.share_from(g, "rest_of_world") == 1]
        home = [good for good in goods if good not in abroad]
        exports, imports = [], []
        for good in goods:
            buyers = [a for a in economy.payers(good) if a in home]
            if good in abroad and (twin := self._home_market(good, home)):
                if self._sure[good] and _last_part(twin) == _last_part(good):
                    self.roles[good] = "export"
                    continue
                exports.append(good)
                self._merge(twin, [good], "the accounts of one good")
            elif economy.kinds[good] == "basket" and len(bought := self._bought(good)) == 1:
                self._merge(bought[0], [good], "the accounts of one good")
            elif self._is_imported(good):
                twins = buyers or [g for g in home if g != good and stem(g) == stem(good)]
                if len(twins) == 1 and not self._is_imported(twins[0]):
                    imports.append(good)
                    self._merge(twins[0], [good], "the accounts of one good")
        self._separate_tax(exports, "export_tax", "export_taxes")
        self._separate_tax(imports, "import_tax", "tariffs")

    def _home_market(self, exports: str, home: Collection[str]) -> str | None:
        """The good whose exports these are: by its name, or by the one activity that makes both."""
        economy = self._economy
        if len(bought := self._bought(exports)) == 1 and economy.kinds[exports] == "basket":
            return bought[0]
        if not _EXPORTS.match(exports):
            return None
        twins = {g for g in home if stem(g) == stem(exports) and economy.kinds[g] != "basket"}
        if not twins:
            makers = [a for a in economy.payees(exports) if self.roles[a] == "activity"]
            buyers = {self._homes.get(a, a) for maker in makers for a in economy.payers(maker)}
            twins = buyers & set(home)
        return twins.pop() if len(twins) == 1 else None

    def _separate_tax(self, payers: list[str], role: str, name: str) -> None:
        """Once a good's accounts are one, only its collector shows that a tax is on trade."""
        economy = self._economy
        payers = [payer for payer in payers if payer in self._homes]
        for government in economy.of("government")[:1]:
            for collector in self._of("government", *(tax for tax in TAXES if tax != role)):
                if paying := [a for a in payers if economy.flows.at[collector, a]]:
                    reason = f"a tax on {role.removesuffix('_tax')}s"
                    settling = {} if collector == government else {"settle_with": government}
                    self._reroute(paying, collector, role, reason, name=name, **settling)

    def _sell_direct_purchases(self) -> None:
        """The model's buyers reach factors through a sector, and the world through a commodity."""
        flows = self._economy.flows
        for buyers, sellers, role, name in (
            (("household", "savings_investment"), FACTORS, "sector", "direct_services"),
            (("activity", "stock_change"), ("rest_of_world",), "commodity", "direct_imports"),
        ):
            for seller in self._of(*sellers):
                if paying := [a for a in self._of(*buyers) if flows.at[seller, a]]:
                    reason = f"the model sells these through a {role}"
                    self._reroute(paying, seller, role, reason, name=name)

    def _join_singles(self, single: Collection[str]) -> None:
        for role in single:
            accounts = sorted(self._of(role), key=lambda a: self._economy.kinds[a] != role)
            if len(accounts) > 1 and self._economy.kinds[accounts[1]] == role:
                self._merge(accounts[0], accounts[1:], f"{ONLY_ONE} {role} account")
            elif len(accounts) > 1:
                self._merge(accounts[0], accounts[1:], f"parts of the {role} account")


def _last_part(label: str) -> str:
    """The model pairs "X.rice" with "I.rice" by itself."""
    return label.partition(".")[2].casefold() or label


def question(step: Step) -> str:
    """What the user must answer before a step that is not sure can be taken."""
    names, receiver = listing(step.accounts), step.details.get("instead_of")
    asked = {
        "aggregate": f"Are {names} parts of one account",
        "pass_through": f"Do payments only pass through {names}",
        "reroute": f'Should payments from {names} to "{receiver}" be rerouted',
    }
    return (
        f"{asked[step.key]} ({step.reason})? If so, uncomment the line marked CHECK under "
        f"`sam.{step.key}`; if not, correct the roles."
    )
