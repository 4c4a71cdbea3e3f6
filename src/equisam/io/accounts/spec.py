"""Where the blocks of supply and use tables are, as a study states it."""

from typing import Literal

from pydantic import Field, PositiveFloat

from equisam.schema import Names, Strict

MATRICES = ("output", "intermediate")
SUPPLY = ("imports", "cif_fob", "margins", "import_duties", "export_taxes", "product_taxes")
FINAL_USES = ("households", "government", "investment", "stocks", "exports", "discrepancy")
INCOMES = ("compensation", "production_taxes", "surplus", "mixed_income")
BY_USER = ("taxes_by_user", "foreign_taxes_by_user", "imports_by_user")
BY_PRODUCT = (*SUPPLY, *FINAL_USES, "product_output", "total_supply")
BY_INDUSTRY = (*INCOMES, "value_added", "industry_output")
SINGLE = ("residents_abroad", "visitors")
BLOCKS = (*MATRICES, *BY_PRODUCT, *BY_INDUSTRY, *BY_USER, *SINGLE)


class AccountsFile(Strict):
    file: str
    select: dict[str, str] = Field(default={})  # a code for each other dimension of a coded file
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


class TableSource(AccountsFile):
    """Ranges on one sheet. Those of a block are added up, and a minus sign subtracts one."""

    sheet: str | None = None
    transposed: bool = False  # products run across, and industries down
    products: str | None = None  # the codes and names
    industries: str | None = None
    skip_rows: Names = Field(default=[])
    skip_columns: Names = Field(default=[])

    output: Names = Field(default=[])
    product_output: Names = Field(default=[])
    imports: Names = Field(default=[])
    cif_fob: Names = Field(default=[])
    margins: Names = Field(default=[])
    import_duties: Names = Field(default=[])
    export_taxes: Names = Field(default=[])
    product_taxes: Names = Field(default=[])
    total_supply: Names = Field(default=[])

    intermediate: Names = Field(default=[])
    households: Names = Field(default=[])
    government: Names = Field(default=[])
    investment: Names = Field(default=[])
    stocks: Names = Field(default=[])
    exports: Names = Field(default=[])
    discrepancy: Names = Field(default=[])
    residents_abroad: Names = Field(default=[])
    visitors: Names = Field(default=[])

    imports_by_user: Names = Field(default=[])
    taxes_by_user: Names = Field(default=[])
    foreign_taxes_by_user: Names = Field(default=[])
    compensation: Names = Field(default=[])
    production_taxes: Names = Field(default=[])
    surplus: Names = Field(default=[])
    mixed_income: Names = Field(default=[])
    value_added: Names = Field(default=[])
    industry_output: Names = Field(default=[])
    totals: str | None = None  # the row in which the publisher adds up the products

    @property
    def ranges(self) -> dict[str, list[str]]:
        return {block: getattr(self, block) for block in BLOCKS if getattr(self, block)}


class SectorSource(AccountsFile):
    """`cells` names each figure of a workbook, as in `D5 paid by S14: Accounts!C12`."""

    cells: dict[str, str] = Field(default={})
    scale: PositiveFloat = 1.0  # turns the figures into the units of the tables
