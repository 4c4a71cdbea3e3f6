"""The study keys under `survey:`."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, model_validator

from equisam.sam.roles import FACTORS
from equisam.sam.survey.files.spec import REST, LabourSpec, LinkedFile, Period, SurveyFile
from equisam.schema import Names, Strict, as_list

POPULATION, ESTIMATES = "survey_population", "estimated_elasticities"
_ROLE_GROUPS: dict[str, tuple[str, ...]] = {
    "activities": ("activity", "sector"),
    "commodities": ("commodity", "sector"),
    "factors": FACTORS,
    "households": ("household",),
    "enterprises": ("enterprise",),
    **{str(role): (role,) for role in FACTORS},
}


class DemandSpec(Strict):
    """The demand system to estimate from the survey's `items`."""

    system: Literal["engel", "quadratic_engel", "les", "aids", "quaids"]
    """The equations to fit; aids and quaids need `prices`."""
    goods: Names = Field(default=[])
    """The items whose accounts get estimates; by default all."""
    prices: dict[str, str] | Literal["unit_values"] | None = None
    """The column of each item's price, or `unit_values` to use the files' quantities."""
    characteristics: Names = Field(default=[])
    """Columns of figures that shift budgets, such as the number of children."""
    categories: Names = Field(default=[])
    """Columns of codes that shift budgets, such as the head's schooling."""
    zeros: Literal["keep", "two_step"] = "keep"
    """Count a good that was not bought as a zero share, or first estimate the chance of buying."""

    @model_validator(mode="after")
    def _prices_suit_the_system(self) -> Self:
        if self.system in ("aids", "quaids") and not self.prices:
            raise ValueError(
                f"{self.system} needs `prices`: a column for each item, or `unit_values`. Without "
                "prices, choose engel, quadratic_engel or les"
            )
        if self.system.endswith("engel") and self.prices:
            raise ValueError("Engel curves take no `prices`. Remove them, or choose aids or quaids")
        return self

    def price_columns(self) -> dict[str, str]:
        return self.prices if isinstance(self.prices, dict) else {}


