"""A first CGE study for a SAM: roles, groups, elasticities and scenarios for the user to revise."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import pandas as pd

from equisam.errors import EquisamError, InputError, suggest
from equisam.models.cge.base.places import SINGLE
from equisam.models.cge.presets import PRESETS
from equisam.pipeline.starter.defaults.elasticities import elasticity_table
from equisam.pipeline.starter.defaults.products import match_products
from equisam.pipeline.starter.defaults.published import find_country
from equisam.pipeline.starter.groups import display_names, propose_groups
from equisam.pipeline.starter.scenarios import DraftScenario, scenario_ideas
from equisam.sam import aggregate, apply_steps
from equisam.sam.proposal.portrait import Portrait, portray
from equisam.sam.proposal.reading import read_roles
from equisam.sam.proposal.tidying import Step, Tidying
from equisam.sam.rearrange import rearranged
from equisam.sam.roles import ROLES
from equisam.sam.spec import SamSteps


class Draft:
    """`roles`, if given, are those of all accounts, and nothing is inferred or rearranged."""

    def __init__(
        self,
        sam: pd.DataFrame,
        descriptions: Mapping[str, str],
        *,
        roles: Mapping[str, str] | None = None,
        groups: Mapping[str, Sequence[str]] | None = None,
        country: str | None = None,
        preset: str | None = None,
    ) -> None:
        if preset is not None and preset not in PRESETS:
            raise InputError(f'--preset: there is no "{preset}". {suggest(preset, PRESETS)}')
        self.preset = preset
        self.country = None if country is None else find_country(country)
        self.steps: list[Step] = []
        self.step_keys: dict[str, object] = {}
        self.roles = dict(roles or {})
        self.doubts: dict[str, str] = {}
        self.unsolved: dict[str, str] = {}  # the titles of scenarios that were tried, and failed
        if not roles:
            self._infer(sam, descriptions)
        self.sam = self._prepared(sam)
        self._used = set(self.sam.index[self.sam.any(axis=0) | self.sam.any(axis=1)])
        self.roles = {account: self.roles[account] for account in self.sam.index}
        self.doubts = {a: reason for a, reason in self.doubts.items() if a in self._used}

        self.labels = {a: n for a, n in display_names(descriptions).items() if a in self.roles}
        active = {a: role for a, role in self.roles.items() if a in self._used}
        self.products = match_products(self.sam, active, self.labels)
        # A factor that is only guessed to be land makes no one a farmer.
        sure = active | {a: "capital" for a in self.doubts if active[a] == "land"}
        members = propose_groups(self.sam, sure, descriptions, self.products)
        members |= {name: [a for a in held if a in active] for name, held in (groups or {}).items()}
        self.members = {name: held for name, held in members.items() if held}

    def _infer(self, sam: pd.DataFrame, descriptions: Mapping[str, str]) -> None:
        reading = read_roles(sam, descriptions)
        tidying = Tidying(reading, SINGLE)
        self.steps, self.step_keys, self.roles = tidying.steps, tidying.keys, tidying.roles
        accounts = reading.accounts
        self.doubts = accounts["reason"][~accounts["sure"]].to_dict()
        for tax in reading.economy.of("indirect_tax"):
            narrower = reading.economy.named(tax, "factor_tax", "value_added_tax")
            if narrower and reading.economy.share_from(tax, "activity") == 1 and tax in self.roles:
                self.roles[tax] = narrower[0]

    def _prepared(self, sam: pd.DataFrame) -> pd.DataFrame:
        """The matrix after the proposed steps."""
        steps = SamSteps.model_validate({**self.step_keys, "balance": {"engine": "newton"}})
        # If balancing fails, the trial of the written study says why.
        with suppress(EquisamError):
            return apply_steps(sam, steps).sam
        return aggregate(rearranged(sam, steps)[0], steps.aggregate)

    @property
    def dropped(self) -> list[str]:
        return [account for step in self.steps if step.key == "drop" for account in step.accounts]

    @property
    def accounts(self) -> dict[str, list[str]]:
        by_role = {role: [a for a, held in self.roles.items() if held == role] for role in ROLES}
        return {role: members for role, members in by_role.items() if members}

    def of(self, *roles: str) -> list[str]:
        """The accounts with these roles that have flows."""
        return [a for a, role in self.roles.items() if role in roles and a in self._used]

    def sure_of(self, *roles: str) -> list[str]:
        return [account for account in self.of(*roles) if account not in self.doubts]

    def paid(self, receivers: Sequence[str], payers: Sequence[str]) -> pd.Series:
        """What each payer pays to all of `receivers`."""
        return self.sam.loc[receivers, payers].sum()

    @cached_property
    def household_spending(self) -> pd.Series:
        bought = self.sam.loc[self.of("activity", "commodity", "sector"), self.of("household")]
        return bought.clip(lower=0).sum(axis=1)

    def group(self, kind: str) -> str | None:
        """What stands for a proposed group: no group may have the name of an account."""
        if kind not in self.members:
            return None
        name = kind
        while name in self.roles and self.members[kind] != [name]:
            name = f"all_{name}"
        return name

    @property
    def groups(self) -> dict[str, list[str]]:
        named = {self.group(kind) or kind: members for kind, members in self.members.items()}
        return {name: members for name, members in named.items() if name not in self.roles}

    @property
    def food_bought(self) -> list[str]:
        """Where households' spending on food goes: to markets, and to farms for what they keep."""
        food = self.members.get("food", [])
        farms = [a for a in self.members.get("agriculture", []) if self.roles[a] == "activity"]
        # A farm counts as it does in the market, so that firewood and tobacco stay out.
        kept = [a for a in farms if self.sam.loc[a, self.of("household")].any()]
        sales = self.sam.loc[kept, self.of("commodity")]
        return food + [a for a in kept if sales.loc[a, sales.columns.isin(food)].any()]

    @property
    def example_factor_closure(self) -> dict[str, str]:
        """The usual short run: capital and land stay where they are, and labor may be idle."""
        chosen = dict.fromkeys(self.of("capital", "land")[:1], "specific")
        return chosen | dict.fromkeys(self.of("labor")[:1], "wage_floor")

    @property
    def example_subsidy(self) -> str | None:
        """The food, or else the good, on which households spend most."""
        bought = self.sam.loc[self.of("commodity", "sector"), self.of("household")].sum(axis=1)
        bought = bought[bought > 0]
        food = bought[bought.index.isin(self.members.get("food", []))]
        return None if bought.empty else str((bought if food.empty else food).idxmax())

    @cached_property
    def portrait(self) -> Portrait:
        return portray(self.sam, self.roles, self.members.get("agriculture", []))

    def elasticities(self) -> pd.DataFrame:
        return elasticity_table(self)

    def scenarios(self) -> list[DraftScenario]:
        return [idea for idea in scenario_ideas(self) if idea.name not in self.unsolved][:3]
