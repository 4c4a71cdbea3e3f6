"""A SAM's accounts by role, and the refusal of any cell that the model has no place for."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.models.cge.base.places import GOODS, NETTED, PLACES, PRODUCERS, SINGLE
from equisam.models.patterns import matching
from equisam.sam.roles import FACTORS, Role

Cells = dict[tuple[str, str], float]

BALANCE_TOLERANCE = 1e-9  # of an account's gross flows


class Accounts:
    """The balanced SAM with a role for each account. The column pays the row."""

    def __init__(
        self,
        sam: pd.DataFrame,
        roles: Mapping[Role, Sequence[str]],
        groups: Mapping[str, Sequence[str]],
        notes: list[str],
    ) -> None:
        self.labels: list[str] = list(map(str, sam.index.tolist()))
        self._position = {label: i for i, label in enumerate(self.labels)}
        square = sam if sam.columns.equals(sam.index) else sam.loc[:, sam.index]
        self._flows = square.to_numpy(dtype=float, copy=True)
        self._published = self._flows.copy()
        self._notes = notes
        self._require_balance()
        self.role = self._assign(roles)
        self._of: dict[tuple[Role, ...], list[str]] = {}
        self._placed: Cells = {}
        self.new: list[str] = []

        self.activities = self.of(*PRODUCERS)
        self.commodities = self.of(*GOODS)
        self.factors = self.of(*FACTORS)
        self.households = self.of("household")
        self.government = self.of("government")
        self.abroad = self.of("rest_of_world")
        self.savings = self.of("savings_investment")
        self._require_core()

        self.groups: dict[str, list[str]] = {
            "activities": self.activities,
            "commodities": self.commodities,
            "factors": self.factors,
            "households": self.households,
            "enterprises": self.of("enterprise"),
            **{role: self.of(role) for role in FACTORS},
        }
        for name, members in groups.items():
            if name in self._position or name == "all":
                raise InputError(f'model.groups: "{name}" already names an account. Rename it.')
            self.groups[name] = self.expand(members, f"groups.{name}", self.labels)

    def of(self, *roles: Role) -> list[str]:
        if roles not in self._of:
            self._of[roles] = [account for account, role in self.role.items() if role in roles]
        return list(self._of[roles])

    def add(self, name: str) -> None:
        """An account that the SAM lacks, such as a fund. Its block must keep it in balance."""
        if name in self._position or name in self.new:
            raise InputError(f'"{name}" already names an account. Choose another name.')
        self.new.append(name)

    def recast(self, account: str, role: Role) -> None:
        """Give an account another role, before any block has read it."""
        self.role[account] = role
        self._of.clear()
        self.commodities[:] = self.of(*GOODS)

    def change(self, receiver: str, payer: str, amount: float) -> None:
        """Add to a cell. A block's changes must together leave every account in balance."""
        self._flows[self._position[receiver], self._position[payer]] += amount

    def keep(self, cells: Cells) -> None:
        """Give a place to cells that would otherwise be refused or netted out."""
        self._placed |= cells

    def offsetting(self) -> Cells:
        """What was netted or rerouted. It balances by itself, so any SAM can take it back."""
        aside = self._published - self._flows
        return {(self.labels[i], self.labels[j]): float(aside[i, j]) for i, j in np.argwhere(aside)}

    def cell(self, receiver: str, payer: str) -> float:
        return float(self._flows[self._position[receiver], self._position[payer]])

    def negative(self, receivers: Sequence[str], payers: Sequence[str]) -> list[tuple[str, str]]:
        return [
            (receivers[i], payers[j]) for i, j in np.argwhere(self._block(receivers, payers) < 0)
        ]

    def is_bought_at_home(self, commodity: str) -> bool:
        elsewhere = self.of("rest_of_world", "export")
        return bool(self.cells([commodity], [a for a in self.role if a not in elsewhere]))

    def cells(self, receivers: Sequence[str], payers: Sequence[str]) -> Cells:
        """The nonzero payments from `payers` to `receivers`."""
        if not (receivers and payers):
            return {}
        block = self._block(receivers, payers)
        rows, columns = np.nonzero(block)
        values = block[rows, columns].tolist()
        return {
            (receivers[i], payers[j]): value
            for i, j, value in zip(rows.tolist(), columns.tolist(), values, strict=True)
        }

    def paid(self, payers: Sequence[str], to: Sequence[str]) -> dict[str, float]:
        """What each payer pays to all of `to` together, zeros included."""
        return dict(zip(payers, self._block(to, payers).sum(axis=0).tolist(), strict=True))

    def received(self, receivers: Sequence[str], by: Sequence[str]) -> dict[str, float]:
        """What each receiver is paid by all of `by` together, zeros included."""
        return dict(zip(receivers, self._block(receivers, by).sum(axis=1).tolist(), strict=True))

    def total(self, account: str) -> float:
        return float(self._flows[self._position[account]].sum())

    def expand(self, names: Iterable[str], key: str, among: Sequence[str]) -> list[str]:
        """The accounts of `among` that a setting names, singly, by group or as `all`."""
        return self.members(names, among, f"model.{key}")

    def members(self, names: Iterable[str], among: Sequence[str], where: str) -> list[str]:
        found: set[str] = set()
        for name in names:
            if name in among or (name in self._position and name not in self.role):
                found.add(name)  # an empty account may be named, and is passed over
            elif name == "all":
                found.update(among)
            elif not set(self.groups.get(name, ())).isdisjoint(among):
                found.update(self.groups[name])
            elif matches := matching(name, among):
                found.update(matches)
            else:
                what = f"has the role {self.role[name]}" if name in self.role else "is unknown"
                raise InputError(
                    f'{where}: "{name}" {what} and cannot stand here. '
                    + suggest(
                        name, [*among, *(g for g, m in self.groups.items() if set(m) & set(among))]
                    )
                )
        return [account for account in among if account in found]

    def _block(self, receivers: Sequence[str], payers: Sequence[str]) -> np.ndarray:
        rows, columns = self._at(receivers), self._at(payers)
        return self._flows[rows[:, None], columns]

    def _at(self, names: Sequence[str]) -> np.ndarray:
        return np.fromiter(map(self._position.__getitem__, names), np.intp, len(names))

    def _require_balance(self) -> None:
        gross = np.abs(self._flows).sum(axis=0) + np.abs(self._flows).sum(axis=1)
        gap = self._flows.sum(axis=1) - self._flows.sum(axis=0)
        worst = int(np.argmax(np.abs(gap) - BALANCE_TOLERANCE * gross))
        if not abs(gap[worst]) <= BALANCE_TOLERANCE * gross[worst]:
            raise InputError(
                f'The SAM does not balance: "{self.labels[worst]}" receives {gap[worst]:g} more '
                "than it pays. Balance it first."
            )

    def _assign(self, roles: Mapping[Role, Sequence[str]]) -> dict[str, Role]:
        stated: dict[str, Role] = {}
        for role, names in roles.items():
            for name in (m for pattern in names for m in self._named(pattern)):
                if name not in self._position:
                    raise InputError(
                        f'model.accounts.{role}: the SAM has no account "{name}". '
                        + suggest(name, self.labels)
                    )
                if stated.setdefault(name, role) != role:
                    raise InputError(
                        f'model.accounts: "{name}" is listed as {stated[name]} and as {role}. '
                        "Keep one."
                    )
        self._net_diagonal(stated)
        used = self._flows.any(axis=0) | self._flows.any(axis=1)
        active = [label for label, has_flows in zip(self.labels, used, strict=True) if has_flows]
        if missing := [label for label in active if label not in stated]:
            raise InputError(f"model.accounts: give a role to {listing(missing)}.")
        if empty := sorted(set(self.labels) - set(active)):
            self._notes.append(
                f"The model leaves out accounts that have no flows: {listing(empty)}."
            )
        return {label: stated[label] for label in active}

    def _named(self, pattern: str) -> list[str]:
        return (
            [pattern] if pattern in self._position else matching(pattern, self.labels) or [pattern]
        )

    def _net_diagonal(self, roles: Mapping[str, Role]) -> None:
        """Only a sector can buy from itself. Elsewhere such a cell would swell an income."""
        own = [
            i
            for i in np.flatnonzero(self._flows.diagonal())
            if roles.get(self.labels[i]) != "sector"
        ]
        if own:
            self._flows[own, own] = 0
            self._notes.append(
                "What an account pays to itself, on the diagonal of the SAM, is netted out and "
                f"changes no result: {listing(self.labels[i] for i in own)}."
            )

    def place_cells(self) -> None:
        """Net out the cells that mean their opposite, and refuse those that have no place."""
        offsetting: Cells = {}
        homeless = []
        present = list(dict.fromkeys(self.role.values()))
        for role in present:
            others = self.of(*(other for other in present if other not in PLACES[role]))
            for (receiver, payer), value in self.cells(others, self.of(role)).items():
                if (receiver, payer) in self._placed:
                    continue
                if self.role[receiver] in NETTED.get(role, ()):
                    offsetting[receiver, payer] = value
                else:
                    homeless.append(
                        f'"{payer}" ({role}) pays {value:g} to "{receiver}" ({self.role[receiver]})'
                    )
        if homeless:
            more = f"; and {len(homeless) - 5} more" if len(homeless) > 5 else ""
            raise InputError(
                f"The model has no place for these cells of the SAM: {'; '.join(homeless[:5])}"
                f"{more}. Correct the roles under model.accounts, merge accounts with "
                "`sam.aggregate`, or move the cells: all sales but exports and home consumption "
                "belong in the row of a commodity."
            )
        for (receiver, payer), value in offsetting.items():
            self.change(receiver, payer, -value)
            self.change(payer, receiver, -value)

    def _require_core(self) -> None:
        for role in SINGLE:
            if len(found := self.of(role)) > 1:
                raise InputError(
                    f"model.accounts.{role}: the model takes one such account, not "
                    f"{listing(found)}. Merge them with `sam.aggregate`."
                )
        for kind in ("activities", "commodities", "factors", "households"):
            if not getattr(self, kind):
                raise InputError(f"model.accounts: the model needs {kind}. Give some that role.")
