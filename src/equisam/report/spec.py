"""The `report:` section of a study: tables and figures declared over the indicators frame."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from equisam.schema import Names, Strict, as_list, validate

Show = Literal["change", "level", "difference", "base", "growth"]
Period = int | float | str
Periods = Annotated[list[Period], BeforeValidator(as_list)]
Decimals = Annotated[int, Field(ge=0, le=10)]
Format = Literal["png", "svg", "pdf"]
# How finely results are traced to the source tables, from the least work to the most.
Detail = Literal["auto", "none", "tables", "kinds", "figures"]

_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,59}", name) or _DEVICES.fullmatch(name):
        raise ValueError(
            f'"{name}" cannot name a file on every system; use up to 60 letters, digits, _ and -'
        )
    return name


FileName = Annotated[str, AfterValidator(_file_name)]


class IndicatorSpec(Strict):
    """How an indicator is named and shown wherever it appears."""

    label: str | None = None
    unit: str | None = None
    show: Show | None = None
    decimals: Decimals | None = None
    items: dict[str, str] = Field(default_factory=dict)


class Selection(Strict):
    """Items of one indicator: those named, those that match a `*` pattern, or all."""

    indicator: str
    items: Names | None = None
    label: str | None = None
    optional: bool = False

    @model_validator(mode="before")
    @classmethod
    def _accept_shorthand(cls, data: Any) -> Any:
        return _with_items({"indicator": data} if isinstance(data, str) else data)


def _with_items(data: Any) -> Any:
    """`item: x` reads better than `items: [x]`, and means the same."""
    if isinstance(data, dict) and "item" in data and "items" not in data:
        return {("items" if key == "item" else key): value for key, value in data.items()}
    return data


class FindingSpec(Selection):
    """A headline result."""

    period: Period | None = None
    show: Show | None = None


class RowSpec(Strict):
    """A section heading, or one row for each selected item of an indicator."""

    heading: str | None = None
    indicator: str | None = None
    items: Names | None = None
    label: str | None = None
    indent: int = Field(default=0, ge=0, le=4)
    bold: bool = False
    mark: str | None = None
    show: Show | None = None
    scale: float | None = Field(default=None, gt=0)
    unit: str | None = None
    decimals: Decimals | None = None
    blank_zeros: bool = False
    hide_zeros: bool = False
    optional: bool = False

    @model_validator(mode="before")
    @classmethod
    def _accept_shorthand(cls, data: Any) -> Any:
        return _with_items({"indicator": data} if isinstance(data, str) else data)

    @model_validator(mode="after")
    def _is_heading_or_numbers(self) -> Self:
        if (self.heading is None) == (self.indicator is None):
            raise ValueError("a row needs either `heading:` or `indicator:`, and not both")
        return self


class View(Strict):
    """What tables and figures share: which results, and measured how."""

    title: str | None = None
    scenarios: Names | None = None
    period: Period | None = None
    periods: Periods | None = None
    show: Show | None = None
    versus: str | None = None
    scale: float = Field(default=1.0, gt=0)
    unit: str | None = None
    labels: dict[str, str] = Field(default_factory=dict)
    notes: Names = Field(default_factory=list)
    optional: bool = False


def _check_adds_up(versus: str | None, *shows: Show | None) -> None:
    if versus or {"base", "growth"}.intersection(shows):
        raise ValueError(
            "contributions add up to the change from base; remove `versus:`, and let `show:` be "
            "`change` or `difference`"
        )


class TableSpec(View):
    """Rows of indicators against columns of scenarios, periods, items or groups of shocks."""

    rows: Annotated[list[RowSpec], BeforeValidator(as_list), Field(min_length=1)]
    columns: Literal["scenarios", "periods", "items", "shocks"] = "scenarios"
    items: Names | None = None
    groups: dict[str, Names] = Field(default_factory=dict)
    base: bool = True
    decimals: Decimals | None = None

    @model_validator(mode="after")
    def _suits_its_columns(self) -> Self:
        if self.items is not None and self.columns != "items":
            raise ValueError("`items:` lists columns, so add `columns: items` or move it to a row")
        if self.columns == "shocks":
            _check_adds_up(self.versus, self.show, *(row.show for row in self.rows))
        return self


class NodeSpec(Strict):
    """The indicators that place a network's nodes, and one that may colour them."""

    x: str = "node_x"
    y: str = "node_y"
    color: Selection | None = None


