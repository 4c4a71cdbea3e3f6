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
    """The accounts that receive; by default all."""
    columns: Names = Field(default=["*"])
    """The accounts that pay; by default all."""


class FixedSpec(Cells):
    """Cells that balancing may not move."""

    value: float | None = None
    """A new value for a single cell; by default cells keep their values."""


class ReliabilitySpec(Cells):
    """How far a block of cells can be trusted."""

    value: NonNegativeFloat
    """The relative standard error of each cell."""


class TermSpec(Cells):
    """One block of cells in a control's sum."""

    times: float = 1.0
    """The number by which the block is multiplied."""


class ControlSpec(Strict):
    """A condition on a sum over one block (`rows`, `columns`), or over several (`terms`)."""

    rows: Names | None = None
    """The accounts that receive."""
    columns: Names | None = None
    """The accounts that pay."""
    terms: list[TermSpec] = Field(default=[])
    """Several blocks to add up, in place of `rows` and `columns`."""
    value: float | None = None
    """The value that the sum must have."""
    low: float | None = None
    """The least that the sum may be."""
    high: float | None = None
    """The most that the sum may be."""
    standard_error: NonNegativeFloat | None = None
    """Makes `value` an estimate, which may move as cells do."""

    @model_validator(mode="after")
    def _names_cells(self) -> Self:
        if bool(self.terms) == bool(self.rows or self.columns):
            raise ValueError("say which cells to add up, with `rows` and `columns` or with `terms`")
        return self


class BalanceSpec(Strict):
    """How each account's receipts are made equal to its payments."""

    method: Method = "cross_entropy"
    """The measure of distance from the first matrix that is minimised."""
    engine: Engine = "cvxpy"
    """The solver; `newton` is faster and gives the same matrix."""
    reliability: NonNegativeFloat | list[ReliabilitySpec] | None = None
    """One relative standard error for all cells, or blocks of which later ones take precedence."""
    fixed: list[FixedSpec] = Field(default=[])
    """Blocks of cells that may not move."""
    unknown: list[Cells] = Field(default=[])
    """Blocks of cells to estimate, with `method: least_squares`."""
    totals: Totals = Field(default={})
    """Account totals to meet, or the name of a table with the columns `account` and `value`."""
    soft_totals: bool = False
    """Whether these totals, or those of `update`, are estimates that may move."""
    controls: dict[str, ControlSpec] = Field(default={})
    """Conditions on sums of cells, by name."""


class SplitSpec(Strict):
    """Shares of the new accounts: overall, and in the dealings with particular accounts."""

    shares: Shares
    """Each new account's share of the old one's row and column."""
    receipts: dict[str, Shares] = Field(default={})
    """Other shares for what comes from an account or a group."""
    payments: dict[str, Shares] = Field(default={})
    """Other shares for what goes to an account or a group."""


class UpdateSpec(Strict):
    """Bring the SAM to a later year's totals."""

    totals: Totals
    """The new account totals, or the name of a table with the columns `account` and `value`."""


class MultiplierSpec(Strict):
    """Write the SAM's fixed-price multipliers."""

    exogenous: Names | None = None
    """The accounts that do not respond; by default government, taxes, investment and the world."""


class RerouteSpec(Strict):
    """Send some accounts' payments to another receiver, and keep the SAM in balance."""

    payers: Names
    """The accounts whose payments move."""
    instead_of: str
    """The account that has received them so far."""
    to: str
    """The account that receives them now, which may be a new one."""
    settle_with: str | None = None
    """Whom `to` pays that sum, and `instead_of` less; by default `instead_of`."""


class SamSteps(Strict):
    """What is done to a SAM once it is read or assembled, in the order of these keys."""

    drop: Names = Field(default=[])
    """Accounts of rounding dust to remove, with their rows and columns."""
    reroute: list[RerouteSpec] = Field(default=[])
    """Payments that go to another account."""
    pass_through: Names = Field(default=[])
    """Accounts to remove, whose payers then pay their payees directly and in proportion."""
    aggregate: dict[str, Names] = Field(default={})
    """New accounts, each with the accounts that are merged into it."""
    drop_diagonal: Names = Field(default=[])
    """Accounts whose payments to themselves are removed."""
    split: dict[str, SplitSpec] = Field(default={})
    """Accounts to divide, each with the shares of its parts."""
    update: UpdateSpec | None = None
    """New account totals, to which the SAM is scaled."""
    balance: BalanceSpec = Field(default_factory=BalanceSpec)
    """How the SAM is balanced, which it always is."""
    multipliers: MultiplierSpec | None = None
    """Give `{}` to write the SAM's multipliers."""
    groups: dict[str, Names] = Field(default={})
    """Groups that `split` may name, besides those of the model."""
    unconfirmed: Names = Field(default=[])
    """Accounts whose roles are guesses; every run warns of them until they are deleted here."""

    @field_validator("drop", "reroute", "pass_through", "aggregate", "unconfirmed", mode="before")
    @classmethod
    def _allow_no_lines(cls, value: object, info: ValidationInfo) -> object:
        """A key whose lines are all deleted or commented out holds nothing."""
        return ({} if info.field_name == "aggregate" else []) if value is None else value

    def warnings(self) -> list[str]:
        if not self.unconfirmed:
            return []
        return [
            f"Unconfirmed roles: {listing(self.unconfirmed)}. A wrong guess changes the results. "
            "Confirm each role marked CHECK in the study file, and then delete its line under "
            "`sam.unconfirmed`."
        ]

    def step_tables(self) -> list[str]:
        """The source tables that these steps read."""
        totals = [self.balance.totals, self.update.totals if self.update else {}]
        return list(dict.fromkeys(name for name in totals if isinstance(name, str)))


_PLURALS: dict[str, tuple[str, ...]] = {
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
