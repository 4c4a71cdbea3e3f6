"""Elasticities by account, from every source table whose name ends in `elasticities`."""

from collections.abc import Mapping
from typing import Any

from equisam.errors import InputError, listing, suggest
from equisam.models.cge.base.accounts import Accounts
from equisam.models.cge.presets import preset
from equisam.models.family import StudyData, place

# elasticity -> (activities, commodities, goods or households; one of SIGNS)
Kinds = Mapping[str, tuple[str, str]]
OTHER_GOODS = "(other goods)"  # the label of the aggregate among the AIDS goods
MEASURED = {"fitted": 1, "estimated": 2}  # these outrank the rows that a user types
SIGNS = {
    "any": lambda value: True,
    "positive": lambda value: value > 0,
    "negative": lambda value: value < 0,
    "zero or more": lambda value: value >= 0,
}


class Elasticities:
    """A row for one account overrides a row for its group, which overrides a row for `all`.

    A row that was estimated or fitted overrides any other, and `model.elasticities` comes last.
    """

    def __init__(self, data: StudyData, accounts: Accounts, kinds: Kinds, settings: Any) -> None:
        self._accounts = accounts
        self._kinds = kinds
        self._domains = {
            "activities": accounts.activities,
            "commodities": accounts.commodities,
            "goods": list(dict.fromkeys(accounts.commodities + accounts.activities)),
            "households": accounts.households,
        }
        self._members: dict[tuple[str, str], list[str]] = {}
        self._values: dict[tuple[str, str, str], tuple[tuple[int, ...], float, str]] = {}
        self._cross: dict[str, dict[tuple[str, str], float]] = {}
        self.stated: set[str] = set()
        self._outranked: set[str] = set()
        self._where = 'the table "elasticities"'
        rows: list[tuple[Any, ...]] = []
        for name in data.tables:
            if name.endswith("elasticities"):
                columns = data.columns(name, ["elasticity", "account"], ["household", "other"])
                table = data.tables[name]
                file = place(table, name)
                self._where = file if name == "elasticities" else self._where
                statuses = table["status"].tolist() if "status" in table else [""] * len(table)
                rows += [
                    (MEASURED.get(status, 0), f"{file}, line {line}" if line else file, *row)
                    for status, line, *row in zip(statuses, *columns.values(), strict=True)
                ]
        for row in sorted(rows, key=lambda row: row[0]):
            self._add(*row)

        inherited = preset(settings.preset)["elasticities"] if settings.preset else {}
        self._fallbacks: dict[str, float] = settings.elasticities
        self._fallen_back: dict[str, float] = {}
        for kind, value in self._fallbacks.items():
            if kind in kinds or kind not in inherited:  # a study may drop a nest of its preset
                self._require_valid("model.elasticities", kind, "all", value)

    def get(self, kind: str, account: str, household: str = "") -> float | None:
        entry = self._values.get((kind, account, household))
        if entry is not None:
            return entry[1]
        if kind in self._fallbacks:
            self._fallen_back[kind] = self._fallbacks[kind]
        return self._fallbacks.get(kind)

    def is_estimated(self, kind: str, account: str, household: str = "") -> bool:
        """Whether the value comes from a survey, so that the user cannot edit it."""
        entry = self._values.get((kind, account, household))
        return entry is not None and entry[0][0] == MEASURED["estimated"]

    def notes(self) -> list[str]:
        notes = []
        if self._outranked:
            notes.append(
                f"Estimated or fitted elasticities take the place of {len(self._outranked)} of the "
                f"study's own rows, wholly or in part, such as {min(self._outranked)}."
            )
        if used := [f"{kind} {value:g}" for kind, value in self._fallen_back.items()]:
            notes.append(
                "Where no table gives an elasticity, the model takes that of its preset or of "
                f"`model.elasticities`: {listing(used, 12)}."
            )
        return notes

    def require(self, kind: str, account: str, household: str = "", otherwise: str = "") -> float:
        value = self.get(kind, account, household)
        if value is None:
            whose = f' and the household "{household}"' if household else ""
            raise InputError(
                f'{self._where}: no {kind} elasticity covers "{account}"{whose}. Add a row for it '
                f"or for `all`{otherwise}."
            )
        return value

    def cross_price(self, household: str) -> dict[tuple[str, str], float]:
        """Compensated elasticities of the first good to the price of the second."""
        return self._cross.get(household, {})

    def _require_valid(self, where: str, kind: str, account: str, value: float) -> None:
        if kind not in self._kinds:
            raise InputError(f'{where}: unknown elasticity "{kind}". {suggest(kind, self._kinds)}')
        sign = self._kinds[kind][1]
        if not SIGNS[sign](value):
            raise InputError(
                f'{where}: the {kind} elasticity of "{account}" is {value:g}, but it must be '
                f"{sign}. Correct it."
            )

    def _add(
        self,
        measured: int,
        where: str,
        kind: str,
        account: str,
        household: str,
        other: str,
        value: float,
    ) -> None:
        self._require_valid(where, kind, account, value)
        domain = self._kinds[kind][0]
        self.stated.add(kind)
        if domain == "households" and account in ("", "all"):  # either column may name them
            account, household = household, ""
        if household and domain != "goods":
            raise InputError(f"{where}: a {kind} elasticity has no household. Clear that cell.")
        if bool(other) != (kind == "cross_price"):
            raise InputError(f"{where}: fill `other` for a cross_price elasticity, and only then.")

        names = self._expand(account or "all", domain, where)
        households = [""]
        if domain == "goods":
            households = self._expand(household or "all", "households", where)
        if other:
            others = [other] if other == OTHER_GOODS else self._expand(other, domain, where)
            pairs = [(a, b) for a in names for b in others if a != b]
            for h in households:
                self._cross.setdefault(h, {}).update(dict.fromkeys(pairs, value))
            return
        rank = (measured, self._rank(account), self._rank(household))
        for key in ((kind, name, h) for name in names for h in households):
            held = self._values.get(key)
            if held is None or rank > held[0]:
                if held is not None and measured > held[0][0]:
                    self._outranked.add(held[2])
                self._values[key] = (rank, value, where)
            elif rank == held[0] and value != held[1]:
                raise InputError(
                    f'{where}: this row and {held[2]} both set the {kind} elasticity of "{key[1]}".'
                    " Remove one, or make the groups distinct."
                )

    def _expand(self, name: str, domain: str, where: str) -> list[str]:
        if (name, domain) not in self._members:
            self._members[name, domain] = self._accounts.members(
                [name], self._domains[domain], where
            )
        return self._members[name, domain]

    def _rank(self, name: str) -> int:
        return 2 if name in self._accounts.role else int(name not in ("", "all"))
