"""Where the blocks of supply and use tables are, as a study states it."""

from typing import Literal

from pydantic import Field, PositiveFloat

from equisam.schema import Names, Strict

TOLERANCE = 0.01  # of the two sides of a balance, beyond rounding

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
    """A file of national accounts."""

    file: str
    """The publisher's workbook, CSV, JSON-stat or SDMX-CSV file."""
    select: dict[str, str] = Field(default={})
    """In JSON-stat or SDMX-CSV, the code to take of a dimension that has several."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of figures that are stored as text."""
    encoding: str | None = None
    """The encoding of a text file."""


class TableSource(AccountsFile):
    """Ranges on one sheet. Those of a block are added up, and a minus sign subtracts one."""

    sheet: str | None = None
    """The sheet that the ranges are on."""
    transposed: bool = False
    """Whether products run across the sheet, and industries down."""
    products: str | None = None
    """The range of the products' codes and names."""
    industries: str | None = None
    """The range of the industries' codes and names."""
    skip_rows: Names = Field(default=[])
    """Rows inside the ranges that are left out, such as subtotals."""
    skip_columns: Names = Field(default=[])
    """Columns inside the ranges that are left out, such as subtotals."""

    output: Names = Field(default=[])
    """The matrix of what each industry makes of each product, at basic prices."""
    product_output: Names = Field(default=[])
    """The column of each product's output, where there is no matrix of output."""
    imports: Names = Field(default=[])
    """The columns of imports by product."""
    cif_fob: Names = Field(default=[])
    """The column of the c.i.f./f.o.b. adjustment, which is added to imports."""
    margins: Names = Field(default=[])
    """The columns of trade and transport margins, each of which becomes an account."""
    import_duties: Names = Field(default=[])
    """The columns of taxes on imports."""
    export_taxes: Names = Field(default=[])
    """The columns of taxes on exports."""
    product_taxes: Names = Field(default=[])
    """The columns of other taxes less subsidies on products."""
    total_supply: Names = Field(default=[])
    """The publisher's column of total supply at purchasers' prices, as a check."""

    intermediate: Names = Field(default=[])
    """The matrix of what each industry uses of each product."""
    households: Names = Field(default=[])
    """The columns of consumption by households and the non-profits that serve them."""
    government: Names = Field(default=[])
    """The columns of government consumption."""
    investment: Names = Field(default=[])
    """The columns of gross fixed capital formation."""
    stocks: Names = Field(default=[])
    """The columns of changes in inventories and valuables."""
    exports: Names = Field(default=[])
    """The columns of exports."""
    discrepancy: Names = Field(default=[])
    """The column of the statistical discrepancy, which is added to stocks."""
    residents_abroad: Names = Field(default=[])
    """The cell of purchases abroad by residents."""
    visitors: Names = Field(default=[])
    """The cell of purchases at home by non-residents, as a positive sum."""

    imports_by_user: Names = Field(default=[])
    """In a table of domestic output, the row of each buyer's imports."""
    taxes_by_user: Names = Field(default=[])
    """In a table at basic prices, the rows of each buyer's taxes on products."""
    foreign_taxes_by_user: Names = Field(default=[])
    """In a table at basic prices, the row of taxes paid in other countries."""
    compensation: Names = Field(default=[])
    """The rows of compensation of employees."""
    production_taxes: Names = Field(default=[])
    """The rows of other taxes less subsidies on production."""
    surplus: Names = Field(default=[])
    """The rows of gross operating surplus, less any that is listed as mixed income."""
    mixed_income: Names = Field(default=[])
    """The rows of mixed income."""
    value_added: Names = Field(default=[])
    """The row of value added: a check, or the only factor if its parts are not given."""
    industry_output: Names = Field(default=[])
    """The row of each industry's output: a check, if there is a matrix of output."""
    totals: str | None = None
    """The row in which the publisher adds up the products, as a check."""

    @property
    def ranges(self) -> dict[str, list[str]]:
        return {block: getattr(self, block) for block in BLOCKS if getattr(self, block)}


class SectorSource(AccountsFile):
    """The accounts of the institutional sectors."""

    sheet: str | None = None
    """The sheet of the `cells` that name none."""
    cells: dict[str, dict[str, str]] = Field(default={})
    """In a workbook, the place of each figure, as in `D5 paid: {S11: F10, S14: C10}`."""
    scale: PositiveFloat = 1.0
    """What turns the figures into the units of the tables."""