class SurveySpec(SurveyFile):
    """What the columns of a survey mean. The file has one row for each household."""

    files: dict[str, LinkedFile] = Field(default={})
    """Further files, each of which adds columns to the households."""

    id: Names = Field(default=[])
    """The column, or columns, that identify a household."""
    weight: str | None = None
    """The column of households that a row stands for; 1 without it."""
    size: str | None = None
    """The column of members, or of adult equivalents; 1 without it."""
    cluster: Names = Field(default=[])
    """The columns of the primary sampling unit, for standard errors and unit values."""
    stratum: Names = Field(default=[])
    """The columns of the sample's strata."""
    # No default: a wrong guess would misplace every household without a sign of it.
    amounts: Literal["per_head", "per_household"]
    """Whether the file's amounts are for one person or for the whole household."""
    welfare: str | None = None
    """The column of total spending, which ranks households; by default the sum of `items`."""
    items: dict[str, Names] = Field(default={})
    """Each column of spending, with the accounts or groups that it is paid to."""
    incomes: dict[str, Names] = Field(default={})
    """Each column of income, with the accounts or groups that it comes from."""
    groups: dict[str, Names] = Field(default={})
    """Names for sets of accounts, beside those of the model."""
    period: Period | None = None
    """The time that amounts are converted to: a name such as year, or a number of days."""
    recall: dict[Period, Names] = Field(default={})
    """Each other period, with the columns that cover it."""
    missing: Literal["error", "zero", "drop"] = "error"
    """What a missing amount does: stop the run, count as zero, or leave its household out."""
    missing_codes: Annotated[list[float], BeforeValidator(as_list)] = Field(default=[])
    """Figures that stand for no answer, such as 9999."""
    repeated_ids: Literal["keep", "error", "first"] = "keep"
    """What a repeated id does: count again, stop the run, or give way to the first."""

    region: str | None = None
    """The column of regions."""
    regions: dict[str, Names] = Field(default={})
    """Each region's name, with its codes in the column `region`."""
    quantiles: int = Field(default=1, ge=1, le=100)
    """The number of groups of equal population, by welfare per head."""
    quantiles_within: Literal["region", "nation"] = "region"
    """Whether households are ranked within their region or the whole nation."""
    group_names: str | None = None
    """A pattern such as "hhd-{region}{quantile}"; by default names are like hhd-rural-q1."""

    split: Names | dict[str, Names] = Field(default=[], union_mode="left_to_right")
    """The SAM's household accounts that the groups replace: all together, or by region."""
    poverty_line: PositiveFloat | dict[str, PositiveFloat] | str | None = Field(
        default=None, union_mode="left_to_right"
    )
    """Per head, in the survey's units: one figure, one for each region, or a column."""
    labour: LabourSpec | None = None
    """The workers whose earnings split the SAM's labour into types."""
    demand: DemandSpec | None = None
    """The demand system to estimate, whose elasticities the model then uses."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        listed = self.items or any(file.gives == "items" for file in self.files.values())
        if self.demand and not listed:
            raise ValueError("`demand` is estimated from spending on `items`. List them")
        if not (self.welfare or listed):
            raise ValueError("name the column of total spending under `welfare`, or list `items`")
        by_region = isinstance(self.split, dict) or isinstance(self.poverty_line, dict)
        if (self.regions or by_region) and not self.region:
            raise ValueError("name the column that holds the regions under `region`")
        for part, needed in (("{region}", self.region), ("{quantile}", self.quantiles > 1)):
            if self.group_names and needed and part not in self.group_names:
                raise ValueError(f"`group_names` needs {part} in it, to tell the groups apart")
        for part in re.findall(r"{(?!region}|quantile}).*?}", self.group_names or ""):
            raise ValueError(f"`group_names` knows {{region}} and {{quantile}}, but not {part}")
        if self.repeated_ids != "keep" and not self.id:
            raise ValueError("`repeated_ids` needs the column of ids under `id`")
        if isinstance(self.poverty_line, str) and self.poverty_line.lstrip("-")[:1].isdigit():
            raise ValueError("`poverty_line` must be a plain number above zero, such as 3000")
        for key, mapping in (("items", self.items), ("incomes", self.incomes)):
            if sum(REST in accounts for accounts in mapping.values()) > 1:
                raise ValueError(f"only one column of `{key}` can go to `{REST}`")
        return self

    @model_validator(mode="after")
    def _files_can_be_joined(self) -> Self:
        linked = [*self.files.values(), *filter(None, [self.labour])]
        for file in linked:
            if file.file:
                file.key_pairs(self.id)
        if (
            self.recall or any(file.recall or file.recall_by for file in linked)
        ) and not self.period:
            raise ValueError("`recall` needs the `period` to convert amounts to, such as year")
        if self.labour and not self.labour.file and self.labour.earnings in self.incomes:
            raise ValueError(
                f'"{self.labour.earnings}" would count twice, as `labour` makes it an income of '
                "each type. Take it out of `incomes`"
            )
        if self.demand and self.demand.prices == "unit_values":
            if not any(file.quantity for file in self.files.values()):
                raise ValueError("unit values need a `quantity` column in one of the `files`")
            if not self.cluster:
                raise ValueError("unit values give a price for each `cluster`. Name its column")
        return self

    @property
    def splits(self) -> bool:
        """Whether the survey changes the SAM's accounts."""
        return bool(self.split or self.labour)

    def table_names(self) -> list[str]:
        """The source tables that the survey adds to a study."""
        return [POPULATION, ESTIMATES] if self.demand else [POPULATION]

    def with_columns(self, items: Collection[str], incomes: Collection[str]) -> Self:
        """With more items and incomes. One that is not listed has the name of its account."""
        more = {
            key: listed | {name: [name] for name in names if name not in listed}
            for key, listed, names in (
                ("items", self.items, items),
                ("incomes", self.incomes, incomes),
            )
        }
        return self.model_copy(update=more)

    def amount_columns(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [self.welfare, *self.items, *self.incomes])))

    def figure_columns(self) -> list[str]:
        """Those that every household needs a figure in."""
        line = self.poverty_line if isinstance(self.poverty_line, str) else None
        named = [*filter(None, [self.weight, self.size, line]), *self.amount_columns()]
        return list(dict.fromkeys(named))

    def read_options(self) -> dict[str, Any]:
        """The keyword arguments with which `equisam.io.read_table` reads this survey."""
        numeric = self.figure_columns()
        codes = [*self.id, *filter(None, [self.region]), *self.cluster, *self.stratum]
        if self.demand:
            numeric += [*self.demand.price_columns().values(), *self.demand.characteristics]
            codes += self.demand.categories
        if self.labour and not self.labour.file:
            numeric.append(self.labour.earnings)
            codes += filter(None, [self.labour.type, self.labour.sector, self.labour.recall_by])
        for file in [*self.files.values(), *filter(None, [self.labour])]:
            codes += file.key_pairs(self.id) if file.file else []
        return {
            "numeric": list(dict.fromkeys(numeric)),
            "required": list(dict.fromkeys([*codes, *numeric])),
            "others": False,
            **self.file_options(),
        }


def with_model_groups(survey: Mapping[str, Any], model: Mapping[str, Any]) -> dict[str, Any]:
    """A study's `survey:` keys, with the groups of its `model:` that they may name.

    Both are as the user wrote them. Only the groups that can be meant are copied, so that an edit
    to another does not rerun the survey.
    """
    roles, stated, own = (
        section if isinstance(section, dict) else {}
        for section in (model.get("accounts"), model.get("groups"), survey.get("groups"))
    )
    known = {
        group: members
        for group, kinds in _ROLE_GROUPS.items()
        if (members := [name for kind in kinds if kind in roles for name in _words(roles[kind])])
    } | stated
    # A concordance in a file may name any of them.
    linked = _words([survey.get("files"), survey.get("labour")])
    wanted = set(
        _words([survey.get("items"), survey.get("incomes"), survey.get("split"), own, linked])
    )
    wanted |= set(known) if "gives" in linked or "sectors" in linked else set()
    wanted |= {"activities", "commodities", "households"} if survey.get("demand") else set()
    used: dict[str, Any] = {}
    while fresh := [group for group in known if group in wanted and group not in used]:
        used |= {group: known[group] for group in fresh}
        wanted |= set(_words(used))
    return {**survey, "groups": used | own} if used else dict(survey)


def _words(value: object) -> list[Any]:
    """Every key and value, at any depth."""
    if isinstance(value, dict):
        return [*value, *_words(list(value.values()))]
    if isinstance(value, list):
        return [word for entry in value for word in _words(entry)]
    return [] if value is None else [value]
