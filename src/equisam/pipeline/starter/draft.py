"""A first CGE study for a SAM: roles, groups, elasticities and scenarios for the user to revise."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from equisam.errors import EquisamError
from equisam.models.cge.calibration.places import SINGLE
from equisam.pipeline.starter.groups import display_names, propose_groups
from equisam.sam import aggregate, balance, propose_roles
from equisam.sam.roles import FACTORS, ROLES

FOOD_INCOME_ELASTICITY = 0.7
LEAST_FOOD_IMPORTS = 0.01  # of all imports: below this a food price shock would show nothing
_GUESS = "model-estimated default, not an estimate for this country"
_PREFIX = re.compile(r"^\w+?[._ -]+")
_EXPORT_PREFIX = re.compile(r"(x|e|exp(orts?)?)[._ -]", re.IGNORECASE)


class Merger(NamedTuple):
    members: list[str]  # the first keeps its name
    reason: str


@dataclass(frozen=True)
class DraftScenario:
    name: str
    title: str
    shock: dict[str, Any]


class Draft:
    def __init__(
        self,
        sam: pd.DataFrame,
        descriptions: Mapping[str, str],
        *,
        roles: Mapping[str, str] | None = None,
        groups: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        if roles:
            proposal = pd.DataFrame({"role": dict(roles), "reason": "", "sure": True})
        else:
            proposal = propose_roles(sam, descriptions)
        self.sure = proposal["sure"]
        self.mergers = _mergers(sam, proposal["role"].to_dict())
        sam = aggregate(sam, {merger.members[0]: merger.members for merger in self.mergers})
        # Balancing may empty an account. If it fails, the trial of the written study says why.
        with suppress(EquisamError):
            sam = balance(sam, engine="newton").sam
        self._sam = sam
        self._used = {a for a in sam.index if sam.loc[a].any() or sam[a].any()}
        proposal = proposal.loc[sam.index]
        self._roles: dict[str, str] = proposal["role"].to_dict()

        self.accounts = {
            role: members
            for role in ROLES
            if (members := [a for a, held in self._roles.items() if held == role])
        }
        self.doubts: dict[str, str] = {
            a: proposal.at[a, "reason"]
            for a in proposal.index[~proposal["sure"]]
            if a in self._used
        }
        self.labels = {a: n for a, n in display_names(descriptions).items() if a in self._roles}
        active = {a: role for a, role in self._roles.items() if a in self._used}
        self.members = propose_groups(sam, active, descriptions)
        for name, members in (groups or {}).items():
            self.members[name] = [a for a in members if a in active]
        self.members = {name: members for name, members in self.members.items() if members}

    def of(self, *roles: str) -> list[str]:
        """The accounts with these roles that have flows."""
        return [a for a, role in self._roles.items() if role in roles and a in self._used]

    def group(self, kind: str) -> str | None:
        """What stands for a proposed group: no group may have the name of an account."""
        if kind not in self.members:
            return None
        name = kind
        while name in self._roles and self.members[kind] != [name]:
            name = f"all_{name}"
        return name

    @property
    def groups(self) -> dict[str, list[str]]:
        named = {self.group(kind) or kind: members for kind, members in self.members.items()}
        return {name: members for name, members in named.items() if name not in self._roles}

    @property
    def food_bought(self) -> list[str]:
        """Where households' spending on food goes: to markets, and to farms for what they keep."""
        food = self.members.get("food", [])
        farms = [a for a in self.members.get("agriculture", []) if self._roles[a] == "activity"]
        # A farm counts as it does in the market, so that firewood and tobacco stay out.
        kept = [a for a in farms if self._sam.loc[a, self.of("household")].any()]
        sales = self._sam.loc[kept, self.of("commodity")]
        return food + [a for a in kept if sales.loc[a, sales.columns.isin(food)].any()]

    @property
    def example_factor_closure(self) -> dict[str, str]:
        """The usual short run: capital and land stay where they are, and labor may be idle."""
        chosen = dict.fromkeys(self.of("capital", "land")[:1], "specific")
        return chosen | dict.fromkeys(self.of("labor")[:1], "wage_floor")

    @property
    def example_subsidy(self) -> str | None:
        """The food, or else the good, on which households spend most."""
        bought = self._sam.loc[self.of("commodity", "sector"), self.of("household")].sum(axis=1)
        bought = bought[bought > 0]
        food = bought[bought.index.isin(self.members.get("food", []))]
        return None if bought.empty else str((bought if food.empty else food).idxmax())

    def elasticities(self) -> pd.DataFrame:
        frisch = "minus spending over spending above subsistence; `account` is a household or group"
        rows = [
            ("value_added", "all", 0.8, 0.4, 1.2, "substitution among factors"),
            ("armington", "all", 2.0, 1.0, 4.0, "substitution between imports and home goods"),
            ("transformation", "all", 2.0, 1.0, 4.0, "between exports and home sales"),
            ("output_aggregation", "all", 4.0, 2.0, 8.0, "among the makers of one commodity"),
            ("frisch", "all", -2.0, -4.0, -1.2, frisch),
            *self._income_elasticities(),
        ]
        columns = ["elasticity", "account", "value", "low", "high", "note"]
        table = pd.DataFrame(rows, columns=columns).assign(status="assumed", source=_GUESS)
        return table[[*columns[:-1], "status", "source", "note"]]

    def _income_elasticities(self) -> list[tuple[str, str, float, float, float, str]]:
        """Food is a necessity, and other goods make up the average of one."""
        bought = self._sam.loc[self.of("activity", "commodity", "sector"), self.of("household")]
        spending = bought.clip(lower=0).sum(axis=1)
        farms = [a for a in self.members.get("agriculture", []) if self._roles[a] == "activity"]
        foods = {"food": self.members.get("food", []), "agriculture": farms}
        foods = {kind: goods for kind, goods in foods.items() if spending[goods].sum() > 0}
        share = sum(spending[goods].sum() / spending.sum() for goods in foods.values())
        if not 0 < share < 0.9:
            return [("income", "all", 1.0, 0.8, 1.2, "of household demand to spending")]
        rest = (1 - share * FOOD_INCOME_ELASTICITY) / (1 - share)
        value, low, high = (round(rest * factor, 2) for factor in (1, 0.8, 1.2))
        notes = {"food": "food is a necessity", "agriculture": "farm produce consumed at home"}
        return [
            ("income", "all", value, low, high, "set so that all goods average one"),
            *(
                ("income", self.group(kind) or kind, FOOD_INCOME_ELASTICITY, 0.4, 0.9, notes[kind])
                for kind in foods
            ),
        ]

    def scenarios(self) -> list[DraftScenario]:
        """A tax, a world price and a productivity shock, or the nearest that this SAM allows."""
        ideas = [self._tax_cut(), self._import_price(), self._productivity()]
        for factor in self.of(*FACTORS):
            if self._paid([factor], self.of("activity", "sector")).clip(lower=0).any():
                title = f"Supply of {self.labels.get(factor, factor)} up 10%"
                shock = {"parameter": "factor_supply", "items": factor, "scale": 1.1}
                ideas.append(DraftScenario(f"factor_supply_{len(ideas) - 2}", title, shock))
        return [idea for idea in ideas if idea][:3]

    def _paid(self, receivers: list[str], payers: list[str]) -> pd.Series:
        return self._sam.loc[receivers, payers].sum()

    def _tax_cut(self) -> DraftScenario | None:
        goods = self.of("commodity", "sector")
        if self._paid(self.of("import_tax"), goods).any():
            shock = {"parameter": "import_tax_rate", "set": 0}
            return DraftScenario("no_tariffs", "Abolish import tariffs", shock)
        on_sales = self._paid(self.of("sales_tax"), goods).any()
        if on_sales or self._paid(self.of("government"), self.of("commodity")).any():
            shock = {"parameter": "sales_tax_rate", "scale": 0.5}
            return DraftScenario("half_sales_tax", "Halve sales taxes", shock)
        return None

    def _import_price(self) -> DraftScenario | None:
        imports = self._paid(self.of("rest_of_world"), self.of("commodity", "sector"))
        if not (imports > 0).any():
            return None
        food = imports[self.members.get("food", [])]
        good = (food if food.max() > LEAST_FOOD_IMPORTS * imports.sum() else imports).idxmax()
        title = f"Import price of {self.labels.get(good, good)} up 20%"
        shock = {"parameter": "world_import_price", "items": good, "scale": 1.2}
        return DraftScenario("import_price", title, shock)

    def _productivity(self) -> DraftScenario:
        if self._paid(self.of(*FACTORS), self.members.get("agriculture", [])).any():
            shock = {"parameter": "productivity", "items": self.group("agriculture"), "scale": 1.1}
            return DraftScenario("productivity", "Farm productivity up 10%", shock)
        shock = {"parameter": "productivity", "scale": 1.02}
        return DraftScenario("productivity", "Productivity up 2% in all activities", shock)


def _mergers(sam: pd.DataFrame, roles: Mapping[str, str]) -> list[Merger]:
    """Accounts that the model takes as one."""
    used = [account for account in sam.index if sam.loc[account].any() or sam[account].any()]
    by_role = {role: [account for account in used if roles[account] == role] for role in ROLES}
    mergers = [
        Merger(by_role[role], f"the model takes one {role} account")
        for role in SINGLE
        if len(by_role[role]) > 1
    ]
    # Some SAMs give each good a second account for its exports. Kept apart, exports could not
    # respond to prices, since an activity's products come in fixed proportions.
    at_home = sam.drop(columns=by_role["rest_of_world"]).any(axis=1)
    goods = by_role["commodity"]
    home_goods = {_PREFIX.sub("", good): good for good in goods if at_home[good]}
    for good in goods:
        exported = not at_home[good] and _EXPORT_PREFIX.match(good)
        if exported and (twin := home_goods.pop(_PREFIX.sub("", good), None)):
            reason = "a good and its exports; what they pay the government counts as sales tax"
            mergers.append(Merger([twin, good], reason))
    return mergers
