"""The `sam: assemble:` section of a study."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from equisam.errors import suggest
from equisam.sam.assembly.syntax import REST, names_in, parse
from equisam.schema import Names, Strict


def _readable(formula: str) -> str:
    parse(formula)
    return formula


Formula = Annotated[str, AfterValidator(_readable)]


class Flow(Strict):
    """Payments. `from` and `to` each name an account, or a key of `amount` that lists accounts."""

    payer: str = Field(alias="from")
    """The account that pays, or the key of the amount that names it."""
    receiver: str = Field(alias="to")
    """The account that receives, or the key of the amount that names it."""
    amount: Formula
    """A formula over source tables and defined names."""


class Cells(Strict):
    """A block of the matrix: accounts, groups or a key on each side; a side left out is all."""

    payer: Names | None = Field(default=None, alias="from")
    """The columns: accounts, groups or a key; by default all."""
    receiver: Names | None = Field(default=None, alias="to")
    """The rows: accounts, groups or a key; by default all."""


class Total(Cells):
    """One control for each row of `equals`: exact or bounded with `within`, otherwise soft."""

    equals: Formula
    """A formula for what the cells add up to."""
    per: Cells | None = None
    """The cells to divide by, which makes the total a ratio."""
    within: Formula | None = None
    """The largest gap allowed, or 0 for none; without it the total is soft."""


class DefaultReliability(Strict):
    """Relative standard errors of the source rows that state none."""

    published: float = Field(default=0.02, ge=0)
    """The relative standard error of a published figure."""
    derived: float = Field(default=0.05, ge=0)
    """The relative standard error of a derived figure."""
    estimated: float = Field(default=0.10, ge=0)
    """The relative standard error of an estimated figure."""
    fitted: float = Field(default=0.25, ge=0)
    """The relative standard error of a fitted figure."""
    assumed: float = Field(default=0.25, ge=0)
    """The relative standard error of an assumed figure."""


class AssemblySpec(Strict):
    """How source tables become a prior SAM and its control totals."""

    accounts: dict[str, Names] = Field(min_length=1)
    """The accounts in the order of the matrix, under headings that also name groups."""
    groups: dict[str, Names] = Field(default_factory=dict)
    """Further named lists of accounts or groups."""
    define: dict[str, Formula] = Field(default_factory=dict)
    """Named formulas, each of which may use the earlier ones."""
    flows: dict[str, Flow] = Field(min_length=1)
    """The payments that fill the matrix, in order."""
    controls: dict[str, Total] = Field(default_factory=dict)
    """Totals that the balanced matrix must meet or come near."""
    reliability: DefaultReliability = DefaultReliability()
    """The standard errors of rows that state none, by status."""

    @model_validator(mode="after")
    def _names_are_sound(self) -> Self:
        seen: set[str] = set()
        for account in self.account_names():
            if account in seen:
                raise ValueError(f'the account "{account}" is listed twice. Keep one')
            seen.add(account)
        self.members()
        if REST in self.define:
            raise ValueError(f'"{REST}" has a meaning of its own. Define another name')
        pending = set(self.define)
        for name, formula in self.define.items():
            for used in names_in(formula):
                if used in pending:
                    raise ValueError(
                        f'"{name}" uses "{used}" before it is defined. Define it earlier, and do '
                        "not give a definition the name of a table"
                    )
            pending.remove(name)
        return self

    def account_names(self) -> list[str]:
        """The accounts in the order of the matrix."""
        return [account for accounts in self.accounts.values() for account in accounts]

    def members(self) -> dict[str, list[str]]:
        """The accounts that each name stands for: an account, a heading of `accounts`, a group."""
        members = {account: [account] for account in self.account_names()}
        for name, listed in [*self.accounts.items(), *self.groups.items()]:
            if name in members and members[name] != listed:
                raise ValueError(f'"{name}" is already an account or a group. Rename the group')
            for member in listed:
                if member not in members:
                    raise ValueError(
                        f'the group "{name}" lists "{member}", which is neither an account nor an '
                        f"earlier group. {suggest(member, members)}"
                    )
            members[name] = list(dict.fromkeys(a for member in listed for a in members[member]))
        return members

    def tables_used(self) -> list[str]:
        """The source tables that assembly reads, sorted; a change to any other leaves it alone."""
        formulas = [*self.define.values(), *(flow.amount for flow in self.flows.values())]
        for total in self.controls.values():
            formulas += [total.equals, total.within or "0"]
        used = {name for formula in formulas for name in names_in(formula)}
        return sorted(used - set(self.define) - {REST})
