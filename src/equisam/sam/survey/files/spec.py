"""The study keys that describe a survey's further files."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from equisam.errors import suggest
from equisam.schema import Names, Strict

REST = "rest"  # every account, or code, that nothing else names
_DAYS = {
    "day": 1,
    "week": 7,
    "fortnight": 14,
    "month": 365 / 12,
    "quarter": 365 / 4,
    "half_year": 365 / 2,
    "year": 365,
}


def days_in(period: str) -> float:
    """The length of a period that is given by its name or in days."""
    if period.casefold() in _DAYS:
        return _DAYS[period.casefold()]
    if period.replace(".", "", 1).isdecimal() and float(period) > 0:
        return float(period)
    raise ValueError(
        f'"{period}" is neither a period nor a number of days. {suggest(period, _DAYS)}'
    )


def _is_period(period: str) -> str:
    days_in(period)
    return period


Period = Annotated[str, AfterValidator(_is_period)]


class SurveyFile(Strict):
    """One of a survey's files, and how to read it."""

    file: str | None = None
    """The file, in the study's folder of raw data."""
    sheet: str | None = None
    """The sheet of a workbook that holds the table."""
    range: str | None = None
    """The table's cells, such as A3:K500."""
    decimal: str | None = None
    """The decimal mark, "." or ",", where the figures do not show it."""
    encoding: str | None = None
    """The text encoding, such as cp1252."""

    def file_options(self) -> dict[str, Any]:
        return self.model_dump(include={"sheet", "range", "decimal", "encoding"})


class ConcordanceFile(SurveyFile):
    """A table with a row for each code, and optional columns `share` and `recall`."""

    file: str
    """The file, in the study's folder of raw data."""
    code: str | None = None
    """The column of codes; by default the first."""
    to: str | None = None
    """The column of the names that they go to; by default the second."""


def _kind(value: object) -> str:
    filed = isinstance(value, ConcordanceFile) or (isinstance(value, dict) and "file" in value)
    return "(file)" if filed else "(list)"


def _not_a_bare_name(value: object) -> object:
    if isinstance(value, str):
        raise ValueError(f"name a file as `{{file: {value}}}`, or list the codes of each name")
    return value


# Each name with its codes, as in {cereals: A001..A024, meat: [B*, C007], other: rest}, or a file.
Concordance = Annotated[
    Annotated[ConcordanceFile, Tag("(file)")] | Annotated[dict[str, Names], Tag("(list)")],
    Discriminator(_kind),
    BeforeValidator(_not_a_bare_name),
]


class Linked(SurveyFile):
    """Rows that belong to households."""

    id: Names | dict[str, str] = Field(default=[], union_mode="left_to_right")
    """Its own names for the survey's `id`, or columns of the households with its names for them."""
    recall: Period | dict[Period, Names] | None = None
    """The period that all its amounts cover, or each period with the codes that it holds for."""
    recall_by: str | None = None
    """The column whose codes, or own periods, say what time each row covers."""

    def key_pairs(self, survey_id: list[str]) -> dict[str, str]:
        """The households' key columns, each with its name in this file."""
        if isinstance(self.id, dict):
            return self.id
        if not survey_id or len(self.id or survey_id) != len(survey_id):
            raise ValueError(
                f"{self.file} is joined on the survey's `id`, so that must be given, with as many "
                "columns as the file's own `id`"
            )
        return dict(zip(survey_id, self.id or survey_id, strict=True))


class LinkedFile(Linked):
    """A further file, and the columns that it adds to the households."""

    file: str
    """The file, in the study's folder of raw data."""
    take: Names = Field(default=[])
    """Columns with one value for each household."""
    sum: Names = Field(default=[])
    """Columns to add up over a household's rows."""
    count: str | None = None
    """A name for the number of a household's rows."""
    code: str | None = None
    """The column of each row's item or source of income."""
    amount: str | None = None
    """The column of money, which is added up for each code or each name of `concordance`."""
    quantity: str | None = None
    """The column of quantities, which give unit values."""
    concordance: Concordance | None = None
    """Each name with its codes, such as `cereals: A001..A024`, or a `file` of them."""
    gives: Literal["items", "incomes"] | None = None
    """Use every such sum as an item, or an income, of the account or group of its name."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        coded = [self.code, self.amount]
        if any([*coded, self.quantity, self.concordance, self.gives]) and not all(coded):
            raise ValueError("name the column of codes under `code`, and of money under `amount`")
        if not (self.take or self.sum or self.count or self.code):
            raise ValueError("say what to use of the file: `take`, `sum`, `count` or `code`")
        if (self.recall or self.recall_by) and not (self.sum or self.code):
            raise ValueError("`recall` converts the columns under `sum` and `amount`. Name one")
        if isinstance(self.recall, dict) and not (self.code or self.recall_by):
            raise ValueError("name the column that holds the codes of `recall` under `recall_by`")
        return self


class LabourSpec(Linked):
    """Workers, in a file of their own or, with no `file`, one for each household."""

    split: Annotated[Names, Field(min_length=1)]
    """The SAM's labour accounts, which the types replace."""
    earnings: str
    """The column of a worker's pay; a blank means no work."""
    type: str
    """The column that classes workers, such as their schooling."""
    types: Concordance
    """Each new account with its codes in the column `type`, or a `file` of them."""
    sector: str | None = None
    """The column of each worker's industry."""
    sectors: Concordance | None = None
    """Each activity, pattern or group with its codes in `sector`, or a `file` of them."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.sectors and not self.sector:
            raise ValueError("name the column that holds the codes of `sectors` under `sector`")
        if isinstance(self.recall, dict) and not self.recall_by:
            raise ValueError("name the column that holds the codes of `recall` under `recall_by`")
        return self
