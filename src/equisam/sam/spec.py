"""The study keys under `sam:` that reshape and balance a matrix."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, ValidationInfo, field_validator, model_validator

from equisam.errors import listing
from equisam.sam.roles import FACTORS
from equisam.schema import Names, Strict

Method = Literal["cross_entropy", "coefficient_entropy", "gras", "least_squares"]
Engine = Literal["cvxpy", "newton"]

# Each account's total, or the name of a source table with the columns `account` and `value`.
Totals = dict[str, float] | str
Shares = Annotated[dict[str, NonNegativeFloat], Field(min_length=1)]


class Cells(Strict):
    """A block of cells. In a name, `*` stands for any run of characters."""

    rows: Names = Field(default=["*"])
    columns: Names = Field(default=["*"])


class FixedSpec(Cells):
    value: float | None = None  # for one cell; by default cells keep their prior values


class ReliabilitySpec(Cells):
    value: NonNegativeFloat


class TermSpec(Cells):
    times: float = 1.0


class ControlSpec(Strict):
    """A sum over one block (`rows`, `columns`), or over several (`terms`)."""

    rows: Names | None = None
    columns: Names | None = None
    terms: list[TermSpec] = Field(default=[])
    value: float | None = None
    low: float | None = None
    high: float | None = None
    standard_error: NonNegativeFloat | None = None

    @model_validator(mode="after")
    def _names_cells(self) -> Self:
        if bool(self.terms) == bool(self.rows or self.columns):
            raise ValueError("say which cells to add up, with `rows` and `columns` or with `terms`")
        return self


class BalanceSpec(Strict):
    method: Method = "cross_entropy"
    engine: Engine = "cvxpy"
    # One figure for every cell, or blocks of which later ones override earlier ones.
    reliability: NonNegativeFloat | list[ReliabilitySpec] | None = None
    fixed: list[FixedSpec] = Field(default=[])
    unknown: list[Cells] = Field(default=[])
    totals: Totals = Field(default={})
    soft_totals: bool = False  # these totals, or those of `update`, are estimates that may move
    controls: dict[str, ControlSpec] = Field(default={})


class SplitSpec(Strict):
    """Shares of the new accounts: overall, and in the dealings with particular accounts."""

    shares: Shares
    receipts: dict[str, Shares] = Field(default={})
    payments: dict[str, Shares] = Field(default={})


class UpdateSpec(Strict):
    totals: Totals


class MultiplierSpec(Strict):
    exogenous: Names | None = None  # by default government, taxes, investment and the world


class RerouteSpec(Strict):
    """`payers` pay `to` what they paid `instead_of`. To keep the balance, `to` pays that sum on to
    `settle_with`, by default `instead_of`, and `instead_of` pays it as much less."""

    payers: Names
    instead_of: str
    to: str  # a new account, or one that exists
    settle_with: str | None = None


class SamSteps(Strict):
    """What is done to a SAM once it is read or assembled, in the order of these keys."""

    drop: Names = Field(default=[])
    reroute: list[RerouteSpec] = Field(default=[])
    pass_through: Names = Field(default=[])
    aggregate: dict[str, Names] = Field(default={})
    drop_diagonal: Names = Field(default=[])
    split: dict[str, SplitSpec] = Field(default={})
    update: UpdateSpec | None = None
    balance: BalanceSpec = Field(default_factory=BalanceSpec)
    multipliers: MultiplierSpec | None = None
    groups: dict[str, Names] = Field(default={})  # for `split`; a study adds those of its model
    unconfirmed: Names = Field(default=[])  # accounts whose roles are guesses

    @field_validator("drop", "reroute", "pass_through", "aggregate", "unconfirmed", mode="before")
    @classmethod
    def _allow_no_lines(cls, value: object, info: ValidationInfo) -> object:
        """A key whose lines are all deleted or commented out holds nothing."""
        return ({} if info.field_name == "aggregate" else []) if value is None else value

    def warnings(self) -> list[str]:
        if not self.unconfirmed:
            return []
        return [
            f"The roles of {listing(self.unconfirmed)} are guesses that nobody has confirmed, and "
            "a wrong one changes the results. Check those marked CHECK in the study file, then "
            "delete their lines under `sam.unconfirmed`."
        ]

    def step_tables(self) -> list[str]:
        """The source tables that these steps read."""
        totals = [self.balance.totals, self.update.totals if self.update else {}]
        return list(dict.fromkeys(name for name in totals if isinstance(name, str)))


_PLURALS = {
    "activities": ("activity", "sector"),
    "commodities": ("commodity", "sector"),
    "factors": FACTORS,
    "households": ("household",),
    "enterprises": ("enterprise",),
    **{role: (role,) for role in FACTORS},
}


def with_split_groups(sam: dict[str, Any], model: Mapping[str, Any]) -> dict[str, Any]:
    """A study's `sam:`, with those groups of its `model:` that `split` names."""
    accounts, own = (
        keys if isinstance(keys := model.get(k), dict) else {} for k in ("accounts", "groups")
    )
    groups = {
        name: [a for role in roles if role in accounts for a in _listed(accounts[role])]
        for name, roles in _PLURALS.items()
    }
    for name, members in own.items():
        groups[name] = [a for member in _listed(members) for a in groups.get(member, [member])]
    splits = SamSteps.model_validate({"split": sam.get("split") or {}}).split.values()
    named = {partner for split in splits for partner in (*split.receipts, *split.payments)}
    used = {name: members for name, members in groups.items() if name in named and members}
    return sam | {"groups": used | sam.get("groups", {})} if used else sam


def _listed(names: object) -> list[str]:
    return [str(name) for name in (names if isinstance(names, list) else [names])]
