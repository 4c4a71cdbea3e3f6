"""The `report:` section of a study: tables and figures declared over the indicators frame."""

import re
from collections.abc import Collection, Mapping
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
    """The indicator's name in tables, figures and sentences."""
    unit: str | None = None
    """Its unit, in which "{units}" stands for the study's `units`."""
    show: Show | None = None
    """How it is measured where a table or figure does not say."""
    decimals: Decimals | None = None
    """The decimals of its levels and differences."""
    items: dict[str, str] = Field(default_factory=dict)
    """Labels for its items."""


class Selection(Strict):
    """Items of one indicator: those named, those that match a `*` pattern, or all."""

    indicator: str
    """The indicator's name."""
    items: Names | None = None
    """Its items, by name or `*` pattern; by default all."""
    label: str | None = None
    """A label in place of the indicator's own."""
    optional: bool = False
    """Whether to leave it out, and not stop, if the results lack it."""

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
    """The period to report; by default that of the largest change."""
    show: Show | None = None
    """How it is measured."""


class RowSpec(Strict):
    """A section heading, or one row for each selected item of an indicator."""

    heading: str | None = None
    """The text of a heading, which takes the place of `indicator`."""
    indicator: str | None = None
    """The indicator whose items make the rows."""
    items: Names | None = None
    """The items, by name or `*` pattern; by default all."""
    label: str | None = None
    """The row's label, or a heading over several items."""
    indent: int = Field(default=0, ge=0, le=4)
    """How many steps the label is set in."""
    bold: bool = False
    """Whether the row is bold."""
    mark: str | None = None
    """A raised letter that points to the note which starts with `^` and that letter."""
    show: Show | None = None
    """How this row is measured, in place of the table's choice."""
    scale: float | None = Field(default=None, gt=0)
    """A factor for this row's levels and differences."""
    unit: str | None = None
    """This row's unit, after any `scale`."""
    decimals: Decimals | None = None
    """This row's decimals."""
    blank_zeros: bool = False
    """Whether a cell that rounds to zero is left empty."""
    hide_zeros: bool = False
    """Whether an item that is zero in the base and in every column is left out."""
    optional: bool = False
    """Whether to leave the row out, and not stop, if the results lack it."""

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
    """The title; by default the names of the indicators."""
    scenarios: Names | None = None
    """The scenarios, by name or `*` pattern; by default all."""
    period: Period | None = None
    """The one period to show; by default the last."""
    periods: Periods | None = None
    """The periods to run over."""
    show: Show | None = None
    """Percent `change` from the base, `level`, `difference`, `base`, or `growth` a year."""
    versus: str | None = None
    """A scenario to compare with in place of the base."""
    scale: float = Field(default=1.0, gt=0)
    """A factor for levels and differences."""
    unit: str | None = None
    """The unit of levels and differences, after any `scale`."""
    labels: dict[str, str] = Field(default_factory=dict)
    """Labels of items and scenarios, for this table or figure alone."""
    notes: Names = Field(default_factory=list)
    """Notes to print beneath it."""
    optional: bool = False
    """Whether to leave it out, and not stop, if the results lack something that it names."""


def _check_adds_up(versus: str | None, *shows: Show | None) -> None:
    if versus or {"base", "growth"}.intersection(shows):
        raise ValueError(
            "contributions add up to the change from base; remove `versus:`, and let `show:` be "
            "`change` or `difference`"
        )


class TableSpec(View):
    """Rows of indicators against columns of scenarios, periods, items or groups of shocks."""

    rows: Annotated[list[RowSpec], BeforeValidator(as_list), Field(min_length=1)]
    """Headings and indicators, in order."""
    columns: Literal["scenarios", "periods", "items", "shocks"] = "scenarios"
    """What runs across: `shocks` gives the contributions in scenarios with `decompose: true`."""
    items: Names | None = None
    """With `columns: items`, the items that make the columns."""
    groups: dict[str, Names] = Field(default_factory=dict)
    """Headings over columns, each with the columns that it spans."""
    base: bool = True
    """Whether the first column holds base levels."""
    decimals: Decimals | None = None
    """By default two for percentages, and about four digits for levels."""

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
    """The indicator that gives each node's place from left to right."""
    y: str = "node_y"
    """The indicator that gives each node's place from bottom to top."""
    color: Selection | None = None
    """An indicator, and its items, whose values shade the nodes."""


class FigureSpec(View):
    """One figure, in one or several panels."""

    kind: Literal["bars", "lines", "sweep", "stacked", "contributions", "network"]
    """What sort of figure to draw."""
    indicator: Names | None = None
    """The indicators to draw."""
    items: Names | None = None
    """Their items, by name or `*` pattern; by default all."""
    series: list[Selection] = Field(default_factory=list)
    """In place of `indicator`, a list of indicators that each have their own items."""
    panels: Literal["scenario", "item", "indicator", "none"] | None = None
    """What gets a panel of its own."""
    x: dict[str, float] = Field(default_factory=dict)
    """With `kind: sweep`, the number at which each scenario is drawn."""
    x_label: str | None = None
    """The label of the axis of periods or numbers."""
    y_label: str | None = None
    """The label of the values."""
    across: Literal["scenario", "item", "indicator", "period"] | None = None
    """What runs along the axis."""
    largest: int | None = Field(default=None, ge=1)
    """How many items to keep, of those that move most; bars keep 40 by default."""
    total: bool = False
    """Whether the sum of each stack is marked."""
    share_axis: bool | None = None
    """Whether all panels have one scale."""
    nodes: NodeSpec = Field(default_factory=NodeSpec)
    """With `kind: network`, where the nodes lie and how they are shaded."""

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
    """What the study asks, which opens the report and its entry on the index."""
    summary: Names = Field(default_factory=list)
    """Paragraphs of your own that follow the question."""
    main_figure: str | None = None
    """The figure on the first screen; by default who gains and who loses."""
    published: str | None = None
    """The source table that holds a publication's results, for the scorecard."""
    defaults: bool = True
    """Whether the model family's own tables and figures are made too."""
    indicators: dict[str, IndicatorSpec] = Field(default_factory=dict)
    """The label, unit and usual measure of each indicator."""
    labels: dict[str, str] = Field(default_factory=dict)
    """Labels for accounts and for the items of any indicator."""
    scenarios: dict[str, str] = Field(default_factory=dict)
    """Labels for scenarios, in place of their titles."""
    findings: Annotated[list[FindingSpec], BeforeValidator(as_list)] = Field(default_factory=list)
    """The study's own headline results."""
    tables: dict[FileName, TableSpec | None] = Field(default_factory=dict)
    """Tables by file name; one replaces the default of its name, and null removes that."""
    figures: dict[FileName, FigureSpec | None] = Field(default_factory=dict)
    """Figures by file name; one replaces the default of its name, and null removes that."""
    formats: Annotated[list[Format], BeforeValidator(as_list)] = Field(default=["png", "svg"])
    """The kinds of file in which figures are saved."""
    explain: Detail = "auto"
    """How finely results are traced to the figures in the source tables."""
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

    def over(
        self, default: Mapping[str, Any] | None, accounts: Collection[str] = ()
    ) -> "ReportSpec":
        """This report laid over a model family's default one; the study's entries come first."""
        under = validate(ReportSpec, dict(default or {}), "the model family's default report")
        # A study's label for an item beats the family's, even one given for a single indicator.
        # That of an account does not: the account "savings" is not the budget's line of that name.
        renamed = self.labels.keys() - set(accounts)
        indicators = {
            name: about.model_copy(
                update={"items": {k: v for k, v in about.items.items() if k not in renamed}}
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