class FigureSpec(View):
    """One figure, in one or several panels."""

    kind: Literal["bars", "lines", "sweep", "stacked", "contributions", "network"]
    indicator: Names | None = None
    items: Names | None = None
    series: list[Selection] = Field(default_factory=list)
    panels: Literal["scenario", "item", "indicator", "none"] | None = None
    x: dict[str, float] = Field(default_factory=dict)
    x_label: str | None = None
    y_label: str | None = None
    across: Literal["scenario", "item", "indicator", "period"] | None = None
    largest: int | None = Field(default=None, ge=1)
    total: bool = False
    share_axis: bool | None = None
    nodes: NodeSpec = Field(default_factory=NodeSpec)

    @model_validator(mode="before")
    @classmethod
    def _accept_shorthand(cls, data: Any) -> Any:
        return _with_items(data)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if bool(self.indicator) == bool(self.series):
            raise ValueError("a figure needs either `indicator:` or `series:`, and not both")
        if self.series and self.items is not None:
            raise ValueError("with `series:`, put `items:` inside each series")
        if (self.kind == "sweep") != bool(self.x):
            raise ValueError("`kind: sweep` and `x:` (a number for each scenario) go together")
        if self.kind == "contributions":
            _check_adds_up(self.versus, self.show)
        return self

    def selections(self) -> list[Selection]:
        return self.series or [
            Selection(indicator=name, items=self.items) for name in self.indicator or ()
        ]


class ReportSpec(Strict):
    """A study's tables, figures and wording. A null table or figure removes a default one."""

    question: str = ""
    summary: Names = Field(default_factory=list)
    main_figure: str | None = None
    published: str | None = None
    defaults: bool = True
    indicators: dict[str, IndicatorSpec] = Field(default_factory=dict)
    labels: dict[str, str] = Field(default_factory=dict)
    scenarios: dict[str, str] = Field(default_factory=dict)
    findings: Annotated[list[FindingSpec], BeforeValidator(as_list)] = Field(default_factory=list)
    tables: dict[FileName, TableSpec | None] = Field(default_factory=dict)
    figures: dict[FileName, FigureSpec | None] = Field(default_factory=dict)
    formats: Annotated[list[Format], BeforeValidator(as_list)] = Field(default=["png", "svg"])
    explain: Detail = "auto"
    _inherits_findings: bool = False

    @model_validator(mode="after")
    def _names_differ_by_more_than_case(self) -> Self:
        for names in (self.tables, self.figures):
            seen: dict[str, str] = {}
            for name in names:
                if seen.setdefault(name.casefold(), name) != name:
                    raise ValueError(
                        f'"{name}" and "{seen[name.casefold()]}" would be one file on Windows;'
                        " rename one"
                    )
        return self

    def over(self, default: Mapping[str, Any] | None) -> "ReportSpec":
        """This report laid over a model family's default one; the study's entries come first."""
        under = validate(ReportSpec, dict(default or {}), "the model family's default report")
        # A study's label for an item beats the family's, even one given for a single indicator.
        indicators = {
            name: about.model_copy(
                update={"items": {k: v for k, v in about.items.items() if k not in self.labels}}
            )
            for name, about in under.indicators.items()
        }
        for name, own in self.indicators.items():
            known = indicators.get(name, own)
            changes = own.model_dump(exclude_none=True) | {"items": known.items | own.items}
            indicators[name] = known.model_copy(update=changes)
        figures = _own_first(self.figures, under.figures if self.defaults else {})
        merged = self.model_copy(
            update={
                "main_figure": self.main_figure
                or (under.main_figure if figures.get(under.main_figure or "") else None),
                "summary": self.summary or under.summary,
                "indicators": indicators,
                "labels": under.labels | self.labels,
                "scenarios": under.scenarios | self.scenarios,
                "findings": self.findings or under.findings,
                "tables": _own_first(self.tables, under.tables if self.defaults else {}),
                "figures": figures,
            }
        )
        merged._inherits_findings = not self.has_own_findings
        return merged

    @property
    def has_own_findings(self) -> bool:
        return bool(self.findings) and not self._inherits_findings


def _own_first(own: Mapping[str, Any], default: Mapping[str, Any]) -> dict[str, Any]:
    taken = {name.casefold() for name in own}
    return {**own, **{name: v for name, v in default.items() if name.casefold() not in taken}}
